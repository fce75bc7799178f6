//! The report as one page that needs no script and no other file.

use minijinja::value::Serde;
use minijinja::{Environment, UndefinedBehavior};
use serde_json::{Value, json};

use super::Overview;
use super::plot::Plot;
use super::releases::Releases;
use crate::campaign::findings::Finding;
use crate::toolchain::join;
use crate::triage::Dossier;
use crate::triage::markdown::tame;

fn finding(finding: &Finding, dossier: &Dossier) -> Value {
    let (analysis, survey) = (&dossier.analysis, dossier.survey.as_ref());
    let [expected, actual] = dossier.outcomes();
    let versions = survey.iter().flat_map(|survey| &survey.versions).map(|version| {
        let words: Vec<&str> = version.standings.iter().map(|it| it.word()).collect();
        let release = analysis.accused.release_of(&version.version);
        let is_twin = survey
            .iter()
            .flat_map(|it| &it.versions)
            .filter(|it| it.version == version.version)
            .count()
            > 1;
        let name = if is_twin { &version.compiler } else { &release };
        json!({ "name": name, "version": version.version, "standings": words })
    });
    json!({
        "id": finding.id,
        "standing": finding.standing(),
        "kind": finding.kind,
        "count": finding.count,
        "title": dossier.title(),
        "compiler": finding.compiler,
        "version": analysis.accused.version,
        "culprit": finding.culprit,
        "cure": analysis.culprit.as_ref().map(|culprit| join(&culprit.cure)),
        "facts": finding.facts,
        "unfinished": dossier.unfinished().filter(|_| !finding.known),
        "origin": dossier.origin,
        "sources": dossier.sources(),
        "command": dossier.command(),
        "expected": expected,
        "actual": actual,
        "levels": survey.map(|survey| &survey.levels),
        "versions": versions.collect::<Vec<_>>(),
        "sanitizers": survey.and_then(|survey| survey.sanitizers.as_ref()),
        "defence": dossier.defence(),
    })
}

pub(super) fn render(overview: &Overview) -> Result<String, minijinja::Error> {
    let mut engine = Environment::new();
    engine.set_undefined_behavior(UndefinedBehavior::Strict);
    engine.add_filter("grouped", |count: u64| indicatif::HumanCount(count).to_string());
    // The name of a template turns on the escaping of every value.
    engine.add_template("page.html", include_str!("templates/page.html"))?;
    engine.add_template("finding.html", include_str!("templates/finding.html"))?;
    engine.add_template("style.css", include_str!("templates/style.css"))?;
    let findings = overview.findings.iter().map(|(it, dossier)| finding(it, dossier));
    let page = json!({
        "plans": overview.summary.plans,
        "totals": overview.totals(),
        "grid": super::Grid::of(overview.summary),
        "releases": Releases::of(&Vec::from_iter(overview.findings.iter().map(|it| it.0))),
        "plot": Plot::of(overview.summary),
        "exercised": overview.exercised(),
        "profiles": overview.summary.tally.profiles,
        "remarks": overview.remarks(),
        "findings": findings.collect::<Vec<_>>(),
    });
    engine.get_template("page.html")?.render(Serde(page)).map(|page| tame(&page) + "\n")
}
