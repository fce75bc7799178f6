//! Joins campaigns or shards: the union of their records. It runs no compiler.

use std::path::{Path, PathBuf};

use super::findings::{Findings, Options};
use super::{Baseline, Error, FORMAT, Folder, Manifest, Record, Shard, Summary, summary};

/// Adds the records of `inputs` to `out`. A batch that several hold counts once.
pub(crate) fn merge(inputs: &[PathBuf], out: &Path, baseline: &Baseline) -> Result<Summary, Error> {
    let inputs = inputs.iter().map(|path| Folder::read(path)).collect::<Result<Vec<_>, _>>()?;
    let plans = inputs.iter().flat_map(|input| input.manifest.plans.clone()).collect();
    let manifest = Manifest { format: FORMAT, plans, shard: Shard::WHOLE, merged: true };
    let out = Folder::claim(Some(out), &manifest)?;
    for input in &inputs {
        input.records()?.try_for_each(|record| add(record?, &out))?;
        Findings::carry_over(input, &out)?;
    }
    let options = Options { configs: &[], baseline, reduce: false, deadline: None };
    let mut summary = Summary::of(&out, Findings::open(&out, options)?.finish()?)?;
    for folder in inputs.iter().chain([&out]) {
        let earlier: Summary = folder.read_json(summary::FILE)?.unwrap_or_default();
        summary.fixed.extend(earlier.fixed);
        summary.skipped.extend(earlier.skipped);
        summary.absent.extend(earlier.absent);
    }
    summary.fixed.sort();
    summary.fixed.dedup();
    summary.skipped.sort_by(|one, other| one.path.cmp(&other.path));
    summary.skipped.dedup_by(|one, other| one.path == other.path);
    summary.settle_fixed();
    summary.save(&out)?;
    Ok(summary)
}

/// Keeps the fuller of two records of one batch, with the mismatches of both: two runs of `test`
/// share a key if their files have the same paths.
fn add(mut record: Record, out: &Folder) -> Result<(), Error> {
    // A run that ended early may have tested only the start of a batch.
    let extent = |record: &Record| (record.tally.cases, record.mismatches.len());
    match out.record(&record.key)? {
        Some(mut held) if extent(&held) >= extent(&record) => {
            return if held.adopt(record.mismatches) { out.save(&held) } else { Ok(()) };
        }
        held => record.adopt(held.unwrap_or_default().mismatches),
    };
    out.save(&record)
}
