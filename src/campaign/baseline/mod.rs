//! The findings that are accepted for now, so that only a new one fails a job.

mod replays;

use std::io::ErrorKind;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::findings::{Finding, untriaged_programs};
use super::{Error, Folder, Summary, digest};
use crate::stored;
use crate::toolchain::Kind;
use crate::triage::{self, Analysis, Bug};
pub(crate) use replays::Replays;

/// The newest format that this release reads.
const FORMAT: u32 = 2;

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

/// One accepted bug. With no program, it accepts whatever has its id.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Entry {
    pub id: String,
    /// The user's own, such as a link to the bug report.
    note: Option<String>,
    pub upstream: Option<String>,
    kind: Option<Kind>,
    pub compiler: Option<String>,
    /// That of `compiler` when the first evidence was gathered.
    version: Option<String>,
    pub program: Option<String>,
    /// Of `program`, and then of other programs that turned out to have its bug.
    #[serde(default, skip_serializing_if = "Bug::is_empty")]
    evidence: Bug,
}

impl Entry {
    /// The id, which a user may have written, as the name of a folder.
    pub fn folder_name(&self) -> String {
        let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_".contains(c);
        match self.id.chars().all(is_plain) && (1..200).contains(&self.id.len()) {
            true => self.id.clone(),
            false => triage::slug(&["known", &self.id]),
        }
    }
}

/// `name`, or if that is taken, `name` with a suffix that comes from the program.
pub(super) fn free_id(name: &str, analysis: &Analysis, is_taken: impl Fn(&str) -> bool) -> String {
    let suffixed = (0..).map(|attempt| {
        let hash = digest(format!("{attempt}{}", analysis.witness.text));
        format!("{name}-{}", &hash[..4])
    });
    [name.to_owned()].into_iter().chain(suffixed).find(|id| !is_taken(id)).unwrap_or_default()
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

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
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
        let text = self.to_toml().map_err(Error::file("write", path))?;
        stored::write(path, [HEADING, &text].concat()).map_err(Error::file("write", path))
    }

    /// With each evidence on one line, so that an update is easy to review.
    fn to_toml(&self) -> Result<String, toml::ser::Error> {
        let mut text = format!("format = {FORMAT}\n");
        for entry in &self.entries {
            let plain = Entry { evidence: Bug::default(), ..entry.clone() };
            text += &format!("\n[[finding]]\n{}", toml::to_string(&plain)?);
            let rows = entry
                .evidence
                .all()
                .iter()
                .map(|it| Ok(format!("  {},\n", toml::Value::try_from(it)?)));
            let rows = rows.collect::<Result<String, toml::ser::Error>>()?;
            text.extend((!rows.is_empty()).then(|| format!("evidence = [\n{rows}]\n")));
        }
        Ok(text)
    }

    pub(super) fn lists(&self, id: &str) -> bool {
        self.entries.iter().any(|entry| entry.id == id)
    }

    /// The position of the entry that excuses a finding which is in a folder.
    fn position(
        &self,
        finding: &Finding,
        dossier: &triage::Dossier,
        replays: &Replays,
    ) -> Option<usize> {
        let as_in_its_run =
            || self.entries.iter().find(|it| finding.known && it.folder_name() == finding.id);
        let entry = as_in_its_run().or_else(|| replays.entry_of(self, dossier))?;
        self.entries.iter().position(|it| std::ptr::eq(it, entry))
    }

    /// Sets `known` on the findings of a campaign that has ended.
    pub fn mark(&self, folder: &Folder, findings: &mut [Finding]) -> Result<(), Error> {
        let replays = Replays::load(folder)?;
        for finding in findings {
            let dossier = finding.dossier().map_err(Error::Unreadable)?;
            finding.known = self.position(finding, &dossier, &replays).is_some();
        }
        Ok(())
    }

    /// Accepts the findings of some campaigns, and drops what they found fixed.
    pub fn update(&mut self, folders: &[Folder]) -> Result<Changes, Error> {
        let summaries = folders.iter().map(Summary::load).collect::<Result<Vec<_>, _>>()?;
        let findings = summaries.iter().flat_map(|summary| &summary.findings);
        let shown: Vec<&String> = findings.filter(|it| it.known).map(|it| &it.id).collect();
        let is_fixed = |id: &String| {
            summaries.iter().any(|summary| summary.fixed.contains(id)) && !shown.contains(&id)
        };
        let removed = self.entries.extract_if(.., |entry| is_fixed(&entry.id));
        let mut changes =
            Changes { removed: removed.map(|entry| entry.id).collect(), added: Vec::new() };
        for (folder, summary) in folders.iter().zip(&summaries) {
            let replays = Replays::load(folder)?;
            for finding in summary.findings.iter().filter(|finding| !finding.disputed) {
                changes.added.extend(self.accept(finding, folder, &replays)?);
            }
        }
        self.entries.sort_by(|one, other| one.id.cmp(&other.id));
        Ok(changes)
    }

    /// Gives the ids of the entries that this adds.
    fn accept(
        &mut self,
        finding: &Finding,
        folder: &Folder,
        replays: &Replays,
    ) -> Result<Vec<String>, Error> {
        let dossier = finding.dossier().map_err(Error::Unreadable)?;
        let mut programs = match dossier.bug.is_empty() && !finding.known {
            true => untriaged_programs(folder, &finding.id)?,
            false => Vec::new(),
        };
        if programs.is_empty() {
            if let Some(position) = self.position(finding, &dossier, replays) {
                let mut bug = replays.bug(&self.entries[position]);
                dossier.bug.all().iter().for_each(|evidence| bug.learn(evidence));
                self.entries[position].evidence = bug;
                return Ok(Vec::new());
            }
            programs.push(dossier.analysis);
        }
        let mut added = Vec::new();
        for analysis in programs {
            let (program, compiler) =
                (Some(analysis.witness.text.clone()), Some(analysis.accused.name.clone()));
            if self.entries.iter().all(|it| (&it.program, &it.compiler) != (&program, &compiler)) {
                let id = free_id(&finding.id, &analysis, |id| self.lists(id));
                added.push(id.clone());
                self.entries.push(Entry {
                    id,
                    note: None,
                    upstream: finding.facts.upstream.clone(),
                    kind: Some(analysis.witness.fault.kind),
                    compiler,
                    version: Some(analysis.accused.version),
                    program,
                    evidence: dossier.bug.clone(),
                });
            }
        }
        Ok(added)
    }
}
