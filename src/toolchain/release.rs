//! Version numbers of compilers.

/// A dotted number such as 16.2.0, ordered as releases are. It is empty if none is known.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Number(Vec<u32>);

impl Number {
    /// Reads `16` or `15.1`, and nothing else.
    pub fn parse(text: &str) -> Option<Number> {
        let is_digits = |part: &&str| part.bytes().all(|byte| byte.is_ascii_digit());
        let parts = text.split('.').map(|part| Some(part).filter(is_digits)?.parse().ok());
        parts.collect::<Option<_>>().map(Number)
    }

    /// The dotted number in a line of `--version`, by preference one outside brackets.
    pub fn within(line: &str) -> Number {
        let outside = line.split(['(', ')']).step_by(2).flat_map(str::split_whitespace);
        let dotted = outside.chain(line.split_whitespace()).find(|word| {
            word.contains('.') && word.starts_with(|first: char| first.is_ascii_digit())
        });
        let parts = dotted.unwrap_or_default().split(|c: char| !c.is_ascii_digit());
        Number(parts.map_while(|part| part.parse().ok()).collect())
    }

    pub fn major(&self) -> Option<u32> {
        self.0.first().copied()
    }
}

impl std::fmt::Display for Number {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.pad(&self.0.iter().map(u32::to_string).collect::<Vec<_>>().join("."))
    }
}

#[cfg(test)]
mod tests {
    use super::Number;

    #[test]
    fn finds_the_number_in_a_version_line() {
        let found = |line| Number::within(line).to_string();
        assert_eq!(found("gcc-12 (Debian 12.2.0-14+deb12u1) 12.2.0"), "12.2.0");
        assert_eq!(found("gcc-15.1 (conda-forge gcc 15.1.0-5) 15.1.0"), "15.1.0");
        assert_eq!(found("Debian clang version 19.1.7 (3~deb12u1)"), "19.1.7");
        assert_eq!(found("a compiler"), "");
    }

    #[test]
    fn a_number_is_digits_and_dots() {
        assert!(Number::parse("9.5") < Number::parse("10"));
        for text in ["", "16.", "+16", "16 ", "ar-12", "1..2"] {
            assert_eq!(Number::parse(text), None, "{text}");
        }
    }
}
