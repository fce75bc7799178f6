//! The words of a compiler's command.

use std::path::Path;

use super::Error;

/// What a command without `-O` stands for.
pub(crate) const LEVELS: [&str; 5] = ["-O0", "-O1", "-O2", "-O3", "-Os"];

/// A word of a command that is formalin's own: build each program as two translation units.
pub(crate) const SPLIT: &str = "--split";

/// The same, where the next word names the compiler of the second unit.
pub(crate) const SPLIT_WITH: &str = "--split-with";

/// The compilers' flag that stops before the linker.
pub(crate) const COMPILE_ONLY: &str = "-c";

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
        Some(words) if words.iter().any(|it| it == SPLIT_WITH) && partner(&words).is_none() => {
            Err(Error::unusable(command, format!("names no compiler after {SPLIT_WITH}")))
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

/// Flags that put parts of another build into a compiler, as `-B build/gcc` does its `cc1`.
const BUILD_FLAGS: [&str; 9] = [
    "-B",
    "--prefix=",
    "-specs=",
    "--specs=",
    "-fplugin=",
    "-fpass-plugin=",
    "-resource-dir=",
    "-resource-dir",
    "-wrapper",
];

/// Further flags whose value is a path.
const PATH_FLAGS: [&str; 9] = [
    "-I",
    "-L",
    "-isystem",
    "-iquote",
    "-include",
    "--sysroot=",
    "--sysroot",
    "--gcc-toolchain=",
    "--ld-path=",
];

/// For each word, what stands before the value in it, if it is one of `flags` or the value of one.
fn flagged<'a>(words: &[String], flags: &[&'a str]) -> Vec<Option<&'a str>> {
    let mut is_value = false;
    let start = |word: &String| {
        let flag = flags.iter().find(|flag| word.starts_with(**flag)).copied();
        let start = if is_value { Some("") } else { flag };
        is_value = !is_value && flag == Some(word);
        start
    };
    words.iter().map(start).collect()
}

/// The words that choose the compiler, such as `ccache gcc -B build/gcc`, and its other flags.
pub(crate) fn split_compiler(words: &[String]) -> (Vec<String>, Vec<String>) {
    let named = words.iter().take_while(|word| !word.starts_with('-')).count();
    let (mut compiler, mut flags) = (words[..named].to_vec(), Vec::new());
    for (word, flag) in words.iter().zip(flagged(words, &BUILD_FLAGS)).skip(named) {
        if flag.is_some() { &mut compiler } else { &mut flags }.push(word.clone());
    }
    (compiler, flags)
}

/// The same command, for any working directory.
pub(crate) fn with_absolute_paths(words: &[String]) -> Vec<String> {
    let named = words.iter().take_while(|word| !word.starts_with('-')).count();
    let starts = flagged(words, &[&BUILD_FLAGS[..], &PATH_FLAGS].concat());
    let absolute = |(index, (word, start)): (usize, (&String, Option<&str>))| {
        let start = start.or((index < named && word.contains('/')).then_some(""));
        let moved = start.and_then(|start| {
            let path = Some(Path::new(&word[start.len()..])).filter(|path| path.exists())?;
            Some(format!("{start}{}", std::path::absolute(path).ok()?.to_str()?))
        });
        moved.unwrap_or_else(|| word.clone())
    };
    words.iter().zip(starts).enumerate().map(absolute).collect()
}

/// Whether programs are built as two translation units.
pub(crate) fn is_split(words: &[String]) -> bool {
    words.iter().any(|word| word == SPLIT || word == SPLIT_WITH)
}

/// The compiler of the second unit, if that is another.
pub(crate) fn partner(words: &[String]) -> Option<&str> {
    let next = words.iter().skip_while(|word| *word != SPLIT_WITH).nth(1);
    next.map(String::as_str).filter(|word| !word.starts_with('-') && !word.trim().is_empty())
}

/// The words that are the compiler's own.
pub(crate) fn without_split(words: &[String]) -> Vec<String> {
    let is_own = |at: &usize| {
        !is_split(&words[*at..=*at]) && words[..*at].last().is_none_or(|it| it != SPLIT_WITH)
    };
    (0..words.len()).filter(is_own).map(|at| words[at].clone()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_flags_that_choose_a_build_belong_to_the_compiler() {
        let all = words("ccache gcc -O2 -B src -Bsrc/cli/ -Isrc -Bno-such -DX=src").unwrap();
        let (compiler, flags) = split_compiler(&all);
        assert_eq!(join(&compiler), "ccache gcc -B src -Bsrc/cli/ -Bno-such");
        assert_eq!(join(&flags), "-O2 -Isrc -DX=src");
        let src = std::path::absolute("src").unwrap().display().to_string();
        let moved = [src.clone(), format!("-B{src}/cli/"), format!("-I{src}")];
        assert_eq!(with_absolute_paths(&all), [&all[..4], &moved, &all[7..]].concat());
    }

    #[test]
    fn joined_words_split_again() {
        let awkward = ["/my tools/cc", "-DX=it's", "", "$(id)", "-march=x86-64"].map(String::from);
        assert_eq!(words(&join(&awkward)).unwrap(), awkward);
    }
}
