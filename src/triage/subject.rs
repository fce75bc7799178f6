//! The work on one failing program: finding its culprit, and reducing it.

use std::io;

use super::culprit::{Culprit, NO_STRICT_ALIASING, Patient};
use super::{Analysis, Setup, Witness, strictest_rules};
use crate::program::Program;
use crate::reduce::{self, Candidate, Guard, Reduction, Symptom, impatient};
use crate::toolchain::{Config, Error, Expected, Family, unless_interrupted};

/// A failing program, with the configuration that gets it wrong.
pub(crate) struct Subject<'a> {
    pub config: &'a Config,
    pub witness: Witness,
    pub program: Program,
}

/// How a reduction is run.
#[derive(Clone, Copy)]
pub(crate) struct Effort<'a> {
    /// The most compiler runs.
    pub budget: Option<usize>,
    /// Is given each new best program.
    pub save: &'a (dyn Fn(&Candidate) -> io::Result<()> + Sync),
}

/// What [`Subject::reduce`] came to.
pub(crate) struct Shrunk {
    /// Of the smallest program, which is the subject's own if no other could be had.
    pub analysis: Analysis,
    /// Why that is.
    pub obstacle: Option<String>,
    pub compilations: usize,
}

impl Subject<'_> {
    fn as_patient<T>(
        &self,
        ask: impl FnOnce(&Patient) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        let config = &impatient(self.config, self.witness.fault.kind);
        let source = &config.source(&self.program, &self.witness.text);
        let patient = Patient { config, source, expected: &self.witness.expected };
        unless_interrupted(ask(&patient))
    }

    /// Finds the culprit. An interruption leaves the analysis incomplete.
    pub fn examine(&self) -> Result<Analysis, Error> {
        let (setup, witness) = (Setup::of(self.config), self.witness.clone());
        let mut analysis = Analysis::unexamined(setup, witness, Some(&self.program));
        let found = self.as_patient(|patient| {
            let cures = patient.broad_cures()?;
            let culprit = if cures.is_empty() { None } else { patient.culprit()? };
            Ok((culprit, cures))
        })?;
        analysis.is_complete = found.is_some();
        let (culprit, cures) = found.unwrap_or_default();
        analysis.culprit = culprit;
        analysis.needs_optimiser = !cures.is_empty();
        analysis.needs_strict_aliasing = cures.contains(&NO_STRICT_ALIASING);
        Ok(analysis)
    }

    /// Reduces the program, and examines the result. A guard against slipping to another bug would
    /// double the cost of each step, so there is one only in a second attempt, after a slip.
    pub fn reduce(&self, effort: Effort) -> Result<Shrunk, reduce::Error> {
        let first = self.attempt(effort, None)?;
        let is_final = !first.analysis.is_reduced || !first.analysis.is_complete;
        let guard = if is_final { None } else { self.slip(&first.analysis)? };
        let Some(guard) = guard else { return Ok(first) };
        let second = self.attempt(effort, Some(&guard))?;
        let compilations = first.compilations + second.compilations;
        Ok(Shrunk { compilations, ..if second.analysis.is_reduced { second } else { first } })
    }

    /// Flags under which the reduced program shows itself to have another bug than this one.
    fn slip(&self, small: &Analysis) -> Result<Option<Guard>, Error> {
        let had = self.as_patient(|patient| patient.broad_cures())?.unwrap_or_default();
        let kept = [small.needs_optimiser, small.needs_strict_aliasing];
        if let Some((cure, _)) = had.into_iter().zip(kept).rfind(|(_, is_kept)| !is_kept) {
            return Ok(Some(Guard { flags: vec![cure.into()], cures: true }));
        }
        // The limit that cures a fault of LLVM means nothing for another program.
        let is_gcc = self.config.compiler.family == Family::Gcc;
        let Some(Culprit { cure, .. }) = small.culprit.as_ref().filter(|_| is_gcc) else {
            return Ok(None);
        };
        let survives = self.as_patient(|patient| patient.is_cured_by(cure))? == Some(false);
        let constructs = small.constructs.clone();
        let has_slipped = survives && Analysis { constructs, ..self.examine()? }.id() != small.id();
        Ok(has_slipped.then(|| Guard { flags: cure.clone(), cures: false }))
    }

    fn attempt(&self, effort: Effort, guard: Option<&Guard>) -> Result<Shrunk, reduce::Error> {
        let (config, rules, Effort { budget, save }) = (self.config, self.witness.rules, effort);
        let symptom = &Symptom::of(&self.witness.fault);
        let done = Reduction { config, symptom, rules, budget, guard, save }.run(&self.program)?;
        let (mut analysis, obstacle) = match done.best {
            Ok((Candidate { program, text, expected, .. }, fault)) => {
                // What only `ch2o` defined may have gone, and then nothing is disputed.
                let expected = Expected::from(&expected);
                let rules = strictest_rules(&program, rules, &expected);
                let witness = Witness { text, rules, expected, fault };
                let small = Subject { config, witness, program };
                (Analysis { is_reduced: true, ..small.examine()? }, None)
            }
            Err(obstacle) => (self.examine()?, Some(obstacle)),
        };
        analysis.is_complete &= !done.is_cut_short;
        Ok(Shrunk { analysis, obstacle, compilations: done.compilations })
    }
}
