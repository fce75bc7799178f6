//! The directives that outlive preprocessing: line markers and pragmas.

use super::{Lexer, Token, TokenKind, literal};
use crate::frontend::MAX_FILES;
use crate::frontend::error::{Parsed, ill_formed, too_much, unsupported};
use crate::program::Place;
use crate::types::Name;

/// The beginnings of pragmas that do not change what a program means.
const HARMLESS: &[&str] = &[
    "GCC diagnostic",
    "GCC pop_options",
    "GCC push_options",
    "GCC system_header",
    "GCC visibility",
    "STDC FP_CONTRACT",
    "clang diagnostic",
    "clang optimize",
    "message",
    "once",
    "STDC CX_LIMITED_RANGE",
    "GCC poison",
    "GCC warning",
    "region",
    "endregion",
];

/// The beginnings of the pragmas that are about the next loop.
const ON_LOOPS: &[&str] =
    &["GCC ivdep", "GCC novector", "GCC unroll", "clang loop", "nounroll", "omp simd", "unroll"];

/// Stands between the translation units of one program.
pub(in crate::frontend) const NEXT_UNIT: &[u8] = b"\n#pragma formalin unit\n";

/// Whether an argument of the `optimize` attribute or pragma only picks a level, such as `"O2"`.
pub(in crate::frontend) fn is_plain_optimisation(option: &[u8]) -> bool {
    let option = option.strip_prefix(b"-").unwrap_or(option);
    matches!(option.strip_prefix(b"O").unwrap_or(option), [b'0'..=b'3' | b's' | b'g'])
}

impl<'a> Lexer<'a, '_> {
    /// Reads a line that begins with `#`, up to its end.
    pub(super) fn directive(&mut self) -> Parsed {
        let place = self.place();
        self.at += 1;
        let Some(first) = self.token_on_line()? else { return Ok(()) };
        match (first.kind, first.text) {
            (TokenKind::Number, _) => self.line_marker(Some(first), place),
            (_, "line") => {
                let number = self.token_on_line()?;
                self.line_marker(number, place)
            }
            (_, "pragma") => self.pragma(place),
            (_, "ident") => self.rest_of_line().map(drop),
            (_, name) => unsupported(place, format!("`#{name}` in preprocessed text")),
        }
    }

    fn token_on_line(&mut self) -> Parsed<Option<Token<'a>>> {
        self.skip_space(false)?;
        if self.at_line_end() { Ok(None) } else { self.token().map(Some) }
    }

    fn rest_of_line(&mut self) -> Parsed<Vec<Token<'a>>> {
        std::iter::from_fn(|| self.token_on_line().transpose()).collect()
    }

    fn line_marker(&mut self, number: Option<Token>, place: Place) -> Parsed {
        let Some(line) = number.and_then(|number| number.text.parse::<u32>().ok()) else {
            return ill_formed(place, "the line marker has no valid line number");
        };
        let rest = self.rest_of_line()?;
        if let Some(TokenKind::String(index)) = rest.first().map(|token| token.kind) {
            let name = literal::bytes(self.tokens.quoted[index as usize], place)?;
            self.enter_file(&String::from_utf8_lossy(&name), place)?;
            self.in_system_header = rest.iter().any(|flag| flag.text == "3");
        }
        self.line = line.wrapping_sub(1);
        Ok(())
    }

    fn enter_file(&mut self, name: &str, place: Place) -> Parsed {
        let index = self.files.iter().position(|known| **known == *name).unwrap_or_else(|| {
            self.files.push(Name::from(name));
            self.files.len() - 1
        });
        if index >= MAX_FILES {
            return too_much(place, "the number of files", MAX_FILES);
        }
        self.file = index as u16;
        Ok(())
    }

    fn pragma(&mut self, place: Place) -> Parsed {
        let tokens = self.rest_of_line()?;
        let words: Vec<&str> = tokens.iter().map(|token| token.text).collect();
        let is_plain = |token: &Token| match token.kind {
            TokenKind::String(index) => is_plain_optimisation(self.tokens.quoted[index as usize]),
            kind => kind == TokenKind::Punctuator || is_plain_optimisation(token.text.as_bytes()),
        };
        let begins = |known: &&str| words.starts_with(&known.split(' ').collect::<Vec<_>>());
        match words[..] {
            ["pack", "(", ref arguments @ .., ")"] => self.pack(arguments, place),
            ["GCC", "optimize", ..] if tokens[2..].iter().all(is_plain) => Ok(()),
            ["formalin", "unit"] => {
                self.tokens.units.push(self.tokens.list.len());
                self.pack(&[], place)
            }
            _ if ON_LOOPS.iter().any(begins) => {
                self.tokens.loop_pragmas.push((self.tokens.list.len(), tokens));
                Ok(())
            }
            _ if words.is_empty() || HARMLESS.iter().any(begins) => Ok(()),
            _ => {
                let names = tokens.iter().take(2).take_while(|token| token.kind == TokenKind::Name);
                let names: Vec<&str> = names.map(|token| token.text).collect();
                unsupported(place, format!("this `#pragma {}`", names.join(" ")))
            }
        }
    }

    fn pack(&mut self, arguments: &[&str], place: Place) -> Parsed {
        let current = self.tokens.pack_at(usize::MAX);
        let refuse = || unsupported(place, "this form of `#pragma pack`");
        let value = |text: &str| match text.parse() {
            Ok(value @ (1 | 2 | 4 | 8 | 16)) => Ok(Some(value)),
            _ => refuse(),
        };
        let pack = match *arguments {
            [] => None,
            ["pop"] => self.saved_packs.pop().map_or_else(refuse, Ok)?,
            ["push"] => current,
            ["push", ",", number] | [number] => value(number)?,
            _ => refuse()?,
        };
        if arguments.first() == Some(&"push") {
            self.saved_packs.push(current);
        }
        self.tokens.packs.push((self.tokens.list.len(), pack));
        Ok(())
    }
}
