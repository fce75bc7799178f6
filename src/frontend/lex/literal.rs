//! The values and types of constants and string literals (C11 6.4.4, 6.4.5).

use rustc_apfloat::{Float as _, Round, Status};

use crate::frontend::error::{Parsed, ill_formed, too_much, unsupported};
use crate::program::{Expr, ExprKind, Place};
use crate::types::{Env, ExtFloat, ExtInt, Int, Rank, Real, Target, Type, with_real};

/// The longest number, in characters. The exact form of every `long double` fits.
const MAX_NUMBER: usize = 20_000;

pub(in crate::frontend) fn number(text: &str, env: &mut Env, place: Place) -> Parsed<Expr> {
    if text.len() > MAX_NUMBER {
        return too_much(place, "the length of a number", MAX_NUMBER);
    }
    if text.contains("lL") || text.contains("Ll") {
        return bad_number(text, "", place);
    }
    let text = text.to_ascii_lowercase();
    let exponent = if text.starts_with("0x") { 'p' } else { 'e' };
    let constant = if text.contains(['.', exponent]) {
        floating(&text, exponent, env, place)?
    } else {
        integer(&text, env, place)?
    };
    Ok(constant.at(place))
}

/// The constant `text` in the widest floating type, in which a compiler with excess precision may
/// keep it.
pub(in crate::frontend) fn widest(text: &str, env: &mut Env, place: Place) -> Parsed<Expr> {
    number(&[text.trim_end_matches(|c: char| "fFlLiIjJ".contains(c)), "l"].concat(), env, place)
}

fn bad_number<T>(text: &str, suffix: &str, place: Place) -> Parsed<T> {
    let imaginary = suffix.contains(['i', 'j']) && suffix.chars().all(|c| "ijulf".contains(c));
    let extended = ["w", "d", "df", "dd", "dl", "bf16", "f16i", "f32", "f64", "f128", "qi"];
    if imaginary || extended.contains(&suffix.trim_end_matches('x')) {
        return unsupported(place, format!("a constant with the suffix `{suffix}`"));
    }
    ill_formed(place, format!("`{text}` is not a valid number"))
}

fn integer(text: &str, env: &mut Env, place: Place) -> Parsed<Expr> {
    let target = *env.target();
    let (radix, rest) = match text.as_bytes() {
        [b'0', b'x', ..] => (16, &text[2..]),
        [b'0', b'b', ..] => (2, &text[2..]),
        [b'0', ..] => (8, text),
        _ => (10, text),
    };
    let suffix = rest.trim_start_matches(|c: char| c.is_digit(radix));
    let digits = &rest[..rest.len() - suffix.len()];
    let least = match suffix {
        _ if digits.is_empty() => return bad_number(text, "", place),
        "i" | "j" if digits.len() < 8 && !digits.is_empty() => {
            let value = i128::from_str_radix(digits, radix).unwrap_or(0);
            return Ok(Expr::int(value, env.complex_of(Type::INT)));
        }
        "wb" | "uwb" | "wbu" => {
            let (value, signed) = (i128::from_str_radix(digits, radix).ok(), suffix == "wb");
            let width =
                |value: i128| (128 - value.leading_zeros()).max(1) as u16 + u16::from(signed);
            return match value
                .and_then(|value| Some((value, ExtInt::bit_precise(width(value), signed)?)))
            {
                Some((value, int)) => Ok(Expr::int(value, env.ext_int(int))),
                None => unsupported(place, "a constant of more than 127 bits"),
            };
        }
        "" | "u" => Rank::Int,
        "l" | "ul" | "lu" => Rank::Long,
        "ll" | "ull" | "llu" => Rank::LongLong,
        _ => return bad_number(text, suffix, place),
    };
    let unsigned = suffix.contains('u');
    let allowed =
        |int: Int| if target.is_signed(int) { !unsigned } else { unsigned || radix != 10 };
    let value = i128::from_str_radix(digits, radix).unwrap_or(i128::MAX);
    let fits =
        |int: &Int| int.rank() >= least && allowed(*int) && target.range(*int).contains(&value);
    match Int::ALL.into_iter().find(fits) {
        Some(int) => Ok(Expr::int(value, Type::int(int))),
        None => unsupported(place, "an integer constant that is too large for its type"),
    }
}

fn floating(text: &str, marker: char, env: &mut Env, place: Place) -> Parsed<Expr> {
    let (radix, body) = if marker == 'p' { (16, &text[2..]) } else { (10, text) };
    let tail = body.trim_start_matches(|c: char| c.is_digit(radix) || c == '.');
    let mantissa = &body[..body.len() - tail.len()];
    let (has_exponent, suffix) = match tail.strip_prefix(marker) {
        Some(signed) => {
            let digits = signed.strip_prefix(['+', '-']).unwrap_or(signed);
            let suffix = digits.trim_start_matches(|c: char| c.is_ascii_digit());
            if suffix.len() < digits.len() { (true, suffix) } else { (false, tail) }
        }
        None => (false, tail),
    };
    let points = mantissa.matches('.').count();
    let real_suffix = suffix
        .strip_prefix(['i', 'j'])
        .or(suffix.strip_suffix(['i', 'j']))
        .filter(|rest| ["", "f", "l"].contains(rest));
    let part = match real_suffix.unwrap_or(suffix) {
        _ if points > 1 || points == mantissa.len() || (radix == 16 && !has_exponent) => {
            return bad_number(text, "", place);
        }
        "" => Type::DOUBLE,
        "f" => Type::FLOAT,
        "l" => Type::LONG_DOUBLE,
        "f16" => env.ext_float(ExtFloat::Half),
        "q" if env.target().has_ext_float(ExtFloat::Quad) => env.ext_float(ExtFloat::Quad),
        "q" => return unsupported(place, "a constant with the suffix `q` on this target"),
        _ => return bad_number(text, suffix, place),
    };
    let (digits, real) =
        (&text[..text.len() - suffix.len()], env.as_real(part).unwrap_or(Real::Quad));
    let parsed = with_real!(env.target(), real, F => {
    F::from_str_r(digits, Round::NearestTiesToEven).map(|parsed| parsed.map(F::to_bits))
    });
    match parsed {
        Ok(bits) if real == Real::Half && bits.status.contains(Status::INEXACT) => {
            unsupported(place, "an inexact `_Float16` constant, which GCC keeps as a `float`,")
        }
        Ok(bits) => Ok(Expr::new(
            ExprKind::Float(bits.value),
            if real_suffix.is_some() { env.complex_of(part) } else { part },
        )),
        Err(_) => bad_number(text, "", place),
    }
}

/// The element type of a literal with this prefix.
pub(in crate::frontend) fn element_type(prefix: &str, target: &Target) -> Int {
    match prefix {
        "L" => target.wchar_t,
        "u" => Int::UShort,
        "U" => Int::UInt,
        _ => Int::Char,
    }
}

pub(in crate::frontend) fn character(
    prefix: &str,
    body: &[u8],
    target: &Target,
    place: Place,
) -> Parsed<Expr> {
    let int = if prefix == "u8" { Int::UChar } else { element_type(prefix, target) };
    let ty = if int == Int::Char { Type::INT } else { Type::int(int) };
    let units = units(body, target.width(int), place)?;
    let value = match units[..] {
        [] => return ill_formed(place, "the character constant is empty"),
        [unit] => target.wrap(int, unit.into()),
        _ if int == Int::Char && units.len() <= 4 && units.iter().all(|unit| *unit < 0x80) => {
            units.iter().fold(0, |value, unit| value << 8 | i128::from(*unit))
        }
        _ => return unsupported(place, "this constant of several characters"),
    };
    Ok(Expr::int(value, ty).at(place))
}

/// The bytes that the body of a plain string literal stands for.
pub(in crate::frontend) fn bytes(body: &[u8], place: Place) -> Parsed<Vec<u8>> {
    Ok(units(body, 8, place)?.into_iter().map(|unit| unit as u8).collect())
}

const TRIGRAPH: &str = "a trigraph, which only some flags replace,";

/// Refuses a line that the trigraph for a backslash joins to the next, as it does even in a comment.
pub(in crate::frontend) fn check_line_ends(text: &[u8]) -> Parsed {
    let joined =
        (1..).zip(super::lines(text)).find(|(_, line)| line.trim_ascii_end().ends_with(b"??/"));
    joined.map_or(Ok(()), |(line, _)| unsupported(Place { line, ..Place::default() }, TRIGRAPH))
}

/// The elements, each `width` bits wide, that a literal's body stands for.
pub(in crate::frontend) fn units(mut body: &[u8], width: u32, place: Place) -> Parsed<Vec<u32>> {
    if body
        .windows(3)
        .any(|three| matches!(three, [b'?', b'?', last] if b"=/'()!<>-".contains(last)))
    {
        return unsupported(place, TRIGRAPH);
    }
    let mut units = Vec::with_capacity(body.len());
    loop {
        let (plain, rest) = body.split_at(body.iter().take_while(|byte| **byte != b'\\').count());
        match str::from_utf8(plain) {
            _ if width == 8 => units.extend(plain.iter().map(|byte| u32::from(*byte))),
            Ok(text) => text.chars().for_each(|character| encode(character, width, &mut units)),
            Err(_) => return ill_formed(place, "the wide literal is not valid UTF-8"),
        }
        match rest {
            [_, escape @ ..] => body = unescape(escape, width, &mut units, place)?,
            [] => return Ok(units),
        }
    }
}

fn encode(character: char, width: u32, units: &mut Vec<u32>) {
    match width {
        8 => units.extend(character.encode_utf8(&mut [0; 4]).bytes().map(u32::from)),
        16 => units.extend(character.encode_utf16(&mut [0; 2]).iter().map(|u| u32::from(*u))),
        _ => units.push(character.into()),
    }
}

/// Decodes what follows a backslash and returns the rest.
fn unescape<'a>(text: &'a [u8], width: u32, units: &mut Vec<u32>, at: Place) -> Parsed<&'a [u8]> {
    let invalid = || ill_formed(at, "the escape sequence is incomplete or out of range");
    let (digits, radix, most) = match text {
        [b'0'..=b'7', ..] => (text, 8, 3),
        [b'x', digits @ ..] => (digits, 16, usize::MAX),
        [b'u', digits @ ..] => (digits, 16, 4),
        [b'U', digits @ ..] => (digits, 16, 8),
        [letter @ ..0x80, rest @ ..] => {
            let known = b"abefnrtvE".iter().position(|known| known == letter);
            units.push(
                known.map_or(*letter, |index| b"\x07\x08\x1b\x0c\n\r\t\x0b\x1b"[index]).into(),
            );
            return Ok(rest);
        }
        _ => return invalid(),
    };
    let values = digits.iter().take(most).map_while(|byte| char::from(*byte).to_digit(radix));
    let count = values.clone().count();
    let value =
        values.fold(0u64, |sum, digit| (sum * u64::from(radix) + u64::from(digit)).min(1 << 32));
    match (text[0], u32::try_from(value).ok().and_then(char::from_u32)) {
        (b'u' | b'U', Some(character))
            if count == most && character < '\u{a0}' && !"$@`".contains(character) =>
        {
            return unsupported(at, "`\\u` for a character of ASCII, which only C23 allows,");
        }
        (b'u' | b'U', Some(character)) if count == most => encode(character, width, units),
        (b'u' | b'U', _) => return invalid(),
        _ if count == 0 || value >> width != 0 => return invalid(),
        _ => units.push(value as u32),
    }
    Ok(&digits[count..])
}
