//! Primary and postfix expressions (C11 6.5.1, 6.5.2).

use super::Parser;
use super::expr::{placed, step_op};
use super::scope::Symbol;
use crate::frontend::error::{Blame, Parsed, ill_formed, unsupported};
use crate::frontend::lex::{Token, TokenKind, literal};
use crate::program::{C23_KEYWORDS, Expr, ExprKind, Place};
use crate::types::{Length, Qualifiers, Signature, Type};

impl<'a> Parser<'a> {
    pub(super) fn primary(&mut self) -> Parsed<Expr> {
        let (token, target) = (self.peek(), *self.program.target());
        match token.kind {
            TokenKind::Name => self.identifier(),
            TokenKind::Number => {
                let text = self.next().text.replace('\'', "");
                if text.len() < token.text.len() {
                    self.require_c23(token.place, "a `'` in a number")?;
                }
                let constant = literal::number(&text, &mut self.program.env, token.place)?;
                self.note_rounding(&text, &constant).map(|()| constant)
            }
            TokenKind::Char(index) => {
                let body = self.tokens.quoted[index as usize];
                self.note_prefix(token.text);
                if token.text == "u8" {
                    self.require_c23(token.place, "a character with the prefix `u8`")?;
                }
                literal::character(self.next().text, body, &target, token.place)
            }
            TokenKind::String(_) => self.string(),
            _ if matches!(token.text, "true" | "false" | "nullptr") => self.named_constant(),
            _ if token.text == "_Generic" => self.generic_selection(),
            _ if token.text != "(" => self.expected("an expression"),
            _ if self.ahead(1).text == "{" => self.parenthesised(Self::statement_expression),
            _ => self.parenthesised(Self::expression),
        }
    }

    /// Reads adjacent string literals: their common prefix, and their bodies.
    fn string_parts(&mut self) -> Parsed<(&'a str, Vec<&'a [u8]>)> {
        let (mut prefix, mut bodies) = ("", Vec::new());
        while let TokenKind::String(index) = self.peek().kind {
            let token = self.next();
            if !prefix.is_empty() && !token.text.is_empty() && token.text != prefix {
                return ill_formed(token.place, "strings with different prefixes cannot be joined");
            }
            prefix = prefix.max(token.text);
            bodies.push(self.tokens.quoted[index as usize]);
        }
        if bodies.is_empty() { self.expected("a string") } else { Ok((prefix, bodies)) }
    }

    /// A string literal that is no expression.
    pub(super) fn plain_string(&mut self) -> Parsed<String> {
        let (place, (_, bodies)) = (self.place(), self.string_parts()?);
        let parts = bodies.into_iter().map(|body| literal::bytes(body, place));
        Ok(String::from_utf8_lossy(&parts.collect::<Parsed<Vec<_>>>()?.concat()).into_owned())
    }

    fn string(&mut self) -> Parsed<Expr> {
        let (place, (prefix, bodies)) = (self.place(), self.string_parts()?);
        let element = literal::element_type(prefix, self.program.target());
        self.note_prefix(prefix);
        let mut units = Vec::new();
        for body in bodies {
            units.append(&mut literal::units(body, self.program.target().width(element), place)?);
        }
        // C23 makes the elements unsigned. The program is printed with a plain string.
        if prefix == "u8" && self.is_c23() {
            if units.iter().any(|unit| *unit > 0x7f) {
                return unsupported(place, "a `u8` string of C23 with a character outside ASCII");
            }
            (self.has_disputed_literal, self.program.lenient) = (true, true);
        }
        self.string_of(&units, Type::int(element), place)
    }

    pub(super) fn string_of(&mut self, units: &[u32], element: Type, place: Place) -> Parsed<Expr> {
        let ty = self.program.env.array_of(element, Length::Fixed(units.len() as u64 + 1));
        Ok(Expr::new(ExprKind::Str(units.into()), ty.blame(place)?).at(place))
    }

    fn identifier(&mut self) -> Parsed<Expr> {
        let name = self.next();
        let symbol = match self.lookup(name.text) {
            Some(symbol) => symbol,
            None if self.is("(")
                && !C23_KEYWORDS.contains(&name.text)
                && name.text != "unreachable" =>
            {
                match self.special_builtin(name)? {
                    Some(value) => return Ok(value),
                    None => self.implicit_function(name)?,
                }
            }
            None => return self.predefined(name),
        };
        let expr = match symbol {
            Symbol::Var(var, ty) => Expr::new(ExprKind::Var(var), ty),
            Symbol::Function(id, ty) => {
                self.linkage.routines.entry(id).or_default().is_used = true;
                Expr::new(ExprKind::Function(id), ty)
            }
            Symbol::Enumerator(value, id) => self.enumerator(value, id, name.place)?,
            Symbol::Hole(index) => self.holes[index].clone(),
            Symbol::Typedef(..) => {
                return ill_formed(
                    name.place,
                    format!("expected an expression, found the type `{}`", name.text),
                );
            }
        };
        Ok(expr.at(name.place))
    }

    fn predefined(&mut self, name: Token) -> Parsed<Expr> {
        match (name.text, &self.function) {
            ("__func__" | "__FUNCTION__", Some(function)) => {
                let units: Vec<u32> = function.name.bytes().map(u32::from).collect();
                let element = self.program.env.qualify(Type::CHAR, Qualifiers::CONST);
                self.string_of(&units, element, name.place)
            }
            // Compilers spell it differently, but `assert` sends it only to standard error.
            ("__PRETTY_FUNCTION__", Some(_)) if self.ends_failed_assertion() => {
                self.string_of(&[], Type::CHAR, name.place)
            }
            ("__PRETTY_FUNCTION__", _) => unsupported(name.place, "`__PRETTY_FUNCTION__`"),
            _ => self.undeclared(name, "name"),
        }
    }

    /// Whether the name just read is the last argument of the call that glibc's `assert` makes.
    fn ends_failed_assertion(&self) -> bool {
        let before = self.tokens.list[..self.at].iter().rev();
        let callee = before.skip_while(|token| !matches!(token.text, "(" | ")")).nth(1);
        self.is(")") && callee.is_some_and(|callee| callee.text == "__assert_fail")
    }

    pub(super) fn undeclared<T>(&self, name: Token, what: &str) -> Parsed<T> {
        self.skipped.check_name(name)?;
        ill_formed(name.place, format!("the {what} `{}` is not declared", name.text))
    }

    /// Applies the postfix operators that stand here.
    pub(super) fn postfixed(&mut self, mut expr: Expr) -> Parsed<Expr> {
        while matches!(self.peek().text, "[" | "(" | "." | "->" | "++" | "--") {
            let Token { text, place, .. } = self.next();
            self.sink()?;
            expr = match text {
                "[" => {
                    let index = self.expression()?;
                    self.expect("]")?;
                    placed(self.program.index(expr, index), place)?
                }
                "(" => self.call(expr)?,
                "." | "->" => self.select(expr, text == "->", place)?,
                _ => {
                    self.check_step(&expr)?;
                    placed(self.program.step(step_op(text), true, expr), place)?
                }
            };
        }
        Ok(expr)
    }

    fn select(&mut self, of: Expr, mut indirect: bool, place: Place) -> Parsed<Expr> {
        let mut expr = if indirect { self.program.value(of) } else { of };
        let record = if indirect { self.program.env.pointee(expr.ty) } else { Some(expr.ty) };
        let Some(record) = record.filter(|ty| !self.program.is_va_list(*ty)) else {
            return ill_formed(
                place,
                format!("`{}` has no members to select so", self.spell(expr.ty)),
            );
        };
        let name = self.name()?;
        for (steps, index) in self.member_path(record, name)?.into_iter().enumerate() {
            if steps > 0 {
                self.sink()?;
            }
            let built = if indirect {
                self.program.arrow(expr, index)
            } else {
                self.program.member(expr, index)
            };
            (expr, indirect) = (placed(built, place)?, false);
        }
        Ok(expr)
    }

    fn call(&mut self, mut callee: Expr) -> Parsed<Expr> {
        let place = callee.place;
        let arguments = if self.is(")") { Vec::new() } else { self.separated(Self::assignment)? };
        self.expect(")")?;
        let signature = self.program.env.as_signature(callee.ty);
        let is_open = signature.is_some_and(|signature| signature.params.is_none());
        if is_open && !arguments.is_empty() {
            // Since C23, `()` means `(void)`.
            self.tolerate();
            self.use_library_prototype(&mut callee);
        }
        if is_open || self.stays_open(&callee) {
            self.check_unconverted(&callee, &arguments)?;
        }
        self.check_hints(&callee, &arguments)?;
        placed(self.program.call(callee, arguments), place)
    }

    /// Whether GCC takes an implicit declaration for `int ()`, as it does where that fits.
    fn stays_open(&self, callee: &Expr) -> bool {
        let ExprKind::Function(id) = callee.kind else { return false };
        self.linkage.routines.get(&id).is_some_and(|routine| routine.is_implicit)
            && !self.program[id].name.starts_with("__builtin_")
            && self.program.env.as_signature(callee.ty).is_some_and(|it| it.result == Type::INT)
    }

    /// Compilers know a library function's parameters even if its declaration leaves them open.
    fn use_library_prototype(&mut self, callee: &mut Expr) {
        if let ExprKind::Function(id) = callee.kind
            && self.program[id].body.is_none()
            && !self.program[id].is_static
            && let Some(real) = self.program.library_type(&self.program[id].name.clone())
            && let (Some(real), Some(own)) =
                (self.program.env.as_signature(real), self.program.env.as_signature(callee.ty))
        {
            let signature = Signature { result: own.result, ..real.clone() };
            callee.ty = self.program.env.function(signature);
            self.program[id].ty = callee.ty;
        }
    }
}
