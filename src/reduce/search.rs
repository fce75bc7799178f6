//! Finds out which edits keep the failure, with as few compiler starts as it can.
//!
//! Edits are tried in groups. The oracle first thins a group to the edits that leave the program
//! defined. All groups of a wave start from the same program, so they run in parallel and the
//! result does not depend on the number of threads. The groups that keep the failure are then
//! applied together; the others are split for the next wave.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::candidate::{Candidate, Gate};
use super::change;
use super::edits::{Edit, Edits};
use super::stages::{Check, Stage};
use super::{Size, Test};
use crate::program::{Program, sweep};

/// A compiler takes about as long to start as to compile this much text.
const FILE_BYTES: usize = 12_000;
/// How much text a group is split into.
const SPLIT_BYTES: usize = 8_000;
/// The most candidates in one file.
const FILE_CANDIDATES: usize = 40;

type Group<'a> = Vec<&'a Edit>;

/// A program with some edits applied. Its tree keeps the stamps, and so can take more.
#[derive(Clone)]
struct Draft {
    tree: Program,
    size: Size,
}

/// What the oracle left of a group.
struct Trial<'a> {
    kept: Group<'a>,
    /// Refused, or without effect beside those that were kept.
    rest: Group<'a>,
    draft: Draft,
    candidate: Candidate,
}

pub(super) struct Search<'a, T> {
    pub gate: Gate,
    pub best: Candidate,
    test: &'a T,
    /// For each text that a compiler has seen, whether it failed.
    tried: FxHashMap<String, bool>,
    /// Whether the failure also shows in a file that several programs share.
    screens: bool,
    /// Whether every edit takes with it what it leaves unused.
    sweeps: bool,
}

impl<'a, T: Test> Search<'a, T> {
    pub fn new(gate: Gate, best: Candidate, test: &'a T) -> Self {
        Search { gate, best, test, tried: FxHashMap::default(), screens: true, sweeps: false }
    }

    /// Makes one change, whatever it does to the size, if the program stays defined and fails.
    pub fn offer(&mut self, change: fn(&mut Program)) -> Result<(), T::Error> {
        let mut program = self.best.program.clone();
        change(&mut program);
        if let Some(candidate) = self.gate.admit(program.to_string(), &program)
            && candidate.text != self.best.text
        {
            self.accept(candidate)?;
        }
        Ok(())
    }

    /// Tries every edit of a stage, and says whether the program got smaller.
    pub fn run(&mut self, stage: &Stage) -> Result<bool, T::Error> {
        let before = self.best.size;
        self.offer(sweep::sweep)?;
        self.screens = true;
        self.sweeps = sweep::unused(&self.best.program).is_empty();

        let mut base = Draft { tree: self.best.program.clone(), size: self.best.size };
        change::stamp(&mut base.tree);
        let mut edits = Edits::default();
        stage.propose(&base.tree, &self.gate, &mut edits);
        let mut groups = self.split(edits.0.iter().collect());
        while !groups.is_empty() {
            groups = self.wave(&mut base, groups, stage.check)?;
        }
        Ok(self.best.size < before)
    }

    fn split<'e>(&self, group: Group<'e>) -> Vec<Group<'e>> {
        let parts = (SPLIT_BYTES / self.best.text.len()).max(2);
        group.chunks(group.len().div_ceil(parts).max(1)).map(<[_]>::to_vec).collect()
    }

    /// Tries each group on `base`, applies the good ones, and returns the next wave.
    fn wave<'e>(
        &mut self,
        base: &mut Draft,
        groups: Vec<Group<'e>>,
        check: Check,
    ) -> Result<Vec<Group<'e>>, T::Error> {
        let trial =
            |group: &Group<'e>| self.test.proceed().map(|()| self.trial(base, group, check));
        let trials: Vec<_> = groups.par_iter().map(trial).collect::<Result<_, _>>()?;
        self.screen(trials.iter().flatten().map(|trial| &trial.candidate).collect())?;
        let (mut winners, mut losers) = (Vec::new(), Vec::new());
        for (group, trial) in groups.into_iter().zip(trials) {
            match trial {
                Some(trial) if self.tried.get(&trial.candidate.text) != Some(&false) => {
                    winners.push((trial.candidate.size, trial.kept, trial.rest));
                }
                Some(trial) if trial.kept.len() > 1 => losers.push(group),
                Some(trial) => losers.push(trial.rest),
                None => {}
            }
        }
        // Where two groups exclude each other, the one that gains more should prevail.
        winners.sort_by_key(|(size, ..)| size.tokens);
        let (_, kept, rest): (Vec<_>, Vec<_>, Vec<_>) = winners.into_iter().collect();
        self.merge(base, &kept, check, &mut losers)?;
        let split = losers.into_iter().flat_map(|group| self.split(group));
        Ok(split.chain(rest.into_iter().filter(|group| !group.is_empty())).collect())
    }

    /// Applies as many of the groups as go together.
    fn merge<'e>(
        &mut self,
        base: &mut Draft,
        groups: &[Group<'e>],
        check: Check,
        losers: &mut Vec<Group<'e>>,
    ) -> Result<(), T::Error> {
        let Some(trial) = self.trial(base, &groups.concat(), check) else { return Ok(()) };
        if self.accept(trial.candidate)? {
            *base = trial.draft;
        } else if groups.len() > 1 {
            let (first, second) = groups.split_at(groups.len() / 2);
            self.merge(base, first, check, losers)?;
            self.merge(base, second, check, losers)?;
        } else if trial.kept.len() > 1 {
            losers.push(trial.kept);
        }
        Ok(())
    }

    /// Makes the candidate the best if it fails in a file of its own.
    fn accept(&mut self, candidate: Candidate) -> Result<bool, T::Error> {
        let fails = match self.tried.get(&candidate.text) {
            Some(&known) => known,
            None => self.test.fails(&candidate)?,
        };
        self.tried.insert(candidate.text.clone(), fails);
        if fails {
            self.test.improved(&candidate)?;
            self.best = candidate;
        }
        Ok(fails)
    }

    /// Records which candidates do not fail. Shared files only ever clear a candidate.
    fn screen(&mut self, mut candidates: Vec<&Candidate>) -> Result<(), T::Error> {
        let mut seen = FxHashSet::default();
        candidates.retain(|it| !self.tried.contains_key(&it.text) && seen.insert(&it.text));
        let bytes: usize = candidates.iter().map(|candidate| candidate.text.len()).sum();
        let files = bytes.div_ceil(FILE_BYTES).max(candidates.len().div_ceil(FILE_CANDIDATES));
        if candidates.len() >= 3 * files.max(1) && self.screens {
            let screen = |file: &[&Candidate]| self.test.screen(&[file, &[&self.best]].concat());
            let files = candidates.par_chunks(candidates.len().div_ceil(files));
            let results: Vec<_> = files.map(screen).collect::<Result<_, _>>()?;
            let results: Vec<Vec<bool>> =
                results.into_iter().map(Option::unwrap_or_default).collect();
            // The best program ends each file. If it passes there, the file tells nothing.
            self.screens = results.iter().all(|file| file.last() == Some(&true));
            if self.screens {
                let results = results.iter().flat_map(|file| &file[..file.len() - 1]);
                let cleared = candidates.iter().zip(results).filter(|(_, fails)| !**fails);
                self.tried.extend(cleared.map(|(candidate, _)| (candidate.text.clone(), false)));
                return Ok(());
            }
        }
        let alone = |it: &&Candidate| Ok((it.text.clone(), self.test.fails(it)?));
        let results: Vec<_> = candidates.par_iter().map(alone).collect::<Result<_, _>>()?;
        self.tried.extend(results);
        Ok(())
    }

    fn trial<'e>(&self, base: &Draft, group: &[&'e Edit], check: Check) -> Option<Trial<'e>> {
        let (mut draft, mut kept, mut rest) = (base.clone(), Group::new(), Group::new());
        let mut admitted = None;
        let mut pending = vec![group];
        while let Some(edits) = pending.pop() {
            let (next, text) = self.apply(&draft, edits);
            let is_changed = next.size != draft.size;
            let is_good = next.size < draft.size
                && match check {
                    Check::Parse => {
                        let candidate = self.gate.admit(text, &next.tree);
                        candidate.map(|candidate| admitted = Some(candidate)).is_some()
                    }
                    Check::Run => self.gate.outcome(&next.tree).is_some(),
                    Check::SameOutput => {
                        self.gate.outcome(&next.tree).as_ref() == Some(&self.best.expected)
                    }
                };
            if is_good {
                draft = next;
                kept.extend(edits);
            } else if edits.len() > 1 && is_changed {
                let (first, second) = edits.split_at(edits.len() / 2);
                pending.extend([second, first]);
            } else {
                rest.extend(edits);
            }
        }
        if kept.is_empty() {
            return None;
        }
        let candidate =
            admitted.or_else(|| self.gate.admit(draft.tree.to_string(), &draft.tree))?;
        Some(Trial { kept, rest, draft, candidate })
    }

    fn apply(&self, draft: &Draft, edits: &[&Edit]) -> (Draft, String) {
        let mut tree = draft.tree.clone();
        edits.iter().for_each(|edit| edit(&mut tree));
        if self.sweeps {
            sweep::sweep(&mut tree);
        }
        let text = tree.to_string();
        (Draft { tree, size: Size::of(&text) }, text)
    }
}
