//! Floating constants on targets with excess precision (C11 5.2.4.2.2p9).
//!
//! There a compiler may keep a constant such as `0.1` as a `long double`. That makes no difference
//! if it is stored or passed straight away.

use rustc_apfloat::{Float as _, FloatConvert};

use super::Parser;
use crate::frontend::error::{Parsed, unsupported};
use crate::frontend::lex::literal;
use crate::program::{Expr, ExprKind, Node, UnaryOp};
use crate::types::{Float, Kind, with_format};

const ROUNDED: &str =
    "computing with an inexact floating constant on a target with excess precision";

impl Parser<'_> {
    /// Notes whether `constant`, which is written `text`, had to be rounded.
    pub(super) fn note_rounding(&mut self, text: &str, constant: &Expr) -> Parsed {
        let target = *self.program.target();
        let (&ExprKind::Float(bits), Kind::Float(float), true) = (
            &constant.kind,
            self.program.env.kind(self.program.env.lane(constant.ty)),
            target.excess_precision,
        ) else {
            return Ok(());
        };
        let ExprKind::Float(wide) =
            literal::widest(text, &mut self.program.env, constant.place)?.kind
        else {
            return Ok(());
        };
        let wide = target.widen(Float::LongDouble, wide);
        let mut is_rounded = false;
        let narrowed = with_format!(target.format(float), F => FloatConvert::<F>::convert(wide, &mut is_rounded).value.to_bits());
        if narrowed != bits {
            return unsupported(constant.place, ROUNDED);
        }
        self.rounded.extend(is_rounded.then_some((constant.ty, bits, constant.place)));
        Ok(())
    }

    pub(super) fn is_rounded(&self, mut expr: &Expr) -> bool {
        while let ExprKind::Unary(UnaryOp::Neg | UnaryOp::Plus, operand) = &expr.kind {
            expr = operand;
        }
        matches!(expr.kind, ExprKind::Float(bits) if self.rounded.contains(&(expr.ty, bits, expr.place)))
    }

    /// Refuses a rounded constant that is used before it is stored.
    pub(super) fn check_precision(&self) -> Parsed {
        if self.rounded.is_empty() {
            return Ok(());
        }
        let mut result = Ok(());
        for root in self.program.roots() {
            root.walk(&mut |node| match node {
                Node::Init(_)
                | Node::Expr(Expr {
                    kind:
                        ExprKind::Assign(..)
                        | ExprKind::Call(..)
                        | ExprKind::Unary(UnaryOp::Neg | UnaryOp::Plus, _),
                    ..
                }) => {}
                _ => node.children(&mut |child| match child {
                    Node::Expr(operand) if self.is_rounded(operand) => {
                        result = unsupported(operand.place, ROUNDED)
                    }
                    _ => {}
                }),
            });
        }
        result
    }
}
