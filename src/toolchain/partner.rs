//! `--split-with`: one compiler builds the callers and another the callees, as when a program calls
//! a library. If each is right alone and the two together are not, they disagree about the ABI.

use std::path::Path;

use super::command::{self, SPLIT, SPLIT_WITH, join};
use super::{Compiler, Config, Error, Expected, Request, Seen, Source};
use crate::model::Rules;
use crate::oracle;
use crate::program::Program;

/// The two compilers of a command, each with the flags that they share; first the callers'.
pub(crate) fn pair(words: &[String]) -> Option<[Vec<String>; 2]> {
    let partner = command::words(command::partner(words)?).ok()?;
    let own = command::without_split(words);
    let (_, flags) = command::split_compiler(&own);
    Some([own, [partner, flags].concat()])
}

/// What follows the callees' compiler. Its object must suit any linker's defaults.
pub(crate) const CALLEE_FLAGS: [&str; 2] = ["-fPIE", "-c"];

impl Request {
    /// The same two compilers the other way round.
    pub(super) fn mirrored(&self) -> Option<Request> {
        let [own, partner] = pair(&self.words().ok()?)?;
        let (callers, _) = command::split_compiler(&own);
        let cc = join(&[partner, vec![SPLIT_WITH.into(), join(&callers)]].concat());
        Some(Request { cc, runner: self.runner.clone() })
    }
}

impl Compiler {
    /// What can be tested with this one for the callers and another for the callees.
    pub(super) fn beside(&self, partner: &Compiler) -> Result<Compiler, Error> {
        if partner.target != self.target {
            let problem = format!(
                "builds for {}, and `{}` for {}",
                self.target.name, partner.name, partner.target.name
            );
            return Err(Error::unusable(&self.name, problem));
        }
        let mut both = Compiler { fuses: self.fuses || partner.fuses, ..self.clone() };
        both.lacks
            .extend(partner.lacks.iter().filter(|(it, _)| self.features().contains(*it)).cloned());
        Ok(both)
    }
}

impl Config {
    pub fn has_partner(&self) -> bool {
        command::partner(&self.words).is_some()
    }

    /// Each of the two compilers by itself, with programs still in two units.
    pub fn halves(&self) -> Option<[Config; 2]> {
        Some(pair(&self.words)?.map(|words| self.with_words([words, vec![SPLIT.into()]].concat())))
    }

    /// The words that make an object of the callees' unit, if another compiler does that.
    pub(super) fn callee_command(&self, unit: &Path, object: &Path) -> Option<Vec<String>> {
        let [_, mut words] = pair(&self.words)?;
        words.extend(CALLEE_FLAGS.into_iter().chain(["-w"]).map(String::from));
        words.extend([unit.to_string_lossy().into(), "-o".into(), object.to_string_lossy().into()]);
        Some(words)
    }

    /// Why wrong code is no disagreement: one of the two gets the program wrong by itself.
    pub(super) fn lone_fault(&self, program: &Program) -> Result<Option<String>, Error> {
        let Some(halves) = self.halves() else { return Ok(None) };
        let Some(expected) = oracle::judge(program, Rules::C11).outcome().map(Expected::from)
        else {
            return Ok(None);
        };
        for half in halves {
            if half.observe(&Source::of(program, true), &expected)? != Seen::Right {
                return Ok(Some(format!("`{half}` gets it wrong by itself, so test that")));
            }
        }
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_mirror_swaps_the_compilers_and_keeps_the_flags() {
        let mirrored = Request::new("ccache gcc --split-with clang -O1 -m32").mirrored().unwrap();
        assert_eq!(mirrored.cc, "clang -O1 -m32 --split-with 'ccache gcc'");
        assert_eq!(mirrored.mirrored().unwrap().cc, "ccache gcc -O1 -m32 --split-with clang");
        assert_eq!(Request::new("gcc --split").mirrored(), None);
    }
}
