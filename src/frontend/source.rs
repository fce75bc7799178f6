//! Loads a source file, and finds its lines again for messages.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::lex::lines;
use super::{Error, ErrorKind, MAX_SOURCE};

pub(super) fn check_size(size: usize, file: &str) -> Result<(), Error> {
    if size <= MAX_SOURCE {
        return Ok(());
    }
    let message = format!("the size of the text exceeds the limit of {} MiB", MAX_SOURCE >> 20);
    Err(Error::new(ErrorKind::Limit, file, message))
}

/// The encoding that a text's first bytes show, if it is one that compilers do not read.
fn wide_encoding(text: &[u8]) -> Option<&'static str> {
    match text {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] | [1..=255, 0, 0, 0, 1..=255, ..] => {
            Some("UTF-32")
        }
        [0xff, 0xfe, ..]
        | [0xfe, 0xff, ..]
        | [1..=255, 0, 1..=255, 0, ..]
        | [0, 1..=255, 0, 1..=255, ..] => Some("UTF-16"),
        _ => None,
    }
}

/// The contents of a file that is in an extension of ASCII and within the limit of size.
pub(super) fn load(path: &Path) -> Result<Vec<u8>, Error> {
    let (name, mut text) = (path.to_string_lossy(), Vec::new());
    File::open(path)
        .and_then(|file| file.take(MAX_SOURCE as u64 + 1).read_to_end(&mut text))
        .map_err(|cause| {
            Error::new(ErrorKind::Environment, &name, format!("cannot read the file: {cause}"))
        })?;
    check_size(text.len(), &name)?;
    let message = match wide_encoding(&text) {
        Some(encoding) => {
            format!("the file is in {encoding}, which compilers do not read; save it as UTF-8")
        }
        None if text.contains(&0) => "the file has zero bytes, so it is not C text".into(),
        None => return Ok(text),
    };
    Err(Error::new(ErrorKind::IllFormed, &name, message))
}

/// A source file as it was read.
pub(crate) struct Source {
    pub path: PathBuf,
    pub text: Vec<u8>,
}

impl Source {
    pub fn load(path: &Path) -> Result<Source, Error> {
        Ok(Source { path: path.into(), text: load(path)? })
    }

    /// The text, with each byte that is not UTF-8 as an escape, which means the same in a literal.
    pub fn as_text(&self) -> String {
        let chunks = self.text.utf8_chunks().map(|chunk| {
            let escapes = chunk.invalid().iter().map(|byte| format!("\\{byte:03o}"));
            chunk.valid().to_owned() + &escapes.collect::<String>()
        });
        chunks.collect()
    }

    pub fn name(&self) -> Cow<'_, str> {
        self.path.to_string_lossy()
    }

    pub(super) fn is_preprocessed(&self) -> bool {
        self.path.extension().is_some_and(|extension| extension == "i")
    }

    /// The text of a line that a place in this file's program names, if it can be found.
    pub fn line(&self, file: &str, number: u32) -> Option<Vec<u8>> {
        let nth = |text: &[u8]| Some(lines(text).nth((number as usize).checked_sub(1)?)?.to_vec());
        if self.is_preprocessed() || file == self.name() {
            return self.marked_line(file, number).map(<[u8]>::to_vec);
        }
        Path::new(file).is_file().then(|| nth(&load(Path::new(file)).ok()?))?
    }

    /// Finds a line by following the line markers in the text.
    fn marked_line(&self, file: &str, number: u32) -> Option<&[u8]> {
        let (mut in_file, mut current) = (file == self.name(), 1);
        lines(&self.text).find(|line| {
            if let Some((next, name)) = line_marker(line) {
                (in_file, current) = (name.map_or(in_file, |name| name == file), next);
                return false;
            }
            current = current.wrapping_add(1);
            in_file && current == number.wrapping_add(1) && !line.trim_ascii().is_empty()
        })
    }
}

/// The number and the file in `# 12 "a.c"` or `#line 12`.
fn line_marker(line: &[u8]) -> Option<(u32, Option<&str>)> {
    let rest =
        str::from_utf8(line.strip_prefix(b"#")?).ok()?.trim_start().trim_start_matches("line");
    let mut parts = rest.split('"');
    Some((parts.next()?.trim().parse().ok()?, parts.next()))
}
