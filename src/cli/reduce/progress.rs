//! The line that shows how a reduction is getting on.

use std::time::{Duration, Instant};

use indicatif::ProgressBar;

use crate::reduce::Size;

pub(super) struct Line {
    bar: ProgressBar,
    test: String,
    tokens: usize,
    start: Instant,
}

impl Line {
    /// For the reduction of `original` with a compiler or a script.
    pub fn new(test: &str, original: &str) -> Line {
        let (bar, tokens) = (ProgressBar::new_spinner(), Size::of(original).tokens);
        Line { bar, test: test.into(), tokens, start: Instant::now() }
    }

    pub fn show(&self, best: &str) {
        let (lines, tokens, time) =
            (best.lines().count(), Size::of(best).tokens, self.start.elapsed());
        let rate = self.tokens.saturating_sub(tokens) as f64 / time.as_secs_f64().max(1.0);
        let time = humantime::format_duration(Duration::from_secs(time.as_secs()));
        self.bar.set_message(format!(
            "reducing with {}: {lines} lines, {tokens} of {} tokens, {rate:.0} fewer each second, {time}",
            self.test, self.tokens
        ));
    }
}

impl Drop for Line {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
