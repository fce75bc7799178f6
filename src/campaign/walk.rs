//! Lists the files that a user names, directly or by their folders.

use std::collections::BTreeSet;
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::Error;

/// No case uses more of a corpus file than this.
const MOST_BYTES: u64 = 16 << 20;

/// Each path that is a file, and the `wanted` files at any depth in each that is a folder, once
/// each. Hidden entries, links to folders and campaigns' folders inside those are passed over.
pub(super) fn files(
    paths: &[PathBuf],
    what: &str,
    wanted: impl Fn(&Path) -> bool,
) -> Result<Vec<PathBuf>, Error> {
    let mut files = Vec::new();
    for path in paths {
        if !fs::metadata(path).map_err(Error::file("read", path))?.is_dir() {
            files.push(path.clone());
            continue;
        }
        let inside = below(path, &wanted)?;
        if inside.is_empty() {
            return Err(Error::refused(path, format!("holds no {what}")));
        }
        files.extend(inside);
    }
    let mut seen = BTreeSet::new();
    files.retain(|file| seen.insert(file.canonicalize().unwrap_or_else(|_| file.clone())));
    Ok(files)
}

fn below(root: &Path, wanted: impl Fn(&Path) -> bool) -> Result<BTreeSet<PathBuf>, Error> {
    let (mut pending, mut files) = (vec![root.to_owned()], BTreeSet::new());
    while let Some(folder) = pending.pop() {
        for entry in fs::read_dir(&folder).map_err(Error::file("read", &folder))? {
            let entry = entry.map_err(Error::file("read", &folder))?;
            let path = entry.path();
            if entry.file_name().as_encoded_bytes().starts_with(b".") {
                continue;
            } else if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                pending.extend((!path.join(super::folder::MANIFEST).exists()).then_some(path));
            } else if path.is_file() && wanted(&path) {
                files.insert(path);
            }
        }
    }
    Ok(files)
}

/// As much of a file of a corpus as can matter.
pub(crate) fn fuzzer_file(path: &Path) -> Result<Vec<u8>, Error> {
    fs::File::open(path).and_then(fuzzer_bytes).map_err(Error::file("read", path))
}

/// As much of a fuzzer's input as can matter.
pub(crate) fn fuzzer_bytes(input: impl Read) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.take(MOST_BYTES).read_to_end(&mut bytes).map(|_| bytes)
}
