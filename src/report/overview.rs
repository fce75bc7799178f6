//! A campaign as all three reports see it, and the one in Markdown.

use serde::Serialize;

use super::{Grid, html, junit};
use crate::campaign::Summary;
use crate::campaign::findings::Finding;
use crate::model::Event;
use crate::triage::Dossier;
use crate::triage::markdown::{block, code, plain, table};

pub(crate) struct Overview<'a> {
    pub(super) summary: &'a Summary,
    /// New ones first, then known and disputed ones.
    pub(super) findings: Vec<(&'a Finding, Dossier)>,
}

/// Something that programs relied on.
#[derive(Serialize)]
pub(super) struct Exercise<'a> {
    name: &'a str,
    programs: u64,
    reason: &'static str,
}

pub(super) fn standing(finding: &Finding) -> &'static str {
    match (finding.disputed, finding.known) {
        (true, _) => "disputed",
        (_, true) => "known",
        _ => "new",
    }
}

impl<'a> Overview<'a> {
    /// Reads the folders of the summary's findings.
    pub fn new(summary: &'a Summary) -> Result<Overview<'a>, String> {
        let read = |finding: &'a Finding| {
            Ok((finding, Dossier::read(finding.source.parent().unwrap_or(&finding.source))?))
        };
        let mut findings: Vec<_> =
            summary.findings.iter().map(read).collect::<Result<_, String>>()?;
        findings.sort_by_key(|(finding, _)| (finding.disputed, finding.known));
        Ok(Overview { summary, findings })
    }

    /// The name and the text of each report.
    pub fn files(&self) -> Result<[(&'static str, String); 3], String> {
        Ok([
            ("report.html", html::render(self).map_err(|error| error.to_string())?),
            ("report.md", self.markdown()),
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
    pub(super) fn totals(&self) -> [(&'static str, u64); 6] {
        let tally = &self.summary.tally;
        [
            ("new findings", self.summary.new_findings().count() as u64),
            ("mismatches", tally.mismatches),
            ("cases", tally.cases),
            ("defined", tally.defined),
            ("source lines", tally.source_lines),
            ("CPU seconds", tally.cpu_seconds.round() as u64),
        ]
    }

    fn markdown(&self) -> String {
        let words = |words: &[&str]| words.iter().map(|word| word.to_string()).collect::<Vec<_>>();
        let (names, totals): (Vec<_>, Vec<_>) =
            self.totals().into_iter().map(|(name, total)| (name.into(), total.to_string())).unzip();
        let mut text = format!("# formalin report\n\n{}", table(&names, [totals].into_iter()));
        let Grid { levels, rows } = Grid::of(self.summary);
        let heading = words(&["compiler"]).into_iter().chain(levels.iter().map(|it| code(it)));
        let cell =
            |cell: &Option<(u64, u64)>| cell.map_or("".into(), |(n, of)| format!("{n} of {of}"));
        let rows = rows.iter().map(|row| {
            [code(row.compiler)].into_iter().chain(row.cells.iter().map(cell)).collect()
        });
        text += &format!("## Mismatches\n\n{}", table(&heading.collect::<Vec<_>>(), rows));
        text += if self.findings.is_empty() { "" } else { "## Findings\n\n" };
        self.findings.iter().for_each(|(finding, dossier)| text += &section(finding, dossier));
        let rows =
            self.exercised().into_iter().map(|it| vec![code(it.name), it.programs.to_string()]);
        text += &format!("## Exercised\n\n{}", table(&words(&["construct", "programs"]), rows));
        let remarks = self.remarks();
        text += if remarks.is_empty() { "" } else { "## Remarks\n\n" };
        text.extend(remarks.iter().map(|(of, what)| format!("- {}: {}\n", code(of), plain(what))));
        text.trim_end().to_owned() + "\n"
    }
}

/// The most lines of a program that a CI job's summary has room for.
const SHOWN_LINES: usize = 150;

fn section(finding: &Finding, dossier: &Dossier) -> String {
    let (id, title, count) = (code(&finding.id), plain(&dossier.title()), finding.count);
    let mut text = format!("### {id} ({})\n\n{title}. Mismatches: {count}.\n\n", standing(finding));
    for (name, source) in dossier.sources() {
        text += &match source.lines().count() {
            ..=SHOWN_LINES => block("c", source),
            lines => format!("{} has {lines} lines.\n\n", code(name)),
        };
    }
    let [expected, actual] = dossier.outcomes();
    text + &block("", &format!("$ {}\n{actual}\n\nexpected:\n{expected}", dossier.command()))
}
