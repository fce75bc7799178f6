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
    pub version: &'a str,
    /// Mismatches and programs, where that level was tested.
    pub cells: Vec<Option<(u64, u64)>>,
}

impl<'a> Grid<'a> {
    pub fn of(summary: &'a Summary) -> Grid<'a> {
        let configs = || summary.plans.iter().flat_map(|plan| &plan.configs);
        let levels: BTreeSet<&str> = configs().map(|config| &*config.level).collect();
        let compilers: BTreeSet<(&str, &str)> =
            configs().map(|config| (&*config.compiler, &*config.version)).collect();
        let row = |(compiler, version)| {
            let cell = |level: &&str| {
                let config = configs().find(|it| it.compiler == compiler && it.level == *level)?;
                let tally = summary.tally.configs.get(&config.request.cc)?;
                Some((tally.mismatches, tally.programs))
            };
            GridRow { compiler, version, cells: levels.iter().map(cell).collect() }
        };
        Grid { rows: compilers.into_iter().map(row).collect(), levels }
    }
}
