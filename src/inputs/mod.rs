//! Finds the further inputs that one build of a generated program is run on.
//!
//! Compiling costs far more than running, and a fault in optimised code often shows on few inputs.
//! An input is another set of initialisers for the globals that the generator
//! [names](crate::program::Inputs). Inputs are proposed on the edges (`values`), and the oracle
//! keeps those that are defined (`search`).

mod scalars;
mod search;
#[cfg(test)]
mod tests;
mod values;

use crate::model::Rules;
use crate::program::{Global, Program};

/// The most inputs of a case, unless the user says otherwise.
pub(crate) const DEFAULT_RUNS: u32 = 256;

/// Another first value for one global.
#[derive(Clone, Debug)]
pub(crate) struct Setting {
    /// The global's position in the program.
    pub global: usize,
    /// One number for each scalar of its initialiser.
    values: Vec<i128>,
    /// The bytes that it then holds.
    pub image: Vec<u8>,
}

/// An input on which the program is defined, and returns 0.
#[derive(Clone, Debug)]
pub(crate) struct Run {
    /// Where it differs from the program's own initialisers, as indices into [`Runs::settings`].
    pub settings: Vec<usize>,
    pub stdout: Vec<u8>,
}

/// The inputs of a program besides its own. That is input 0, and these follow from 1 on.
#[derive(Clone, Debug, Default)]
pub(crate) struct Runs {
    pub settings: Vec<Setting>,
    pub further: Vec<Run>,
}

impl Runs {
    /// Enough to make up to `most` inputs with the program's own. They are always the same, and
    /// those of a smaller `most` come first.
    pub fn of(program: &Program, rules: Rules, most: u32) -> Runs {
        match most > 1 && !program.inputs.vars.is_empty() {
            true => search::search(program, rules, most as usize - 1),
            false => Runs::default(),
        }
    }

    /// The number of inputs, with the program's own.
    pub fn count(&self) -> usize {
        1 + self.further.len()
    }

    /// The stand-alone program that has this input as its initialisers.
    pub fn program(&self, program: &Program, input: usize) -> Program {
        let mut changed = program.clone();
        for &setting in input.checked_sub(1).iter().flat_map(|run| &self.further[*run].settings) {
            let Setting { global, ref values, .. } = self.settings[setting];
            changed.globals[global] = with_values(program, global, values);
        }
        changed
    }
}

/// The global at this position, with these numbers in its initialiser.
fn with_values(program: &Program, global: usize, values: &[i128]) -> Global {
    let mut global = program.globals[global].clone();
    global.init.iter_mut().for_each(|init| scalars::write(program, init, &mut values.iter()));
    global
}
