//! Spells constants so that they read back with the same type and value.

use std::fmt::Write;

use rustc_apfloat::{Float as _, Round, ieee};

use crate::types::{ExtInt, Int, Rank, Real, Target};

/// An integer constant. It is a primary expression, or begins with `-` or a cast.
pub(super) fn integer(target: &Target, int: Int, value: i128) -> String {
    let suffix = match int {
        _ if int.rank() < Rank::Int => return format!("({}){value}", int.spelling()),
        Int::UInt => "u",
        Int::Long => "l",
        Int::ULong => "ul",
        Int::LongLong => "ll",
        Int::ULongLong => "ull",
        _ => "",
    };
    if value < 0 && value == *target.range(int).start() {
        return format!("({}{suffix} - 1)", value + 1);
    }
    format!("{value}{suffix}")
}

/// A constant of an extended type, which is a cast.
pub(super) fn extended(target: &Target, int: ExtInt, value: i128) -> String {
    let holds = |standard: &Int| target.range(*standard).contains(&value);
    let plain = [Int::Int, Int::LongLong, Int::ULongLong]
        .into_iter()
        .find(holds)
        .map(|standard| integer(target, standard, value));
    let halves = || {
        format!(
            "(({}){} << 64 | {}ull)",
            int.unsigned().spelling(),
            integer(target, Int::LongLong, value >> 64),
            value as u64
        )
    };
    format!("({}){}", int.spelling(), plain.unwrap_or_else(halves))
}

/// A floating constant, written exactly: in decimal if that is short, otherwise in hexadecimal.
pub(super) fn floating(target: &Target, float: Real, bits: u128) -> String {
    let suffix = match float {
        Real::Standard(float) => ["f", "", "l"][float as usize],
        Real::Half => "f16",
        Real::Quad => "q",
    };
    let value = target.widen(float, bits);
    let (sign, size) = (if value.is_negative() { "-" } else { "" }, value.abs());
    if !size.is_finite() && !matches!(float, Real::Standard(_)) {
        let ty = if float == Real::Half { "_Float16" } else { "__float128" };
        return format!(
            "({ty}){sign}__builtin_{}",
            if size.is_nan() { "nan(\"\")" } else { "inf()" }
        );
    }
    if size.is_nan() {
        return format!("{sign}__builtin_nan{suffix}(\"\")");
    }
    if size.is_infinite() {
        return format!("{sign}__builtin_inf{suffix}()");
    }
    let whole = |number: ieee::Quad, width: usize| {
        let mut exact = false;
        let value = number.to_u128_r(width, Round::TowardZero, &mut exact).value;
        exact.then_some(value)
    };
    if let Some(scaled) = whole(size.scalbn(8), 56) {
        let digits = format!("{:08}", (scaled % 256) * 390_625);
        return format!("{sign}{}.{:0<1}{suffix}", scaled / 256, digits.trim_end_matches('0'));
    }
    let exponent = size.ilogb() - 112;
    let mantissa = whole(size.scalbn(-exponent), 128).unwrap_or(1);
    let zeros = mantissa.trailing_zeros();
    format!("{sign}0x{:x}p{}{suffix}", mantissa >> zeros, exponent + zeros as i32)
}

/// A string literal whose elements have type `element`.
pub(super) fn string(target: &Target, element: Int, units: &[u32]) -> String {
    let mut text = String::from(match element {
        _ if element.rank() == Rank::Char => "\"",
        _ if element == target.wchar_t => "L\"",
        Int::UShort => "u\"",
        _ => "U\"",
    });
    for &unit in units {
        let _ = match char::from_u32(unit) {
            Some('\n') => write!(text, "\\n"),
            Some('?') if text.ends_with('?') => write!(text, "\\?"),
            Some(special @ ('"' | '\\')) => write!(text, "\\{special}"),
            Some(plain @ ' '..='~') => write!(text, "{plain}"),
            _ if unit < 0o400 => write!(text, "\\{unit:03o}"),
            _ => write!(text, "\\x{unit:x}\" \""),
        };
    }
    text + "\""
}
