//! How `fuzz`, `test` and `merge` end: the summary for people, and the exit code.

use std::fmt::{self, Display, Formatter};
use std::path::PathBuf;

use indicatif::HumanCount;

use super::output::Format;
use super::{Exit, Failure};
use crate::campaign::findings::Finding;
use crate::campaign::{Baseline, Summary};
use crate::report::Grid;
use crate::toolchain::join;
use crate::triage::markdown::tame;

const TO_FINISH: &str = "To add what they lack, run the same command without --no-reduce, \
    and with --cases 0 in place of any --time.";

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

/// How a summary is printed.
#[derive(Clone, Copy, clap::Args)]
pub(super) struct Layout {
    /// Also print the counts by compiler, by profile and by what programs exercised
    #[arg(long)]
    tables: bool,
    #[command(flatten)]
    format: Format,
}

pub(super) fn conclude(
    summary: &Summary,
    Layout { tables, format }: Layout,
) -> Result<Exit, Failure> {
    // Paths and compilers' messages must not be able to drive the terminal.
    format.emit(&tame(&Text { summary, tables }.to_string()), summary)?;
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

struct Text<'a> {
    summary: &'a Summary,
    tables: bool,
}

impl Display for Text<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let (new, others): (Vec<_>, Vec<_>) =
            self.summary.findings.iter().partition(|it| it.is_new());
        new.iter().try_for_each(|finding| writeln!(f, "{}", describe(finding)))?;
        for finding in &others {
            let Finding { id, compiler, count, .. } = finding;
            let times = counted(*count, "mismatch");
            writeln!(f, "{} {id}: {times} with {compiler}", finding.standing())?;
        }
        f.write_str(if others.is_empty() { "" } else { "\n" })?;
        if self.tables {
            self.compilers(f)?;
            self.profiles(f)?;
            self.exercised(f)?;
        }
        self.remarks(f)?;
        self.advice(f, &new)?;
        self.totals(f)
    }
}

impl Text<'_> {
    /// What to do about the new findings.
    fn advice(&self, f: &mut Formatter, new: &[&Finding]) -> fmt::Result {
        let Some(folder) = self.summary.folder.as_ref().filter(|_| !new.is_empty()) else {
            return Ok(());
        };
        let folder = join(&[folder.display().to_string()]);
        writeln!(f, "Beside each program are report.md, for the tracker, and reproduce.sh.")?;
        writeln!(f, "To read them all in one page: formalin report {folder}")?;
        writeln!(f, "To accept them as known:      formalin baseline baseline.toml {folder}")?;
        if new.iter().any(|finding| !finding.facts.lacks.is_empty()) {
            writeln!(f, "{TO_FINISH}")?;
        }
        writeln!(f)
    }

    fn exercised(&self, f: &mut Formatter) -> fmt::Result {
        let events = self.summary.tally.exercised.iter();
        let mut rows = vec![vec!["exercised".into(), "programs".into()]];
        rows.extend(events.map(|(name, count)| vec![name.clone(), HumanCount(*count).to_string()]));
        table(f, &rows)
    }

    fn profiles(&self, f: &mut Formatter) -> fmt::Result {
        let mut rows =
            vec![["profile", "cases", "hits", "first hit (CPU)"].map(String::from).into()];
        for (name, profile) in &self.summary.tally.profiles {
            let first = profile.first_hit_cpu_seconds.map(|seconds| format!("{seconds:.0} s"));
            let [cases, hits] = [profile.cases, profile.hits].map(|n| HumanCount(n).to_string());
            rows.push(vec![name.clone(), cases, hits, first.unwrap_or_default()]);
        }
        table(f, &rows)
    }

    /// The mismatches of each compiler at each level.
    fn compilers(&self, f: &mut Formatter) -> fmt::Result {
        let Grid { levels, rows: compilers } = Grid::of(self.summary);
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
        let Summary { skipped, absent, own_faults, fixed, tally, .. } = self.summary;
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
        let Summary { tally, findings, folder, .. } = self.summary;
        let (cases, lines) = (counted(tally.cases, "case"), counted(tally.source_lines, "line"));
        let (defined, mismatches) =
            (HumanCount(tally.defined), counted(tally.mismatches, "mismatch"));
        write!(f, "{cases}, {defined} defined, {}, ", counted(tally.runs, "run"))?;
        if tally.variants > 0 {
            write!(f, "{}, ", counted(tally.variants, "variant"))?;
        }
        write!(f, "{lines}, {:.0} CPU s: ", tally.cpu_seconds)?;
        write!(f, "{mismatches}, {}", counted(findings.len() as u64, "finding"))?;
        let new = self.summary.new_findings().count();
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
    let culprit = finding.culprit.as_ref().map(|culprit| format!(", culprit {culprit}"));
    let (times, culprit) = (counted(*count, "mismatch"), culprit.unwrap_or_default());
    let (facts, source) = (finding.facts.lines(), source.display());
    format!("finding {id}\n  {kind} with {compiler}{culprit}; {times}\n{facts}  {source}\n")
}
