//! What the oracle is asked again before a compiler is accused.

use crate::frontend;
use crate::model::Rules;
use crate::oracle::{self, Verdict};
use crate::program::Program;
use crate::toolchain::Expected;
use crate::types::Target;

/// Whether a rule set defines the program with this result. If not, what it says instead.
fn agrees(program: &Program, rules: Rules, expected: &Expected) -> Result<(), String> {
    let verdict = oracle::judge(program, rules);
    match verdict.outcome() {
        Some(outcome) if Expected::from(outcome) == *expected => Ok(()),
        Some(_) => Err("defined, with another output".into()),
        None => Err(describe(&verdict)),
    }
}

/// `c11` if it gives the program this result too. If only `rules` do, a mismatch is disputed.
pub(crate) fn strictest_rules(program: &Program, rules: Rules, expected: &Expected) -> Rules {
    let is_c11 = rules == Rules::C11 || agrees(program, Rules::C11, expected).is_ok();
    if is_c11 { Rules::C11 } else { rules }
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
