//! The progress line of a campaign. Off a terminal, only findings are announced.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::output;
use super::summary::counted;
use crate::campaign::Progress;
use crate::campaign::findings::Finding;
use crate::triage::markdown::tame;

pub(super) struct Line {
    bar: ProgressBar,
    mismatches: AtomicU64,
    announced: Mutex<BTreeSet<String>>,
}

fn style(total: &str) -> ProgressStyle {
    let template = ["{spinner} {elapsed_precise}  {human_pos}", total, " cases{wide_msg}"].concat();
    ProgressStyle::with_template(&template).expect("the template is valid")
}

impl Line {
    /// Dropping the line clears it.
    pub fn new() -> Line {
        let bar = ProgressBar::no_length().with_finish(ProgressFinish::AndClear);
        bar.set_style(style(""));
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(200));
        }
        Line { bar, mismatches: AtomicU64::new(0), announced: Mutex::default() }
    }
}

impl Progress for Line {
    fn expect(&self, cases: u64) {
        self.bar.set_length(cases);
        self.bar.set_style(style(" of {human_len}"));
    }

    fn advance(&self, cases: u64, mismatches: u64) {
        let total = self.mismatches.fetch_add(mismatches, Ordering::Relaxed) + mismatches;
        self.bar.inc(cases);
        self.bar.set_message(format!(", {}", counted(total, "mismatch")));
    }

    fn found(&self, finding: &Finding) {
        let Finding { id, kind, compiler, source, .. } = finding;
        let mut announced = self.announced.lock().unwrap_or_else(PoisonError::into_inner);
        if !finding.known && announced.insert(id.clone()) {
            let line = format!("found {id}: {kind} with {compiler}, in {}", source.display());
            self.bar.suspend(|| output::note(tame(&line)));
        }
    }
}
