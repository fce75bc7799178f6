//! Lets the generator spell code as C text, with names that stand for expressions and types.

use super::Feature;
use super::builder::Builder;
use crate::frontend::quote::{self, Hole, Holes};
use crate::program::{Block, Expr, Function, Storage};
use crate::types::{Signature, Type};

impl From<Expr> for Hole {
    fn from(expr: Expr) -> Hole {
        Hole::Expr(expr)
    }
}

impl From<Type> for Hole {
    fn from(ty: Type) -> Hole {
        Hole::Type(ty)
    }
}

impl Builder<'_, '_> {
    pub fn quote(&mut self, text: &str, holes: &Holes) -> Option<Expr> {
        quote::expression(&mut self.program, text, holes)
    }

    /// Statements, without their qualifiers if the compilers lack those.
    pub fn quote_block(&mut self, text: &str, holes: &Holes) -> Option<Block> {
        let text = match self.plan.allows(Feature::Qualifiers) {
            true => text,
            false => &text.replace("const ", "").replace("volatile ", ""),
        };
        quote::statements(&mut self.program, text, holes, Type::VOID)
    }

    /// [`Builder::emit`] for one statement.
    pub fn emit_quoted(&mut self, text: &str, holes: &Holes) -> Option<()> {
        let statement = self.quote_block(text, holes)?.pop()?;
        self.emit(statement.kind)
    }

    /// A function that is the same in every case. It is written when it is first needed.
    pub fn shared_function(
        &mut self,
        name: &str,
        result: Type,
        params: &[(&str, Type)],
        body: &str,
    ) -> Option<Expr> {
        let program = &mut self.program;
        if let Some(id) = program.function_named(name) {
            return Some(program.function(id));
        }
        let vars: Vec<_> =
            params.iter().map(|&(name, ty)| program.add_var(name, ty, Storage::Plain)).collect();
        let hole = |(&(name, _), var): (_, &_)| (name, program.var(*var).into());
        let holes: Vec<_> = params.iter().zip(&vars).map(hole).collect();
        let body = Some(quote::statements(program, body, &holes, result)?);
        let params = Some(params.iter().map(|(_, ty)| *ty).collect());
        let ty = program.env.function(Signature { result, params, variadic: false });
        let attributes = vec!["noinline".into()];
        let id = program.add_function(Function {
            params: vars,
            body,
            attributes,
            ..Function::new(name, ty)
        });
        program.inputs.shared.push(id);
        Some(program.function(id))
    }
}
