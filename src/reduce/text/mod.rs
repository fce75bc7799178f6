//! Reduces the text itself, for what the typed reducer cannot take: C that the front end does not
//! read, a fault that a reprint loses, or a test that is the user's own script.
//!
//! Whenever the front end can read what is left, the typed edits have a turn too.

mod edits;
mod interest;
mod outline;
mod passes;
mod tokens;

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::candidate::Gate;
use super::compiled::Stop;
use super::{Candidate, Error, Size, Test};
use crate::model::Rules;
use crate::process;
use crate::program::Program;
use crate::toolchain::{Config, Expected, Fault};
pub(crate) use interest::{Interest, Script};
use tokens::Tokens;

/// The typed edits copy the whole program for each trial, so they wait until it is this small.
const TYPED_TOKENS: usize = 20_000;

/// One reduction of a text, ready to run.
pub(crate) struct TextReduction<'a> {
    pub interest: &'a Interest,
    /// The front end, with the user's options.
    pub read: &'a (dyn Fn(&str) -> Option<Program> + Sync),
    /// The rules that define the input, if any do. Every step then stays defined.
    pub guard: Option<Rules>,
    /// A compiler that can expand includes and macros.
    pub preprocessor: Option<&'a Config>,
    pub keeps_names: bool,
    pub until: Option<Instant>,
    /// Is given each new best text.
    pub save: &'a (dyn Fn(&str) -> io::Result<()> + Sync),
}

/// What the reduction of a text came to.
pub(crate) struct ReducedText {
    pub text: String,
    /// What it should do, if the oracle guarded it, and what the compiler does instead.
    pub expected: Expected,
    pub fault: Option<Fault>,
    pub tests: usize,
    pub is_cut_short: bool,
}

/// Fewer tokens come first, and then fewer comments.
type Measure = (Size, usize);

fn measure(text: &str) -> Measure {
    (Size::of(text), text.bytes().filter(|byte| !byte.is_ascii_whitespace()).count())
}

struct State {
    /// What the passes work on.
    text: Arc<str>,
    measure: Measure,
    /// What is on disk. It is smaller than `text` for a while after includes have been expanded.
    saved: (Arc<str>, Measure),
    /// The answer for each text that has been tested, by its hash.
    tried: FxHashMap<u64, bool>,
    tests: usize,
}

/// What the passes on the text and the typed edits share while they take turns.
struct Turns<'a> {
    reduction: &'a TextReduction<'a>,
    /// The oracle, if it guards the steps.
    gate: Option<Gate>,
    state: Mutex<State>,
}

impl TextReduction<'_> {
    /// Reduces a text that is interesting.
    pub fn run(&self, text: &str) -> Result<ReducedText, Error> {
        let program = self.guard.and_then(|rules| Some(((self.read)(text)?, rules)));
        let gate = program
            .and_then(|(program, rules)| Gate::around(&program, Some(rules)).ok())
            .map(|it| it.0);
        let (text, measure) = (Arc::<str>::from(text), measure(text));
        let saved = (text.clone(), measure);
        let state = State { text, measure, saved, tried: FxHashMap::default(), tests: 0 };
        let turns = Turns { reduction: self, gate, state: Mutex::new(state) };
        (self.save)(&turns.text()).map_err(Error::Save)?;
        let is_cut_short = match turns.reduce() {
            Err(Stop::Failed(error)) => return Err(error),
            ended => ended.is_err(),
        };
        let text = turns.state().saved.0.to_string();
        let tests = turns.state().tests;
        let judged = turns.judge(&text);
        let fault =
            crate::toolchain::unless_interrupted(self.interest.fault(&text, judged.as_ref()))?;
        let expected = judged.map(|it| Expected::from(&it.expected)).unwrap_or_default();
        Ok(ReducedText { text, expected, fault: fault.flatten(), tests, is_cut_short })
    }
}

impl Turns<'_> {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn text(&self) -> Arc<str> {
        self.state().text.clone()
    }

    fn size(&self) -> Measure {
        self.state().measure
    }

    fn is_best(&self, text: &str) -> bool {
        *self.text() == *text
    }

    fn reduce(&self) -> Result<(), Stop> {
        self.coarse()?;
        let has_headers = self
            .text()
            .lines()
            .any(|line| line.trim_start().starts_with('#') && line.contains("include"));
        // A file that stands alone is worth more tokens, but a defined one may keep standard headers.
        let must_stand_alone = self.expand()? && has_headers && self.gate.is_none();
        loop {
            self.coarse()?;
            if !self.typed_turn()? && !self.fine()? {
                break;
            }
        }
        let saved = self.state().saved.clone();
        match must_stand_alone {
            true => self.keep()?,
            false => self.adopt(&saved.0),
        }
        if !self.reduction.keeps_names {
            self.rename()?;
        }
        let tidy = Tokens::of(&self.text()).tidy();
        if self.holds(&tidy)? {
            self.adopt(&tidy);
            self.keep()?;
        }
        Ok(())
    }

    /// Goes on with the preprocessed text, if there are directives and that is still interesting.
    fn expand(&self) -> Result<bool, Stop> {
        let text = self.text();
        let has_directives = Tokens::of(&text).list.iter().any(|token| token.is_directive());
        let Some(preprocessor) = self.reduction.preprocessor.filter(|_| has_directives) else {
            return Ok(false);
        };
        let Some(expanded) = preprocessor.preprocess(&text)? else { return Ok(false) };
        let holds = self.holds(&expanded)?;
        if holds {
            self.adopt(&expanded);
        }
        Ok(holds)
    }

    /// Lets the typed edits work on the text, if it can be read. Says whether that gained.
    fn typed_turn(&self) -> Result<bool, Stop> {
        let (before, text) = (self.size(), self.text());
        let program =
            (before.0.tokens <= TYPED_TOKENS).then(|| (self.reduction.read)(&text)).flatten();
        if let Some(program) = program {
            // A reprint that is not interesting is no error here.
            let _ = super::reduce(&program, self.reduction.guard, true, self)?;
        }
        Ok(self.size() < before)
    }

    fn judge(&self, text: &str) -> Option<Candidate> {
        let gate = self.gate.as_ref()?;
        gate.admit_program(text.into(), (self.reduction.read)(text)?)
    }

    fn holds(&self, text: &str) -> Result<bool, Stop> {
        self.proceed()?;
        let mut hasher = DefaultHasher::new();
        text.hash(&mut hasher);
        if let Some(&known) = self.state().tried.get(&hasher.finish()) {
            return Ok(known);
        }
        let judged = self.judge(text);
        let is_tested = self.gate.is_none() || judged.is_some();
        let holds = is_tested && self.reduction.interest.holds(text, judged.as_ref())?;
        let mut state = self.state();
        state.tests += usize::from(is_tested);
        state.tried.insert(hasher.finish(), holds);
        Ok(holds)
    }

    /// Tests texts side by side, so that their answers are known when they are asked for.
    fn foresee(&self, texts: &[String]) -> Result<(), Stop> {
        let test = |text: &String| Ok(measure(text) < self.size() && self.holds(text)?);
        if texts.len() > 1 {
            texts.par_iter().try_for_each(|text| test(text).map(drop))
        } else {
            Ok(())
        }
    }

    /// Goes on with the text if it is smaller and interesting.
    fn try_smaller(&self, text: String) -> Result<bool, Stop> {
        let is_better = measure(&text) < self.size() && self.holds(&text)?;
        if is_better {
            self.adopt(&text);
            let saved = self.state().saved.1;
            if self.size() < saved {
                self.keep()?;
            }
        }
        Ok(is_better)
    }

    fn adopt(&self, text: &str) {
        let mut state = self.state();
        (state.text, state.measure) = (text.into(), measure(text));
    }

    fn keep(&self) -> Result<(), Stop> {
        let mut state = self.state();
        state.saved = (state.text.clone(), state.measure);
        (self.reduction.save)(&state.text).map_err(|why| Stop::Failed(Error::Save(why)))
    }
}

impl Test for Turns<'_> {
    type Error = Stop;

    fn fails(&self, candidate: &Candidate) -> Result<bool, Stop> {
        self.holds(&candidate.text)
    }

    fn screen(&self, _: &[&Candidate]) -> Result<Option<Vec<bool>>, Stop> {
        Ok(None)
    }

    fn improved(&self, best: &Candidate) -> Result<(), Stop> {
        self.try_smaller(best.text.clone()).map(drop)
    }

    fn proceed(&self) -> Result<(), Stop> {
        let is_late = self.reduction.until.is_some_and(|end| Instant::now() >= end);
        if is_late || process::interrupted().is_some() { Err(Stop::Interrupted) } else { Ok(()) }
    }
}
