//! One failing program with its culprit, as found or once reduced, and the id that follows.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::culprit::Culprit;
use super::{construct, gcc};
use crate::frontend;
use crate::model::Rules;
use crate::process;
use crate::program::Program;
use crate::reduce::Symptom;
use crate::toolchain::{Config, Expected, Family, Fault, Kind, Source, command};
use crate::types::Target;

/// A configuration, as a report describes it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Setup {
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

impl Setup {
    pub fn of(config: &Config) -> Setup {
        let compiler = &config.compiler;
        let mut command = config.command();
        // A script that reproduces the finding is run from elsewhere.
        if let Some(program) = command.first_mut().filter(|program| program.contains('/'))
            && let Ok(path) = std::path::absolute(&program)
        {
            *program = path.to_string_lossy().into();
        }
        Setup {
            name: config.name().into(),
            command,
            runner: compiler.runner.clone(),
            family: compiler.family,
            version: compiler.version.clone(),
            target: compiler.target.name.into(),
        }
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

/// What is known about one failing program.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Analysis {
    pub setup: Setup,
    pub witness: Witness,
    /// The text as the compiler gets it, if that is as two translation units.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub units: Vec<String>,
    pub constructs: Vec<String>,
    pub culprit: Option<Culprit>,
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
    pub fn unexamined(setup: Setup, witness: Witness, program: Option<&Program>) -> Analysis {
        let is_split = command::words(&setup.name).is_ok_and(|words| command::is_split(&words));
        let split = || program.cloned().or_else(|| witness.program(&setup.target));
        let units = is_split.then(split).flatten().map(|it| Source::of(&it, true).units);
        Analysis {
            units: units.unwrap_or_default(),
            constructs: program.map(|it| construct::of(it, witness.rules)).unwrap_or_default(),
            setup,
            witness,
            culprit: None,
            needs_optimiser: false,
            needs_strict_aliasing: false,
            is_reduced: false,
            is_complete: false,
        }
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

    /// The part of the compiler that the fault is named after.
    pub fn part(&self) -> Option<&str> {
        let key = &self.culprit.as_ref()?.key;
        let is_staged = self.needs_strict_aliasing && self.setup.family == Family::Gcc;
        Some(gcc::aliasing_stage(key).filter(|_| is_staged).unwrap_or(key))
    }

    /// The part of C that a fault with no culprit is about.
    pub fn construct(&self) -> Option<&str> {
        self.cause()[1].filter(|_| self.culprit.is_none() && self.is_reduced)
    }

    /// Where in the compiler the fault is, or else on which target, and what in C it is about.
    fn cause(&self) -> [Option<&str>; 2] {
        let target = Some(&*self.setup.target).filter(|it| *it != Target::X86_64.name);
        match (self.part(), construct::leading(&self.constructs, self.culprit.is_some())) {
            // Any pass may be the one to act on an equality that was wrongly trusted.
            (_, construct @ Some(construct::END_POINTER)) => [None, construct],
            (part @ Some(_), _) if self.needs_strict_aliasing => [part, Some("aliasing")],
            (part, construct) => [part.or(target), construct],
        }
    }

    /// Names the cause. It leaves out whatever differs between two programs that show one bug:
    /// the version, the level, and whether wrong code prints, crashes or hangs.
    pub fn id(&self) -> String {
        let (maker, symptom) = (self.setup.maker(), Symptom::of(&self.witness.fault));
        let cause = self.cause();
        let mut parts = vec![&*maker];
        match symptom.kind {
            Kind::CompilerCrash => parts.push("crash"),
            Kind::CompilerHang => parts.push("hang"),
            Kind::RejectsValid => parts.push("rejects"),
            _ if cause == [None, None] => parts.push("wrong-code"),
            _ => {}
        }
        match symptom.complaint.as_str() {
            "" => parts.extend(cause.into_iter().flatten()),
            complaint => parts.push(complaint),
        }
        parts.extend(self.is_disputed().then_some("disputed"));
        slug(&parts)
    }
}

/// Lower-case words of bounded length joined by dashes, so fit for a folder's name.
pub(crate) fn slug(parts: &[&str]) -> String {
    let words = parts.iter().flat_map(|part| part.split(|c: char| !c.is_ascii_alphanumeric()));
    let words = words.filter(|word| !word.is_empty()).map(|word| &word[..word.len().min(20)]);
    let mut slug = words.collect::<Vec<_>>().join("-").to_lowercase();
    slug.truncate(120);
    slug
}
