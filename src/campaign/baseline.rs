//! The findings that are accepted for now, so that only a new one fails a job.

use std::io::ErrorKind;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::findings::Finding;
use super::{Error, Summary};
use crate::stored;
use crate::toolchain::Kind;

/// The newest format that this release reads.
const FORMAT: u32 = 1;

const HEADING: &str = "\
# Accepted findings. `formalin baseline` rewrites this file, and keeps each entry's `note`.
";

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Baseline {
    format: u32,
    #[serde(default, rename = "finding")]
    pub(super) entries: Vec<Entry>,
}

/// Only `id` is needed. With a compiler and a program, a fix can be noticed.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Entry {
    pub id: String,
    /// The user's own, such as a link to the bug report.
    note: Option<String>,
    kind: Option<Kind>,
    pub compiler: Option<String>,
    pub program: Option<String>,
}

/// What an update did, by id.
#[derive(Debug, Default, Serialize)]
pub(crate) struct Changes {
    pub added: Vec<String>,
    pub removed: Vec<String>,
}

impl Default for Baseline {
    fn default() -> Baseline {
        Baseline { format: FORMAT, entries: Vec::new() }
    }
}

impl Baseline {
    /// How many findings it lists.
    pub fn size(&self) -> u64 {
        self.entries.len() as u64
    }

    /// The baseline in a file; with no file, the empty one.
    pub fn load(path: Option<&Path>) -> Result<Baseline, Error> {
        let Some(path) = path else { return Ok(Baseline::default()) };
        let text = std::fs::read_to_string(path).map_err(|error| match error.kind() {
            ErrorKind::NotFound => format!("{error}; `formalin baseline FILE DIR` makes one"),
            _ => error.to_string(),
        });
        let text = text.map_err(Error::file("read", path))?;
        stored::from_toml(&text, FORMAT).map_err(Error::file("read", path))
    }

    pub fn save(&self, path: &Path) -> Result<(), Error> {
        let text = toml::to_string_pretty(self).map_err(Error::file("write", path))?;
        stored::write(path, [HEADING, &text].concat()).map_err(Error::file("write", path))
    }

    fn lists(&self, id: &str) -> bool {
        self.entries.iter().any(|entry| entry.id == id)
    }

    /// Sets `known` on the findings that are listed.
    pub fn mark(&self, findings: &mut [Finding]) {
        findings.iter_mut().for_each(|finding| finding.known = self.lists(&finding.id));
    }

    /// Accepts the findings of some campaigns, and drops what they found fixed.
    pub fn update(&mut self, summaries: &[Summary]) -> Result<Changes, Error> {
        let findings = || summaries.iter().flat_map(|summary| &summary.findings);
        let is_fixed = |id: &String| {
            summaries.iter().any(|summary| summary.fixed.contains(id))
                && findings().all(|finding| finding.id != *id)
        };
        let removed = self.entries.extract_if(.., |entry| is_fixed(&entry.id));
        let mut changes =
            Changes { removed: removed.map(|entry| entry.id).collect(), added: Vec::new() };
        for finding in findings().filter(|finding| !finding.disputed) {
            if !self.lists(&finding.id) {
                let program = std::fs::read_to_string(&finding.source);
                self.entries.push(Entry {
                    id: finding.id.clone(),
                    note: None,
                    kind: Some(finding.kind),
                    compiler: Some(finding.compiler.clone()),
                    program: Some(program.map_err(Error::file("read", &finding.source))?),
                });
                changes.added.push(finding.id.clone());
            }
        }
        self.entries.sort_by(|one, other| one.id.cmp(&other.id));
        Ok(changes)
    }
}
