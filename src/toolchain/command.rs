//! The words of a compiler's command.

use super::Error;

/// What a command without `-O` stands for.
pub(crate) const LEVELS: [&str; 5] = ["-O0", "-O1", "-O2", "-O3", "-Os"];

/// A word of a command that is formalin's own: build each program as two translation units.
pub(crate) const SPLIT: &str = "--split";

pub(crate) fn is_level(word: &str) -> bool {
    word.starts_with("-O")
}

/// The words of a command, of which the first names a program.
pub(crate) fn words(command: &str) -> Result<Vec<String>, Error> {
    match shlex::split(command) {
        None => Err(Error::unusable(command, "has an unclosed quote")),
        Some(words) if words.first().is_none_or(|first| first.starts_with('-')) => {
            Err(Error::unusable(command, "does not begin with the name of a program"))
        }
        Some(words) => Ok(words),
    }
}

/// A command line that a shell splits into `words`.
pub(crate) fn join(words: &[String]) -> String {
    let plain = |c: char| c.is_ascii_alphanumeric() || "-_+=/.,:@%".contains(c);
    let quote = |word: &String| match word.chars().all(plain) && !word.is_empty() {
        true => word.clone(),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    };
    words.iter().map(quote).collect::<Vec<_>>().join(" ")
}

/// The last `-O` flag, which is the one that counts.
pub(crate) fn level_of(words: &[String]) -> &str {
    words.iter().rfind(|word| is_level(word)).map_or(LEVELS[0], String::as_str)
}

/// The words that name the compiler, such as `ccache gcc`, and its flags.
pub(crate) fn split_flags(words: &[String]) -> (&[String], &[String]) {
    words.split_at(words.iter().take_while(|word| !word.starts_with('-')).count())
}

/// Whether programs are built as two translation units.
pub(crate) fn is_split(words: &[String]) -> bool {
    words.iter().any(|word| word == SPLIT)
}

/// The words that are the compiler's own.
pub(crate) fn without_split(words: &[String]) -> Vec<String> {
    words.iter().filter(|word| *word != SPLIT).cloned().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn joined_words_split_again() {
        let awkward = ["/my tools/cc", "-DX=it's", "", "$(id)", "-march=x86-64"].map(String::from);
        assert_eq!(words(&join(&awkward)).unwrap(), awkward);
    }
}
