//! What compilers do with a failing program. It can be had without reducing the program, and for
//! many programs at once.

use std::collections::BTreeMap;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::patient::{self, Alike, Patient, Standing, standings};
use super::switches::{self, Switch};
use super::{Accused, Lab, Subject, Witness, construct, lab, llvm};
use crate::model::Rules;
use crate::reduce::Symptom;
use crate::toolchain::{Config, Error, Family, Kind, LEVELS};

/// What a failure shows by itself. Failures with different signs are never one bug.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Sign {
    /// `gcc`, `clang`, or the name of another compiler.
    pub maker: String,
    /// `wrong-output` for all wrong code, since one bug may print, crash or hang.
    pub kind: Kind,
    /// The words of a crash or a refusal.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub complaint: String,
    /// Only `ch2o` defines the program.
    #[serde(default, skip_serializing_if = "is_false")]
    pub disputed: bool,
}

impl Sign {
    pub fn of(accused: &Accused, witness: &Witness) -> Sign {
        let Symptom { kind, complaint } = Symptom::of(&witness.fault);
        let disputed = witness.rules != Rules::C11;
        // A disagreement is the same whichever of the two calls the other.
        let maker = if kind == Kind::AbiMismatch { "abi".into() } else { accused.maker() };
        Sign { maker, kind: kind.class(), complaint, disputed }
    }
}

/// How much of a program is about its bug.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Form {
    /// Little of it.
    Generated,
    /// It is a user's file, so perhaps all of it.
    Written,
    Reduced,
}

/// What is known of one program on one configuration.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Evidence {
    #[serde(flatten)]
    pub sign: Sign,
    pub form: Form,
    /// The size of the program, which tells two with the same evidence apart.
    pub bytes: usize,
    /// The accused compiler, such as `gcc 16.2.0`.
    pub release: String,
    pub target: String,
    /// The program crashes or hangs.
    #[serde(default, skip_serializing_if = "is_false")]
    pub stops: bool,
    /// It is right at `-O0`.
    #[serde(default, skip_serializing_if = "is_false")]
    pub needs_optimiser: bool,
    /// Every switch that makes it right, the most telling first. Those that most passes rely on
    /// are there only if no other is.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub cures: Vec<Switch>,
    /// For a clang that cannot leave out single passes, the one at which bisection ends.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pass: Option<String>,
    /// The releases at hand that get it wrong with the same flags, such as `gcc 16.2.0`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub fails_on: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub works_on: Vec<String>,
    /// The parts of C that the program has.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub constructs: Vec<String>,
}

fn is_false(value: &bool) -> bool {
    !value
}

impl Evidence {
    /// The evidence of programs that one configuration gets wrong. They share files, so that a
    /// compiler is started about forty times for all of them together.
    pub fn gather(
        lab: &Lab,
        config: &Config,
        subjects: &[Subject],
    ) -> Result<Vec<Evidence>, Error> {
        if subjects.is_empty() {
            return Ok(Vec::new());
        }
        let patient = |subject: &Subject| subject.patient().in_batches(&subject.program);
        let mut patients: Vec<Patient> = subjects.iter().map(patient).collect();
        patient::admit(config, &mut patients)?;
        let patients: Vec<&Patient> = patients.iter().collect();
        let mut all: Vec<Evidence> = subjects.iter().map(Evidence::of_text).collect();
        // A compiler that complains has said where its fault is, and cannot be asked in batches.
        let silent = all.iter_mut().zip(&patients).filter(|(it, _)| it.sign.complaint.is_empty());
        let (mut silent, silent_patients): (Vec<_>, Vec<&Patient>) = silent.unzip();
        find_cures(lab, config, &silent_patients, &mut silent)?;
        find_releases(lab, config, &patients, &mut all.iter_mut().collect::<Vec<_>>())?;
        Ok(all)
    }

    /// What can be said with the oracle, and without a compiler.
    pub fn of_text(subject: &Subject) -> Evidence {
        let accused = Accused::of(subject.config);
        Evidence {
            sign: Sign::of(&accused, &subject.witness),
            form: subject.form,
            bytes: subject.witness.text.len(),
            release: accused.release(),
            target: accused.target,
            stops: matches!(subject.witness.fault.kind, Kind::RunCrash | Kind::RunHang),
            needs_optimiser: false,
            cures: Vec::new(),
            pass: None,
            fails_on: Vec::new(),
            works_on: Vec::new(),
            constructs: construct::of(&subject.program, subject.witness.rules),
        }
    }

    /// Each release that was tried, and whether it fails.
    pub(super) fn releases(&self) -> BTreeMap<&str, bool> {
        let fails = self.fails_on.iter().map(|release| (&**release, true));
        fails.chain(self.works_on.iter().map(|release| (&**release, false))).collect()
    }
}

/// Fills in `needs_optimiser`, `cures` and `pass`, with one evidence for each patient.
pub(super) fn find_cures(
    lab: &Lab,
    config: &Config,
    patients: &[&Patient],
    evidence: &mut [&mut Evidence],
) -> Result<(), Error> {
    if config.level() == LEVELS[0]
        || config.compiler.family == Family::Other
        || config.has_partner()
    {
        return Ok(());
    }
    let unoptimised = standings(&config.with_flags(&[LEVELS[0]]), patients, Alike::Class)?;
    let optimised = evidence.iter_mut().zip(patients).zip(unoptimised);
    let optimised = optimised.filter(|(_, standing)| *standing == Standing::Right);
    let (evidence, patients): (Vec<_>, Vec<&Patient>) = optimised.map(|(pair, _)| pair).unzip();
    if !patients.is_empty() {
        let switches = lab.switches(config)?;
        let cures = switches::telling_cures(config, &switches, &patients)?;
        let is_bisected = config.compiler.family == Family::Clang && !llvm::has_passes(&switches);
        evidence.into_par_iter().zip(patients).zip(cures).try_for_each(
            |((evidence, patient), cures)| {
                let culprit = if is_bisected { llvm::culprit(config, patient, &[])? } else { None };
                (evidence.needs_optimiser, evidence.cures) = (true, cures);
                evidence.pass = culprit.map(|it| it.name);
                Ok::<_, Error>(())
            },
        )?;
    }
    Ok(())
}

/// Fills in `fails_on` and `works_on`. A build of the user's own is no release, and is in neither.
pub(super) fn find_releases(
    lab: &Lab,
    config: &Config,
    patients: &[&Patient],
    evidence: &mut [&mut Evidence],
) -> Result<(), Error> {
    let tried = |relative: Config| {
        Ok((Accused::of(&relative), standings(&relative, patients, Alike::Class)?))
    };
    let relatives = lab.relatives(config)?.into_par_iter().map(tried);
    let mut releases = relatives.collect::<Result<Vec<_>, Error>>()?;
    if lab::is_release(config) {
        releases.push((Accused::of(config), vec![Standing::Affected; patients.len()]));
    }
    releases.sort_by_cached_key(|(release, _)| release.number());
    for (release, standings) in releases {
        for (evidence, standing) in evidence.iter_mut().zip(standings) {
            match standing {
                Standing::Affected => evidence.fails_on.push(release.release()),
                Standing::Right => evidence.works_on.push(release.release()),
                Standing::Other => {}
            }
        }
    }
    Ok(())
}
