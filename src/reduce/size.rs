//! The measure that every accepted step lowers.

/// The size of a C text. Sizes are ordered by their fields in turn, so reduction ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Size {
    pub tokens: usize,
    /// Names and keywords: a constant is simpler than a variable.
    words: usize,
    bytes: usize,
    /// The sum of all digits in constants: `a[2]` is smaller than `a[8]`.
    digits: usize,
}

const OPERATORS: [&str; 22] = [
    "...", "<<=", ">>=", "->", "++", "--", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "+=",
    "-=", "*=", "/=", "%=", "&=", "|=", "^=",
];

impl Size {
    pub fn of(text: &str) -> Size {
        let mut size = Size::default();
        let mut rest = text.as_bytes().trim_ascii_start();
        while let Some(&first) = rest.first() {
            let (token, after) = rest.split_at(token_length(rest));
            rest = after.trim_ascii_start();
            if token.starts_with(b"//") || token.starts_with(b"/*") {
                continue;
            }
            size.tokens += 1;
            size.bytes += token.len();
            if first.is_ascii_digit() {
                let digits = token.iter().filter(|byte| byte.is_ascii_digit());
                size.digits += digits.map(|digit| usize::from(digit - b'0')).sum::<usize>();
            } else if is_word(first) {
                size.words += 1;
            }
        }
        size
    }
}

pub(super) fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

/// The length of the token or comment with which `text` begins.
pub(super) fn token_length(text: &[u8]) -> usize {
    let run = |goes_on: fn(u8) -> bool| text.iter().take_while(|byte| goes_on(**byte)).count();
    match text {
        [b'/', b'/', ..] => run(|byte| byte != b'\n'),
        [b'/', b'*', rest @ ..] => {
            rest.windows(2).position(|pair| pair == b"*/").map_or(text.len(), |end| end + 4)
        }
        [quote @ (b'"' | b'\''), ..] => {
            let mut end = 1;
            while text.get(end).is_some_and(|byte| byte != quote) {
                end += if text[end] == b'\\' { 2 } else { 1 };
            }
            text.len().min(end + 1)
        }
        [b'0'..=b'9', ..] => run(|byte| is_word(byte) || byte == b'.'),
        [first, ..] if is_word(*first) => run(is_word),
        [_, second, ..] if !b".<>+-=&|".contains(second) => 1,
        _ => OPERATORS.iter().find(|op| text.starts_with(op.as_bytes())).map_or(1, |op| op.len()),
    }
}

#[cfg(test)]
mod tests {
    use super::Size;

    #[test]
    fn counts_tokens_as_c_does() {
        assert_eq!(Size::of("p->x <<= 1.5f; // no\n f(\"a \\\" b\", ...) /* no */").tokens, 12);
        assert_eq!(Size::of("\"open \\").tokens, 1);
    }

    #[test]
    fn prefers_fewer_tokens_then_constants_then_small_ones() {
        let sizes = ["a[2]", "a[8]", "a[10]", "a[i]", "a[-1]"].map(Size::of);
        assert!(sizes.is_sorted_by(|smaller, larger| smaller < larger), "{sizes:?}");
    }
}
