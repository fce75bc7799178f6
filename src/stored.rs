//! Files that users keep: each carries a format number, and is replaced whole or not at all.

use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::DeserializeOwned;
use tempfile::NamedTempFile;

/// Begins the name of a file that is still being written, or whose writer was killed.
pub(crate) const UNFINISHED: &str = ".unfinished-";

#[derive(Deserialize)]
struct Versioned {
    format: u32,
}

/// What a user writes may lack the number.
#[derive(Deserialize)]
struct Stated {
    format: Option<u32>,
}

impl Versioned {
    fn check(self, newest: u32) -> Result<(), String> {
        if self.format <= newest {
            return Ok(());
        }
        let (format, version) = (self.format, env!("CARGO_PKG_VERSION"));
        Err(format!("it has the newer format {format}; formalin {version} reads up to {newest}"))
    }
}

/// Reads TOML whose `format` is at most `newest`. The error is one line.
pub(crate) fn from_toml<T: DeserializeOwned>(text: &str, newest: u32) -> Result<T, String> {
    let explain = |error: toml::de::Error| {
        let before = text.get(..error.span().map_or(0, |span| span.start)).unwrap_or_default();
        format!(
            "line {}: {}",
            before.matches('\n').count() + 1,
            error.message().replace('\n', "; ")
        )
    };
    let Some(format) = toml::from_str::<Stated>(text).map_err(explain)?.format else {
        return Err(format!("it must begin with the line `format = {newest}`"));
    };
    Versioned { format }.check(newest)?;
    toml::from_str(text).map_err(explain)
}

/// Reads JSON whose `format` is at most `newest`.
pub(crate) fn from_json<T: DeserializeOwned>(text: &str, newest: u32) -> Result<T, String> {
    let explain = |error: serde_json::Error| error.to_string();
    serde_json::from_str::<Versioned>(text).map_err(explain)?.check(newest)?;
    serde_json::from_str(text).map_err(explain)
}

/// Fails as [`write`] would, and changes nothing.
pub(crate) fn check_writable(path: &Path) -> io::Result<()> {
    draft(path).map(drop)
}

/// The file that a path stands for, and an empty one beside it.
fn draft(path: &Path) -> io::Result<(PathBuf, NamedTempFile)> {
    let path = path.canonicalize().unwrap_or_else(|_| path.into());
    let folder = path.parent().filter(|parent| !parent.as_os_str().is_empty());
    let file = tempfile::Builder::new()
        .prefix(UNFINISHED)
        .permissions(std::fs::Permissions::from_mode(0o666))
        .tempfile_in(folder.unwrap_or(Path::new(".")));
    // The error of `tempfile` names the temporary file, which means nothing to a user.
    let plain = |error: io::Error| {
        io::Error::new(
            error.kind(),
            error.to_string().split(" at path ").next().unwrap_or_default(),
        )
    };
    Ok((path, file.map_err(plain)?))
}

/// Writes a file so that a reader, even after a crash, finds the old contents or the new. A link
/// to the file stays a link, and the file keeps its permissions.
pub(crate) fn write(path: &Path, contents: impl AsRef<[u8]>) -> io::Result<()> {
    let (path, mut file) = draft(path)?;
    if let Ok(old) = path.metadata() {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.as_file_mut().write_all(contents.as_ref())?;
    file.as_file().sync_data()?;
    file.persist(path).map(drop).map_err(|error| error.error)
}
