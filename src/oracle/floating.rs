//! Floating arithmetic, as IEEE 754 rounds it. A result that had to be rounded is refused wherever
//! a compiler may keep more of it.

use rustc_apfloat::{Float as _, FloatConvert, Status, StatusAnd, ieee};

use super::integer::holds;
use crate::model::{Rule, Value};
use crate::program::BinaryOp;
use crate::types::{Float, Int, Target, with_format};

fn rounded<F: rustc_apfloat::Float>(
    target: &Target,
    float: Float,
    fused: bool,
    result: StatusAnd<F>,
) -> Result<Value, Rule> {
    let keeps_more = fused || (target.excess_precision && float != Float::LongDouble);
    if keeps_more && result.status.contains(Status::INEXACT) {
        return Err(Rule::FloatPrecision);
    }
    Ok(Value::Float(float, if result.value.is_nan() { F::NAN } else { result.value }.to_bits()))
}

/// `left op right`. With `fused`, a product may be contracted with the addition that uses it.
pub(super) fn binary(
    target: &Target,
    (op, fused): (BinaryOp, bool),
    float: Float,
    left: u128,
    right: u128,
) -> Result<Value, Rule> {
    with_format!(target.format(float), F => {
        let (left, right) = (F::from_bits(left), F::from_bits(right));
        let (result, fused) = match op {
            BinaryOp::Add => (left + right, false),
            BinaryOp::Sub => (left - right, false),
            BinaryOp::Mul => (left * right, fused || target.fused_multiply_add),
            BinaryOp::Div => (left / right, false),
            _ => {
                let truth = left.partial_cmp(&right).map_or(op == BinaryOp::Ne, |order| holds(op, order));
                return Ok(Value::Int(Int::Int, truth.into()));
            }
        };
        rounded(target, float, fused, result)
    })
}

pub(super) fn negate(target: &Target, float: Float, bits: u128) -> Value {
    Value::Float(float, with_format!(target.format(float), F => (-F::from_bits(bits)).to_bits()))
}

/// The nearest `f64`, and whether it is the same number.
pub(super) fn to_f64(target: &Target, float: Float, bits: u128) -> (f64, bool) {
    let mut lost = false;
    let double: ieee::Double = target.widen(float, bits).convert(&mut lost).value;
    (f64::from_bits(double.to_bits() as u64), !lost)
}

pub(super) fn convert(target: &Target, number: ieee::Quad, to: Float) -> Result<Value, Rule> {
    with_format!(target.format(to), F => {
        rounded(target, to, false, FloatConvert::<F>::convert(number, &mut false))
    })
}

pub(super) fn from_int(target: &Target, value: i128, to: Float) -> Result<Value, Rule> {
    convert(target, ieee::Quad::from_i128(value).value, to)
}

pub(super) fn to_int(target: &Target, number: ieee::Quad, to: Int) -> Result<Value, Rule> {
    let StatusAnd { status, value } = number.to_i128(128);
    if to == Int::Bool {
        Ok(Value::Int(to, (!number.is_zero()).into()))
    } else if status.contains(Status::INVALID_OP) || !target.range(to).contains(&value) {
        Err(Rule::Conversion)
    } else {
        Ok(Value::Int(to, value))
    }
}
