//! A campaign as all three reports see it.

use serde::Serialize;

use super::{html, junit, markdown};
use crate::campaign::Summary;
use crate::campaign::findings::Finding;
use crate::model::Event;
use crate::triage::Dossier;

pub(crate) struct Overview<'a> {
    pub(super) summary: &'a Summary,
    /// In [`Finding::order`].
    pub(super) findings: Vec<(&'a Finding, Dossier)>,
}

/// Something that programs relied on.
#[derive(Serialize)]
pub(super) struct Exercise<'a> {
    pub name: &'a str,
    pub programs: u64,
    reason: &'static str,
}

impl<'a> Overview<'a> {
    /// Reads the folders of the summary's findings.
    pub fn new(summary: &'a Summary) -> Result<Overview<'a>, String> {
        let read = |finding: &'a Finding| Ok((finding, finding.dossier()?));
        let mut findings: Vec<_> =
            summary.findings.iter().map(read).collect::<Result<_, String>>()?;
        findings.sort_by_cached_key(|(finding, _)| finding.order());
        Ok(Overview { summary, findings })
    }

    /// The name and the text of each report.
    pub fn files(&self) -> Result<[(&'static str, String); 3], String> {
        Ok([
            ("report.html", html::render(self).map_err(|error| error.to_string())?),
            ("report.md", markdown::render(self)),
            ("junit.xml", junit::render(self).map_err(|error| error.to_string())?),
        ])
    }

    pub(super) fn exercised(&self) -> Vec<Exercise<'a>> {
        let exercise = |(name, programs): (&'a String, &u64)| {
            let event = Event::ALL.iter().find(|event| event.name() == name);
            Exercise { name, programs: *programs, reason: event.map_or("", |event| event.reason()) }
        };
        self.summary.tally.exercised.iter().map(exercise).collect()
    }

    /// What is no finding but should be seen: its subject, and what is the matter.
    pub(super) fn remarks(&self) -> Vec<(&'a str, String)> {
        let Summary { fixed, skipped, absent, own_faults, tally, .. } = self.summary;
        let fixed = fixed.iter().map(|id| (&**id, "in the baseline, and no longer fails".into()));
        let faults = own_faults.iter();
        let faults = faults.map(|it| (&*it.path, format!("a fault in formalin: {}", it.reason)));
        let skipped = skipped.iter().map(|it| (&*it.path, format!("skipped: {}", it.reason)));
        let unclear = tally.configs.iter().filter_map(|(name, config)| {
            let (count, reason) = (config.unclear, config.unclear_reason.as_ref()?);
            Some((&**name, format!("{count} not held against it, first {reason}")))
        });
        let absent = absent.iter().map(|name| (&**name, "skipped: it is not installed".into()));
        fixed.chain(faults).chain(absent).chain(unclear).chain(skipped).collect()
    }

    /// The headline figures, each with its name.
    pub(super) fn totals(&self) -> [(&'static str, u64); 7] {
        let tally = &self.summary.tally;
        [
            ("new findings", self.summary.new_findings().count() as u64),
            ("mismatches", tally.mismatches),
            ("cases", tally.cases),
            ("defined", tally.defined),
            ("runs", tally.runs),
            ("source lines", tally.source_lines),
            ("CPU seconds", tally.cpu_seconds.round() as u64),
        ]
    }
}
