//! Keeps a folder for each finding.

use std::fs;

use super::hits::Loaded;
use super::sorting::Pile;
use super::{Finding, Findings};
use crate::campaign::Error;
use crate::triage::{self, Analysis, Dossier};

const FINDINGS: &str = "findings";

/// The most cases that a finding lists.
const CASES: usize = 50;

/// A finding as it was written, from the hit with this key, whose notes had got this far.
#[derive(Clone)]
pub(super) struct Edition {
    from: (String, usize),
    finding: Finding,
}

impl Findings<'_> {
    /// Brings the folders up to date, and gives all findings or those that a record has a part in.
    pub(super) fn publish(&mut self, record: Option<&str>) -> Result<Vec<Finding>, Error> {
        let (mut editions, mut findings) = (std::collections::BTreeMap::new(), Vec::new());
        for (id, pile) in self.sorted() {
            let progress = self.notes.get(&pile.shown.key).map_or(0, |notes| notes.progress());
            let from = (pile.shown.key.clone(), progress);
            let edition = match self.published.get(&id) {
                Some(edition) if edition.from == from => edition.clone(),
                _ => Edition { from, finding: self.write(&id, &pile)? },
            };
            if record.is_none_or(|record| pile.hits.iter().any(|hit| hit.record == record)) {
                findings.push(Finding { count: count(&pile), ..edition.finding.clone() });
            }
            editions.insert(id, edition);
        }
        self.published = editions;
        self.withdraw_others();
        Ok(findings)
    }

    fn write(&self, id: &str, pile: &Pile) -> Result<Finding, Error> {
        let Loaded { setup, witness, origin } = pile.shown.load(self.folder)?;
        let original = witness.text.clone();
        let notes = self.notes.get(&pile.shown.key).cloned().unwrap_or_default();
        let analysis = notes.best().cloned();
        let analysis = analysis.unwrap_or_else(|| Analysis::unexamined(setup, witness, None));
        let mut cases: Vec<&String> = pile.hits.iter().map(|hit| &hit.case).collect();
        cases.sort_by_key(|case| (case.len(), *case));
        cases.dedup();
        let dossier = Dossier {
            count: count(pile),
            cases: cases.into_iter().take(CASES).cloned().collect(),
            ..Dossier::new(id, origin, analysis, notes.survey)
        };
        let folder = self.folder.path().join(FINDINGS).join(id);
        let source = dossier.write(&folder, &original).map_err(Error::file("write", &folder))?;
        let Analysis { setup, witness, culprit, .. } = &dossier.analysis;
        Ok(Finding {
            id: id.into(),
            kind: witness.fault.kind,
            compiler: setup.name.clone(),
            source,
            expected: String::from_utf8_lossy(&witness.expected.stdout).into(),
            count: dossier.count,
            disputed: dossier.analysis.is_disputed(),
            culprit: culprit.as_ref().map(|culprit| culprit.name.clone()),
            known: false,
        })
    }

    /// Removes the folders of findings that have joined others or gone. A user's own files stay.
    fn withdraw_others(&self) {
        for entry in fs::read_dir(self.folder.path().join(FINDINGS)).into_iter().flatten().flatten()
        {
            let is_stale = |id: &str| {
                !self.published.contains_key(id)
                    && entry.file_type().is_ok_and(|kind| kind.is_dir())
                    && Dossier::read(&entry.path()).is_ok_and(|dossier| dossier.id == id)
            };
            if entry.file_name().to_str().is_some_and(is_stale) {
                triage::withdraw(&entry.path());
            }
        }
    }
}

fn count(pile: &Pile) -> u64 {
    pile.hits.iter().map(|hit| hit.count).sum()
}
