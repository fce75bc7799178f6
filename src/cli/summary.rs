//! How `fuzz`, `test` and `merge` end: the summary for people, and the exit code.

use std::fmt::{self, Display, Formatter};
use std::path::PathBuf;

use indicatif::HumanCount;

use super::output::Format;
use super::{Exit, Failure};
use crate::campaign::findings::Finding;
use crate::campaign::{Baseline, Summary};
use crate::report::Grid;
use crate::triage::markdown::tame;

/// `--baseline`.
#[derive(clap::Args)]
pub(super) struct Accepted {
    /// A file of accepted findings, which then leave the exit code 0
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
}

impl Accepted {
    pub fn load(&self) -> Result<Baseline, Failure> {
        Ok(Baseline::load(self.baseline.as_deref())?)
    }
}

pub(super) fn conclude(summary: &Summary, format: Format) -> Result<Exit, Failure> {
    // Paths and compilers' messages must not be able to drive the terminal.
    format.emit(&tame(&Text(summary).to_string()), summary)?;
    Ok(if summary.new_findings().next().is_some() { Exit::Found } else { Exit::Success })
}

/// `1 case`, `1,024 cases`.
pub(super) fn counted(count: u64, noun: &str) -> String {
    let plural = if noun.ends_with("ch") { "es" } else { "s" };
    format!("{} {noun}{}", HumanCount(count), if count == 1 { "" } else { plural })
}

/// Writes rows in columns, the first to the left and the others to the right.
fn table(f: &mut Formatter, rows: &[Vec<String>]) -> fmt::Result {
    let Some(heading) = rows.first().filter(|_| rows.len() > 1) else { return Ok(()) };
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let widths: Vec<usize> = (0..heading.len()).filter_map(width).collect();
    for row in rows {
        let mut line = format!("{:<1$}", row[0], widths[0]);
        line.extend(
            row.iter().zip(&widths).skip(1).map(|(cell, width)| format!("  {cell:>width$}")),
        );
        writeln!(f, "{}", line.trim_end())?;
    }
    writeln!(f)
}

struct Text<'a>(&'a Summary);

impl Display for Text<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        self.exercised(f)?;
        self.profiles(f)?;
        self.compilers(f)?;
        self.remarks(f)?;
        for finding in &self.0.findings {
            writeln!(f, "{}", describe(finding))?;
        }
        self.totals(f)
    }
}

impl Text<'_> {
    fn exercised(&self, f: &mut Formatter) -> fmt::Result {
        let events = self.0.tally.exercised.iter();
        let mut rows = vec![vec!["exercised".into(), "programs".into()]];
        rows.extend(events.map(|(name, count)| vec![name.clone(), HumanCount(*count).to_string()]));
        table(f, &rows)
    }

    fn profiles(&self, f: &mut Formatter) -> fmt::Result {
        let mut rows =
            vec![["profile", "cases", "hits", "first hit (CPU)"].map(String::from).into()];
        for (name, profile) in &self.0.tally.profiles {
            let first = profile.first_hit_cpu_seconds.map(|seconds| format!("{seconds:.0} s"));
            let [cases, hits] = [profile.cases, profile.hits].map(|n| HumanCount(n).to_string());
            rows.push(vec![name.clone(), cases, hits, first.unwrap_or_default()]);
        }
        table(f, &rows)
    }

    /// The mismatches of each compiler at each level.
    fn compilers(&self, f: &mut Formatter) -> fmt::Result {
        let Grid { levels, rows: compilers } = Grid::of(self.0);
        let mut rows = vec![["mismatches"].into_iter().chain(levels).map(String::from).collect()];
        for row in compilers {
            let cell = |cell: Option<(u64, u64)>| {
                cell.map_or("-".into(), |(n, _)| HumanCount(n).to_string())
            };
            rows.push(
                [row.compiler.into()].into_iter().chain(row.cells.into_iter().map(cell)).collect(),
            );
        }
        table(f, &rows)
    }

    fn remarks(&self, f: &mut Formatter) -> fmt::Result {
        let Summary { skipped, absent, own_faults, fixed, tally, .. } = self.0;
        let mut lines: Vec<String> =
            skipped.iter().map(|file| format!("skipped {}: {}", file.path, file.reason)).collect();
        lines.extend(absent.iter().map(|name| format!("skipped {name}: it is not installed")));
        for (name, config) in &tally.configs {
            lines.extend(config.unclear_reason.as_ref().map(|reason| {
                format!(
                    "not held against {name}: {} ({reason})",
                    counted(config.unclear, "program")
                )
            }));
        }
        for fault in own_faults {
            let (path, reason) = (&fault.path, &fault.reason);
            lines.push(format!("a fault in formalin itself, please report {path}: {reason}"));
        }
        lines.extend(
            fixed.iter().map(|id| format!("fixed: {id} is in the baseline, and no longer fails")),
        );
        if lines.is_empty() { Ok(()) } else { writeln!(f, "{}\n", lines.join("\n")) }
    }

    fn totals(&self, f: &mut Formatter) -> fmt::Result {
        let Summary { tally, findings, folder, .. } = self.0;
        let (cases, lines) = (counted(tally.cases, "case"), counted(tally.source_lines, "line"));
        let (defined, mismatches) =
            (HumanCount(tally.defined), counted(tally.mismatches, "mismatch"));
        write!(f, "{cases}, {defined} defined, ")?;
        if tally.variants > 0 {
            write!(f, "{}, ", counted(tally.variants, "variant"))?;
        }
        write!(f, "{lines}, {:.0} CPU s: ", tally.cpu_seconds)?;
        write!(f, "{mismatches}, {}", counted(findings.len() as u64, "finding"))?;
        let new = self.0.new_findings().count();
        if new != findings.len() {
            write!(f, " ({new} new)")?;
        }
        match folder {
            Some(folder) => writeln!(f, ", in {}", folder.display()),
            None => writeln!(f),
        }
    }
}

fn describe(finding: &Finding) -> String {
    let Finding { id, kind, compiler, source, count, .. } = finding;
    let standing = if finding.is_new() { "finding" } else { finding.standing() };
    let culprit = finding.culprit.as_ref().map(|culprit| format!(", culprit {culprit}"));
    let (times, culprit) = (counted(*count, "mismatch"), culprit.unwrap_or_default());
    format!("{standing} {id}\n  {kind} with {compiler}{culprit}; {times}\n  {}\n", source.display())
}
