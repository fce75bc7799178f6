//! The functions of `<math.h>` whose results IEEE 754 fixes exactly.

use rustc_apfloat::ieee::Quad;
use rustc_apfloat::{Float as _, Round};

use super::{Function, Library, int};
use crate::model::{Rule, Value};
use crate::oracle::floating;
use crate::oracle::machine::Eval;
use crate::types::Float;

pub(super) fn find(name: &str) -> Option<Function> {
    let stem = |name| -> Option<Function> {
        Some(match name {
            "fabs" => |call| call.exact(Quad::abs),
            "floor" => |call| call.whole(Round::TowardNegative),
            "ceil" => |call| call.whole(Round::TowardPositive),
            "trunc" => |call| call.whole(Round::TowardZero),
            "round" => |call| call.whole(Round::NearestTiesToAway),
            "copysign" => {
                |call| call.signed(1).and_then(|sign| call.exact(|size| size.copy_sign(sign)))
            }
            "ldexp" => scale,
            "sqrt" => square_root,
            "signbit" => sign_bit,
            "isnan" => |call| call.real(0).map(|(_, number)| call.truth(number.is_nan())),
            "isinf" => |call| call.real(0).map(|(_, number)| call.truth(number.is_infinite())),
            "isfinite" => |call| call.real(0).map(|(_, number)| call.truth(number.is_finite())),
            "isinf_sign" => infinite_sign,
            _ => return None,
        })
    };
    stem(name).or_else(|| stem(name.strip_suffix(['f', 'l'])?))
}

impl Library<'_, '_> {
    fn real(&mut self, index: usize) -> Eval<(Float, Quad)> {
        match self.argument(index)? {
            &Value::Float(float, bits) => Ok((float, self.machine.env.target().widen(float, bits))),
            other => Err(self.machine.refuse(other)),
        }
    }

    /// An argument whose sign is looked at.
    fn signed(&mut self, index: usize) -> Eval<Quad> {
        let (_, number) = self.real(index)?;
        if number.is_nan() { Err(self.machine.fail(Rule::NanBits)) } else { Ok(number) }
    }

    /// A function of the first argument, in that argument's type.
    fn exact(&mut self, function: impl FnOnce(Quad) -> Quad) -> Eval<Value> {
        let (float, number) = self.real(0)?;
        floating::convert(self.machine.env.target(), function(number), float)
            .map_err(|rule| self.machine.fail(rule))
    }

    fn whole(&mut self, round: Round) -> Eval<Value> {
        self.exact(|number| number.round_to_integral(round).value)
    }
}

fn scale(call: &mut Library) -> Eval<Value> {
    let exponent = call.number(1)? as i32;
    call.exact(|number| number.scalbn(exponent))
}

/// GCC may return the bit where it lies, which makes the result negative.
fn sign_bit(call: &mut Library) -> Eval<Value> {
    let results: &[i32] = if call.signed(0)?.is_negative() { &[1, i32::MIN] } else { &[0] };
    Ok(int(results[call.choose(results.len())]))
}

fn infinite_sign(call: &mut Library) -> Eval<Value> {
    let (_, number) = call.real(0)?;
    Ok(int(i32::from(number.is_infinite()) * if number.is_negative() { -1 } else { 1 }))
}

/// Rounding a `double` root to `float` is the same as rounding the exact one.
fn square_root(call: &mut Library) -> Eval<Value> {
    let (target, (float, _)) = (*call.machine.env.target(), call.real(0)?);
    let &Value::Float(Float::Float | Float::Double, bits) = call.argument(0)? else {
        return Err(call.machine.unsupported("the square root of a `long double`"));
    };
    let (square, _) = floating::to_f64(&target, float, bits);
    let root = square.sqrt();
    if target.excess_precision && root.is_finite() && root.mul_add(root, -square) != 0.0 {
        return Err(call.machine.fail(Rule::FloatPrecision));
    }
    call.exact(|_| target.widen(Float::Double, root.to_bits().into()))
}
