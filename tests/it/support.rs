//! What the integration tests share.

use std::io::Write;
use std::path::{Path, PathBuf};

/// The file of a tool that is on the path, or that `formalin install` fetched.
pub fn locate(tool: &str) -> Option<PathBuf> {
    let variable = |name| std::env::var_os(name).unwrap_or_default();
    let cache = std::env::var_os("XDG_CACHE_HOME")
        .map_or_else(|| Path::new(&variable("HOME")).join(".cache"), PathBuf::from);
    let path = variable("PATH");
    let folders = std::env::split_paths(&path).chain([cache.join("formalin/compilers/bin")]);
    folders.map(|folder| folder.join(tool)).find(|file| file.is_file())
}

/// Whether every tool is installed. If one is not, the caller skips its test; in CI it fails.
pub fn have(tools: &[&str]) -> bool {
    match tools.iter().find(|tool| locate(tool).is_none()) {
        Some(missing) => skip(&format!("{missing} is not installed")),
        None => true,
    }
}

/// Says that the current test is skipped and returns false. In CI it fails the test instead.
pub fn skip(reason: &str) -> bool {
    assert!(std::env::var("CI").as_deref() != Ok("true"), "CI must not skip a test: {reason}");
    let test = std::thread::current().name().unwrap_or("a test").to_owned();
    // The test runner captures `eprintln!`, and would show it only for a failure.
    let _ = writeln!(std::io::stderr(), "skipped {test}: {reason}");
    false
}

/// A path in the repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}
