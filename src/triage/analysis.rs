//! One failing program with its culprit, as found or once reduced.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::switches::NO_STRICT_ALIASING;
use super::{Evidence, construct, gcc, llvm};
use crate::frontend;
use crate::model::Rules;
use crate::process;
use crate::program::Program;
use crate::toolchain::{Config, Expected, Family, Fault, Number, Source, command, partner};
use crate::types::Target;

/// A configuration, as a report describes it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Accused {
    /// As `--cc` takes it.
    pub name: String,
    /// The words that are really run, before the files.
    pub command: Vec<String>,
    /// The words before the program that was built.
    pub runner: Vec<String>,
    pub family: Family,
    pub version: String,
    pub target: String,
}

impl Accused {
    pub fn of(config: &Config) -> Accused {
        let compiler = &config.compiler;
        Accused {
            name: config.name().into(),
            // A script that reproduces the finding is run from elsewhere.
            command: command::with_absolute_paths(&config.command()),
            runner: compiler.runner.clone(),
            family: compiler.family,
            version: compiler.version.clone(),
            target: compiler.target.name.into(),
        }
    }

    /// The compiler of the callees with its flags, if that is another.
    pub fn partner(&self) -> Option<Vec<String>> {
        let [_, partner] = partner::pair(&command::words(&self.name).ok()?)?;
        Some(command::with_absolute_paths(&partner))
    }

    pub fn number(&self) -> Number {
        Number::within(&self.version)
    }

    /// Such as `gcc 16.2.0`.
    pub fn release(&self) -> String {
        self.release_of(&self.version)
    }

    /// The same for another version of this compiler, given its line of `--version`.
    pub fn release_of(&self, version: &str) -> String {
        format!("{} {}", self.maker(), Number::within(version)).trim_end().into()
    }

    /// `gcc`, `clang`, or else the name of the program.
    pub fn maker(&self) -> String {
        let program = self.command.first().and_then(|word| Path::new(word).file_name());
        match self.family {
            Family::Gcc => "gcc".into(),
            Family::Clang => "clang".into(),
            Family::Other => program.unwrap_or_default().to_string_lossy().into(),
        }
    }
}

/// A program, what it should do, and what it did.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Witness {
    /// One stand-alone file.
    pub text: String,
    /// The strictest rule set that defines it.
    pub rules: Rules,
    pub expected: Expected,
    pub fault: Fault,
}

impl Witness {
    pub fn program(&self, target: &str) -> Option<Program> {
        read(&self.text, Target::named(target)?)
    }
}

/// Reads the text of a stored program again. It may include standard headers.
pub(crate) fn read(text: &str, target: Target) -> Option<Program> {
    frontend::parse(text, target).ok().or_else(|| {
        let folder = process::scratch().ok()?;
        let path = folder.path().join("case.c");
        std::fs::write(&path, text).ok()?;
        frontend::read(&path, &frontend::Options { target, ..Default::default() }).ok()
    })
}

/// A part of a compiler without which a program comes out right.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Culprit {
    /// GCC's flag, or LLVM's pass as this version names it.
    pub name: String,
    /// The same in every version of the compiler.
    pub key: String,
    /// Flags that were seen to cure the fault.
    pub cure: Vec<String>,
    /// How many of LLVM's passes run before it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub passes_before: Option<i64>,
}

/// What is known about one failing program.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Analysis {
    #[serde(rename = "setup")]
    pub accused: Accused,
    pub witness: Witness,
    /// The text as the compiler gets it, if that is as two translation units.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub units: Vec<String>,
    pub constructs: Vec<String>,
    pub culprit: Option<Culprit>,
    /// Each is one flag, or a few that go together, with which the program is right.
    #[serde(default, rename = "switches")]
    pub cures: Vec<String>,
    /// None until the program has been examined to the end.
    #[serde(default)]
    pub evidence: Option<Evidence>,
    /// The program is right at `-O0`.
    #[serde(default)]
    pub needs_optimiser: bool,
    /// The program is right with `-fno-strict-aliasing`.
    pub needs_strict_aliasing: bool,
    pub is_reduced: bool,
    /// No step was cut short by a deadline or an interrupt.
    pub is_complete: bool,
}

impl Analysis {
    /// What can be said without a compiler.
    pub fn unexamined(accused: Accused, witness: Witness, program: Option<&Program>) -> Analysis {
        let is_split = command::words(&accused.name).is_ok_and(|words| command::is_split(&words));
        let split = || program.cloned().or_else(|| witness.program(&accused.target));
        let units = is_split.then(split).flatten().map(|it| Source::of(&it, true).units);
        Analysis {
            units: units.unwrap_or_default(),
            constructs: program.map(|it| construct::of(it, witness.rules)).unwrap_or_default(),
            accused,
            witness,
            culprit: None,
            cures: Vec::new(),
            evidence: None,
            needs_optimiser: false,
            needs_strict_aliasing: false,
            is_reduced: false,
            is_complete: false,
        }
    }

    /// Takes what is still missing from the evidence of a program with the same bug.
    pub fn borrow_from(&mut self, evidence: &Evidence) {
        if self.culprit.is_none() {
            let first = evidence.cures.first();
            self.culprit = match self.accused.family {
                Family::Gcc => first.map(|cure| gcc::blame(std::slice::from_ref(cure))),
                _ => llvm::likely_culprit(evidence),
            };
            self.cures.clone_from(&evidence.cures);
            self.needs_optimiser = evidence.needs_optimiser;
            self.needs_strict_aliasing = self.cures.iter().any(|it| it == NO_STRICT_ALIASING);
        }
    }

    /// Whether another program has just the constructs of this one.
    pub fn has_constructs_of(&self, text: &str) -> bool {
        let other = Target::named(&self.accused.target).and_then(|target| read(text, target));
        other.is_some_and(|other| construct::of(&other, self.witness.rules) == self.constructs)
    }

    pub fn is_disputed(&self) -> bool {
        self.witness.rules != Rules::C11
    }

    /// The text as the compiler gets it.
    pub fn source(&self) -> Source {
        match &self.units[..] {
            [] => Source::text(&self.witness.text),
            units => Source { units: units.to_vec(), lenient: false },
        }
    }
}
