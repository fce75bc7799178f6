//! What a reader asks first about a finding.

use serde::{Deserialize, Serialize};

use crate::triage::survey::Version;
use crate::triage::{Analysis, Survey};

/// Part of a finding wherever it is given as JSON.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Facts {
    /// Releases such as `gcc 16.2.0`, oldest first.
    pub fails_on: Vec<String>,
    pub works_on: Vec<String>,
    /// Each is one flag, or a few that go together, with which the program is right.
    pub cures: Vec<String>,
    /// The public report of the same bug.
    pub upstream: Option<String>,
    /// The work that was left out or cut short.
    pub lacks: Vec<Part>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Part {
    Reduction,
    Culprit,
    Versions,
}

impl Facts {
    pub(super) fn of(analysis: &Analysis, survey: Option<&Survey>) -> Facts {
        let (accused, evidence) = (&analysis.accused, analysis.evidence.as_ref());
        let (mut fails_on, mut works_on) = match survey {
            Some(survey) => {
                let those = |test: fn(&Version) -> bool| {
                    let versions = survey.versions.iter().filter(|version| test(version));
                    versions.map(|it| accused.release_of(&it.version)).collect::<Vec<_>>()
                };
                (those(Version::fails), those(Version::works))
            }
            None => {
                evidence.map(|it| (it.fails_on.clone(), it.works_on.clone())).unwrap_or_default()
            }
        };
        // A build of the user's own may have the number of a release.
        fails_on.extend(Some(accused.release()).filter(|own| !fails_on.contains(own)));
        fails_on.dedup();
        works_on.retain(|release| !fails_on.contains(release));
        // A program that was surveyed and is not reduced could not be.
        let is_small = analysis.is_complete && (analysis.is_reduced || survey.is_some());
        let parts = [
            (Part::Reduction, is_small),
            (
                Part::Culprit,
                analysis.is_complete || evidence.is_some() || analysis.culprit.is_some(),
            ),
            (Part::Versions, survey.is_some()),
        ];
        Facts {
            fails_on,
            works_on,
            cures: analysis.cures.clone(),
            upstream: survey.and_then(|survey| survey.upstream.clone()),
            lacks: parts.into_iter().filter(|(_, is_there)| !is_there).map(|it| it.0).collect(),
        }
    }

    /// What it lacks, in words.
    pub(super) fn lacking(&self) -> Option<String> {
        let words = self.lacks.iter().map(|part| match part {
            Part::Reduction => "a fully reduced program",
            Part::Culprit => "the culprit",
            Part::Versions => "the table of versions",
        });
        let words: Vec<&str> = words.collect();
        let (last, others) = words.split_last()?;
        Some(if others.is_empty() {
            (*last).into()
        } else {
            format!("{} and {last}", others.join(", "))
        })
    }

    /// Indented lines for a terminal.
    pub fn lines(&self) -> String {
        let list = |label: &str, all: &[String]| {
            (!all.is_empty()).then(|| format!("{label} {}", all.join(", ")))
        };
        let releases = [list("fails on", &self.fails_on), list("works on", &self.works_on)];
        let releases = releases.into_iter().flatten().collect::<Vec<_>>().join("; ");
        let lines = [
            Some(releases).filter(|_| self.fails_on.len() + self.works_on.len() > 1),
            self.upstream.as_ref().map(|report| format!("known upstream: {report}")),
            self.lacking().map(|lacks| format!("lacks {lacks}")),
        ];
        lines.into_iter().flatten().map(|line| format!("  {line}\n")).collect()
    }
}
