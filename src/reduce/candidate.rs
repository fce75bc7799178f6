//! Programs that the oracle has passed, ready for a compiler.

use super::Size;
use crate::frontend;
use crate::model::Rules;
use crate::oracle::{self, Limits, Outcome, Verdict};
use crate::program::Program;

/// A defined program, as read back from the text that a compiler will get.
#[derive(Clone, Debug)]
pub(crate) struct Candidate {
    pub program: Program,
    pub text: String,
    pub expected: Outcome,
    pub size: Size,
}

/// What a program does that is not run.
const NOTHING: Outcome = Outcome { stdout: Vec::new(), exit_code: 0, aborted: false };

/// Decides which programs may be shown to a compiler.
pub(super) struct Gate {
    /// With none, a program need only be well formed.
    rules: Option<Rules>,
    limits: Limits,
    /// Whether constraints may be broken, because the input breaks some.
    lenient: bool,
}

impl Gate {
    /// A gate for what is made from `program`, and that program past it, or else why it is not.
    pub fn new(program: &Program, rules: Option<Rules>) -> Result<(Gate, Candidate), String> {
        let text = program.to_string();
        let program = frontend::parse(&text, *program.target()).map_err(|why| why.to_string())?;
        let (gate, expected) = Gate::around(&program, rules)?;
        Ok((gate, Candidate { program, size: Size::of(&text), text, expected }))
    }

    /// A gate for what is like `program`, and what that program does.
    pub fn around(program: &Program, rules: Option<Rules>) -> Result<(Gate, Outcome), String> {
        let judgement = rules.map(|rules| oracle::run(program, rules, &Limits::default()));
        let (steps, expected) = match judgement.map(|it| (it.steps, it.verdict)) {
            Some((steps, Verdict::Defined(expected))) => (steps, expected),
            Some((_, verdict)) => return Err(format!("its verdict is `{}`", verdict.name())),
            None => (0, NOTHING),
        };
        // An edit often makes a loop endless, and must not cost much more than the input does.
        let limits = Limits { steps: steps * 2 + 2000, ..Limits::default() };
        Ok((Gate { rules, limits, lenient: program.lenient }, expected))
    }

    /// Whether programs are run at all.
    pub fn judges(&self) -> bool {
        self.rules.is_some()
    }

    pub fn with_more_steps(&self, steps: u64) -> Gate {
        let limits = Limits { steps: self.limits.steps * 2 + steps, ..Limits::default() };
        Gate { limits, ..*self }
    }

    /// What a well-typed program prints, if it is defined.
    pub fn outcome(&self, program: &Program) -> Option<Outcome> {
        let Some(rules) = self.rules else { return Some(NOTHING) };
        match oracle::run(program, rules, &self.limits).verdict {
            Verdict::Defined(outcome) => Some(outcome),
            _ => None,
        }
    }

    pub fn admit(&self, text: String, like: &Program) -> Option<Candidate> {
        let program = frontend::parse(&text, *like.target()).ok()?;
        self.admit_program(text, program)
    }

    /// [`Gate::admit`] for a text that has been read.
    pub fn admit_program(&self, text: String, program: Program) -> Option<Candidate> {
        if program.lenient && !self.lenient {
            return None;
        }
        let expected = self.outcome(&program)?;
        Some(Candidate { program, size: Size::of(&text), text, expected })
    }
}
