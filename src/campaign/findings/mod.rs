//! From mismatches to findings. The findings of a folder follow from its records alone.
//!
//! Mismatches are sorted into groups by what is known for free. A [sample](hits::sample) of each
//! group is examined for its culprit, the first with each culprit is reduced, and the reduced
//! program gives the id. Each of those steps is a function of one mismatch and is kept in the
//! folder, so neither the order of the batches nor a restart changes the result.

mod hits;
mod notes;
mod publish;
mod sorting;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Instant;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Error, Folder, Record, Shard};
use crate::process;
use crate::toolchain::{Config, Kind};
use crate::triage::Relatives;
use hits::Hit;
use notes::{Notes, Step};

/// The mismatches that have one cause.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Finding {
    pub id: String,
    pub kind: Kind,
    /// The configuration that gets `source` wrong, as `--cc` takes it.
    pub compiler: String,
    /// The smallest stand-alone C file.
    pub source: PathBuf,
    /// Its right output.
    pub expected: String,
    /// The pairs of a program and a configuration that show it.
    pub count: u64,
    pub disputed: bool,
    pub culprit: Option<String>,
    /// The baseline lists it.
    #[serde(default)]
    pub known: bool,
}

impl Finding {
    /// Whether it fails a run.
    pub fn is_new(&self) -> bool {
        !self.disputed && !self.known
    }

    /// `new`, `known` or `disputed`.
    pub fn standing(&self) -> &'static str {
        match (self.disputed, self.known) {
            (true, _) => "disputed",
            (_, true) => "known",
            _ => "new",
        }
    }
}

/// How much work goes into findings.
#[derive(Clone, Copy, Default)]
pub(crate) struct Options<'a> {
    /// The configurations at hand. `merge` has none, and runs no compiler.
    pub configs: &'a [Config],
    pub reduce: bool,
    /// When all work must be over.
    pub deadline: Option<Instant>,
}

/// The findings of a folder, kept up to date on disk.
pub(crate) struct Findings<'a> {
    folder: &'a Folder,
    options: Options<'a>,
    relatives: Relatives<'a>,
    /// By the key of their record.
    hits: BTreeMap<String, Vec<Hit>>,
    /// What was learnt about the sampled hits, by their keys.
    notes: BTreeMap<String, Notes>,
    /// For each id, what its folder was last written from.
    published: BTreeMap<String, publish::Edition>,
}

impl<'a> Findings<'a> {
    /// Takes in the records that the folder already has.
    pub fn open(folder: &'a Folder, options: Options<'a>) -> Result<Findings<'a>, Error> {
        let mut findings = Findings {
            folder,
            options,
            relatives: Relatives::new(options.configs),
            hits: BTreeMap::new(),
            notes: BTreeMap::new(),
            published: BTreeMap::new(),
        };
        for record in folder.records()? {
            findings.take_in(&record?);
        }
        Ok(findings)
    }

    /// Copies what was learnt about the mismatches of `from`, before `into` is opened.
    pub fn carry_over(from: &Folder, into: &Folder) -> Result<(), Error> {
        for record in from.records()? {
            for hit in Hit::all_of(&record?) {
                let theirs = Notes::load(from, &hit.key)?;
                if theirs.progress() > Notes::load(into, &hit.key)?.progress() {
                    theirs.save(into, &hit.key)?;
                }
            }
        }
        Ok(())
    }

    /// Takes in a saved record, in place of any earlier one with its key. Gives the findings that
    /// its mismatches belong to.
    pub fn add(&mut self, record: &Record) -> Result<Vec<Finding>, Error> {
        self.take_in(record);
        if record.mismatches.is_empty() {
            return Ok(Vec::new());
        }
        self.investigate()?;
        self.publish(Some(&record.key))
    }

    /// Completes what is left to do, and gives every finding.
    pub fn finish(mut self) -> Result<Vec<Finding>, Error> {
        self.investigate()?;
        self.published.clear();
        self.publish(None)
    }

    fn take_in(&mut self, record: &Record) {
        self.hits.remove(&record.key);
        if !record.mismatches.is_empty() {
            self.hits.insert(record.key.clone(), Hit::all_of(record));
        }
    }

    /// Takes the steps that the present hits call for, the cheap ones first.
    fn investigate(&mut self) -> Result<(), Error> {
        let sample: Vec<Hit> = hits::sample(self.hits.values().flatten()).cloned().collect();
        for hit in &sample {
            if !self.notes.contains_key(&hit.key) {
                self.notes.insert(hit.key.clone(), Notes::load(self.folder, &hit.key)?);
            }
        }
        // Without reduction, a campaign's time is for new cases and not for searching culprits.
        let is_worth_it = |hit: &&Hit| self.options.reduce || !hit.is_costly_sample;
        self.take(Step::Examine, sample.iter().filter(is_worth_it).cloned().collect())?;
        if !self.options.reduce {
            return Ok(());
        }
        // `merge` runs no compiler, so a shard does all that any union of shards could need.
        let is_shard = self.folder.manifest.shard != Shard::WHOLE;
        let leaders = sorting::leaders(&sample, &self.notes, is_shard);
        self.take(Step::Reduce, leaders.clone())?;
        let shown = || self.sorted().into_values().map(|pile| pile.shown.clone()).collect();
        self.take(Step::Survey, if is_shard { leaders } else { shown() })
    }

    fn sorted(&self) -> BTreeMap<String, sorting::Pile<'_>> {
        sorting::sort(&self.hits.values().flatten().collect::<Vec<_>>(), &self.notes)
    }

    fn is_stopped(&self) -> bool {
        let is_late = self.options.deadline.is_some_and(|end| Instant::now() >= end);
        is_late || process::interrupted().is_some()
    }

    /// Takes a step for each of the hits that still lacks it.
    fn take(&mut self, step: Step, mut hits: Vec<Hit>) -> Result<(), Error> {
        hits.retain(|hit| self.notes.get(&hit.key).is_some_and(|notes| notes.is_due(step)));
        hits.sort_by(|one, other| one.key.cmp(&other.key));
        hits.dedup_by(|one, other| one.key == other.key);
        let advance = |hit: &Hit| {
            let mut notes = self.notes[&hit.key].clone();
            let config = self.options.configs.iter().find(|it| it.request == hit.config);
            if let Some(config) = config.filter(|_| !self.is_stopped()) {
                notes.advance(step, &hit.load(self.folder)?, config, &self.relatives)?;
                notes.save(self.folder, &hit.key)?;
            }
            Ok((hit.key.clone(), notes))
        };
        let advanced = hits.par_iter().with_max_len(1).map(advance);
        let advanced: Vec<_> = advanced.collect::<Result<_, Error>>()?;
        self.notes.extend(advanced);
        Ok(())
    }
}
