//! Tries failing programs on other compilers and with other flags, many to a file.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::program::Program;
use crate::reduce::{as_case, impatient};
use crate::toolchain::{Batch, Config, Error, Expected, Kind, Seen, Source};

/// The most programs in one file.
const BATCH: usize = 64;

/// What a configuration does with a program that is known to fail elsewhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Standing {
    Right,
    /// It fails as it is known to.
    Affected,
    /// It fails in another way, or could not be tried.
    Other,
}

/// Which failures count as the known one.
#[derive(Clone, Copy)]
pub(super) enum Alike {
    /// All wrong code.
    Class,
    /// A crash is not a wrong output.
    Kind,
}

/// A program that some configuration gets wrong.
pub(super) struct Patient {
    pub source: Source,
    pub expected: Expected,
    pub kind: Kind,
    /// The program as a case of a batch, if it is to share a file with others.
    case: Option<(Program, Expected)>,
}

impl Patient {
    /// One that is always built in a file of its own.
    pub fn alone(source: Source, expected: &Expected, kind: Kind) -> Patient {
        Patient { source, expected: expected.clone(), kind, case: None }
    }

    /// From now on it is built as a case of a batch, even with no other in it, so that what is
    /// learnt about it does not depend on its company. One that makes anybody wait stays alone.
    pub fn in_batches(self, program: &Program) -> Patient {
        let is_quick = matches!(self.kind, Kind::WrongOutput | Kind::RunCrash | Kind::AbiMismatch);
        Patient { case: as_case(program, &self.expected).filter(|_| is_quick), ..self }
    }

    fn classify(&self, seen: &Seen, alike: Alike) -> Standing {
        let is_alike = |kind: Kind| match alike {
            Alike::Class => kind.class() == self.kind.class(),
            Alike::Kind => kind == self.kind,
        };
        match seen {
            Seen::Right => Standing::Right,
            Seen::Wrong(fault) if is_alike(fault.kind) => Standing::Affected,
            Seen::Wrong(_) | Seen::Unclear(_) => Standing::Other,
        }
    }

    /// Builds it in a file of its own.
    pub fn standing(&self, config: &Config) -> Result<Standing, Error> {
        self.standing_by(config, Alike::Class)
    }

    /// Wrong code can be right by luck, so one right run is not enough.
    fn standing_by(&self, config: &Config, alike: Alike) -> Result<Standing, Error> {
        let config = impatient(config, self.kind);
        let build = config.build(&self.source)?;
        Ok(match self.classify(&config.check(&build, &self.expected)?, alike) {
            Standing::Right if !config.is_always_right(&build, &self.expected)? => {
                if self.kind.is_wrong_code() { Standing::Affected } else { Standing::Other }
            }
            standing => standing,
        })
    }

    /// Whether it is right, alone, with these flags added. To fail in another way is no cure.
    pub fn is_cured_by(&self, config: &Config, flags: &[impl AsRef<str>]) -> Result<bool, Error> {
        Ok(self.standing(&config.with_flags(flags))? == Standing::Right)
    }
}

/// The standing of each patient.
pub(super) fn standings(
    config: &Config,
    patients: &[&Patient],
    alike: Alike,
) -> Result<Vec<Standing>, Error> {
    let some = |patients: &[&Patient]| {
        let cases = patients.iter().filter_map(|it| it.case.as_ref());
        let cases: Vec<_> = cases.map(|(program, expected)| (program, expected)).collect();
        let seen = if cases.is_empty() { None } else { Batch::new(cases).observe(config)? };
        // If the file cannot be built, each is tried alone.
        let mut seen = seen.into_iter().flatten();
        let standing = |patient: &&Patient| match patient.case.as_ref().and_then(|_| seen.next()) {
            Some(seen) => Ok(patient.classify(&seen, alike)),
            None => patient.standing_by(config, alike),
        };
        patients.iter().map(standing).collect::<Result<Vec<_>, Error>>()
    };
    Ok(patients.par_chunks(BATCH).map(some).collect::<Result<Vec<_>, _>>()?.concat())
}

/// Takes out of the batches each patient whose fault does not show in one.
pub(super) fn admit(config: &Config, patients: &mut [Patient]) -> Result<(), Error> {
    let mut batched: Vec<_> = patients.iter_mut().filter(|it| it.case.is_some()).collect();
    let standings =
        standings(config, &Vec::from_iter(batched.iter().map(|it| &**it)), Alike::Class)?;
    for (patient, standing) in batched.iter_mut().zip(standings) {
        patient.case.take_if(|_| standing != Standing::Affected);
    }
    Ok(())
}
