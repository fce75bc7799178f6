//! What was learnt about one hit. It is kept in the folder, so that no step is taken twice.

use serde::{Deserialize, Serialize};

use super::hits::Loaded;
use crate::campaign::{Error, FORMAT, Folder};
use crate::reduce;
use crate::toolchain::{self, Config};
use crate::triage::{Analysis, Effort, Relatives, Subject, Survey};

/// The most compiler runs for one reduction, and for one in which each success is a wait.
const BUDGET: usize = 1500;
const HANG_BUDGET: usize = 60;

#[derive(Clone, Copy, Debug)]
pub(super) enum Step {
    Examine,
    Reduce,
    Survey,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Notes {
    format: u32,
    /// Of the program as it was found.
    pub found: Option<Analysis>,
    pub reduced: Option<Analysis>,
    /// Of the reduced program.
    pub survey: Option<Survey>,
}

fn name(key: &str) -> String {
    format!("triage/{key}.json")
}

fn complete(analysis: &Option<Analysis>) -> Option<&Analysis> {
    analysis.as_ref().filter(|analysis| analysis.is_complete)
}

impl Notes {
    pub fn load(folder: &Folder, key: &str) -> Result<Notes, Error> {
        Ok(folder.read_json(&name(key))?.unwrap_or(Notes { format: FORMAT, ..Notes::default() }))
    }

    pub fn save(&self, folder: &Folder, key: &str) -> Result<(), Error> {
        folder.write_json(&name(key), self)
    }

    pub fn examined(&self) -> Option<&Analysis> {
        complete(&self.found)
    }

    pub fn finished(&self) -> Option<&Analysis> {
        complete(&self.reduced)
    }

    /// The analysis of the smallest program.
    pub fn best(&self) -> Option<&Analysis> {
        self.reduced.as_ref().or(self.found.as_ref())
    }

    /// Grows with every step.
    pub fn progress(&self) -> usize {
        let steps = [&self.examined(), &self.reduced.as_ref(), &self.finished()];
        steps.into_iter().flatten().count() + usize::from(self.survey.is_some())
    }

    pub fn is_due(&self, step: Step) -> bool {
        match step {
            Step::Examine => self.examined().is_none(),
            Step::Reduce => self.examined().is_some() && self.finished().is_none(),
            Step::Survey => self.finished().is_some() && self.survey.is_none(),
        }
    }

    /// Takes a step that is due, or as much of it as there is time for.
    pub fn advance(
        &mut self,
        step: Step,
        hit: &Loaded,
        config: &Config,
        relatives: &Relatives,
    ) -> Result<(), Error> {
        let subject = || {
            let program = hit.witness.program(&hit.setup.target)?;
            Some(Subject { config, witness: hit.witness.clone(), program })
        };
        match (step, &self.found, &self.reduced) {
            (Step::Examine, ..) => {
                let examined = subject().map(|subject| subject.examine()).transpose()?;
                let unread = || Analysis::unexamined(hit.setup.clone(), hit.witness.clone(), None);
                self.found = examined.or_else(|| Some(Analysis { is_complete: true, ..unread() }));
            }
            (Step::Reduce, Some(found), _) => {
                let reduced = subject().map(|subject| reduced(&subject, found)).transpose()?;
                self.reduced = reduced.or_else(|| Some(found.clone()));
            }
            (Step::Survey, _, Some(reduced)) => {
                self.survey = toolchain::unless_interrupted(relatives.survey(config, reduced))?;
            }
            _ => {}
        }
        Ok(())
    }
}

fn reduced(subject: &Subject, found: &Analysis) -> Result<Analysis, Error> {
    let is_hang = subject.witness.fault.kind.is_hang();
    let budget = Some(if is_hang { HANG_BUDGET } else { BUDGET });
    let mut analysis = match subject.reduce(Effort { budget, save: &|_| Ok(()) }) {
        Ok(shrunk) => shrunk.analysis,
        Err(reduce::Error::Toolchain(error)) => return Err(error.into()),
        Err(reduce::Error::Save(error)) => return Err(toolchain::Error::Disk(error).into()),
    };
    if !analysis.is_complete {
        analysis.culprit.clone_from(&found.culprit);
        analysis.needs_strict_aliasing = found.needs_strict_aliasing;
    }
    Ok(analysis)
}
