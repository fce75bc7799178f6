//! Finds programs on the path.

use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::Command;

/// Where `formalin install` puts its compilers, within the user's cache.
pub(crate) const INSTALLED_PROGRAMS: &str = "formalin/compilers/bin";

/// The folder of the compilers that `formalin install` fetched, which need not exist.
pub(crate) fn installed_programs() -> Option<PathBuf> {
    let folder = |name| std::env::var_os(name).map(PathBuf::from).filter(|it| it.is_absolute());
    let cache = folder("XDG_CACHE_HOME").or_else(|| Some(folder("HOME")?.join(".cache")))?;
    Some(cache.join(INSTALLED_PROGRAMS))
}

/// The folders of `PATH`, and then that of the installed compilers.
pub(crate) fn path() -> Vec<PathBuf> {
    let path = std::env::var_os("PATH").unwrap_or_default();
    std::env::split_paths(&path).chain(installed_programs()).collect()
}

/// Lets a command name an installed compiler, also behind a wrapper such as `ccache`.
pub(crate) fn search_installed(command: &mut Command) {
    if std::env::var_os("PATH").is_some() {
        command.envs(std::env::join_paths(path()).ok().map(|path| ("PATH", path)));
    }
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
