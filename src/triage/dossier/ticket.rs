//! The report of one finding for a tracker: Markdown for LLVM's, and plain text for GCC's Bugzilla.

use super::markdown::{self, tame};
use super::{Dossier, IR, TEST_CASE, explorer};
use crate::toolchain::{Family, join};
use crate::triage::{Analysis, Standing, Survey};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    Markdown,
    Plain,
}

impl Style {
    fn text(self, text: &str) -> String {
        if self == Style::Plain { tame(text) } else { markdown::plain(text) }
    }

    fn code(self, text: &str) -> String {
        if self == Style::Plain { tame(text) } else { markdown::code(text) }
    }

    fn block(self, language: &str, text: &str) -> String {
        match self {
            Style::Markdown => markdown::block(language, text),
            Style::Plain => format!("{}\n\n", tame(text).trim_end_matches('\n')),
        }
    }

    fn heading(self, words: &str) -> String {
        if self == Style::Plain { format!("{words}:\n\n") } else { format!("## {words}\n\n") }
    }

    fn strong(self, words: &str) -> String {
        if self == Style::Plain { words.to_uppercase() } else { format!("**{words}**") }
    }

    fn table(self, heading: Vec<String>, rows: Vec<Vec<String>>) -> String {
        if self == Style::Markdown {
            return markdown::table(&heading, rows.into_iter());
        }
        // The first column is the widest, and goes last.
        let line = |row: &Vec<String>| {
            let cells: String = row[1..].iter().map(|cell| format!("{cell:<7}")).collect();
            format!("{cells}{}\n", row[0])
        };
        [heading].iter().chain(&rows).map(line).collect::<String>() + "\n"
    }
}

pub(super) fn render(dossier: &Dossier, style: Style) -> String {
    let Analysis { accused, witness, .. } = &dossier.analysis;
    let triple = dossier.survey.as_ref().and_then(|survey| survey.triple.as_ref());
    let mark = if style == Style::Markdown { "# " } else { "" };
    let mut text = format!("{mark}{}\n\n", style.text(&dossier.title()));
    let facts = &dossier.facts;
    for (label, value) in [
        ("Version", style.code(&accused.version)),
        ("Target", style.code(triple.unwrap_or(&accused.target))),
        ("Known to fail", style.text(&facts.fails_on.join(", "))),
        ("Known to work", style.text(&facts.works_on.join(", "))),
        ("Known upstream", style.text(facts.upstream.as_deref().unwrap_or_default())),
        ("Compiler Explorer", explorer::link(dossier).unwrap_or_default()),
    ] {
        text.extend((!value.is_empty()).then(|| format!("- {label}: {value}\n")));
    }
    text += "\n";
    if !dossier.analysis.is_reduced {
        text += "The program has not been reduced.\n\n";
    }
    text.extend(dossier.unfinished().map(|unfinished| style.text(&unfinished) + "\n\n"));
    for (name, source) in dossier.sources() {
        text += &format!("{}:\n\n{}", style.code(name), style.block("c", source));
    }
    text += &format!("Command:\n\n{}", style.block("sh", &dossier.command()));
    let [expected, actual] = dossier.outcomes();
    text += &match witness.fault.kind.is_wrong_code() {
        true => format!("Expected output:\n\n{}", style.block("", &expected)),
        false => "Expected: it compiles.\n\n".into(),
    };
    text += &format!("Actual output:\n\n{}", style.block("", &actual));
    text.extend(dossier.survey.as_ref().map(|survey| versions(survey, style)));
    text += &match dossier.survey.as_ref().filter(|_| accused.partner().is_some()) {
        Some(survey) => disagreement(survey, style),
        None => culprit(dossier, style),
    };
    text += &defence(dossier, style);
    if dossier.has_test_case() {
        text += &format!("{} is the program as a DejaGnu test.\n\n", style.code(TEST_CASE));
    }
    text + &origin(dossier, style)
}

impl Standing {
    pub fn word(self) -> &'static str {
        match self {
            Standing::Right => "ok",
            Standing::Affected => "fails",
            Standing::Other => "?",
        }
    }
}

fn versions(survey: &Survey, style: Style) -> String {
    let heading =
        ["version".into()].into_iter().chain(survey.levels.iter().map(|it| style.code(it)));
    let rows = survey.versions.iter().map(|version| {
        let standings = version.standings.iter().map(|standing| match standing {
            Standing::Affected => style.strong(standing.word()),
            _ => standing.word().into(),
        });
        let has_twin =
            survey.versions.iter().filter(|it| it.version == version.version).count() > 1;
        let name =
            if has_twin { format!(", as {}", style.code(&version.compiler)) } else { "".into() };
        [style.code(&version.version) + &name].into_iter().chain(standings).collect()
    });
    style.heading("Affected versions") + &style.table(heading.collect(), rows.collect())
}

fn disagreement(survey: &Survey, style: Style) -> String {
    let mut text = style.heading("Where each expects the arguments")
        + "Each compiler is right when it builds both files, so neither is accused alone. This is \
           what each makes of the second file. The registers and stack slots that they use differ.\n\n";
    for (compiler, code) in &survey.listings {
        text += &format!("{}:\n\n{}", style.code(compiler), style.block("asm", code));
    }
    text
}

fn culprit(dossier: &Dossier, style: Style) -> String {
    let analysis = &dossier.analysis;
    let mut sentences = Vec::new();
    match &analysis.culprit {
        None if !analysis.is_complete => return String::new(),
        None => sentences.push("No pass or flag was found that cures it.".into()),
        Some(culprit) => {
            if analysis.accused.family == Family::Clang {
                sentences.push(format!("The pass to suspect is {}.", style.code(&culprit.name)));
            }
            let cure = style.code(&join(&culprit.cure));
            let is_seen = !culprit.cure.is_empty();
            sentences.extend(is_seen.then(|| format!("The program comes out right with {cure}.")));
        }
    }
    let own = analysis.culprit.as_ref().map(|culprit| culprit.cure.join(" "));
    let others = analysis.cures.iter().filter(|cure| Some(*cure) != own.as_ref());
    let others: Vec<String> = others.map(|cure| style.code(cure)).collect();
    if !others.is_empty() {
        sentences.push(format!("Each of these cures it too: {}.", others.join(", ")));
    }
    if analysis.needs_strict_aliasing {
        sentences.push(
            "The fault depends on type-based alias analysis, but every access has the \
                        effective type of its object; see below."
                .into(),
        );
    }
    if !analysis.is_complete && analysis.evidence.is_none() {
        sentences.push(
            "Triage was cut short, so this may have been seen on a larger form of the program."
                .into(),
        );
    }
    if dossier.ir().is_some() {
        let moment = if analysis.culprit.is_some() {
            "before that pass"
        } else {
            "as the front end makes it"
        };
        sentences.push(format!("{} is the IR {moment}.", style.code(IR)));
    }
    format!("{}{}\n\n", style.heading("Culprit"), sentences.join(" "))
}

fn defence(dossier: &Dossier, style: Style) -> String {
    let defence = dossier.defence();
    let mut text = match dossier.analysis.is_disputed() {
        true => {
            style.heading("Disputed")
                + "The CH2O memory model defines this program, but C11 as GCC and Clang document it does not"
        }
        false => {
            style.heading("Why the program is defined")
                + "It was run on an executable model of C11's memory, which checks bounds, lifetimes, \
               effective types, initialisation, overflow and every order of evaluation. It breaks no rule"
        }
    };
    text += &defence.objection.map(|it| format!(": {}", style.text(&it))).unwrap_or_default();
    text += ".\n\n";
    if !defence.reasons.is_empty() {
        let reasons = format!("- {}\n\n", defence.reasons.join("\n- "));
        text += &if style == Style::Plain { reasons.replace('`', "") } else { reasons };
    }
    text + &match dossier.survey.as_ref().map(|survey| &survey.sanitizers) {
        Some(Some(run)) if run.report.is_empty() => {
            let output = if run.is_right { "prints the expected output" } else { "is wrong too" };
            format!(
                "Built with {}, it draws no report, and {output}.\n\n",
                style.code(&run.command)
            )
        }
        Some(Some(run)) => {
            let (command, report) = (style.code(&run.command), style.block("", &run.report));
            let warning = style.strong("Check before filing:");
            format!("{warning} built with {command}, it reports:\n\n{report}")
        }
        Some(None) => "No compiler at hand could run it under sanitizers.\n\n".into(),
        None => String::new(),
    }
}

fn origin(dossier: &Dossier, style: Style) -> String {
    let origin = &dossier.origin;
    let input = if origin.input > 0 { format!(", input {}", origin.input) } else { String::new() };
    let case = match origin.seed {
        Some(seed) => format!("seed {seed}, case {}{input}", style.text(&origin.case)),
        None => style.code(origin.case.rsplit('/').next().unwrap_or_default()),
    };
    format!("Found with formalin {} ({case}).\n", style.text(&origin.formalin))
}
