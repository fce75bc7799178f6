//! Sorts hits into groups that each show one bug. It runs no compiler.

use std::collections::BTreeMap;

use super::hit::{Hit, Key};
use super::notes::Notes;
use crate::campaign::baseline::{Baseline, Entry, Replays};
use crate::triage::{Bug, Doubt, Evidence, likeliest};

/// The hits of one finding.
pub(super) struct Group<'a> {
    pub basis: Basis<'a>,
    /// The evidence that the hits have added to that of the entry, if there is one.
    pub learnt: Bug,
    /// Never empty. The first stands for all.
    pub hits: Vec<&'a Hit>,
}

/// What holds a group together.
#[derive(Clone, Copy)]
pub(super) enum Basis<'a> {
    /// It is the bug of a baseline's entry.
    Known(&'a Entry),
    /// Its first hit has been reduced.
    Reduced,
    /// Its first hit has evidence that nothing explains, and is yet to be reduced.
    Unreduced,
    /// Its hits have no evidence, and share this name.
    Untriaged(&'a str),
    /// The same, where the name is the id that an earlier release gave.
    Inherited(&'a str),
}

/// A group, with all the evidence that a further hit is compared with.
struct Open<'a> {
    group: Group<'a>,
    bug: Bug,
}

impl<'a> Open<'a> {
    fn new(basis: Basis<'a>, bug: Bug) -> Open<'a> {
        Open { group: Group { basis, learnt: Bug::default(), hits: Vec::new() }, bug }
    }

    fn learn(&mut self, evidence: &Evidence) {
        self.bug.learn(evidence);
        self.group.learnt.learn(evidence);
    }
}

/// The index of the group that has this evidence of a hit. An entry of the baseline counts only if
/// the hit's compiler gets the entry's own program wrong.
fn home(
    groups: &[Open],
    hit: &Hit,
    evidence: &Evidence,
    replays: &Replays,
    doubt: Doubt,
) -> Option<usize> {
    likeliest(groups, |open| match open.group.basis {
        Basis::Known(entry) if !replays.fails(entry, &hit.accused) => None,
        _ => open.bug.likeness(evidence, doubt),
    })
}

fn begin<'a>(groups: &mut Vec<Open<'a>>, basis: Basis<'a>) -> usize {
    groups.push(Open::new(basis, Bug::default()));
    groups.len() - 1
}

/// A hit is compared only with the baseline and with the hits before it. So a reduction that was
/// made while earlier hits were still missing, and turns out not to be needed, changes nothing.
pub(super) fn sort<'a>(
    hits: impl Iterator<Item = &'a Hit>,
    notes: &'a BTreeMap<Key, Notes>,
    baseline: &'a Baseline,
    replays: &Replays,
    doubt: Doubt,
) -> Vec<Group<'a>> {
    let known = |entry| Open::new(Basis::Known(entry), replays.bug(entry));
    let mut settled: Vec<Open> = baseline.entries.iter().map(known).collect();
    let mut unreduced: Vec<Open> = Vec::new();
    let mut named: BTreeMap<&str, Group> = BTreeMap::new();
    for hit in hits {
        let notes = &notes[&hit.key];
        let Some(found) = &notes.evidence else {
            let (name, basis) = match &notes.inherited {
                Some(id) => (id, Basis::Inherited(id)),
                None => (&hit.untriaged_name, Basis::Untriaged(&hit.untriaged_name)),
            };
            named.entry(name).or_insert(Open::new(basis, Bug::default()).group).hits.push(hit);
            continue;
        };
        let reduced = notes.finished().and_then(|it| it.evidence.as_ref());
        let doubt = if reduced.is_some() { Doubt::Reduce } else { doubt };
        if let Some(index) = home(&settled, hit, found, replays, doubt) {
            settled[index].group.hits.push(hit);
        } else if let Some(reduced) = reduced {
            // If the program could not be reduced, there is no more to find out.
            let index = home(&settled, hit, reduced, replays, Doubt::Accept);
            let index = index.unwrap_or_else(|| begin(&mut settled, Basis::Reduced));
            [reduced, found].into_iter().for_each(|evidence| settled[index].learn(evidence));
            settled[index].group.hits.push(hit);
        } else {
            let index = home(&unreduced, hit, found, replays, Doubt::Accept).unwrap_or_else(|| {
                let index = begin(&mut unreduced, Basis::Unreduced);
                unreduced[index].learn(found);
                index
            });
            unreduced[index].group.hits.push(hit);
        }
    }
    for group in named.values_mut() {
        // An earlier release showed the smallest of the programs that it had reduced.
        let size =
            |hit: &Hit| notes[&hit.key].best().map(|it| (!it.is_reduced, it.witness.text.len()));
        group.hits.sort_by_key(|hit| size(hit).unwrap_or((true, usize::MAX)));
    }
    let groups = settled.into_iter().chain(unreduced).map(|open| open.group);
    groups.chain(named.into_values()).filter(|group| !group.hits.is_empty()).collect()
}
