//! The result of a campaign: what `--json` prints, and `summary.json` keeps.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::findings::Finding;
use super::{Error, FORMAT, Folder, Plan, Tally};

pub(super) const FILE: &str = "summary.json";
pub(super) const OWN_FAULTS_FOLDER: &str = "own-faults";

/// The most faults of formalin's own that are written out.
const OWN_FAULTS: usize = 20;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Summary {
    pub format: u32,
    /// None if `test` had nothing to keep.
    pub folder: Option<PathBuf>,
    #[serde(flatten)]
    pub tally: Tally,
    pub findings: Vec<Finding>,
    /// The ids in the baseline whose programs are now compiled rightly.
    pub fixed: Vec<String>,
    /// The files that `test` could not hold against a compiler.
    pub skipped: Vec<Remark>,
    /// The optional compilers of a matrix that were not installed.
    pub absent: BTreeSet<String>,
    /// The first cases on which formalin contradicted itself.
    pub own_faults: Vec<Remark>,
    pub plans: Vec<Plan>,
}

/// A file, and what is the matter with it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Remark {
    pub path: String,
    /// Of a skipped file: the verdict, or `ill-formed`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub verdict: Option<String>,
    pub reason: String,
}

impl Summary {
    /// Adds up the records of a folder.
    pub(super) fn of(folder: &Folder, findings: Vec<Finding>) -> Result<Summary, Error> {
        let mut summary = Summary { findings, ..Summary::empty(folder.manifest.plans.clone()) };
        summary.folder = Some(folder.path().into());
        for record in folder.records()? {
            let record = record?;
            summary.tally += &record.tally;
            // The tally of an unfinished record may lack some.
            let failures = record.mismatches.iter().map(|mismatch| mismatch.failures.len() as u64);
            summary.tally.mismatches +=
                failures.sum::<u64>().saturating_sub(record.tally.mismatches);
            for fault in record.own_faults.iter().take(OWN_FAULTS - summary.own_faults.len()) {
                let name = format!("{OWN_FAULTS_FOLDER}/{}.c", super::digest(&fault.text));
                let path = folder.write(&name, &fault.text)?.display().to_string();
                let reason = format!("case {}: {}", fault.case, fault.problem);
                summary.own_faults.push(Remark { path, verdict: None, reason });
            }
        }
        Ok(summary)
    }

    pub(super) fn empty(plans: Vec<Plan>) -> Summary {
        Summary { format: FORMAT, plans, ..Summary::default() }
    }

    /// The summary that the last run in a folder left, with its paths as they are from here.
    pub fn load(folder: &Folder) -> Result<Summary, Error> {
        let missing = || Error::refused(folder.path(), "has no summary yet: resume its campaign");
        let mut summary: Summary = folder.read_json(FILE)?.ok_or_else(missing)?;
        for finding in &mut summary.findings {
            finding.source = folder.path().join(&finding.source);
        }
        for fault in &mut summary.own_faults {
            // Earlier releases stored the folder's path too.
            let name = Path::new(&fault.path).file_name().unwrap_or_default();
            fault.path = folder.path().join(OWN_FAULTS_FOLDER).join(name).display().to_string();
        }
        Ok(Summary { folder: Some(folder.path().into()), ..summary })
    }

    /// Stores the summary with relative paths, so that the folder can be moved.
    pub(super) fn save(&self, folder: &Folder) -> Result<(), Error> {
        let mut stored = Summary { folder: None, ..self.clone() };
        for finding in &mut stored.findings {
            if let Ok(inside) = finding.source.strip_prefix(folder.path()) {
                finding.source = inside.into();
            }
        }
        for fault in &mut stored.own_faults {
            if let Ok(inside) = Path::new(&fault.path).strip_prefix(folder.path()) {
                fault.path = inside.display().to_string();
            }
        }
        folder.write_json(FILE, &stored)
    }

    /// An entry of the baseline that still excuses something is not fixed.
    pub(super) fn settle_fixed(&mut self) {
        self.fixed.retain(|id| self.findings.iter().all(|finding| finding.id != *id));
    }

    /// The findings that are neither disputed nor known.
    pub fn new_findings(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(|finding| finding.is_new())
    }
}
