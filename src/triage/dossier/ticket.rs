//! The Markdown report of one finding, for GCC's or LLVM's tracker.

use super::Dossier;
use super::markdown::{block, code, plain, table};
use crate::toolchain::join;
use crate::triage::{Analysis, Standing, Survey};

pub(super) fn render(dossier: &Dossier) -> String {
    let Analysis { setup, witness, .. } = &dossier.analysis;
    let triple = dossier.survey.as_ref().and_then(|survey| survey.triple.as_ref());
    let mut text = format!("# {}\n\n", plain(&dossier.title()));
    text += &format!("- Version: {}\n", code(&setup.version));
    text += &format!("- Target: {}\n\n", code(triple.unwrap_or(&setup.target)));
    if !dossier.analysis.is_reduced {
        text += "The program has not been reduced.\n\n";
    }
    for (name, source) in dossier.sources() {
        text += &format!("{}:\n\n{}", code(name), block("c", source));
    }
    text += &format!("Command:\n\n{}", block("sh", &dossier.command()));
    let [expected, actual] = dossier.outcomes();
    text += &match witness.fault.kind.is_wrong_code() {
        true => format!("Expected output:\n\n{}", block("", &expected)),
        false => "Expected: it compiles.\n\n".into(),
    };
    text += &format!("Actual output:\n\n{}", block("", &actual));
    text += &dossier.survey.as_ref().map(versions).unwrap_or_default();
    text += &culprit(&dossier.analysis);
    text += &defence(dossier);
    text + &origin(dossier)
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

fn versions(survey: &Survey) -> String {
    let heading: Vec<String> =
        ["version".into()].into_iter().chain(survey.levels.iter().map(|it| code(it))).collect();
    let rows = survey.versions.iter().map(|version| {
        let standings = version.standings.iter().map(|standing| match standing {
            Standing::Affected => format!("**{}**", standing.word()),
            _ => standing.word().into(),
        });
        [code(&version.version)].into_iter().chain(standings).collect()
    });
    format!("## Affected versions\n\n{}", table(&heading, rows))
}

fn culprit(analysis: &Analysis) -> String {
    let Some(culprit) = &analysis.culprit else {
        return match analysis.is_complete {
            true => "## Culprit\n\nNo single pass or flag was found that cures it.\n\n".into(),
            false => String::new(),
        };
    };
    let cure = code(&join(&culprit.cure));
    let mut text = match culprit.cure == [culprit.name.as_str()] {
        true => format!("The program comes out right with {cure}."),
        false => format!(
            "Bisection ends at the pass {}: the program comes out right with {cure}.",
            code(&culprit.name)
        ),
    };
    if analysis.needs_strict_aliasing {
        text += " The fault depends on type-based alias analysis (`-fno-strict-aliasing` hides \
                 it), but every access has the effective type of its object; see below.";
    }
    if !analysis.is_complete {
        text += " Triage was cut short, so this was seen on a larger form of the program.";
    }
    format!("## Culprit\n\n{text}\n\n")
}

fn defence(dossier: &Dossier) -> String {
    let defence = dossier.defence();
    let mut text = String::from(match dossier.analysis.is_disputed() {
        true => {
            "## Disputed\n\nThe CH2O memory model defines this program, but C11 as GCC and \
                 Clang document it does not"
        }
        false => {
            "## Why the program is defined\n\nIt was run on an executable model of C11's \
                  memory, which checks bounds, lifetimes, effective types, initialisation, \
                  overflow and every order of evaluation. It breaks no rule"
        }
    });
    text += &defence.objection.map(|it| format!(": {}", plain(&it))).unwrap_or_default();
    text += ".\n\n";
    if !defence.reasons.is_empty() {
        text += &format!("- {}\n\n", defence.reasons.join("\n- "));
    }
    match dossier.survey.as_ref().map(|survey| &survey.sanitizers) {
        Some(Some(run)) if run.report.is_empty() => {
            let output = if run.is_right { "prints the expected output" } else { "is wrong too" };
            text + &format!(
                "Built with {}, it draws no report, and {output}.\n\n",
                code(&run.command)
            )
        }
        Some(Some(run)) => {
            let command = code(&run.command);
            let report = block("", &run.report);
            text + &format!(
                "**Check before filing:** built with {command}, it reports:\n\n{report}"
            )
        }
        Some(None) => text + "No compiler at hand could run it under sanitizers.\n\n",
        None => text,
    }
}

fn origin(dossier: &Dossier) -> String {
    let origin = &dossier.origin;
    let case = match origin.seed {
        Some(seed) => format!("seed {seed}, case {}", plain(&origin.case)),
        None => code(origin.case.rsplit('/').next().unwrap_or_default()),
    };
    format!("Found with formalin {} ({case}).\n", plain(&origin.formalin))
}
