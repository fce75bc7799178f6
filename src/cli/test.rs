//! `formalin test`.

use std::path::PathBuf;

use super::campaign::Campaign;
use super::{Exit, Failure, progress, summary};
use crate::campaign::{Files, Summary};
use crate::types::Target;

const EXAMPLES: &str = "\
Examples:
  formalin test bug.c                               the system's gcc and newest clang
  formalin test bug.c --cc 'gcc-12 -O2' --cc 'gcc-12 -O2 -m32'
  formalin test tests/ -I include --matrix native --no-reduce

A program that is not defined is listed as skipped, with the reason. The exit code is 1 for a new
finding, 2 if a named file is ill-formed, and 3 if every file is unsupported or past a limit.
Otherwise it is 0, even if no program was defined: `formalin check` is the test for that.";

/// Compare what compilers make of your own C files with the model
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// C files, and folders to search for .c and .i files
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    preprocessing: super::shared::Preprocessing,
    #[command(flatten)]
    campaign: Campaign,
}

pub(super) fn run(arguments: Arguments) -> Result<Exit, Failure> {
    let files = Files::new(&arguments.paths, arguments.preprocessing.options(Target::host()))?;
    let summary = files.run(&arguments.campaign.set_up()?, &progress::Line::new(None))?;
    match summary::conclude(&summary, arguments.campaign.layout)? {
        Exit::Success => Ok(without_finding(&summary, &arguments.paths)),
        exit => Ok(exit),
    }
}

/// A file that was named must be C, unlike one that merely lies in a folder. And if the oracle
/// could decide nothing, that is no success.
fn without_finding(summary: &Summary, named: &[PathBuf]) -> Exit {
    let verdicts = || summary.skipped.iter().map(|file| (file.verdict.as_deref(), &file.path));
    let is_named = |path: &String| named.iter().any(|named| named.display().to_string() == *path);
    if verdicts().any(|(verdict, path)| verdict == Some("ill-formed") && is_named(path)) {
        Exit::Error
    } else if summary.tally.defined == 0
        && verdicts().all(|(verdict, _)| matches!(verdict, Some("unsupported" | "limit")))
    {
        Exit::Undecided
    } else {
        Exit::Success
    }
}
