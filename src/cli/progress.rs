//! The progress line of a campaign. Off a terminal, it is written out once a minute.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use indicatif::{
    FormattedDuration, HumanCount, HumanDuration, ProgressBar, ProgressFinish, ProgressState,
    ProgressStyle,
};

use super::output;
use super::summary::counted;
use crate::campaign::Progress;
use crate::campaign::findings::Finding;
use crate::triage::markdown::tame;

/// What the line says.
#[derive(Default)]
struct Status {
    /// The limits of the run.
    time: Option<Duration>,
    expected: Option<u64>,
    cases: u64,
    /// The cases of earlier runs, which do not count towards the rate.
    resumed: u64,
    mismatches: u64,
    new_findings: u64,
    announced: BTreeSet<String>,
}

impl Status {
    fn line(&self, elapsed: Duration) -> String {
        let of = self.expected.map(|all| format!(" of {}", HumanCount(all))).unwrap_or_default();
        let mut line =
            format!("{}  {}{of}", FormattedDuration(elapsed), counted(self.cases, "case"));
        let rate = (self.cases - self.resumed) as f64 / elapsed.as_secs_f64();
        if self.expected.is_some_and(|all| self.cases >= all) {
            line += ", working on the findings";
        } else {
            line.extend(rate.is_normal().then(|| format!(", {rate:.1}/s")));
            let by_cases = self.expected.map(|all| (all - self.cases) as f64 / rate);
            let by_cases = by_cases.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
            let left = by_cases.into_iter().chain(self.time.map(|it| it.saturating_sub(elapsed)));
            line.extend(left.min().map(|left| format!(", {:#} left", HumanDuration(left))));
        }
        let mismatches = counted(self.mismatches, "mismatch");
        format!("{line}; {mismatches}, {}", counted(self.new_findings, "new finding"))
    }
}

#[derive(Clone)]
struct Shared(Arc<Mutex<Status>>);

impl Shared {
    fn lock(&self) -> MutexGuard<'_, Status> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub(super) struct Line {
    bar: ProgressBar,
    status: Shared,
    /// Dropping it ends the thread that writes the line out.
    _alive: Sender<()>,
}

fn log(bar: &ProgressBar, status: &Shared, ended: &Receiver<()>) {
    while ended.recv_timeout(Duration::from_secs(60)) == Err(RecvTimeoutError::Timeout) {
        let elapsed = bar.elapsed();
        output::note(status.lock().line(elapsed));
    }
}

impl Line {
    /// The line of a run that ends after `time`. Dropping it clears it.
    pub fn new(time: Option<Duration>) -> Line {
        let status = Shared(Arc::new(Mutex::new(Status { time, ..Status::default() })));
        let bar = ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear);
        let ((_alive, ended), shown) = (mpsc::channel(), status.clone());
        if bar.is_hidden() {
            let bar = bar.clone();
            // A log without these lines is no reason not to run.
            let _ = std::thread::Builder::new().spawn(move || log(&bar, &shown, &ended));
        } else {
            let write = move |state: &ProgressState, line: &mut dyn Write| {
                let _ = line.write_str(&shown.lock().line(state.elapsed()));
            };
            let style = ProgressStyle::with_template("{spinner} {status}");
            bar.set_style(style.expect("the template is valid").with_key("status", write));
            bar.enable_steady_tick(Duration::from_millis(200));
        }
        Line { bar, status, _alive }
    }
}

impl Progress for Line {
    fn expect(&self, cases: u64) {
        self.status.lock().expected = Some(cases);
    }

    fn resume(&self, cases: u64, mismatches: u64) {
        self.advance(cases, mismatches);
        self.status.lock().resumed += cases;
    }

    fn advance(&self, cases: u64, mismatches: u64) {
        let mut status = self.status.lock();
        status.cases += cases;
        status.mismatches += mismatches;
    }

    fn found(&self, findings: &[Finding]) {
        self.status.lock().new_findings = findings.iter().filter(|it| it.is_new()).count() as u64;
        for Finding { id, kind, compiler, source, known, facts, .. } in findings {
            if !known && self.status.lock().announced.insert(id.clone()) {
                let upstream = facts.upstream.as_ref().map(|it| format!(" (known upstream: {it})"));
                let (source, upstream) = (source.display(), upstream.unwrap_or_default());
                let line = format!("found {id}: {kind} with {compiler}, in {source}{upstream}");
                self.bar.suspend(|| output::note(tame(&line)));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_line_has_the_rate_of_this_run_and_the_nearer_end() {
        let mut status =
            Status { expected: Some(1000), cases: 400, resumed: 200, ..Status::default() };
        let line = |status: &Status| status.line(Duration::from_secs(100));
        let rest = "; 0 mismatches, 0 new findings";
        assert_eq!(line(&status), format!("00:01:40  400 cases of 1,000, 2.0/s, 5m left{rest}"));
        status.time = Some(Duration::from_secs(130));
        assert_eq!(line(&status), format!("00:01:40  400 cases of 1,000, 2.0/s, 30s left{rest}"));
        status.cases = 1000;
        assert!(line(&status).contains("working on the findings"));
        assert_eq!(line(&Status::default()), format!("00:01:40  0 cases{rest}"));
    }
}
