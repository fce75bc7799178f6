//! Typed constructors for GNU vectors, and for the parts of complex numbers.

use super::build::wrap;
use super::{BinaryOp, Built, Expr, ExprKind, Node, Program, UnaryOp};
use crate::types::{ExtInt, Int, Kind, Type};

impl Program {
    /// `vector[index]`, or a part of a complex number.
    pub(crate) fn lane(&mut self, of: Expr, index: Expr) -> Built {
        let (Some((lane, _)), index) = (self.env.lanes(of.ty), self.value(index)) else {
            return self.refuse("there are no lanes in", of.ty);
        };
        if !self.env.is_integer(index.ty) {
            return self.refuse("a subscript must be an integer, not", index.ty);
        }
        let ty =
            if of.is_lvalue() { self.env.qualify(lane, self.env.qualifiers(of.ty)) } else { lane };
        Ok(wrap(of, ty, |of| ExprKind::Lane(of, Box::new(index))))
    }

    /// The type of a comparison of two such vectors: signed integers of the lanes' size.
    pub(super) fn mask_type(&mut self, vector: Type) -> Built<Type> {
        let Kind::Vector(lane, count) = self.env.kind(vector) else { return Ok(Type::INT) };
        let signed = [Int::SChar, Int::Short, Int::Int, Int::Long, Int::LongLong].map(Type::int);
        let found = signed.into_iter().find(|int| self.env.size_of(*int) == self.env.size_of(lane));
        let lane = found.unwrap_or_else(|| self.env.ext_int(ExtInt::int128(true)));
        Ok(self.env.vector_of(lane, count)?)
    }

    /// Whether both are vectors of as many integers of the same size.
    pub(crate) fn are_alike_vectors(&self, left: Type, right: Type) -> bool {
        let shape = |ty| match self.env.kind(ty) {
            Kind::Vector(lane, count) if self.env.is_integer(lane) => {
                Some((self.env.size_of(lane), count))
            }
            _ => None,
        };
        shape(left).is_some() && shape(left) == shape(right)
    }

    /// Whether a vector comes from comparisons, so that it converts to any that is alike.
    pub(crate) fn is_mask(expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Binary(op, left, _) => op.is_comparison() || Program::is_mask(left),
            ExprKind::Unary(UnaryOp::Complement | UnaryOp::Neg, operand) => {
                Program::is_mask(operand)
            }
            _ => false,
        }
    }

    /// Whether `expr` takes its type from a comparison of vectors of bytes. Clang gives that lanes of
    /// plain `char`, and so on some targets another sign than GCC.
    pub(crate) fn has_disputed_lanes(&self, expr: &Expr) -> bool {
        if self.target().char_is_signed
            || !matches!(self.env.kind(expr.ty), Kind::Vector(Type::SCHAR, _))
        {
            return false;
        }
        match &expr.kind {
            ExprKind::Binary(op, ..) if op.is_comparison() => true,
            ExprKind::Cast(_)
            | ExprKind::Literal(_)
            | ExprKind::Load(_)
            | ExprKind::Assign(..)
            | ExprKind::Compound { .. } => false,
            ExprKind::Statements(_) => true,
            _ => {
                let mut found = false;
                Node::Expr(expr).children(&mut |child| {
                    found |= matches!(child, Node::Expr(child) if self.has_disputed_lanes(child))
                });
                found
            }
        }
    }

    /// The types that the operands take if one is a vector. A scalar stands for every lane.
    pub(super) fn vector_operands(
        &self,
        op: BinaryOp,
        left: Type,
        right: Type,
    ) -> Option<(Type, Type)> {
        use BinaryOp::*;
        let env = &self.env;
        let (left, right) = (env.unqualified(left), env.unqualified(right));
        let (vector, other) = if env.is_vector(left) { (left, right) } else { (right, left) };
        let lane = env.lane(vector);
        let is_integer = env.is_integer(lane);
        if !(is_integer || op.is_comparison() || matches!(op, Add | Sub | Mul | Div)) {
            return None;
        }
        if env.is_vector(other) {
            let second = if op.is_shift() { right } else { left };
            return (left == right || self.are_alike_vectors(left, right))
                .then_some((left, second));
        }
        let fits = env.is_integer(other) || (!is_integer && env.as_real(other).is_some());
        fits.then_some(match vector == left {
            true => (vector, if op.is_shift() { other } else { lane }),
            false => (lane, vector),
        })
    }
}
