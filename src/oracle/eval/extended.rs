//! Operators and conversions on the types beyond C11's real ones: wide integers, further floating
//! types, vectors and complex numbers.

use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};
use rustc_apfloat::Float as _;

use crate::model::{Rule, Value};
use crate::oracle::floating;
use crate::oracle::integer::{IntType, wide_binary};
use crate::oracle::machine::{Eval, Machine};
use crate::program::{BinaryOp, UnaryOp};
use crate::types::{Int, Kind, Type};

impl Machine<'_> {
    /// A count, an index or a `case` of an extended type. One that no standard type holds stands for
    /// all such: it is out of every range, and negative if cut to 64 bits.
    #[cold]
    pub(super) fn wide_number(&mut self, value: &Value) -> Eval<i128> {
        let Value::ExtInt(_, number) = value else { return Err(self.refuse(value)) };
        let standard = i64::MIN.into()..=u64::MAX.into();
        Ok(number.0.to_i128().filter(|number| standard.contains(number)).unwrap_or(3 << 63))
    }

    pub(super) fn is_extended_true(&mut self, value: &Value) -> Eval<bool> {
        match value {
            Value::ExtInt(_, number) => Ok(!number.0.is_zero()),
            Value::ExtFloat(float, bits) => Ok(!self.env.target().widen(*float, *bits).is_zero()),
            Value::Lanes(_, parts) => {
                parts.iter().try_fold(false, |any, part| Ok(self.is_true(part)? || any))
            }
            _ => Err(self.refuse(value)),
        }
    }

    /// [`Machine::convert`] where either type is extended.
    #[inline(never)]
    pub(super) fn convert_extended(&mut self, value: Value, to: Type) -> Eval<Value> {
        let (target, kind) = (*self.env.target(), self.env.kind(to));
        match (&value, kind) {
            (Value::Lanes(own, _), _) if *own == to => return Ok(value),
            (Value::Lanes(own, _), _) if self.env.is_vector(*own) => {
                return self.reinterpret(&value, to);
            }
            (_, Kind::Vector(..)) => return self.reinterpret(&value, to),
            (Value::Lanes(..), Kind::Int(Int::Bool)) => {
                return Ok(Value::Int(Int::Bool, self.is_true(&value)?.into()));
            }
            (Value::Lanes(_, parts), Kind::Complex(part)) => {
                return self.each_lane(to, |this, at| this.convert(parts[at].clone(), part, false));
            }
            (Value::Lanes(_, parts), _) => return self.convert(parts[0].clone(), to, false),
            (_, Kind::Complex(part)) => {
                let parts = [self.convert(value, part, false)?, Value::zero(&self.env, part)];
                return Ok(Value::Lanes(to, parts.into()));
            }
            (Value::Pointer(_) | Value::Address(..), Kind::ExtInt(_))
            | (Value::ExtInt(..), Kind::Pointer(_)) => {
                return Err(self.unsupported("an address in an `__int128` or a `_BitInt`"));
            }
            _ => {}
        }
        let real = value.as_real().map(|(real, bits)| target.widen(real, bits));
        let converted =
            match (value.as_integer(), real, self.env.int_range(to), self.env.as_real(to)) {
                _ if to == Type::BOOL => Ok(Value::Int(Int::Bool, self.is_true(&value)?.into())),
                (Some((_, number)), _, Some(range), _) => {
                    Ok(Value::integer(&self.env, to, range.wrap(&number)))
                }
                (Some((_, number)), _, _, Some(to)) => floating::from_big(&target, &number, to),
                (_, Some(number), Some(range), _) => {
                    let whole = floating::to_big(number).filter(|whole| range.contains(whole));
                    whole.map(|whole| Value::integer(&self.env, to, whole)).ok_or(Rule::Conversion)
                }
                (_, Some(number), _, Some(to)) => floating::convert(&target, number, to),
                _ => return Err(self.refuse(&value)),
            };
        converted.map_err(|rule| self.fail(rule))
    }

    /// A cast to or from a vector, which keeps the bytes.
    fn reinterpret(&mut self, value: &Value, to: Type) -> Eval<Value> {
        match Value::unflatten(&self.env, self.rules, to, &value.flatten(&self.env, self.rules)) {
            unknown @ Value::Indeterminate(..) => Err(self.refuse(&unknown)),
            value => Ok(value),
        }
    }

    /// The vector or complex number whose lanes `lane` computes.
    pub fn each_lane(
        &mut self,
        ty: Type,
        mut lane: impl FnMut(&mut Self, usize) -> Eval<Value>,
    ) -> Eval<Value> {
        let count = self.env.lanes(ty).map_or(0, |(_, count)| count);
        self.spend(count)?;
        Ok(Value::Lanes(ty, (0..count as usize).map(|at| lane(self, at)).collect::<Eval<_>>()?))
    }

    /// `-value` or `~value`, for any arithmetic or vector type.
    pub fn unary(&mut self, op: UnaryOp, value: &Value) -> Eval<Value> {
        let result = match value {
            &Value::Int(int, number) => {
                let ty = IntType::new(self.env.target(), int);
                ty.unary(op, number as i64).map(|number| ty.value(number))
            }
            Value::ExtInt(ty, number) => {
                let (ones, range) =
                    (BigInt::from(-1), self.env.int_range(*ty).ok_or_else(|| self.refuse(value))?);
                let result = match op {
                    UnaryOp::Neg => wide_binary(range, BinaryOp::Mul, &number.0, &ones),
                    _ => Ok(range.wrap(&(&*number.0 ^ ones))),
                };
                result.map(|number| Value::integer(&self.env, *ty, number))
            }
            // On a complex number, `~` gives the conjugate.
            Value::Lanes(ty, parts) if op == UnaryOp::Complement && !self.env.is_vector(*ty) => Ok(
                Value::Lanes(*ty, [parts[0].clone(), self.unary(UnaryOp::Neg, &parts[1])?].into()),
            ),
            Value::Lanes(ty, lanes) => {
                return self.each_lane(*ty, |this, at| this.unary(op, &lanes[at]));
            }
            _ => {
                let (real, bits) = value.as_real().ok_or_else(|| self.refuse(value))?;
                Ok(floating::negate(self.env.target(), real, bits))
            }
        };
        result.map_err(|rule| self.fail(rule))
    }

    /// [`Machine::binary`] where either operand is extended. The result has the type `ty`.
    pub(super) fn binary_extended(
        &mut self,
        (op, fused): (BinaryOp, bool),
        ty: Type,
        left: &Value,
        right: &Value,
    ) -> Eval<Value> {
        let lanes = |value: &Value| matches!(value, Value::Lanes(..));
        if self.env.is_vector(ty) {
            return self.each_lane(ty, |this, at| {
                this.lane_binary((op, fused), this.env.lane(ty), lane(left, at), lane(right, at))
            });
        } else if lanes(left) || lanes(right) {
            return self.complex_binary((op, fused), ty, left, right);
        }
        self.real_binary((op, fused), left, right)
    }

    /// An operator on two numbers that are not complex.
    pub(super) fn real_binary(
        &mut self,
        (op, is_exact): (BinaryOp, bool),
        left: &Value,
        right: &Value,
    ) -> Eval<Value> {
        if let (Some((real, left)), Some((_, right))) = (left.as_real(), right.as_real()) {
            return floating::binary(self.env.target(), (op, is_exact), real, left, right)
                .map_err(|rule| self.fail(rule));
        }
        let culprit = if left.as_real().is_some() { right } else { left };
        let (ty, left) = left.as_integer().ok_or_else(|| self.refuse(culprit))?;
        let (_, right) = right.as_integer().ok_or_else(|| self.refuse(right))?;
        let range = self.env.int_range(ty).ok_or_else(|| self.refuse(culprit))?;
        self.spend(u64::from(range.width / 64).pow(2) / 16)?;
        match wide_binary(range, op, &left, &right) {
            Ok(result) => Ok(Value::integer(
                &self.env,
                if op.is_comparison() { Type::INT } else { ty },
                result,
            )),
            Err(rule) if range.width > 128 => Err(self.fail(rule)),
            Err(rule) => Err(self.fail_with(
                rule,
                format!("{left} {} {right} in `{}`", op.spelling(), self.env.spell(ty)),
            )),
        }
    }

    /// Lanes are not promoted, and a comparison that holds sets every bit.
    fn lane_binary(
        &mut self,
        (op, fused): (BinaryOp, bool),
        ty: Type,
        left: &Value,
        right: &Value,
    ) -> Eval<Value> {
        let result = match (left, right) {
            (Value::Int(..), Value::Int(..)) => self.binary((op, false), left.clone(), right)?,
            _ => self.real_binary((op, fused), left, right)?,
        };
        if !op.is_comparison() {
            return Ok(result);
        }
        let all = Value::Int(Int::Int, -self.number(&result)?);
        self.convert(all, ty, false)
    }
}

/// A scalar operand stands for each lane.
fn lane(value: &Value, at: usize) -> &Value {
    if let Value::Lanes(_, lanes) = value { &lanes[at] } else { value }
}
