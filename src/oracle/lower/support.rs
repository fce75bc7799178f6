//! What the oracle does not model under each rule set. Each answer completes the sentence "the
//! oracle does not model".

use super::Lowerer;
use super::escape::outermost;
use crate::model::Rules;
use crate::program::{BinaryOp, Expr, ExprKind, Function};
use crate::types::{Env, Field, Int, Kind, Length, Type};

pub(super) const FLOATING_IN_BIT_FIELD: &str =
    "a floating value stored in a bit-field without a cast";

/// What an object of this type has that the paper lacks.
fn beyond_the_paper(env: &Env, ty: Type) -> Option<&'static str> {
    let qualifiers = env.qualifiers(ty);
    match env.kind(ty) {
        _ if qualifiers.is_const => Some("`const`"),
        _ if qualifiers.is_volatile => Some("`volatile`"),
        Kind::Int(Int::Bool) => Some("`_Bool`"),
        Kind::Float(_) => Some("floating point"),
        Kind::Array(element, _) => beyond_the_paper(env, element),
        _ => env.fields(ty).iter().find_map(|field| match env.kind(field.ty) {
            _ if field.width.is_some() => Some("bit-fields"),
            Kind::Array(_, Length::Unknown | Length::Fixed(0)) => Some("flexible array members"),
            _ => beyond_the_paper(env, field.ty),
        }),
    }
}

impl Lowerer<'_, '_> {
    /// For an object of type `ty`.
    pub(super) fn unmodelled_type(&self, ty: Type) -> Option<String> {
        if self.env.qualifiers(ty).is_restrict {
            return Some("`restrict`".into());
        }
        let what = (self.machine.rules == Rules::Ch2o).then(|| beyond_the_paper(self.env, ty));
        what.flatten().map(|what| format!("{what} under the `ch2o` rules"))
    }

    pub(super) fn unmodelled_function(&self, function: &Function) -> Option<String> {
        let program = self.machine.program;
        if !function.is_static && super::super::libc::find(&function.name).is_some() {
            return Some(format!(
                "a program's own definition of the library function `{}`",
                function.name
            ));
        }
        function.params.iter().find_map(|param| self.unmodelled_type(program[*param].ty))
    }

    /// For the operation at the top of `expr`.
    pub(super) fn unmodelled_expr(&self, expr: &Expr) -> Option<String> {
        let is_wide = match &expr.kind {
            ExprKind::Unary(op, operand) => {
                *op != crate::program::UnaryOp::Not
                    && self.machine.program.is_wide_bit_field(operand)
            }
            ExprKind::Binary(op, left, right)
            | ExprKind::Compound { op, target: left, value: right, .. } => {
                let is_stored = matches!(expr.kind, ExprKind::Compound { .. });
                self.width_shows(*op, left, right, is_stored)
            }
            ExprKind::Conditional(_, then, otherwise) => {
                self.machine.program.is_wide_bit_field(then)
                    != self.machine.program.is_wide_bit_field(otherwise)
                    && ![then, otherwise].iter().any(|value| self.is_full_width(value))
            }
            _ => false,
        };
        if is_wide {
            return Some("arithmetic on a bit-field wider than `int`, which GCC and Clang do at different widths".into());
        }
        if self.shows_va_list(expr) {
            return Some("access to a `va_list` at another type".into());
        }
        if matches!(&expr.kind, ExprKind::Decay(of) | ExprKind::AddressOf(of) if may_be_no_copy(of))
        {
            return Some("a pointer into a struct or union value that no call returned".into());
        }
        if let (ExprKind::Cast(_) | ExprKind::Convert(_), Some(to)) =
            (&expr.kind, self.env.pointee(expr.ty))
        {
            return self.unmodelled_type(self.env.core(to));
        }
        if let ExprKind::Assign(target, value) | ExprKind::Compound { target, value, .. } =
            &expr.kind
            && self
                .machine
                .program
                .bit_field(target)
                .is_some_and(|field| self.is_floating_into(field, value))
        {
            return Some(FLOATING_IN_BIT_FIELD.into());
        }
        if self.promotion_shows(expr) {
            return Some("computing with this bit-field's `x++` or `x--`, which GCC and Clang promote differently".into());
        }
        // An lvalue's own `const` says nothing about its object.
        let ty =
            if self.env.qualifiers(expr.ty).is_restrict { expr.ty } else { self.env.core(expr.ty) };
        self.unmodelled_type(ty)
    }

    /// Whether `expr` opens a way to the bytes of a `va_list`, which are the oracle's own.
    fn shows_va_list(&self, expr: &Expr) -> bool {
        let (env, program) = (self.env, self.machine.program);
        let target = |ty: Type| env.pointee(ty).map(|to| env.core(to));
        let has_list = |ty: Type| env.any_part(ty, &|part| program.is_va_list(part));
        match &expr.kind {
            _ if program.va_list.is_none() => false,
            ExprKind::Member(of, _) | ExprKind::Arrow(of, _) => {
                let record = target(of.ty).unwrap_or(of.ty);
                env.is_union(record) && has_list(record)
            }
            ExprKind::Cast(from) | ExprKind::Convert(from) => {
                let sides = [target(from.ty), target(expr.ty)];
                let is_test = [Type::VOID, Type::BOOL].contains(&env.core(expr.ty));
                // That is how `malloc` and callbacks pass one; what reads takes `const void *`.
                let is_handed_on = [from.ty, expr.ty].contains(&Type::VOID_POINTER);
                sides[0] != sides[1]
                    && !(is_test || is_handed_on || from.is_null_constant())
                    && sides.into_iter().flatten().any(has_list)
            }
            _ => false,
        }
    }

    /// Whether storing `value` in `field` converts a floating value straight to a bit-field. That is
    /// undefined unless it fits the width (C11 6.3.1.4p1), where an integer would wrap.
    pub(super) fn is_floating_into(&self, field: &Field, value: &Expr) -> bool {
        field.width.is_some()
            && self.env.core(field.ty) != Type::BOOL
            && matches!(self.env.kind(written(value).ty), Kind::Float(_))
    }

    /// Whether `expr` promotes an operand on whose type compilers disagree.
    fn promotion_shows(&self, expr: &Expr) -> bool {
        use ExprKind::*;
        let disputed = |operand: &Expr| self.machine.program.has_disputed_promotion(operand);
        match &expr.kind {
            Unary(crate::program::UnaryOp::Not, _) => false,
            Unary(_, operand) | Compound { value: operand, .. } => disputed(operand),
            Binary(_, left, right) | Conditional(_, left, right) => {
                disputed(left) || disputed(right)
            }
            Call(callee, arguments) => {
                let params = self.env.as_signature(callee.ty).and_then(|s| s.params.as_ref());
                arguments.iter().skip(params.map_or(0, Vec::len)).any(disputed)
            }
            _ => false,
        }
    }

    fn is_full_width(&self, expr: &Expr) -> bool {
        let ty = written(expr).ty;
        self.env.as_int(ty).is_none()
            || (self.env.size_of(ty) == 8
                && !self.machine.program.is_wide_bit_field(expr)
                && self.machine.program.bit_field(written(expr)).is_none())
    }

    /// Whether GCC, which computes at the bit-field's width, might get another result than Clang.
    fn width_shows(&self, op: BinaryOp, left: &Expr, right: &Expr, is_stored: bool) -> bool {
        let differs = |wide: &Expr, other: &Expr| {
            let is_signed =
                |expr: &Expr| self.int_type(written(expr).ty).is_some_and(|ty| ty.signed);
            let is_natural = !is_signed(other) || matches!(written(other).kind, ExprKind::Int(0..));
            let same_order = is_natural != is_signed(wide) || (is_signed(wide) && is_signed(other));
            self.machine.program.is_wide_bit_field(wide)
                && !self.is_full_width(other)
                && !(op.is_comparison() && same_order)
        };
        let is_bitwise = matches!(op, BinaryOp::BitAnd | BinaryOp::BitOr | BinaryOp::BitXor);
        match op.is_shift() {
            true => self.machine.program.is_wide_bit_field(left),
            false => {
                !(is_stored && is_bitwise && self.machine.program.is_wide_bit_field(left))
                    && (differs(left, right) || differs(right, left))
            }
        }
    }
}

/// Whether `part` lies in a temporary that may be the very object that its value came from, and so
/// show later stores to that (C17 6.2.4p8).
fn may_be_no_copy(part: &Expr) -> bool {
    let whole = outermost(part);
    !whole.is_lvalue() && !matches!(whole.kind, ExprKind::Call(..))
}

/// The expression before any implicit conversion.
fn written(expr: &Expr) -> &Expr {
    if let ExprKind::Convert(inner) = &expr.kind { inner } else { expr }
}
