//! Program variants: rewrites that the paper's refinement theorems justify.
//!
//! A variant must print what the original prints, so it tests compilers on new code for the price
//! of a rewrite. The theorem is not taken on trust: the oracle judges each variant afresh, and the
//! memory that it ends in must refine the original's.
//!
//! ```
//! use formalin::{generate, model::Rules, variants::variants};
//!
//! let case = generate::from_seed(7, 0, &generate::Options::default());
//! let rewritten = variants(&case.program, Rules::C11, 3);
//! assert!(!rewritten.is_empty());
//! assert!(rewritten.iter().all(|variant| variant.disagreement.is_none()));
//! ```

mod coalesce;
mod compare;
mod copy;
mod fill;
mod reads;
mod rewriter;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashSet;

use crate::model::Rules;
use crate::oracle::{self, Limits};
use crate::program::Program;
use compare::Original;
use rewriter::Rewriter;

/// How many draws a variant gets to differ from the original and from those before it.
const TRIES: u32 = 16;

type Rewrite = fn(&mut Rewriter);

/// Each rewrite, by its name, in the order in which they are applied.
const REWRITES: [(&str, Rewrite); 5] = [
    ("known-load", reads::replace_known),
    ("unused-read", reads::drop_unused),
    ("byte-copy", copy::rewrite),
    ("fill", fill::rewrite),
    ("coalesce", coalesce::rewrite),
];

/// A rewritten program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Variant {
    /// The program.
    pub program: Program,
    /// The names of the rewrites that changed it: `known-load`, `unused-read`, `byte-copy`, `fill`
    /// or `coalesce`.
    pub rewrites: Vec<&'static str>,
    /// How the oracle tells it from the original. That is a fault in formalin, and such a variant
    /// must not accuse a compiler.
    pub disagreement: Option<String>,
}

/// Up to `count` different variants of `program`, always the same ones. There are fewer if the
/// program gives the rewrites little to work on, and none unless `rules` define it.
pub fn variants(program: &Program, rules: Rules, count: u32) -> Vec<Variant> {
    let judged = (count > 0).then(|| oracle::run(program, rules, &Limits::default()));
    let Some(original) = judged.and_then(|judged| Original::new(program, judged)) else {
        return Vec::new();
    };
    let mut seen = FxHashSet::from_iter([program.to_string()]);
    let (mut variants, mut failures) = (Vec::new(), 0);
    for draw in 0.. {
        if variants.len() == count as usize || failures == TRIES {
            break;
        }
        let mut rewriter = Rewriter::new(&original, draw);
        let rewrites = apply_some(&mut rewriter);
        let is_new = seen.insert(rewriter.program.to_string());
        match is_new.then(|| original.compare(&rewriter)).flatten() {
            Some(agreement) => {
                let (program, disagreement) = (rewriter.program, agreement.err());
                variants.push(Variant { program, rewrites, disagreement });
                failures = 0;
            }
            None => failures += 1,
        }
    }
    variants
}

/// Applies a random few of the rewrites, and names those that found something to change.
fn apply_some(rewriter: &mut Rewriter) -> Vec<&'static str> {
    let mut applied = Vec::new();
    for (name, rewrite) in REWRITES {
        let before = rewriter.changes;
        if rewriter.below(5) < 2 {
            rewrite(rewriter);
        }
        applied.extend((rewriter.changes > before).then_some(name));
    }
    applied
}
