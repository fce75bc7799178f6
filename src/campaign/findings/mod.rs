//! How a mismatch becomes a finding.
//!
//! 1. The failures of one program with one maker's compilers are a [`Hit`].
//! 2. Every hit gets its [`Evidence`]: the releases that fail and the flags that cure.
//! 3. [`sorting`] goes through the hits in order. One whose evidence is that of a baseline's
//!    entry, or of an earlier hit, is counted there and costs nothing more.
//! 4. Any other is reduced. The evidence of the reduced program either joins it to a bug after
//!    all, or begins a new finding.
//! 5. The first program of each new finding is surveyed, and [`publish`] writes its folder.
//!
//! Steps 2, 4 and 5 are functions of one hit, and are kept in its [`Notes`]. Step 3 runs no
//! compiler and is done afresh each time. So neither the order in which batches end, nor a restart,
//! nor merging changes the result.

mod format_1;
mod hit;
mod notes;
mod publish;
mod sorting;
mod work;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::baseline::Replays;
use super::{Baseline, Error, Folder, Record};
use crate::toolchain::{Config, Kind};
use crate::triage::{Dossier, Doubt, Facts, Lab};
pub(super) use hit::untriaged_programs;
use hit::{Hit, Key};
use notes::Notes;
use sorting::Group;

/// So many hits share the cost of starting compilers well enough.
const FULL_ROUND: usize = 48;

/// No hit waits longer than this for others.
const LONGEST_WAIT: Duration = Duration::from_secs(600);

/// The mismatches that have one cause.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Finding {
    pub id: String,
    pub kind: Kind,
    /// The configuration that gets `source` wrong, as `--cc` takes it.
    pub compiler: String,
    /// A stand-alone C file, reduced unless the finding is known.
    pub source: PathBuf,
    /// Its right output.
    pub expected: String,
    /// The pairs of a program and a configuration that show it.
    pub count: u64,
    pub disputed: bool,
    pub culprit: Option<String>,
    /// The flags in `compiler` that were drawn, and that the fault needs.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub drawn_flags: Vec<String>,
    /// An entry of the baseline has the same bug.
    #[serde(default)]
    pub known: bool,
    /// The CPU time of the batches up to the first with one of its mismatches.
    #[serde(default)]
    pub first_hit_cpu_seconds: Option<f64>,
    #[serde(flatten)]
    pub facts: Facts,
    /// The keys of the records that have its mismatches.
    #[serde(skip)]
    pub records: BTreeSet<String>,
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

    /// Findings are listed with those first that nothing explains, and that need no drawn flag.
    pub fn order(&self) -> impl Ord + use<> {
        (
            self.disputed,
            self.known,
            self.facts.upstream.is_some(),
            !self.drawn_flags.is_empty(),
            self.id.clone(),
        )
    }

    /// Reads the finding's folder.
    pub fn dossier(&self) -> Result<Dossier, String> {
        Dossier::read(self.source.parent().unwrap_or(&self.source))
    }
}

/// How much work goes into findings.
#[derive(Clone, Copy)]
pub(crate) struct Options<'a> {
    /// The configurations at hand. `merge` has none, and runs no compiler.
    pub configs: &'a [Config],
    pub baseline: &'a Baseline,
    pub reduce: bool,
    /// When all work must be over.
    pub deadline: Option<Instant>,
}

/// The findings of a folder, kept up to date on disk.
pub(crate) struct Findings<'a> {
    folder: &'a Folder,
    options: Options<'a>,
    lab: Lab<'a>,
    /// By the key of their record.
    hits: BTreeMap<String, Vec<Hit>>,
    /// The CPU time of each record, by its key.
    cpu_seconds: BTreeMap<String, f64>,
    /// One for each hit.
    notes: BTreeMap<Key, Notes>,
    replays: Replays,
    /// When hits were last worked on.
    last_round: Instant,
}

impl<'a> Findings<'a> {
    /// Takes in the records that the folder already has.
    pub fn open(folder: &'a Folder, options: Options<'a>) -> Result<Findings<'a>, Error> {
        format_1::inherit(folder, folder)?;
        let mut findings = Findings {
            folder,
            options,
            lab: Lab::new(options.configs),
            hits: BTreeMap::new(),
            cpu_seconds: BTreeMap::new(),
            notes: BTreeMap::new(),
            replays: Replays::load(folder)?,
            last_round: Instant::now(),
        };
        for record in folder.records()? {
            findings.take_in(&record?)?;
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
        Replays::carry_over(from, into)?;
        format_1::inherit(from, into)
    }

    /// Takes in a saved record, in place of any earlier one with its key.
    pub fn take_in(&mut self, record: &Record) -> Result<(), Error> {
        let hits = Hit::all_of(record);
        for hit in &hits {
            if !self.notes.contains_key(&hit.key) {
                self.notes.insert(hit.key.clone(), Notes::load(self.folder, &hit.key)?);
            }
        }
        self.cpu_seconds.insert(record.key.clone(), record.tally.cpu_seconds);
        self.hits.insert(record.key.clone(), hits);
        Ok(())
    }

    /// Works on the hits if enough of them are waiting, and then gives every finding so far.
    pub fn catch_up(&mut self) -> Result<Option<Vec<Finding>>, Error> {
        if !self.is_round_due() {
            return Ok(None);
        }
        self.investigate()?;
        self.last_round = Instant::now();
        self.publish().map(Some)
    }

    /// Completes what is left to do, and gives every finding.
    pub fn finish(mut self) -> Result<Vec<Finding>, Error> {
        self.investigate()?;
        self.publish()
    }

    /// A round costs about the same for one hit as for a dozen. Without a baseline the first hits
    /// are news, and rounds double from one hit. With one, most hits are known and can wait.
    fn is_round_due(&self) -> bool {
        let (waiting, done): (Vec<&Hit>, Vec<&Hit>) =
            self.hits().partition(|hit| self.notes[&hit.key].evidence.is_none());
        let enough = match self.options.baseline.is_empty() {
            true if !waiting.iter().any(|hit| self.wants_evidence(hit)) => 1,
            true => done.len().min(FULL_ROUND),
            false => FULL_ROUND,
        };
        let left = self.options.deadline.map(|end| end.saturating_duration_since(Instant::now()));
        let is_late = self.last_round.elapsed() >= left.unwrap_or(LONGEST_WAIT).min(LONGEST_WAIT);
        !waiting.is_empty() && (waiting.len() >= enough || is_late)
    }

    /// In the order of the cases.
    fn hits(&self) -> impl Iterator<Item = &Hit> {
        self.hits.values().flatten()
    }

    fn sorted(&self) -> Vec<Group<'_>> {
        sorting::sort(self.hits(), &self.notes, self.options.baseline, &self.replays, self.doubt())
    }

    fn doubt(&self) -> Doubt {
        if self.options.reduce { Doubt::Reduce } else { Doubt::Accept }
    }
}
