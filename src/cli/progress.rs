//! The progress line of a campaign. Off a terminal, it is written out once a minute.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use indicatif::{FormattedDuration, ProgressBar, ProgressFinish, ProgressStyle};

use super::output;
use super::summary::counted;
use crate::campaign::Progress;
use crate::campaign::findings::Finding;
use crate::triage::markdown::tame;

pub(super) struct Line {
    bar: ProgressBar,
    mismatches: AtomicU64,
    announced: Mutex<BTreeSet<String>>,
    /// Dropping it ends the thread that writes the line out.
    _alive: Sender<()>,
}

fn style(total: &str) -> ProgressStyle {
    let template = ["{spinner} {elapsed_precise}  {human_pos}", total, " cases{wide_msg}"].concat();
    ProgressStyle::with_template(&template).expect("the template is valid")
}

fn log(bar: &ProgressBar, ended: &Receiver<()>) {
    while ended.recv_timeout(Duration::from_secs(60)) == Err(RecvTimeoutError::Timeout) {
        output::note(format_args!("{}  {}", FormattedDuration(bar.elapsed()), status(bar)));
    }
}

fn status(bar: &ProgressBar) -> String {
    let is_triaging = bar.length() == Some(bar.position());
    let stage = if is_triaging { "; working on the findings" } else { "" };
    format!("{}{}{stage}", counted(bar.position(), "case"), bar.message())
}

impl Line {
    /// Dropping the line clears it.
    pub fn new() -> Line {
        let bar = ProgressBar::no_length().with_finish(ProgressFinish::AndClear);
        bar.set_style(style(""));
        let (_alive, ended) = mpsc::channel();
        if bar.is_hidden() {
            let bar = bar.clone();
            // A log without these lines is no reason not to run.
            let _ = std::thread::Builder::new().spawn(move || log(&bar, &ended));
        } else {
            bar.enable_steady_tick(Duration::from_millis(200));
        }
        Line { bar, mismatches: AtomicU64::new(0), announced: Mutex::default(), _alive }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_log_tells_fuzzing_from_the_work_on_findings() {
        let line = Line::new();
        line.expect(10);
        line.advance(8, 1);
        assert_eq!(status(&line.bar), "8 cases, 1 mismatch");
        line.advance(2, 2);
        assert_eq!(status(&line.bar), "10 cases, 3 mismatches; working on the findings");
    }
}
