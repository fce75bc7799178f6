//! Makes a failing program small, and keeps it defined.
//!
//! An [edit](edits) changes a copy of the typed program. The copy is printed, read back and judged
//! by the oracle; only a defined program reaches the [`Test`], which usually asks a compiler. What
//! is beyond that is reduced as [text].

mod candidate;
mod change;
mod compiled;
mod edits;
mod names;
mod search;
mod size;
mod stages;
mod symptom;
mod text;
mod values;

pub(crate) use candidate::Candidate;
pub(crate) use compiled::{Error, Guard, Reduction, as_case, impatient};
pub(crate) use size::Size;
pub(crate) use symptom::Symptom;
pub(crate) use text::{Interest, ReducedText, Script, TextReduction};

use crate::model::Rules;
use crate::program::{Expr, Program, StmtKind};
use crate::types::Type;
use candidate::Gate;
use search::Search;

/// The failure that reduction must keep.
trait Test: Sync {
    type Error: Send;

    /// Whether the candidate fails in a file of its own.
    fn fails(&self, candidate: &Candidate) -> Result<bool, Self::Error>;

    /// Whether each candidate seems to fail when all share one file, if they can. A wrong answer
    /// costs time or size, but no candidate is accepted on it.
    fn screen(&self, candidates: &[&Candidate]) -> Result<Option<Vec<bool>>, Self::Error>;

    /// Is told of each new best program.
    fn improved(&self, best: &Candidate) -> Result<(), Self::Error>;

    /// Gives an error if the reduction is to stop.
    fn proceed(&self) -> Result<(), Self::Error>;
}

/// Tells `test` of ever smaller programs, which the `rules` define if there are any. The inner
/// error says why not even a first one fails.
fn reduce<T: Test>(
    program: &Program,
    rules: Option<Rules>,
    keeps_names: bool,
    test: &T,
) -> Result<Result<(), String>, T::Error> {
    let (gate, first) = match Gate::new(program, rules) {
        Ok(start) => start,
        Err(why) => return Ok(Err(format!("once printed again, {why}"))),
    };
    if !test.fails(&first)? {
        return Ok(Err("it fails only as it is written, and not once printed again".into()));
    }
    test.improved(&first)?;
    let mut search = Search::new(gate, first, test);
    search.offer(end_main)?;
    for stage in &stages::COARSE {
        search.run(stage)?;
    }
    let mut idle = 0;
    for stage in stages::FINE.iter().cycle() {
        idle = if search.run(stage)? { 0 } else { idle + 1 };
        if idle == stages::FINE.len() {
            break;
        }
    }
    if !keeps_names {
        search.offer(names::shorten)?;
    }
    Ok(Ok(()))
}

/// Writes out the `return 0` that `main` implies, which a shared file would lose with the name.
fn end_main(program: &mut Program) {
    let main = program.function_named("main");
    if let Some(body) = main.and_then(|main| program[main].body.as_mut())
        && !body.last().is_some_and(|last| matches!(last.kind, StmtKind::Return(_)))
    {
        body.push(StmtKind::Return(Some(Expr::int(0, Type::INT))).into());
    }
}
