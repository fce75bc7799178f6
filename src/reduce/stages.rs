//! Which edits are tried when.

use super::candidate::Gate;
use super::edits::{Edits, expressions, functions, inits, output, statements, types, variables};
use super::values;
use crate::program::Program;

/// What an edit must pass before it joins a group.
#[derive(Clone, Copy)]
pub(super) enum Check {
    /// The program reads back and is defined.
    Parse,
    /// The program is defined. For edits that keep types, which saves reading it back each time.
    Run,
    /// As `Run`, and the program prints what it did.
    SameOutput,
}

pub(super) struct Stage {
    pub check: Check,
    passes: &'static [fn(&Program, &mut Edits)],
    /// Whether to put in the values that the oracle computes.
    folds: bool,
}

impl Stage {
    pub fn propose(&self, program: &Program, gate: &Gate, edits: &mut Edits) {
        self.passes.iter().for_each(|pass| pass(program, edits));
        if self.folds && gate.judges() {
            values::fold(program, gate, edits);
        }
    }
}

/// Run once each, while the program is large: what gains most for a compiler run.
pub(super) const COARSE: [Stage; 5] = [
    Stage { check: Check::Run, passes: &[statements::drop_calls], folds: false },
    Stage { check: Check::Parse, passes: &[output::print_less], folds: false },
    Stage { check: Check::SameOutput, passes: &[statements::drop_any], folds: false },
    Stage { check: Check::Run, passes: &[statements::drop_any], folds: false },
    Stage { check: Check::Parse, passes: &[statements::drop_unused], folds: false },
];

/// Run in turn until none gains.
pub(super) const FINE: [Stage; 2] = [
    Stage {
        check: Check::Parse,
        passes: &[
            statements::drop_unused,
            statements::drop_any,
            output::print_less,
            output::print_operands,
            statements::flatten,
            functions::drop_results,
            functions::drop_params,
            functions::inline,
            variables::inline,
            types::drop_members,
            expressions::hoist,
            inits::shrink,
        ],
        folds: true,
    },
    Stage {
        check: Check::Parse,
        passes: &[
            types::unwrap_aggregates,
            expressions::use_variables,
            variables::forward_stores,
            variables::declare_pointees,
            variables::join,
            variables::initialise,
            types::shrink_arrays,
            types::join,
            types::simplify,
            functions::drop_specifiers,
            variables::drop_specifiers,
            expressions::shrink_constants,
        ],
        folds: false,
    },
];
