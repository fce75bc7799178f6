//! How a command ends: an exit code, and for a failure one line.

use clap::error::{ContextKind, ErrorKind};

use super::output;
use crate::frontend;

/// The exit codes that scripts rely on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Exit {
    Success = 0,
    /// A new finding, or an undefined or unspecified program.
    Found = 1,
    /// Wrong usage, ill-formed C or a broken environment.
    Error = 2,
    /// `unsupported` or `limit`.
    Undecided = 3,
}

impl Exit {
    /// For a file that gives no program.
    pub fn of_refusal(kind: frontend::ErrorKind) -> Exit {
        match kind {
            frontend::ErrorKind::Unsupported | frontend::ErrorKind::Limit => Exit::Undecided,
            frontend::ErrorKind::IllFormed | frontend::ErrorKind::Environment => Exit::Error,
        }
    }
}

/// Why a command could not do its job. `?` makes one of any error, with [`Exit::Error`].
#[derive(Debug)]
pub(super) struct Failure {
    pub message: String,
    pub exit: Exit,
}

impl Failure {
    pub fn new(message: impl ToString) -> Failure {
        Failure { message: message.to_string(), exit: Exit::Error }
    }
}

impl<E: std::error::Error> From<E> for Failure {
    fn from(error: E) -> Failure {
        Failure::new(error)
    }
}

/// The argument that was not understood, if it looks like a compiler's and `--cc` came before it.
fn stray_compiler_flag(error: &clap::Error) -> Option<String> {
    let unknown = error.get(ContextKind::InvalidArg)?.to_string();
    let is_flag = ["-O", "-f", "-m", "-s", "-W", "-g"].contains(&&*unknown);
    let words = std::env::args_os().map(|word| word.to_string_lossy().into_owned());
    let mut after = words.skip_while(|word| !word.starts_with("--cc"));
    after.find(|word| is_flag && word.starts_with(&unknown))
}

/// Shows help or the version, or puts a complaint about the arguments on one line.
pub(super) fn from_usage(error: &clap::Error) -> Result<Exit, Failure> {
    if !error.use_stderr() || error.kind() == ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand {
        output::unless_closed(error.print())?;
        return Ok(if error.use_stderr() { Exit::Error } else { Exit::Success });
    }
    if let Some(flag) = stray_compiler_flag(error) {
        return Err(Failure::new(format!(
            "unexpected argument '{flag}'; a compiler's flags go in one argument with it, as in --cc 'gcc {flag}'"
        )));
    }
    let text = error.to_string();
    let paragraphs = text.trim_start_matches("error: ").split("\n\n");
    let said: Vec<String> = paragraphs
        .take_while(|text| !text.starts_with("Usage:") && !text.starts_with("For more information"))
        .map(|text| text.lines().map(str::trim).collect::<Vec<_>>().join(" "))
        .collect();
    Err(Failure::new(format!("{} (see --help)", said.join("; "))))
}
