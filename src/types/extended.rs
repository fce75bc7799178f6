//! The arithmetic types beyond C11's, and views that treat them and the standard ones alike.

use num_bigint::BigInt;
use num_traits::{One, Zero};
use rustc_apfloat::{Float as _, FloatConvert, ieee};

use super::{Extent, Float, Int, Target};

/// `__int128` or `_BitInt(N)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ExtInt {
    width: u16,
    signed: bool,
    is_bit_precise: bool,
}

impl ExtInt {
    /// `__int128`, or its unsigned form.
    pub const fn int128(signed: bool) -> ExtInt {
        ExtInt { width: 128, signed, is_bit_precise: false }
    }

    /// `_BitInt(width)`, or its unsigned form, if C allows the width.
    pub fn bit_precise(width: u16, signed: bool) -> Option<ExtInt> {
        (width > signed.into()).then_some(ExtInt { width, signed, is_bit_precise: true })
    }

    /// The number of value and sign bits.
    pub fn width(self) -> u32 {
        self.width.into()
    }

    /// Whether the type has negative values.
    pub fn is_signed(self) -> bool {
        self.signed
    }

    pub(crate) fn is_bit_precise(self) -> bool {
        self.is_bit_precise
    }

    pub(crate) fn unsigned(self) -> ExtInt {
        ExtInt { signed: false, ..self }
    }

    pub(crate) fn range(self) -> Range {
        Range { width: self.width(), signed: self.signed }
    }

    pub(crate) fn spelling(self) -> String {
        let sign = if self.signed { "" } else { "unsigned " };
        match self.is_bit_precise {
            true => format!("{sign}_BitInt({})", self.width),
            false => format!("{sign}__int128"),
        }
    }
}

/// The values of an integer type of any width.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Range {
    pub width: u32,
    pub signed: bool,
}

impl Range {
    /// The value with the same low bits.
    pub fn wrap(self, value: &BigInt) -> BigInt {
        let count = BigInt::one() << self.width;
        let low: BigInt = value & (&count - 1);
        if self.signed && low.bit((self.width - 1).into()) { low - count } else { low }
    }

    pub fn contains(self, value: &BigInt) -> bool {
        value.is_zero() || self.wrap(value) == *value
    }
}

/// A floating type that only some targets have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ExtFloat {
    /// `_Float16`: IEEE 754 binary16.
    Half,
    /// `__float128`: IEEE 754 binary128.
    Quad,
}

/// Any real floating type, ordered as the usual arithmetic conversions are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Real {
    Half,
    Standard(Float),
    Quad,
}

impl From<Float> for Real {
    fn from(float: Float) -> Real {
        Real::Standard(float)
    }
}

impl From<ExtFloat> for Real {
    fn from(float: ExtFloat) -> Real {
        match float {
            ExtFloat::Half => Real::Half,
            ExtFloat::Quad => Real::Quad,
        }
    }
}

/// Evaluates `$body` with `$name` standing for the `rustc_apfloat` type of a [`Real`].
macro_rules! with_real {
    ($target:expr, $real:expr, $name:ident => $body:expr) => {
        match $target.real_format($real) {
            Some(format) => $crate::types::with_format!(format, $name => $body),
            None => {
                type $name = rustc_apfloat::ieee::Half;
                $body
            }
        }
    };
}
pub(crate) use with_real;

impl Target {
    /// The encoding of a floating type, unless that is binary16.
    pub(crate) fn real_format(&self, real: Real) -> Option<super::FloatFormat> {
        match real {
            Real::Half => None,
            Real::Standard(float) => Some(self.format(float)),
            Real::Quad => Some(super::FloatFormat::Quad),
        }
    }

    /// A floating number, given by its bits, in the one format that holds every other.
    pub(crate) fn widen(&self, real: impl Into<Real>, bits: u128) -> ieee::Quad {
        with_real!(self, real.into(), F => F::from_bits(bits).convert(&mut false).value)
    }

    pub(crate) fn holds_exactly(&self, real: Real, number: ieee::Quad) -> bool {
        let mut is_rounded = false;
        with_real!(self, real, F => _ = FloatConvert::<F>::convert(number, &mut is_rounded));
        !is_rounded
    }

    pub(crate) fn int_range(&self, int: Int) -> Range {
        Range { width: self.width(int), signed: self.is_signed(int) }
    }

    /// Whether GCC and Clang both have the type.
    pub(crate) fn has_ext_int(&self, int: ExtInt) -> bool {
        match int.is_bit_precise {
            true => int.width() <= self.widest_bit_int,
            false => self.pointer.size == 8,
        }
    }

    /// The same for a floating type. Either is only in recent releases on some targets.
    pub(crate) fn has_ext_float(&self, float: ExtFloat) -> bool {
        float == ExtFloat::Half || self.long_double_format == super::FloatFormat::X87
    }

    /// A `_BitInt` is laid out as the least standard type that holds it, or else in limbs.
    pub(super) fn ext_int_extent(&self, int: ExtInt) -> Extent {
        let standard = [Int::SChar, Int::Short, Int::Int, Int::LongLong];
        let limb = self.bit_int_limb;
        match standard.into_iter().find(|it| self.width(*it) >= int.width()) {
            _ if !int.is_bit_precise => Extent { size: 16, align: self.max_align },
            Some(standard) => self.int_extent(standard),
            None => Extent { size: u64::from(int.width).div_ceil(limb * 8) * limb, align: limb },
        }
    }
}
