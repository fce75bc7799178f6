//! Compilers and the configurations that they are tested in.

use std::sync::Arc;
use std::time::{Duration, Instant};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::command::{self, COMPILE_ONLY, LEVELS, is_level, join, words};
use super::{Error, Source, partner, probe};
use crate::generate::{Feature, Features};
use crate::program::Program;
use crate::types::Target;

/// A compiler command as a user gives it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct Request {
    /// Split into words as a shell would.
    pub cc: String,
    /// The command that runs what it builds. By default there is none, or else qemu.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub runner: Option<String>,
}

impl Request {
    pub fn new(cc: &str) -> Request {
        Request { cc: cc.trim().into(), runner: None }
    }

    pub(super) fn words(&self) -> Result<Vec<String>, Error> {
        words(&self.cc)
    }

    /// The request at each of `levels`, or itself if it names a level.
    pub(super) fn at_levels(&self, levels: &[impl AsRef<str>]) -> Result<Vec<Request>, Error> {
        if self.words()?.iter().any(|word| is_level(word)) {
            return Ok(vec![self.clone()]);
        }
        let at = |level: &str| Request { cc: format!("{} {level}", self.cc), ..self.clone() };
        Ok(levels.iter().map(|level| at(level.as_ref())).collect())
    }

    /// What is probed: the command without the words that leave its language and layout alone.
    pub fn base(&self) -> Result<Request, Error> {
        let mut words = command::without_split(&self.words()?);
        words.retain(|word| word != COMPILE_ONLY && (word == "-Ofast" || !is_level(word)));
        Ok(Request { cc: join(&words), runner: self.runner.clone() })
    }
}

/// Whose options a compiler takes, as its predefined macros tell.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Family {
    Gcc,
    Clang,
    #[default]
    Other,
}

/// What the probes found out about a command.
#[derive(Clone, Debug)]
pub(crate) struct Compiler {
    /// The command, without a level.
    pub name: String,
    pub family: Family,
    /// The first line of `--version`.
    pub version: String,
    pub target: Target,
    /// What it lacks or does otherwise than the model, and how that showed.
    pub lacks: Vec<(Feature, String)>,
    /// The words before a program that it built; none if that runs by itself.
    pub runner: Vec<String>,
    /// Whether `-static` is added, so that qemu needs no libraries.
    pub(super) links_statically: bool,
    /// Whether its flags add a fused multiply-add, which the model's target does not have.
    pub(super) fuses: bool,
    /// How long the probe took to build and to run. Limits of time grow with these.
    pub(super) pace: (Duration, Duration),
}

impl Compiler {
    /// What programs generated for this compiler may use.
    pub fn features(&self) -> Features {
        self.lacks.iter().fold(Features::ALL, |features, (lacked, _)| features.without(*lacked))
    }
}

/// How long a first attempt at a small program may take. A hang is confirmed with longer limits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Timeouts {
    pub compile: Duration,
    pub run: Duration,
    /// From then on, every build and run ends as an [interruption](Error::is_interruption).
    pub deadline: Option<Instant>,
}

impl Default for Timeouts {
    fn default() -> Timeouts {
        Timeouts { compile: Duration::from_secs(10), run: Duration::from_secs(3), deadline: None }
    }
}

/// One compiler at one level. `Display` gives the command as `--cc` takes it.
#[derive(Clone, Debug)]
pub(crate) struct Config {
    /// Resolving this gives the configuration again.
    pub request: Request,
    pub compiler: Arc<Compiler>,
    pub timeouts: Timeouts,
    pub(super) words: Vec<String>,
}

impl Config {
    pub fn name(&self) -> &str {
        &self.request.cc
    }

    /// The last `-O` flag.
    pub fn level(&self) -> &str {
        command::level_of(&self.words)
    }

    /// Whether programs are built as two translation units.
    pub fn is_split(&self) -> bool {
        command::is_split(&self.words)
    }

    /// What the compiler is given for a stored program: its `text`, unless that must be split.
    pub fn source(&self, program: &Program, text: &str) -> Source {
        if self.is_split() { Source::of(program, true) } else { Source::text(text) }
    }

    /// The words of [`Config::name`].
    pub fn spelling(&self) -> Vec<String> {
        self.words.clone()
    }

    /// The compiler and its flags, as they are really run. `-w`, files and `-o` go after them.
    pub fn command(&self) -> Vec<String> {
        let mut words = command::without_split(&self.words);
        if self.compiler.links_statically && !words.iter().any(|word| word == "-static") {
            words.push("-static".into());
        }
        words
    }

    /// The same with more flags, which must not change the layout: there is no new probe.
    pub fn with_flags(&self, flags: &[impl AsRef<str>]) -> Config {
        let flags = flags.iter().map(|flag| flag.as_ref().to_owned());
        self.with_words(self.words.iter().cloned().chain(flags).collect())
    }

    /// The same at another level.
    pub fn with_level(&self, level: &str) -> Config {
        let others = self.words.iter().filter(|word| !is_level(word)).cloned();
        self.with_words(others.chain([level.to_owned()]).collect())
    }

    /// The configuration of a request that is this one's with so many more words at its end.
    pub fn extended_to(&self, request: &Request, more: usize) -> Option<Config> {
        let words = request.words().ok()?;
        let is_extension = words.len() == self.words.len() + more && words.starts_with(&self.words);
        (is_extension && request.runner == self.request.runner).then(|| Config {
            request: request.clone(),
            words,
            ..self.clone()
        })
    }

    pub(super) fn with_words(&self, words: Vec<String>) -> Config {
        let request = Request { cc: join(&words), runner: self.request.runner.clone() };
        Config { request, words, compiler: self.compiler.clone(), timeouts: self.timeouts }
    }
}

impl std::fmt::Display for Config {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.pad(self.name())
    }
}

/// Probes each compiler once, and gives the configurations in the order asked, without repeats.
pub(crate) fn resolve(requests: &[Request], timeouts: Timeouts) -> Result<Vec<Config>, Error> {
    let (mut bases, mut wanted) = (Vec::new(), Vec::new());
    for request in requests {
        let partner = partner::pair(&request.words()?)
            .map(|[_, words]| Request { cc: join(&words), ..request.clone() });
        let mut position = |base: Request| {
            bases.iter().position(|known| *known == base).unwrap_or_else(|| {
                bases.push(base);
                bases.len() - 1
            })
        };
        let index = (
            position(request.base()?),
            partner.map(|it| it.base().map(&mut position)).transpose()?,
        );
        for request in request.at_levels(&LEVELS)? {
            if !wanted.iter().any(|(known, _)| *known == request) {
                wanted.push((request, index));
            }
        }
    }
    let probed: Vec<_> = bases.par_iter().map(|base| probe::compiler(base, timeouts)).collect();
    let compilers = probed.into_iter().map(|c| c.map(Arc::new)).collect::<Result<Vec<_>, _>>()?;
    let configure = |(request, (own, partner)): (Request, (usize, Option<usize>))| {
        let compiler = match partner {
            Some(partner) => compilers[own].beside(&compilers[partner])?.into(),
            None => compilers[own].clone(),
        };
        Ok(Config { words: request.words()?, request, compiler, timeouts })
    };
    wanted.into_iter().map(configure).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_command_without_a_level_stands_for_five() {
        let names = |cc| -> Vec<String> {
            Request::new(cc).at_levels(&LEVELS).unwrap().into_iter().map(|r| r.cc).collect()
        };
        assert_eq!(names("gcc -O2  -m32"), ["gcc -O2  -m32"]);
        assert_eq!(names("gcc -Wl,-O1")[4], "gcc -Wl,-O1 -Os");
    }
}
