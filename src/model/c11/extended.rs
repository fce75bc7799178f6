//! Values of `__int128` and `_BitInt(N)`, and their representation.

use std::rc::Rc;

use num_bigint::{BigInt, Sign};

use crate::model::tree::byte::Form;
use crate::model::{Byte, Value};
use crate::types::{Endian, Env, ExtFloat, ExtInt, Real, Type};

/// An integer of any size.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Number(pub(crate) Rc<BigInt>);

impl From<i128> for Number {
    fn from(value: i128) -> Number {
        Number(Rc::new(value.into()))
    }
}

impl std::fmt::Display for Number {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

/// The index in memory of the byte of this weight, and the mask of its value bits.
fn place(env: &Env, int: ExtInt, size: usize, weight: usize) -> (usize, u8) {
    let bits = (int.width() as usize).saturating_sub(weight * 8).min(8);
    let index = if env.target().endian == Endian::Little { weight } else { size - 1 - weight };
    (index, ((1u16 << bits) - 1) as u8)
}

/// The bytes of `value`, least significant first, and then its sign for ever.
fn digits(value: &BigInt) -> impl Iterator<Item = u8> + use<> {
    let sign = if value.sign() == Sign::Minus { 0xff } else { 0 };
    value.to_signed_bytes_le().into_iter().chain(std::iter::repeat(sign))
}

pub(in crate::model) fn flatten(env: &Env, int: ExtInt, value: &BigInt, bytes: &mut [Byte]) {
    for (weight, digit) in (0..bytes.len()).zip(digits(value)) {
        let (index, mask) = place(env, int, bytes.len(), weight);
        bytes[index].set_contents(&match mask == 0xff || env.target().extends_bit_ints {
            true => Byte::concrete(digit),
            false => Byte::partial(digit, mask, Form::Residue),
        });
    }
}

/// The padding is ignored, unless the target's ABI says what it holds.
pub(in crate::model) fn unflatten(env: &Env, int: ExtInt, bytes: &[Byte]) -> Option<Number> {
    let digit = |weight| {
        let (index, mask) = place(env, int, bytes.len(), weight);
        let (bits, known) = bytes[index].concrete_bits();
        (known & mask == mask).then_some(bits)
    };
    let low: Vec<u8> = (0..bytes.len()).map(digit).collect::<Option<_>>()?;
    let value = int.range().wrap(&BigInt::from_bytes_le(Sign::Plus, &low));
    let is_extended = |(weight, digit)| {
        bytes[place(env, int, bytes.len(), weight).0].as_concrete() == Some(digit)
    };
    let is_valid =
        !env.target().extends_bit_ints || (0..bytes.len()).zip(digits(&value)).all(is_extended);
    is_valid.then(|| Number(Rc::new(value)))
}

impl Value {
    /// The value of the integer type `ty`, which must be in its range.
    pub(crate) fn integer(env: &Env, ty: Type, value: BigInt) -> Value {
        match env.as_int(ty) {
            Some(int) => Value::Int(int, value.try_into().unwrap_or_default()),
            None => Value::ExtInt(ty, Number(Rc::new(value))),
        }
    }

    /// The type and value of an integer of any type.
    pub(crate) fn as_integer(&self) -> Option<(Type, BigInt)> {
        match self {
            Value::Int(int, value) => Some((Type::int(*int), (*value).into())),
            Value::ExtInt(ty, Number(value)) => Some((*ty, BigInt::clone(value))),
            _ => None,
        }
    }

    pub(crate) fn real(real: Real, bits: u128) -> Value {
        match real {
            Real::Standard(float) => Value::Float(float, bits),
            Real::Half => Value::ExtFloat(ExtFloat::Half, bits),
            Real::Quad => Value::ExtFloat(ExtFloat::Quad, bits),
        }
    }

    /// The type and bits of a real floating number of any type.
    pub(crate) fn as_real(&self) -> Option<(Real, u128)> {
        match *self {
            Value::Float(float, bits) => Some((float.into(), bits)),
            Value::ExtFloat(float, bits) => Some((float.into(), bits)),
            _ => None,
        }
    }
}
