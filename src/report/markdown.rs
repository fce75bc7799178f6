//! The report in Markdown, for a CI job's summary.

use super::{Grid, Overview};
use crate::campaign::findings::Finding;
use crate::triage::Dossier;
use crate::triage::markdown::{block, code, plain, table};

pub(super) fn render(overview: &Overview) -> String {
    let words = |words: &[&str]| words.iter().map(|word| word.to_string()).collect::<Vec<_>>();
    let (names, totals): (Vec<_>, Vec<_>) =
        overview.totals().into_iter().map(|(name, total)| (name.into(), total.to_string())).unzip();
    let mut text = format!("# formalin report\n\n{}", table(&names, [totals].into_iter()));
    let Grid { levels, rows } = Grid::of(overview.summary);
    let heading = words(&["compiler"]).into_iter().chain(levels.iter().map(|it| code(it)));
    let cell = |cell: &Option<(u64, u64)>| cell.map_or("".into(), |(n, of)| format!("{n} of {of}"));
    let rows = rows
        .iter()
        .map(|row| [code(row.compiler)].into_iter().chain(row.cells.iter().map(cell)).collect());
    text += &format!("## Mismatches\n\n{}", table(&heading.collect::<Vec<_>>(), rows));
    text += if overview.findings.is_empty() { "" } else { "## Findings\n\n" };
    overview.findings.iter().for_each(|(finding, dossier)| text += &section(finding, dossier));
    let rows =
        overview.exercised().into_iter().map(|it| vec![code(it.name), it.programs.to_string()]);
    text += &format!("## Exercised\n\n{}", table(&words(&["construct", "programs"]), rows));
    let remarks = overview.remarks();
    text += if remarks.is_empty() { "" } else { "## Remarks\n\n" };
    text.extend(remarks.iter().map(|(of, what)| format!("- {}: {}\n", code(of), plain(what))));
    text.trim_end().to_owned() + "\n"
}

/// The most lines of a program that a CI job's summary has room for.
const SHOWN_LINES: usize = 150;

fn section(finding: &Finding, dossier: &Dossier) -> String {
    let (id, title, count) = (code(&finding.id), plain(&dossier.title()), finding.count);
    let mut text =
        format!("### {id} ({})\n\n{title}. Mismatches: {count}.\n\n", finding.standing());
    let upstream = finding.facts.upstream.iter().map(|it| format!("Known upstream: {it}."));
    let remarks = upstream.chain(dossier.unfinished().filter(|_| !finding.known));
    text.extend(remarks.map(|remark| plain(&remark) + "\n\n"));
    for (name, source) in dossier.sources() {
        text += &match source.lines().count() {
            ..=SHOWN_LINES => block("c", source),
            lines => format!("{} has {lines} lines.\n\n", code(name)),
        };
    }
    let [expected, actual] = dossier.outcomes();
    text + &block("", &format!("$ {}\n{actual}\n\nexpected:\n{expected}", dossier.command()))
}
