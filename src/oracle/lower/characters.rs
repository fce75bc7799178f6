//! Accesses to characters that compilers fold into accesses to a member or an element.
//!
//! A plain character aliases everything and may lie anywhere in its object. But `*&p->c` becomes
//! `p->c`, and `((char *)&s.text)[5]` becomes `s.text[5]`, which have the rules of their spelling.

use super::Lowerer;
use super::escape::subscripted;
use crate::model::Rules;
use crate::oracle::ir::Node;
use crate::oracle::machine::with_stack;
use crate::program::{BinaryOp, Expr, ExprKind, UnaryOp};
use crate::types::Type;

impl Lowerer<'_, '_> {
    /// The address of `expr` as that of the member or element which it spells, if it does.
    pub(super) fn named_character(&mut self, expr: &Expr) -> Option<Node> {
        let ty = self.env.core(expr.ty);
        if self.machine.rules != Rules::C11 || !ty.is_character() {
            return None;
        }
        let (pointer, offset) = match &expr.kind {
            ExprKind::Deref(pointer) => (pointer, 0),
            ExprKind::Index(base, index) if subscripted(base).is_none() => {
                (base, self.constant_of(index)?)
            }
            _ => return None,
        };
        if let (ExprKind::Binary(BinaryOp::Add, base, index), 0) = (&pointer.kind, offset)
            && let Some(array) = subscripted(base)
        {
            return Some(self.subscript(array, index));
        }
        let mut distances = Vec::new();
        let (whole, offset) = self.origin(pointer, offset, &mut distances)?;
        let own = self.env.core(whole.ty);
        // A detour out of the object and back must be evaluated, as it may be undefined.
        let size = Some(self.env.size_of(own)).filter(|size| *size > 0).unwrap_or(u64::MAX);
        let is_inside = |at: i64| u64::try_from(at).is_ok_and(|at| at <= size);
        let is_direct = distances.iter().all(|to| is_inside(i64::from(offset) - i64::from(*to)));
        if is_inside(offset.into()) && !is_direct {
            return None;
        }
        if self.env.element(own) == Some(ty) {
            let index = Expr::int(offset.into(), Type::int(self.env.target().ptrdiff_t));
            return Some(self.subscript(whole, &index));
        }
        let is_variable = matches!(whole.kind, ExprKind::Var(_));
        (own == ty && offset == 0 && !is_variable).then(|| self.lvalue(whole))
    }

    /// The lvalue whose address `pointer` is made from in place, and how many bytes after its start
    /// the byte lies that is `offset` after the pointer. `distances` gets how far that byte is from
    /// each pointer on the way.
    fn origin<'e>(
        &self,
        mut pointer: &'e Expr,
        mut offset: i32,
        distances: &mut Vec<i32>,
    ) -> Option<(&'e Expr, i32)> {
        use ExprKind::*;
        loop {
            let to = self.env.core(self.env.pointee(pointer.ty)?);
            let moves_by_bytes = to.is_character() || to == Type::VOID;
            distances.push(offset);
            pointer = match &pointer.kind {
                Cast(inner) | Convert(inner) if moves_by_bytes => inner,
                Binary(op, base, count) if moves_by_bytes => {
                    let sign = if *op == BinaryOp::Sub { -1 } else { 1 };
                    offset = offset.checked_add(self.constant_of(count)?.checked_mul(sign)?)?;
                    base
                }
                Comma(left, right) => self.constant_of(left).map(|_| right)?,
                Conditional(test, then, otherwise) => {
                    if self.constant_of(test)? != 0 {
                        then
                    } else {
                        otherwise
                    }
                }
                Statements(body) => self.only_expression(body)?,
                AddressOf(of) => match &of.kind {
                    Index(base, index) if moves_by_bytes && self.constant_of(index).is_some() => {
                        offset = offset.checked_add(self.constant_of(index)?)?;
                        base
                    }
                    _ => return Some((of, offset)),
                },
                Decay(of) => return Some((of, offset)),
                _ => return None,
            };
        }
    }

    /// The value of a small sum or product of constants, in which nothing wraps.
    fn constant_of(&self, expr: &Expr) -> Option<i32> {
        use ExprKind::*;
        let of = |operand| with_stack(|| self.constant_of(operand));
        let value = match &expr.kind {
            Int(value) => i32::try_from(*value).ok(),
            SizeOf(ty) if !self.env.is_variably_modified(*ty) => {
                i32::try_from(self.env.size_of(*ty)).ok()
            }
            Cast(operand) | Convert(operand) | Unary(UnaryOp::Plus, operand) => of(operand),
            Unary(UnaryOp::Neg, operand) => of(operand)?.checked_neg(),
            Binary(BinaryOp::Add, left, right) => of(left)?.checked_add(of(right)?),
            Binary(BinaryOp::Sub, left, right) => of(left)?.checked_sub(of(right)?),
            Binary(BinaryOp::Mul, left, right) => of(left)?.checked_mul(of(right)?),
            _ => None,
        }?;
        let range = self.env.target().range(self.env.as_int(expr.ty)?);
        range.contains(&value.into()).then_some(value)
    }
}
