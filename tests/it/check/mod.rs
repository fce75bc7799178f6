//! The front end and `formalin check`.

mod corpora;
mod diagnostics;
mod disagreements;
mod input;
mod library;
mod macros;
mod refusals;
mod round_trip;
mod rules;
mod verdicts;

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

/// `formalin check`, without arguments yet.
fn check() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_formalin"));
    command.arg("check");
    command
}

/// The JSON answer for a file. Its verdict must agree with the exit code.
fn answer(file: &Path, flags: &[&str]) -> Value {
    let output = check().arg(file).arg("--json").args(flags).output().unwrap();
    let answer: Value = serde_json::from_slice(&output.stdout)
        .unwrap_or_else(|_| panic!("{file:?}: {}", String::from_utf8_lossy(&output.stderr)));
    let code = match answer["verdict"].as_str().unwrap() {
        "defined" => 0,
        "undefined" | "unspecified" => 1,
        "ill-formed" => 2,
        _ => 3,
    };
    assert_eq!(output.status.code(), Some(code), "{answer}");
    answer
}

/// The JSON answer for a text.
fn answer_for(text: impl AsRef<[u8]>, flags: &[&str]) -> Value {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("a program.c");
    std::fs::write(&file, text).unwrap();
    answer(&file, flags)
}

/// The `.c` and `.i` files in a folder of the repository.
fn sources(folder: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(crate::support::repository(folder)).unwrap();
    let mut files: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    files.retain(|file| {
        file.extension().is_some_and(|extension| extension == "c" || extension == "i")
    });
    files.sort();
    assert!(!files.is_empty(), "{folder} has no sources");
    files
}
