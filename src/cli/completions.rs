//! `formalin completions`.

use clap::builder::PossibleValuesParser;
use clap::{Arg, CommandFactory, ValueHint};

use super::{Cli, Exit, Failure, output};
use crate::toolchain::Matrix;

const EXAMPLES: &str = "\
Examples:
  formalin completions bash > ~/.local/share/bash-completion/completions/formalin
  formalin completions zsh > ~/.zfunc/_formalin
  formalin completions fish > ~/.config/fish/completions/formalin.fish";

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// The shell
    shell: clap_complete::Shell,
}

/// Tells the shell what a value can be. This is not for parsing, where a matrix can also be a file.
fn with_hint(argument: Arg) -> Arg {
    match argument.get_value_names().and_then(<[_]>::first).map(|name| name.as_str()) {
        Some("NAME|FILE") => {
            argument.value_parser(PossibleValuesParser::new(Matrix::ready_names()))
        }
        Some("TIME" | "N" | "I/N" | "NAME[=VALUE]") => argument.value_hint(ValueHint::Other),
        Some("DIR") => argument.value_hint(ValueHint::DirPath),
        Some("COMMAND") => argument.value_hint(ValueHint::CommandName),
        _ => argument,
    }
}

pub(super) fn run(arguments: Arguments) -> Result<Exit, Failure> {
    let mut script = Vec::new();
    clap_complete::generate(
        arguments.shell,
        &mut Cli::command().mut_subcommands(|it| it.mut_args(with_hint)),
        "formalin",
        &mut script,
    );
    output::print(script)?;
    Ok(Exit::Success)
}
