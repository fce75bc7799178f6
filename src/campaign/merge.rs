//! Joins campaigns or shards: the union of their records. It runs no compiler.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::findings::{Findings, Options};
use super::{Baseline, Error, FORMAT, Folder, Manifest, Record, Shard, Summary};

/// Adds the records of `inputs` to `out`. A batch that several hold counts once.
pub(crate) fn merge(inputs: &[PathBuf], out: &Path, baseline: &Baseline) -> Result<Summary, Error> {
    let inputs = inputs.iter().map(|path| Folder::read(path)).collect::<Result<Vec<_>, _>>()?;
    let plans = inputs.iter().flat_map(|input| input.manifest.plans.clone()).collect();
    let manifest = Manifest { format: FORMAT, plans, shard: Shard::WHOLE, merged: true };
    let out = Folder::claim(Some(out), &manifest)?;
    let (mut fixed, mut skipped, mut absent) = (Vec::new(), Vec::new(), BTreeSet::new());
    for input in &inputs {
        // A run that ended early may have tested only the start of a batch.
        let extent = |record: &Record| (record.tally.cases, record.mismatches.len());
        for record in input.records()? {
            let mut record = record?;
            if let Some(mut held) = out.record(&record.key)? {
                if extent(&held) >= extent(&record) {
                    std::mem::swap(&mut held, &mut record);
                }
                // Two runs of `test` share a key if their files have the same paths.
                record.adopt(held.mismatches);
            }
            out.save(&record)?;
        }
        Findings::carry_over(input, &out)?;
        if let Some(summary) = input.read_json::<Summary>(super::summary::FILE)? {
            fixed.extend(summary.fixed);
            skipped.extend(summary.skipped);
            absent.extend(summary.absent);
        }
    }
    let mut summary = Summary::of(&out, Findings::open(&out, Options::default())?.finish()?)?;
    baseline.mark(&mut summary.findings);
    fixed.retain(|id| summary.findings.iter().all(|finding| finding.id != *id));
    fixed.sort();
    fixed.dedup();
    skipped.sort_by(|one, other| one.path.cmp(&other.path));
    skipped.dedup_by(|one, other| one.path == other.path);
    (summary.fixed, summary.skipped, summary.absent) = (fixed, skipped, absent);
    summary.save(&out)?;
    Ok(summary)
}
