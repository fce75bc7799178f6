//! Reads C text into a [`Program`].
//!
//! The language is C11 or C23, with old-style functions and GNU's forms. Whatever would change a
//! program's meaning and is not modelled gives [`ErrorKind::Unsupported`]; nothing is dropped.
//!
//! ```
//! use formalin::{frontend, types::Target};
//!
//! let program = frontend::parse("typedef long T; T x = 1;", Target::X86_64)?;
//! assert_eq!(program.to_string(), "long x = 1;\n");
//!
//! let error = frontend::parse("_Decimal32 d;", Target::X86_64).unwrap_err();
//! assert_eq!(error.to_string(), "1:1: `_Decimal32` is not supported");
//! # Ok::<(), frontend::Error>(())
//! ```

mod error;
mod lex;
mod parser;
mod preprocess;
mod source;

use std::path::{Path, PathBuf};

use crate::program::{Expr, ExprKind, Program, Standard, tree};
use crate::types::{Name, Target};
pub use error::{Error, ErrorKind};
pub(crate) use parser::quote;
pub(crate) use source::Source;

/// The most bytes in a file, before and after preprocessing.
const MAX_SOURCE: usize = 32 << 20;
const MAX_TOKENS: usize = 4_000_000;
/// The most files that line markers may name.
const MAX_FILES: usize = 10_000;
/// The greatest depth of statements, expressions, declarators and initialisers together.
const MAX_NESTING: usize = 2000;
/// The most parts of a type, counting parameters, and of nested members the deepest.
const MAX_TYPE_PARTS: usize = 1000;

/// How to read a file. Start from [`Options::default`], and change its fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Gives the types their sizes, and the predefined macros their values.
    pub target: Target,
    /// Searched for headers, as with `-I`.
    pub include_dirs: Vec<PathBuf>,
    /// `NAME` or `NAME=VALUE`, as with `-D`.
    pub defines: Vec<String>,
    /// The other files of the same program.
    pub with: Vec<PathBuf>,
}

impl Options {
    /// The flags with which a compiler finds, from any folder, what `file` includes.
    pub(crate) fn flags(&self, file: &Path) -> Vec<String> {
        let own = std::path::absolute(file).ok().and_then(|file| file.parent().map(Path::to_owned));
        let folders = self.include_dirs.iter().flat_map(std::path::absolute).chain(own);
        let folders = folders.map(|folder| format!("-I{}", folder.display()));
        folders.chain(self.defines.iter().map(|define| format!("-D{define}"))).collect()
    }
}

impl Default for Options {
    /// For the host, with no folders and no macros.
    fn default() -> Options {
        Options {
            target: Target::host(),
            include_dirs: Vec::new(),
            defines: Vec::new(),
            with: Vec::new(),
        }
    }
}

/// Parses text that is preprocessed or needs no preprocessing. It starts no process.
pub fn parse(text: &str, target: Target) -> Result<Program, Error> {
    source::check_size(text.len(), "")?;
    in_either_standard(|standard| parse_bytes(text.as_bytes(), "", None, (target, standard)))
}

/// Reads a C file. Unless its name ends in `.i` or it needs none, the system's preprocessor runs
/// first, with formalin's own standard headers.
pub fn read(path: &Path, options: &Options) -> Result<Program, Error> {
    Source::load(path)?.read(options)
}

impl Source {
    /// The program in this file; see [`read`].
    pub fn read(&self, options: &Options) -> Result<Program, Error> {
        let others =
            options.with.iter().map(|path| Source::load(path)).collect::<Result<Vec<_>, _>>()?;
        let program =
            preprocess::read(&std::iter::once(self).chain(&others).collect::<Vec<_>>(), options)?;
        check_sizes(&program).map_err(|refusal| refusal.in_files(&program.files))?;
        Ok(program)
    }
}

/// A file's verdict holds for any compiler, so it may not depend on a size that they differ in. A
/// generated program may: it accuses only a compiler whose layout of it has been checked.
fn check_sizes(program: &Program) -> error::Parsed {
    let env = &program.env;
    let is_disputed = |expr: &&Expr| matches!(expr.kind, ExprKind::SizeOf(ty) if env.as_record(env.innermost(ty)).is_some() && env.has_loose_vector(ty));
    match tree::exprs(tree::nodes(program)).find(is_disputed) {
        Some(size) => error::unsupported(
            size.place,
            "the size of a struct with a vector that GCC and Clang align differently",
        ),
        None => Ok(()),
    }
}

/// A text is C17 if it can be, and otherwise C23. Of two errors, the later tells more.
fn in_either_standard(read: impl Fn(Standard) -> Result<Program, Error>) -> Result<Program, Error> {
    read(Standard::C17).or_else(|old| {
        if old.kind != ErrorKind::IllFormed {
            return Err(old);
        }
        let is_later = |new: &Error| {
            new.file != old.file
                || (new.line, new.column) > (old.line, old.column)
                || (new.line == old.line && new.kind == ErrorKind::Unsupported)
        };
        read(Standard::C23).map_err(|new| if is_later(&new) { new } else { old.clone() })
    })
}

/// Parses `text`, which the preprocessor may have made from `original`.
fn parse_bytes(
    text: &[u8],
    name: &str,
    original: Option<&[u8]>,
    (target, standard): (Target, Standard),
) -> Result<Program, Error> {
    let mut files = vec![Name::from(name)];
    let parsed = lex::lex(text, &mut files).and_then(|mut tokens| {
        original.into_iter().for_each(|original| tokens.restore_columns(original));
        lex::literal::check_line_ends(original.unwrap_or(text))?;
        if standard == Standard::C23 {
            tokens.adopt_c23();
        }
        parser::parse(&tokens, target, standard)
    });
    match parsed {
        Ok(program) => Ok(Program { files, ..program }),
        Err(refusal) => Err(refusal.in_files(&files)),
    }
}
