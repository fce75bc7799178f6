//! What `fuzz`, `test` and fuzz targets have in common.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::time::Instant;

use rayon::prelude::*;

use super::baseline::Entry;
use super::findings::{self, Finding};
use super::{Baseline, Error, Folder, Summary};
use crate::model::Rules;
use crate::toolchain::{self, Config};
use crate::{oracle, process, triage};

/// The compilers, and what is done with their failures.
pub(crate) struct Setup {
    pub configs: Vec<Config>,
    /// The optional compilers of a matrix that are not installed.
    pub absent: BTreeSet<String>,
    pub rules: Rules,
    pub out: Option<PathBuf>,
    pub reduce: bool,
    /// How many variants of each defined program are tested with it.
    pub variants: u32,
    pub baseline: Baseline,
}

/// What a running campaign tells its user.
pub(crate) trait Progress: Sync {
    /// There will be so many cases in all.
    fn expect(&self, cases: u64);
    /// An earlier run did so many cases, which showed so many mismatches.
    fn resume(&self, cases: u64, mismatches: u64);
    /// So many more cases are done, and showed so many more mismatches.
    fn advance(&self, cases: u64, mismatches: u64);
    /// These are the findings so far.
    fn found(&self, findings: &[Finding]);
}

impl Setup {
    pub(super) fn findings(&self, deadline: Option<Instant>) -> findings::Options<'_> {
        findings::Options {
            configs: &self.configs,
            baseline: &self.baseline,
            reduce: self.reduce,
            deadline,
        }
    }

    /// The ids in the baseline whose programs are now right on their configurations.
    pub(super) fn fixed(&self) -> Result<Vec<String>, Error> {
        let if_fixed = |entry: &Entry| {
            let is_fixed = toolchain::unless_interrupted(self.is_fixed(entry))?;
            Ok((is_fixed == Some(true)).then(|| entry.id.clone()))
        };
        self.baseline.entries.par_iter().map(if_fixed).filter_map(Result::transpose).collect()
    }

    fn is_fixed(&self, entry: &Entry) -> Result<bool, toolchain::Error> {
        let config = self.configs.iter().find(|c| Some(c.name()) == entry.compiler.as_deref());
        let Some((config, text)) = config.zip(entry.program.as_ref()) else { return Ok(false) };
        let Some(program) = triage::read(text, config.compiler.target) else { return Ok(false) };
        let verdict = oracle::judge(&program, Rules::C11);
        let Some(outcome) = verdict.outcome() else { return Ok(false) };
        config.is_always_right(&config.build(&config.source(&program, text))?, &outcome.into())
    }

    /// The summary of a folder. It is not yet saved.
    pub(super) fn summarise(
        &self,
        folder: &Folder,
        findings: Vec<Finding>,
        fixed: Vec<String>,
    ) -> Result<Summary, Error> {
        let absent = self.absent.clone();
        let mut summary = Summary { fixed, absent, ..Summary::of(folder, findings)? };
        summary.settle_fixed();
        Ok(summary)
    }
}

/// Shares out the CPU time of this process and its children among the records.
#[derive(Default)]
pub(super) struct Meter {
    /// What earlier runs in the folder used.
    pub earlier: f64,
    /// Formalin's own seconds and all seconds, at the last reading.
    read: (f64, f64),
}

impl Meter {
    /// Adds the time since the last reading, which went into findings, to the last finished record.
    pub fn settle(&mut self, folder: &Folder) -> Result<(), Error> {
        let mut records = folder.records()?.rev();
        let last = records.find(|record| !record.as_ref().is_ok_and(|it| it.tally.cases == 0));
        let Some(mut last) = last.transpose()? else { return Ok(()) };
        self.charge(&mut last.tally);
        folder.save(&last)
    }

    /// Adds the time since the last reading to `tally`, and dates the hits in it.
    pub fn charge(&mut self, tally: &mut super::Tally) {
        let [own, children] = process::cpu_used().map(|time| time.as_secs_f64());
        let (last_own, last_all) = std::mem::replace(&mut self.read, (own, own + children));
        tally.own_cpu_seconds += own - last_own;
        tally.cpu_seconds += own + children - last_all;
        for profile in tally.profiles.values_mut().filter(|profile| profile.hits > 0) {
            profile.first_hit_cpu_seconds.get_or_insert(self.earlier + own + children);
        }
    }
}
