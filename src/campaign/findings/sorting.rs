//! Sorts hits into findings by what was learnt about some of them.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::hits::{self, Hit};
use super::notes::Notes;
use crate::toolchain::Family;
use crate::triage::Analysis;

type Book = BTreeMap<String, Notes>;

/// The hits of one finding.
pub(super) struct Pile<'a> {
    pub hits: Vec<&'a Hit>,
    /// The one whose program stands for all.
    pub shown: &'a Hit,
}

/// What two examined hits must share to be taken for one bug with no reduction of the second.
fn kin(hit: &Hit, found: &Analysis) -> String {
    // Without a culprit only the constructs tell bugs apart; small compilers are quick to reduce.
    let constructs = match (&found.culprit, found.setup.family) {
        (Some(_), _) => &[][..],
        (None, Family::Other) => &found.constructs,
        (None, _) => &found.constructs[..found.constructs.len().min(1)],
    };
    let own = if hit.is_file { &*hit.key } else { "" };
    format!("{} {} {} {constructs:?}{own}", cause(hit, found), hit.theme, found.setup.target)
}

fn cause(hit: &Hit, found: &Analysis) -> String {
    format!("{} {:?} {}", hit.kind, found.part(), found.needs_strict_aliasing)
}

fn examined<'a>(book: &'a Book, hit: &Hit) -> Option<&'a Analysis> {
    book.get(&hit.key)?.examined()
}

/// The hits of a sample to reduce: the first of each kin. With `of_any_union`, also those that
/// could be the first once hits of other shards have pushed earlier ones out of the sample.
pub(super) fn leaders(sample: &[Hit], book: &Book, of_any_union: bool) -> Vec<Hit> {
    let mut reaches: BTreeMap<(String, Option<&str>), u64> = BTreeMap::new();
    let mut leads = |hit: &'_ Hit, group| {
        let Some(found) = examined(book, hit) else { return false };
        let reach = reaches.entry((kin(hit, found), group)).or_default();
        let leads = *reach < hit.reach;
        *reach = if of_any_union { hit.reach.max(*reach) } else { u64::MAX };
        leads
    };
    sample.iter().filter(|hit| leads(hit, of_any_union.then_some(&hit.group))).cloned().collect()
}

/// The findings by id.
pub(super) fn sort<'a>(hits: &[&'a Hit], book: &Book) -> BTreeMap<String, Pile<'a>> {
    let mut sorter = Sorter { book, piles: BTreeMap::new(), votes: BTreeMap::new() };
    let sample: Vec<&Hit> = hits::sample(hits.iter().copied()).collect();
    let mut kins: BTreeMap<String, Vec<&Hit>> = BTreeMap::new();
    for hit in &sample {
        if let Some(found) = examined(book, hit) {
            kins.entry(kin(hit, found)).or_default().push(hit);
        }
    }
    let is_reduced = |kin: &Vec<&Hit>| book[&kin[0].key].finished().is_some();
    let (reduced, unreduced): (Vec<_>, Vec<_>) = kins.into_values().partition(is_reduced);
    let causes: BTreeMap<String, String> =
        reduced.iter().filter_map(|kin| sorter.place_reduced(kin)).collect();
    unreduced.iter().for_each(|kin| sorter.place_unreduced(kin, &causes));
    let mut placed = sample.into_iter().peekable();
    for &hit in hits {
        let is_sampled = placed.next_if(|it| std::ptr::eq(*it, hit)).is_some();
        if !is_sampled || examined(book, hit).is_none() {
            sorter.place_unexamined(hit);
        }
    }
    sorter.piles
}

struct Sorter<'a, 'b> {
    book: &'b Book,
    piles: BTreeMap<String, Pile<'a>>,
    /// For each group, and each theme of a kind, how many examined hits went to each id.
    votes: BTreeMap<String, BTreeMap<String, usize>>,
}

/// The hits that one resembles, the closest first.
fn circles(hit: &Hit) -> [String; 2] {
    [hit.group.clone(), format!("{} {}", hit.kind, hit.theme)]
}

impl<'a> Sorter<'a, '_> {
    /// Adds a hit to a finding. `shown` takes over if its program is further on, or else smaller.
    fn put(&mut self, id: &str, hit: &'a Hit, shown: &'a Hit) {
        let merit = |hit: &Hit| {
            let notes = self.book.get(&hit.key)?;
            let size = notes.best()?.witness.text.len();
            Some((notes.finished().is_some(), Reverse(size), hit.key.clone()))
        };
        let pile = self.piles.entry(id.into()).or_insert(Pile { hits: Vec::new(), shown });
        pile.hits.push(hit);
        if merit(shown) > merit(pile.shown) {
            pile.shown = shown;
        }
        for circle in circles(hit) {
            *self.votes.entry(circle).or_default().entry(id.into()).or_default() += 1;
        }
    }

    /// Gives the cause as it was before reduction, with the id, if the cause has a culprit.
    fn place_reduced(&mut self, kin: &[&'a Hit]) -> Option<(String, String)> {
        let (leader, notes) = (kin[0], &self.book[&kin[0].key]);
        let id = notes.finished()?.id();
        kin.iter().for_each(|hit| self.put(&id, hit, leader));
        let found = notes.examined().filter(|found| found.culprit.is_some())?;
        Some((cause(leader, found), id))
    }

    /// An unreduced program has constructs that do not matter, so its own id is the last choice.
    fn place_unreduced(&mut self, kin: &[&'a Hit], causes: &BTreeMap<String, String>) {
        let (leader, notes) = (kin[0], &self.book[&kin[0].key]);
        let Some((found, best)) = notes.examined().zip(notes.best()) else { return };
        let id = causes.get(&cause(leader, found)).cloned().unwrap_or_else(|| best.id());
        kin.iter().for_each(|hit| self.put(&id, hit, hit));
    }

    /// The hit goes where most of its closest circle went.
    fn place_unexamined(&mut self, hit: &'a Hit) {
        let votes = circles(hit).into_iter().find_map(|circle| self.votes.get(&circle));
        let most = votes.and_then(|votes| votes.iter().max_by_key(|(_, count)| **count));
        let id = most.map_or(&hit.provisional_id, |(id, _)| id).clone();
        self.piles.entry(id).or_insert(Pile { hits: Vec::new(), shown: hit }).hits.push(hit);
    }
}
