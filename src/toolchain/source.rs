//! The text that a compiler is given.

use super::Family;
use crate::program::print::{Part, Style, print};
use crate::program::{Effect, Program, Standard};

/// A whole program, as one translation unit or two.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Source {
    pub units: Vec<String>,
    /// A compiler may rightly refuse it.
    pub lenient: bool,
}

impl Source {
    /// One file of valid C.
    pub fn text(text: impl Into<String>) -> Source {
        Source { units: vec![text.into()], lenient: false }
    }

    /// The library to name after the files, if any.
    pub fn library(&self) -> Option<&'static str> {
        let words = || {
            self.units
                .iter()
                .flat_map(|unit| unit.split(|c: char| !c.is_ascii_alphanumeric() && c != '_'))
        };
        let is_math = |word: &str| {
            ["math", "complex"].contains(&word) || Effect::of(word) == Some(Effect::Math)
        };
        words().any(is_math).then_some("-lm")
    }

    /// The flag for the standard that the text asks for, unless `command` has chosen one.
    pub fn standard_flag(&self, family: Family, command: &[String]) -> Option<&'static str> {
        let is_chosen = command.iter().any(|word| word.starts_with("-std=") || word == "-ansi");
        let standard = Standard::asked_by(self.units.first()?)?;
        (family != Family::Other && !is_chosen).then(|| standard.flag())
    }

    /// The printed program, in two units if `split`.
    pub fn of(program: &Program, split: bool) -> Source {
        Source { units: units(program, "", split), lenient: program.lenient }
    }
}

pub(super) fn units(program: &Program, prefix: &str, split: bool) -> Vec<String> {
    let parts: &[Part] = if split { &[Part::First, Part::Second] } else { &[Part::Whole] };
    parts.iter().map(|&part| print(program, Style { prefix, part })).collect()
}
