//! The command line. Each command is a file with its `Arguments` and a `run`.

mod baseline;
mod campaign;
mod check;
mod compilers;
mod completions;
mod doctor;
mod exit;
mod fuzz;
mod generate;
mod install;
mod limits;
mod merge;
mod output;
mod progress;
mod reduce;
mod report;
mod shared;
mod summary;
mod test;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::process;
use exit::{Exit, Failure};

const EXAMPLES: &str = "\
Examples:
  formalin fuzz --time 60s                     test the system's gcc and clang for a minute
  formalin install gcc-16 clang-23             fetch these, for --matrix newest or --cc
  formalin check bug.c                         is this program defined?
  formalin test bug.c --cc clang-19            does a compiler get it wrong?
  formalin reduce bug.c --cc clang-19 -o min.c make it small, and keep it defined

Exit codes:
  0  all is well
  1  a new finding; for `check`, an undefined or unspecified program
  2  wrong usage, ill-formed C or a broken environment
  3  the program is unsupported, or passed a limit";

/// A differential tester for C compilers, judged by an executable CH2O memory model
#[derive(Parser)]
#[command(name = "formalin", bin_name = "formalin", version, after_help = EXAMPLES, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Fuzz(fuzz::Arguments),
    Gen(generate::Arguments),
    Test(test::Arguments),
    Reduce(reduce::Arguments),
    Report(report::Arguments),
    Merge(merge::Arguments),
    Baseline(baseline::Arguments),
    Check(check::Arguments),
    Install(install::Arguments),
    Doctor(doctor::Arguments),
    Completions(completions::Arguments),
}

impl Command {
    fn run(self) -> Result<Exit, Failure> {
        match self {
            Command::Fuzz(arguments) => fuzz::run(arguments),
            Command::Gen(arguments) => generate::run(arguments),
            Command::Test(arguments) => test::run(arguments),
            Command::Reduce(arguments) => reduce::run(arguments),
            Command::Report(arguments) => report::run(arguments),
            Command::Merge(arguments) => merge::run(arguments),
            Command::Baseline(arguments) => baseline::run(arguments),
            Command::Check(arguments) => check::run(arguments),
            Command::Install(arguments) => install::run(arguments),
            Command::Doctor(arguments) => doctor::run(arguments),
            Command::Completions(arguments) => completions::run(arguments),
        }
    }
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let result = match Cli::try_parse() {
        Ok(cli) => cli.command.run(),
        Err(error) => exit::from_usage(&error),
    };
    process::finish();
    let exit = result.unwrap_or_else(|failure| {
        output::note(format_args!("formalin: {}", failure.message));
        failure.exit
    });
    ExitCode::from(process::interrupted().map_or(exit as u8, |signal| 128 + signal as u8))
}
