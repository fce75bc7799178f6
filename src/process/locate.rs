//! Finds programs on the path.

use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;

/// The folders of `PATH`.
pub(crate) fn path() -> Vec<PathBuf> {
    std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()).collect()
}

/// The file that would run for this name.
pub(crate) fn locate(program: &str) -> Option<PathBuf> {
    let runs = |file: &PathBuf| {
        file.metadata().is_ok_and(|meta| meta.is_file() && meta.permissions().mode() & 0o111 != 0)
    };
    match program.contains('/') {
        true => Some(program.into()).filter(runs),
        false => path().iter().map(|folder| folder.join(program)).find(runs),
    }
}
