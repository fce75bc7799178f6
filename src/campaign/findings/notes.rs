//! What was learnt about one hit. It is kept in the folder, so that no step is taken twice.

use serde::{Deserialize, Serialize};

use super::hit::Key;
use crate::campaign::{Error, FORMAT, Folder};
use crate::triage::{Analysis, Evidence, Survey};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Notes {
    format: u32,
    /// Of the program as it was found.
    pub evidence: Option<Evidence>,
    /// The same with its culprit, for a finding that is not to be reduced.
    pub found: Option<Analysis>,
    /// What reduction came to.
    pub reduced: Option<Analysis>,
    /// Of the reduced program.
    pub survey: Option<Survey>,
    /// The finding that a release without evidence put the hit in.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub inherited: Option<String>,
}

fn name(key: &Key) -> String {
    format!("triage/{}.json", key.as_str())
}

fn complete(analysis: &Option<Analysis>) -> Option<&Analysis> {
    analysis.as_ref().filter(|analysis| analysis.is_complete && analysis.evidence.is_some())
}

impl Notes {
    pub fn load(folder: &Folder, key: &Key) -> Result<Notes, Error> {
        Ok(folder.read_json(&name(key))?.unwrap_or(Notes { format: FORMAT, ..Notes::default() }))
    }

    pub fn save(&self, folder: &Folder, key: &Key) -> Result<(), Error> {
        folder.write_json(&name(key), self)
    }

    /// A copy with something added.
    pub fn with(&self, change: impl FnOnce(&mut Notes)) -> Notes {
        let mut notes = self.clone();
        change(&mut notes);
        notes
    }

    pub fn is_examined(&self) -> bool {
        complete(&self.found).is_some() || self.finished().is_some()
    }

    /// The reduced program, unless that work was cut short.
    pub fn finished(&self) -> Option<&Analysis> {
        complete(&self.reduced)
    }

    /// The analysis of the smallest program.
    pub fn best(&self) -> Option<&Analysis> {
        self.reduced.as_ref().or(self.found.as_ref())
    }

    /// Grows with every step.
    pub fn progress(&self) -> impl Ord + use<> {
        let (is_finished, is_surveyed) = (self.finished().is_some(), self.survey.is_some());
        let begun = [self.reduced.is_some(), self.found.is_some(), self.inherited.is_some()];
        (self.evidence.is_some(), is_finished, is_surveyed, begun)
    }
}
