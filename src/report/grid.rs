//! The table of compilers and levels.

use std::collections::BTreeSet;

use serde::Serialize;

use crate::campaign::Summary;

/// The mismatches of each compiler at each level.
#[derive(Serialize)]
pub(crate) struct Grid<'a> {
    pub levels: BTreeSet<&'a str>,
    pub rows: Vec<GridRow<'a>>,
}

#[derive(Serialize)]
pub(crate) struct GridRow<'a> {
    pub compiler: &'a str,
    /// Several, if campaigns that had one command for them were merged.
    pub version: String,
    /// Mismatches and programs, where that level was tested.
    pub cells: Vec<Option<(u64, u64)>>,
}

impl<'a> Grid<'a> {
    pub fn of(summary: &'a Summary) -> Grid<'a> {
        let configs = || summary.plans.iter().flat_map(|plan| &plan.configs);
        let levels: BTreeSet<&str> = configs().map(|config| &*config.level).collect();
        let compilers: BTreeSet<&str> = configs().map(|config| &*config.compiler).collect();
        let row = |compiler| {
            let own = || configs().filter(move |config| config.compiler == compiler);
            let cell = |level: &&str| {
                let at_level = own().filter(|config| config.level == *level);
                let commands: BTreeSet<&str> = at_level.map(|it| &*it.request.cc).collect();
                let tallies = commands.into_iter().filter_map(|cc| summary.tally.configs.get(cc));
                let counts = tallies.map(|tally| (tally.mismatches, tally.programs));
                counts.reduce(|sum, more| (sum.0 + more.0, sum.1 + more.1))
            };
            let versions: BTreeSet<&str> = own().map(|config| &*config.version).collect();
            let version = Vec::from_iter(versions).join("; ");
            GridRow { compiler, version, cells: levels.iter().map(cell).collect() }
        };
        Grid { rows: compilers.into_iter().map(row).collect(), levels }
    }
}
