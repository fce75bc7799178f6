//! Why a text gives no program.

use std::fmt;

use crate::program::{IllTyped, Place};
use crate::types::Name;

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text is not valid C.
    IllFormed,
    /// The text uses something that is not modelled, or that compilers disagree on.
    Unsupported,
    /// The text is too large or too deeply nested.
    Limit,
    /// The file cannot be read, or there is no working preprocessor.
    Environment,
}

impl ErrorKind {
    /// What stands in the place of the oracle's verdict.
    pub(crate) fn verdict(self) -> &'static str {
        match self {
            ErrorKind::Unsupported => "unsupported",
            ErrorKind::Limit => "limit",
            ErrorKind::IllFormed | ErrorKind::Environment => "ill-formed",
        }
    }
}

/// Why a text gives no program. `Display` writes `file:line:column: message`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Error {
    /// Whose fault it is.
    pub kind: ErrorKind,
    /// The cause, without the place.
    pub message: String,
    /// The file at fault; empty for a text that has no name.
    pub file: String,
    /// Counted from 1; 0 if no line is at fault.
    pub line: u32,
    /// Counted from 1, in bytes; 0 if unknown.
    pub column: u32,
}

impl Error {
    /// An error in a file as a whole.
    pub(super) fn new(kind: ErrorKind, file: &str, message: impl Into<String>) -> Error {
        Error { kind, message: message.into(), file: file.into(), line: 0, column: 0 }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let numbers = [self.line, self.column].into_iter().filter(|number| *number > 0);
        let file = Some(self.file.clone()).filter(|file| !file.is_empty());
        let place: Vec<String> = file.into_iter().chain(numbers.map(|n| n.to_string())).collect();
        if !place.is_empty() {
            write!(f, "{}: ", place.join(":"))?;
        }
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// An [`Error`] whose file is still a number.
#[derive(Clone, Debug)]
pub(super) struct Refusal {
    pub kind: ErrorKind,
    message: String,
    place: Place,
}

pub(super) type Parsed<T = ()> = Result<T, Refusal>;

impl Refusal {
    pub fn in_files(self, files: &[Name]) -> Error {
        let file = files.get(usize::from(self.place.file)).map_or("", |file| file);
        let (line, column) = (self.place.line, self.place.column.into());
        Error { line, column, ..Error::new(self.kind, file, self.message) }
    }

    pub fn moved_to(self, place: Place) -> Refusal {
        Refusal { place, ..self }
    }
}

pub(super) fn ill_formed<T>(place: Place, message: impl Into<String>) -> Parsed<T> {
    Err(Refusal { kind: ErrorKind::IllFormed, message: message.into(), place })
}

/// `what` is a noun phrase that names the construct.
pub(super) fn unsupported<T>(place: Place, what: impl fmt::Display) -> Parsed<T> {
    let message = format!("{what} is not supported");
    Err(Refusal { kind: ErrorKind::Unsupported, message, place })
}

/// `what` says which quantity has passed `limit`.
pub(super) fn too_much<T>(place: Place, what: &str, limit: impl fmt::Display) -> Parsed<T> {
    let message = format!("{what} exceeds the limit of {limit}");
    Err(Refusal { kind: ErrorKind::Limit, message, place })
}

/// Gives a broken constraint its place.
pub(super) trait Blame<T> {
    fn blame(self, place: Place) -> Parsed<T>;
}

impl<T, E: Into<IllTyped>> Blame<T> for Result<T, E> {
    fn blame(self, place: Place) -> Parsed<T> {
        self.or_else(|error| ill_formed(place, error.into().0))
    }
}
