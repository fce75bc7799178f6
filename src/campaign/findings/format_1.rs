//! Findings of format 1 have no evidence. Until a compiler has given their hits some, each hit
//! stays in the finding that it was put in.

use std::fs;

use super::hit::Hit;
use super::notes::Notes;
use super::publish::FINDINGS;
use crate::campaign::{Error, Folder};
use crate::triage::{self, Dossier, Sign};

/// Notes in `into` which of the old findings of `from` each of its hits belongs to.
pub(super) fn inherit(from: &Folder, into: &Folder) -> Result<(), Error> {
    let folders = fs::read_dir(from.path().join(FINDINGS)).into_iter().flatten().flatten();
    let dossiers = folders.filter_map(|folder| Dossier::read(&folder.path()).ok());
    let mut old: Vec<Dossier> = dossiers.filter(|dossier| dossier.format == 1).collect();
    old.sort_by(|one, other| one.id.cmp(&other.id));
    if old.is_empty() {
        return Ok(());
    }
    for record in from.records()? {
        let record = record?;
        for hit in
            Hit::all_of(&record).iter().filter(|_| record.formalin != env!("CARGO_PKG_VERSION"))
        {
            let notes = Notes::load(into, &hit.key)?;
            if let Some(dossier) = finding_of(hit, &old).filter(|_| notes.inherited.is_none()) {
                let id = Some(triage::slug(&[&dossier.id]));
                notes.with(|notes| notes.inherited = id).save(into, &hit.key)?;
            }
        }
    }
    Ok(())
}

/// A finding lists only its first cases. Any other went to the largest finding of its profile.
fn finding_of<'a>(hit: &Hit, old: &'a [Dossier]) -> Option<&'a Dossier> {
    let is_alike = |it: &&Dossier| {
        let sign = Sign::of(&it.analysis.accused, &it.analysis.witness);
        // Reduction may have ended a dispute.
        Sign { disputed: hit.sign.disputed, ..sign } == hit.sign
    };
    old.iter().filter(is_alike).max_by_key(|it| {
        let is_for_target = it.analysis.accused.target == hit.accused.target;
        let has_more = it.count > it.cases.len() as u64;
        (
            it.cases.contains(&hit.case),
            is_for_target,
            has_more,
            it.origin.profile == hit.profile,
            it.count,
        )
    })
}
