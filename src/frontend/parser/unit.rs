//! The translation unit, and the declarations in it that can be done without.

use rustc_hash::FxHashMap;

use super::Parser;
use super::scope::Symbol;
use crate::frontend::ErrorKind;
use crate::frontend::error::{Parsed, Refusal, unsupported};
use crate::frontend::lex::{Token, TokenKind};
use crate::program::Program;

/// The names and tags of unsupported declarations that were skipped, each with the reason.
///
/// Real headers declare much that is not modelled. That is harmless until the program uses it.
#[derive(Default)]
pub(super) struct Skipped<'a> {
    names: FxHashMap<&'a str, Refusal>,
    tags: FxHashMap<&'a str, Refusal>,
}

fn check(reasons: &FxHashMap<&str, Refusal>, name: Token) -> Parsed {
    reasons.get(name.text).map_or(Ok(()), |reason| Err(reason.clone().moved_to(name.place)))
}

impl Skipped<'_> {
    pub fn check_name(&self, name: Token) -> Parsed {
        check(&self.names, name)
    }

    pub fn check_tag(&self, name: Token) -> Parsed {
        check(&self.tags, name)
    }
}

impl<'a> Parser<'a> {
    pub(super) fn unit(mut self) -> Parsed<Program> {
        while self.peek().kind != TokenKind::End {
            self.pass_units();
            while self.eat("__extension__") {}
            let start = self.at;
            match self.external_declaration() {
                Err(reason) if reason.kind == ErrorKind::Unsupported => self.skip(start, reason)?,
                other => other?,
            }
        }
        self.close()
    }

    fn external_declaration(&mut self) -> Parsed {
        if self.is("asm") {
            return unsupported(self.place(), "`asm` outside a function");
        }
        if self.eat(";") { Ok(()) } else { self.declaration() }
    }

    /// Skips the declaration at `start` if that can matter only to uses of the names in it.
    fn skip(&mut self, start: usize, reason: Refusal) -> Parsed {
        let Some(tokens) = self.declaration_at(start) else { return Err(reason) };
        if !tokens.iter().all(|token| token.in_system_header) {
            if !self.only_introduces_names(tokens) {
                return Err(reason);
            }
            self.tolerate();
        }
        for (index, name) in tokens.iter().enumerate().filter(|(_, t)| t.kind == TokenKind::Name) {
            if tokens.get(index + 1).is_some_and(|next| next.text == "{") {
                self.skipped.tags.insert(name.text, reason.clone());
            } else if self.lookup(name.text).is_none() {
                self.skipped.names.entry(name.text).or_insert_with(|| reason.clone());
            }
        }
        self.at = start + tokens.len();
        self.function = None;
        Ok(())
    }

    /// Whether this is a `typedef`, or an `extern` that defines and redeclares nothing.
    fn only_introduces_names(&self, tokens: &[Token]) -> bool {
        let defines = |token: &Token| {
            matches!(token.text, "=" | "{" | "alias" | "__alias__" | "ifunc" | "__ifunc__")
                || self.linkage.knows(token.text)
        };
        let retypes = |token: &Token| matches!(self.lookup(token.text), Some(Symbol::Typedef(..)));
        match tokens[0].text {
            // A typedef may be repeated with a new attribute; its name then follows the type.
            "typedef" => !tokens.iter().skip(2).zip(tokens.iter().skip(3)).any(|(name, next)| {
                retypes(name) && matches!(next.text, "__attribute__" | ";" | ",")
            }),
            "extern" => !tokens.iter().any(defines),
            _ => false,
        }
    }

    /// The tokens of the declaration or function definition at `start`, found by its brackets.
    fn declaration_at(&self, start: usize) -> Option<&'a [Token<'a>]> {
        let tokens = &self.tokens.list[start..];
        let (mut depth, mut is_body) = (0usize, false);
        for (index, token) in tokens.iter().enumerate() {
            match token.text {
                "{" if depth == 0 => {
                    is_body = index > 0 && tokens[index - 1].text == ")";
                    depth = 1;
                }
                "(" | "[" | "{" => depth += 1,
                ")" | "]" | "}" => depth = depth.checked_sub(1)?,
                _ => {}
            }
            if depth == 0 && (token.text == ";" || (is_body && tokens[0].text != "typedef")) {
                return Some(&tokens[..=index]);
            }
        }
        None
    }
}
