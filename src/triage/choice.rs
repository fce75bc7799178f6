//! Chooses the configuration to work with.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::{Subject, Witness, reread};
use crate::model::Rules;
use crate::program::Program;
use crate::toolchain::{Config, Error, Expected, Number, Seen, Source, command};

/// How often a program is tried before it is said not to fail: wrong code can be right by luck.
const ROUNDS: usize = 4;

/// Of the configurations that get a program wrong, the least is the one to work with: it has the
/// fewest passes and flags, and then the newest version.
pub(crate) fn preference(cc: &str, version: &str) -> impl Ord + use<> {
    const LEVELS: [&str; 8] = ["-O0", "-Og", "-O", "-O1", "-O2", "-Os", "-Oz", "-O3"];
    let words = command::words(cc).unwrap_or_default();
    let passes = LEVELS.iter().take_while(|known| **known != command::level_of(&words)).count();
    (words.len(), passes, Reverse(Number::within(version)))
}

/// A program that is defined for its target.
pub(crate) struct Judged {
    pub program: Program,
    /// The strictest rule set that defines it.
    pub rules: Rules,
    pub expected: Expected,
}

/// Why a program accuses no configuration.
pub(crate) enum Unfit {
    /// None fails, or this one fails in a way that is not held against it.
    Right(Option<(Config, String)>),
    /// Its printed text means something else.
    OwnFault(String),
}

/// The [preferred](preference) configuration that gets the program for its target wrong.
pub(crate) fn first_failing<'a>(
    configs: &'a [Config],
    judged: &[Judged],
) -> Result<Result<Subject<'a>, Unfit>, Error> {
    let with_program = |config: &'a Config| {
        Some((config, judged.iter().find(|it| *it.program.target() == config.compiler.target)?))
    };
    let mut tries: Vec<_> = configs.iter().filter_map(with_program).collect();
    tries.sort_by_key(|(config, _)| preference(config.name(), &config.compiler.version));
    let attempt = |&(config, Judged { program, expected, .. }): &(&Config, &Judged)| {
        let source = Source::of(program, config.is_split());
        config.accuse(program, &program.to_string(), &source, expected)
    };
    let mut doubt = None;
    for some in std::iter::repeat_n(tries.chunks(rayon::current_num_threads()), ROUNDS).flatten() {
        let seen: Vec<_> = some.par_iter().map(attempt).collect();
        for (&(config, Judged { program, rules, expected }), seen) in some.iter().zip(seen) {
            match seen? {
                Seen::Wrong(fault) => {
                    let (text, expected) = (program.to_string(), expected.clone());
                    let reread = reread(&text, *program.target(), *rules, &expected);
                    let witness = Witness { text, rules: *rules, expected, fault };
                    let subject = Subject { config, witness, program: program.clone() };
                    return Ok(reread.map(|()| subject).map_err(Unfit::OwnFault));
                }
                Seen::Unclear(why) => doubt = Some((config.clone(), why)),
                Seen::Right => {}
            }
        }
    }
    Ok(Err(Unfit::Right(doubt)))
}
