//! What a batch leaves behind: counts, and every mismatch with its C text.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::FORMAT;
use crate::toolchain::{Expected, Fault, Request};

/// The result of one batch, or of one run of `test`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Record {
    pub format: u32,
    /// The [id](super::Plan::id) of the plan, a dash, and the batch's number or a fuzz target's
    /// digest. It names the file.
    pub key: String,
    /// The seed of the cases, if they have one.
    pub seed: Option<u64>,
    /// The version of formalin.
    pub formalin: String,
    /// All zero while the batch is unfinished.
    pub tally: Tally,
    /// In the order of the cases.
    pub mismatches: Vec<Mismatch>,
    pub own_faults: Vec<OwnFault>,
}

impl Record {
    pub fn new(plan: &super::Plan, batch: impl std::fmt::Display) -> Record {
        let (key, formalin) =
            (format!("{}-{batch:0>8}", plan.id()), env!("CARGO_PKG_VERSION").into());
        Record { format: FORMAT, key, seed: plan.seed, formalin, ..Record::default() }
    }

    pub fn has(&self, mismatch: &Mismatch) -> bool {
        self.mismatches.iter().any(|own| own.is_same_program(mismatch))
    }

    /// Adds the failures in `mismatches` that it lacks, so that it can replace the record that had
    /// them. Says whether there were any.
    pub fn adopt(&mut self, mismatches: Vec<Mismatch>) -> bool {
        let mut has_grown = false;
        for mut mismatch in mismatches {
            let own = self.mismatches.iter_mut().find(|own| own.is_same_program(&mismatch));
            let known = own.as_ref().map_or(&[][..], |own| &own.failures);
            mismatch.failures.retain(|it| known.iter().all(|known| known.config != it.config));
            has_grown |= !mismatch.failures.is_empty();
            if self.tally.cases > 0 {
                mismatch.failures.iter().for_each(|it| self.tally.count_mismatch(&it.tested()));
            }
            match own {
                Some(own) => own.failures.extend(mismatch.failures),
                None => self.mismatches.push(mismatch),
            }
        }
        self.sort_mismatches();
        has_grown
    }

    pub(super) fn sort_mismatches(&mut self) {
        for mismatch in &mut self.mismatches {
            mismatch.failures.sort_by(|one, other| one.config.cmp(&other.config));
        }
        self.mismatches.sort_by_cached_key(|m| (m.case.len(), m.case.clone(), m.text.clone()));
    }
}

/// A defined program that one or more configurations were confirmed to get wrong.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Mismatch {
    /// The index of a generated case, or the path of a file.
    pub case: String,
    /// Which of the case's inputs the text has; 0 is the first.
    #[serde(default)]
    pub input: u32,
    pub profile: Option<String>,
    pub target: String,
    /// The rule set that defines the program.
    pub rules: String,
    /// `c11` does not define it.
    pub disputed: bool,
    /// The case goes wrong only under a driver, which `text` includes, perhaps with other cases.
    pub batched: bool,
    /// It is a file that was given to `test`, or a variant of one.
    #[serde(default)]
    pub is_file: bool,
    /// A stand-alone C file. That of a user may include standard headers.
    pub text: String,
    pub expected: Expected,
    /// Sorted by command.
    pub failures: Vec<Failure>,
}

impl Mismatch {
    pub fn is_same_program(&self, other: &Mismatch) -> bool {
        (&self.case, &self.target, &self.text) == (&other.case, &other.target, &other.text)
    }
}

/// How one configuration gets a program wrong.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Failure {
    #[serde(flatten)]
    pub config: Request,
    /// The words at the end of the command that the campaign's configuration does not have.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub added: Vec<String>,
    pub family: crate::toolchain::Family,
    pub version: String,
    /// The words that were really run, before the files. Empty if the record does not have them.
    #[serde(default)]
    pub command: Vec<String>,
    /// The words before the program that was built.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub run_with: Vec<String>,
    #[serde(flatten)]
    pub fault: Fault,
}

impl Failure {
    /// The name of the campaign's configuration.
    fn tested(&self) -> String {
        let more = format!(" {}", crate::toolchain::join(&self.added));
        self.config.cc.strip_suffix(&more).unwrap_or(&self.config.cc).into()
    }
}

/// A case on which formalin contradicts itself. It accuses no compiler.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct OwnFault {
    pub case: String,
    pub problem: String,
    /// The program, if there is one.
    pub text: String,
}

/// Counts that add up over batches.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Tally {
    /// A case that is generated for several targets counts once.
    pub cases: u64,
    /// The cases that the oracle defines. Only these are compiled.
    pub defined: u64,
    /// The pairs of a case and an input whose results were compared, each counted once.
    pub runs: u64,
    /// The variants that were compiled beside them.
    pub variants: u64,
    /// The lines of the programs that were compiled, each program counted once.
    pub source_lines: u64,
    /// The pairs of a program and a configuration that gets it wrong.
    pub mismatches: u64,
    /// The other cases by verdict, once for each target.
    pub verdicts: BTreeMap<String, u64>,
    /// For each event of the model, the programs that relied on it.
    pub exercised: BTreeMap<String, u64>,
    pub profiles: BTreeMap<String, ProfileTally>,
    /// By command.
    pub configs: BTreeMap<String, ConfigTally>,
    /// Of formalin and all its children.
    pub cpu_seconds: f64,
    /// Of formalin alone.
    pub own_cpu_seconds: f64,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct ProfileTally {
    pub cases: u64,
    /// The cases with a mismatch.
    pub hits: u64,
    /// The CPU time that the campaign, or shard, had used by the end of the first batch with one.
    pub first_hit_cpu_seconds: Option<f64>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct ConfigTally {
    pub programs: u64,
    pub mismatches: u64,
    /// The programs that failed in a way that accuses nobody.
    pub unclear: u64,
    /// The reason for the first of those.
    pub unclear_reason: Option<String>,
}

impl Tally {
    pub(super) fn count_mismatch(&mut self, config: &str) {
        self.mismatches += 1;
        self.configs.entry(config.into()).or_default().mismatches += 1;
    }
}

fn add_maps<T: Default>(
    into: &mut BTreeMap<String, T>,
    from: &BTreeMap<String, T>,
    add: impl Fn(&mut T, &T),
) {
    from.iter().for_each(|(name, more)| add(into.entry(name.clone()).or_default(), more));
}

impl std::ops::AddAssign<&Tally> for Tally {
    fn add_assign(&mut self, more: &Tally) {
        self.cases += more.cases;
        self.defined += more.defined;
        self.runs += more.runs;
        self.variants += more.variants;
        self.source_lines += more.source_lines;
        self.mismatches += more.mismatches;
        self.cpu_seconds += more.cpu_seconds;
        self.own_cpu_seconds += more.own_cpu_seconds;
        add_maps(&mut self.verdicts, &more.verdicts, |sum, more| *sum += more);
        add_maps(&mut self.exercised, &more.exercised, |sum, more| *sum += more);
        add_maps(&mut self.profiles, &more.profiles, |sum, more| {
            sum.cases += more.cases;
            sum.hits += more.hits;
            let firsts = sum.first_hit_cpu_seconds.into_iter().chain(more.first_hit_cpu_seconds);
            sum.first_hit_cpu_seconds = firsts.reduce(f64::min);
        });
        add_maps(&mut self.configs, &more.configs, |sum, more| {
            sum.programs += more.programs;
            sum.mismatches += more.mismatches;
            sum.unclear += more.unclear;
            sum.unclear_reason = sum.unclear_reason.take().or_else(|| more.unclear_reason.clone());
        });
    }
}
