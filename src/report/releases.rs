//! The grid of findings and the releases that fail, one for each maker.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use crate::campaign::findings::Finding;
use crate::toolchain::Number;

#[derive(Serialize)]
pub(super) struct Releases<'a> {
    maker: &'a str,
    /// Oldest first.
    numbers: Vec<String>,
    /// The id of each finding, with `fails`, `ok` or nothing for each release.
    rows: Vec<(&'a str, Vec<&'static str>)>,
}

impl<'a> Releases<'a> {
    /// For the makers of which several releases were tried.
    pub fn of(findings: &[&'a Finding]) -> Vec<Releases<'a>> {
        let mut makers: BTreeMap<&str, BTreeSet<(Number, &String)>> = BTreeMap::new();
        for release in
            findings.iter().flat_map(|it| it.facts.fails_on.iter().chain(&it.facts.works_on))
        {
            let maker = release.split(' ').next().unwrap_or_default();
            makers.entry(maker).or_default().insert((Number::within(release), release));
        }
        let grid = |(maker, releases): (&'a str, BTreeSet<(Number, &String)>)| {
            let row = |finding: &&'a Finding| {
                let cell = |(_, release): &(_, &String)| match &finding.facts {
                    facts if facts.fails_on.contains(release) => "fails",
                    facts if facts.works_on.contains(release) => "ok",
                    _ => "",
                };
                let cells: Vec<_> = releases.iter().map(cell).collect();
                cells.contains(&"fails").then_some((&*finding.id, cells))
            };
            let numbers = releases.iter().map(|(number, _)| number.to_string()).collect();
            Releases { maker, numbers, rows: findings.iter().filter_map(row).collect() }
        };
        makers.into_iter().filter(|(_, releases)| releases.len() > 1).map(grid).collect()
    }
}
