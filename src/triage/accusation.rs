//! What is made sure of before a compiler is accused: the oracle defines the program, the failure
//! comes again, and the text that the compiler saw means what the program does.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::{Form, Subject, Witness};
use crate::frontend;
use crate::model::Rules;
use crate::oracle::{self, Verdict};
use crate::program::Program;
use crate::toolchain::{Config, Error, Expected, Number, Seen, Source, command};
use crate::types::Target;

/// How often a program is tried before it is said not to fail: wrong code can be right by luck.
const ROUNDS: usize = 4;

/// A program that a rule set defines for its target.
#[derive(Clone, Copy)]
pub(crate) struct Judged<'a> {
    pub program: &'a Program,
    pub rules: Rules,
    pub expected: &'a Expected,
}

/// What came of holding a program against a configuration.
pub(crate) enum Upheld {
    Right,
    /// It failed in a way that accuses nobody, for this reason.
    Unclear(String),
    Wrong(Witness),
    /// The printed text means something else than the program.
    OwnFault(String),
}

impl Judged<'_> {
    /// Holds the program against a configuration: as it was `written`, or else as it is printed.
    pub fn accuse(&self, config: &Config, written: Option<&str>) -> Result<Upheld, Error> {
        let Judged { program, rules, expected } = *self;
        let (text, source) = match written {
            Some(text) => (text.to_owned(), Source::text(text)),
            None => (program.to_string(), Source::of(program, config.is_split())),
        };
        let fault = match config.accuse(program, &text, &source, expected)? {
            Seen::Right => return Ok(Upheld::Right),
            Seen::Unclear(reason) => return Ok(Upheld::Unclear(reason)),
            Seen::Wrong(fault) => fault,
        };
        if written.is_none()
            && let Err(problem) = reread(&text, *program.target(), rules, expected)
        {
            return Ok(Upheld::OwnFault(problem));
        }
        let (rules, expected) = (self.strictest_rules(), expected.clone());
        Ok(Upheld::Wrong(Witness { text, rules, expected, fault }))
    }

    /// `c11` if it gives the program this result too. If not, a mismatch is disputed.
    pub(super) fn strictest_rules(&self) -> Rules {
        let is_c11 =
            self.rules == Rules::C11 || agrees(self.program, Rules::C11, self.expected).is_ok();
        if is_c11 { Rules::C11 } else { self.rules }
    }
}

/// Whether a rule set defines the program with this result. If not, what it says instead.
fn agrees(program: &Program, rules: Rules, expected: &Expected) -> Result<(), String> {
    let verdict = oracle::judge(program, rules);
    match verdict.outcome() {
        Some(outcome) if Expected::from(outcome) == *expected => Ok(()),
        Some(_) => Err("defined, with another output".into()),
        None => Err(describe(&verdict)),
    }
}

/// Checks that printed `text` means what its program does.
pub(crate) fn reread(
    text: &str,
    target: Target,
    rules: Rules,
    expected: &Expected,
) -> Result<(), String> {
    let program = frontend::parse(text, target).map_err(|error| error.to_string());
    let agreed = program.and_then(|program| agrees(&program, rules, expected));
    agreed.map_err(|why| format!("the printed program is read back as: {why}"))
}

/// A verdict in one line.
pub(crate) fn describe(verdict: &Verdict) -> String {
    let Some(diagnostic) = verdict.diagnostic() else { return verdict.name().into() };
    let line = diagnostic.line().map(|line| format!(" at line {line}")).unwrap_or_default();
    format!("{}{line}: {} [{}]", verdict.name(), diagnostic.message, diagnostic.rule.name())
}

/// Orders commands by how much they ask of a compiler: by their flags, and then by their level.
pub(crate) fn plainness(cc: &str) -> impl Ord + use<> {
    const LEVELS: [&str; 8] = ["-O0", "-Og", "-O", "-O1", "-O2", "-Os", "-Oz", "-O3"];
    let words = command::words(cc).unwrap_or_default();
    (words.len(), LEVELS.iter().take_while(|known| **known != command::level_of(&words)).count())
}

/// Why a program accuses no configuration.
pub(crate) enum Unfit {
    /// None fails, or this one fails in a way that is not held against it.
    Right(Option<(Config, String)>),
    /// Its printed text means something else.
    OwnFault(String),
}

/// The plainest configuration that gets the program for its target wrong, and of those the newest.
pub(crate) fn first_failing<'a>(
    configs: &'a [Config],
    judged: &[Judged],
) -> Result<Result<Subject<'a>, Unfit>, Error> {
    let with_program = |config: &'a Config| {
        Some((config, judged.iter().find(|it| *it.program.target() == config.compiler.target)?))
    };
    let mut tries: Vec<_> = configs.iter().filter_map(with_program).collect();
    tries.sort_by_key(|(it, _)| {
        (plainness(it.name()), Reverse(Number::within(&it.compiler.version)))
    });
    let mut doubt = None;
    for some in std::iter::repeat_n(tries.chunks(rayon::current_num_threads()), ROUNDS).flatten() {
        let upheld: Vec<_> = some.par_iter().map(|(config, it)| it.accuse(config, None)).collect();
        for (&(config, judged), upheld) in some.iter().zip(upheld) {
            match upheld? {
                Upheld::Wrong(witness) => {
                    let program = judged.program.clone();
                    return Ok(Ok(Subject { config, witness, program, form: Form::Written }));
                }
                Upheld::OwnFault(problem) => return Ok(Err(Unfit::OwnFault(problem))),
                Upheld::Unclear(why) => doubt = Some((config.clone(), why)),
                Upheld::Right => {}
            }
        }
    }
    Ok(Err(Unfit::Right(doubt)))
}
