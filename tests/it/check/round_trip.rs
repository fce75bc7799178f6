//! Printing a program and parsing it again changes neither its verdict nor its output.

use formalin::Program;
use formalin::frontend::{self, parse};
use formalin::generate::{self, from_seed};
use formalin::model::{Rule, Rules};
use formalin::oracle::judge;
use formalin::types::Target;
use rayon::prelude::*;

use super::sources;

/// Returns the program that comes back.
fn check_round_trip(program: &Program, rules: Rules) -> Program {
    let text = program.to_string();
    let parsed =
        parse(&text, *program.target()).unwrap_or_else(|error| panic!("{error} in\n{text}"));
    let (before, after) = (judge(program, rules), judge(&parsed, rules));
    assert_eq!((before.name(), before.outcome()), (after.name(), after.outcome()), "{text}");
    parsed
}

fn code(program: &Program) -> Vec<String> {
    let is_prototype =
        |line: &&str| !line.starts_with(' ') && line.ends_with(");") && !line.contains('=');
    program.to_string().lines().filter(|line| !is_prototype(line)).map(String::from).collect()
}

#[test]
fn generated_programs_survive_on_every_target() {
    for (seed, target) in (0..).zip(Target::ALL) {
        for (rules, count) in [(Rules::C11, 250), (Rules::Ch2o, 50)] {
            let mut options = generate::Options::default();
            (options.target, options.rules) = (target, rules);
            (0..count).into_par_iter().for_each(|index| {
                let program = from_seed(seed, index, &options).program;
                let parsed = check_round_trip(&program, rules);
                // Only prototypes may move, so that compilers are given the same code.
                assert_eq!(code(&parsed), code(&program));
            });
        }
    }
}

#[test]
fn written_programs_survive() {
    let files = ["corpora/cases", "corpora/todays-c", "corpora/known-bugs", "tests/language"]
        .map(sources)
        .concat();
    files.par_iter().for_each(|file| {
        // The corpora test checks that what is refused should be.
        let Ok(program) = frontend::read(file, &frontend::Options::default()) else { return };
        // An old-style definition is printed as a prototype, which mends a wrong call.
        if judge(&program, Rules::C11).diagnostic().is_none_or(|why| why.rule != Rule::CallType) {
            check_round_trip(&program, Rules::C11);
        }
    });
}
