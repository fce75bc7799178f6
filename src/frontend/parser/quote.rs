//! Reads a fragment of C into a program that is being built, with names that stand for its parts.

use super::Parser;
use super::function::Context;
use super::scope::Symbol;
use crate::frontend::error::Parsed;
use crate::frontend::lex::{self, TokenKind};
use crate::program::{Block, Expr, Program};
use crate::types::Type;

/// What a name in a fragment stands for.
#[derive(Clone, Debug)]
pub(crate) enum Hole {
    /// The name is this expression, as if in parentheses, and is evaluated wherever it stands.
    Expr(Expr),
    Type(Type),
}

/// The names of a fragment. It may also call the C library.
pub(crate) type Holes<'a> = [(&'a str, Hole)];

/// The expression that `text` spells, unless it is ill-formed.
pub(crate) fn expression(program: &mut Program, text: &str, holes: &Holes) -> Option<Expr> {
    quote(program, text, holes, Type::VOID, |parser| parser.expression())
}

/// The statements and declarations that `text` spells, in a function that returns a `result`.
pub(crate) fn statements(
    program: &mut Program,
    text: &str,
    holes: &Holes,
    result: Type,
) -> Option<Block> {
    let read = |parser: &mut Parser| Ok(parser.scoped(|p| p.collect(Parser::block_items))?.1);
    quote(program, &format!("{{ {text} }}"), holes, result, read)
}

fn quote<T>(
    program: &mut Program,
    text: &str,
    holes: &Holes,
    result: Type,
    read: impl FnOnce(&mut Parser) -> Parsed<T>,
) -> Option<T> {
    let tokens = lex::lex(text.as_bytes(), &mut vec!["".into()]).ok()?;
    let borrowed = std::mem::replace(program, Program::new(*program.target()));
    let (was_lenient, mut parser) = (borrowed.lenient, Parser::new(&tokens, borrowed));
    parser.function = Some(Context::plain("", result));
    for token in tokens.list.iter().filter(|token| token.kind == TokenKind::Name) {
        let symbol = match holes.iter().find(|(name, _)| *name == token.text) {
            Some((_, Hole::Type(ty))) => Symbol::Typedef(*ty, None),
            Some((_, Hole::Expr(expr))) => {
                parser.holes.push(expr.clone());
                Symbol::Hole(parser.holes.len() - 1)
            }
            None if Program::is_library_name(token.text) => {
                let Some(id) = parser.program.library(token.text) else { continue };
                Symbol::Function(id, parser.program[id].ty)
            }
            None => continue,
        };
        parser.scope().names.insert(token.text, symbol);
    }
    let read = read(&mut parser).ok().filter(|_| parser.peek().kind == TokenKind::End);
    *program = parser.program;
    let is_lenient = std::mem::replace(&mut program.lenient, was_lenient);
    read.filter(|_| is_lenient == was_lenient)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::frontend::parse;
    use crate::program::VarId;
    use crate::types::Target;

    #[test]
    fn holes_keep_their_grouping_and_their_types() {
        let mut program = parse("char x; void f(void) {}", Target::X86_64).unwrap();
        let x = ("x", Hole::Expr(program.var(VarId(0))));
        let sum = expression(&mut program, "x + 1", std::slice::from_ref(&x)).unwrap();
        let holes = [x, ("a", Hole::Expr(sum)), ("T", Hole::Type(Type::ULONG))];
        assert!(expression(&mut program, "a = 1", &holes).is_none());
        assert!(expression(&mut program, "unknown(a)", &holes).is_none());
        let body = statements(&mut program, "T y = a * 2; x = abs(y);", &holes, Type::VOID);
        program.functions[0].body = body;
        assert!(program.to_string().contains("unsigned long y = (x + 1) * 2;\n  x = abs(y);"));
        assert!(!program.lenient);
    }
}
