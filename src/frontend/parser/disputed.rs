//! Refuses expressions whose meaning depends on the compiler, or is lost in the program's types.

use super::Parser;
use crate::frontend::error::{Parsed, unsupported};
use crate::program::{Expr, ExprKind};

impl Parser<'_> {
    /// Checks `++` and `--`. In GCC a signed bit-field of odd width can overflow.
    pub(super) fn check_step(&self, target: &Expr) -> Parsed {
        let int = self.program.env.as_int(target.ty);
        if int.is_some_and(|int| self.program.target().is_signed(int))
            && self.program.is_wide_bit_field(target)
        {
            return unsupported(
                target.place,
                "`++` or `--` on a signed bit-field wider than `int`",
            );
        }
        Ok(())
    }

    /// Checks the target of an assignment, or the value that initialises a whole object.
    pub(super) fn check_assignment(&self, target: &Expr) -> Parsed {
        if self.program.is_va_list(target.ty) {
            return unsupported(
                target.place,
                "assigning a `va_list`, which is an array on some targets,",
            );
        }
        Ok(())
    }

    /// Checks the value of a statement expression, in which only GCC sees a bit-field.
    pub(super) fn check_statement_value(&self, value: &Expr) -> Parsed {
        let differs =
            self.program.promotes_by_width(value) || self.program.is_wide_bit_field(value);
        if differs { self.forbid_bit_field(value, "a statement expression") } else { Ok(()) }
    }

    /// GCC gives a bit-field a type of its own width, Clang the declared one.
    pub(super) fn forbid_bit_field(&self, expr: &Expr, user: &str) -> Parsed {
        if self.program.bit_field(expr).is_some() || self.program.is_wide_bit_field(expr) {
            return unsupported(expr.place, format!("{user} with the type of a bit-field"));
        }
        Ok(())
    }

    /// Where `va_list` is an array, a parameter of that type is a pointer.
    pub(super) fn forbid_va_list_parameter(&self, expr: &Expr) -> Parsed {
        if let (ExprKind::Var(var), Some(function)) = (&expr.kind, &self.function)
            && self.program.is_va_list(expr.ty)
            && function.params.contains(var)
        {
            return unsupported(expr.place, "the address or type of a `va_list` parameter");
        }
        Ok(())
    }
}
