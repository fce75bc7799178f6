//! Campaigns: which cases are tested and when, and the folder that keeps what came of them.
//!
//! Cases are tested in batches. Each batch leaves a [`Record`] in the campaign's [`Folder`], and
//! all else, the [`Summary`] and the findings, follows from the set of records. That is why a
//! campaign can be stopped, resumed, sharded and merged without changing its result.

mod baseline;
pub mod differential;
mod examine;
mod files;
pub(crate) mod findings;
mod folder;
mod fuzz;
mod merge;
mod plan;
mod record;
mod setup;
mod summary;
mod walk;

use std::path::{Path, PathBuf};

pub(crate) use baseline::Baseline;
pub(crate) use files::Files;
pub(crate) use folder::{Folder, Manifest};
pub(crate) use fuzz::{Cases, Fuzz};
pub(crate) use merge::merge;
pub(crate) use plan::{Plan, Shard};
pub(crate) use record::{Failure, Mismatch, Record, Tally};
pub(crate) use setup::{Progress, Setup};
pub(crate) use summary::Summary;
pub(crate) use walk::{fuzzer_bytes, fuzzer_file};

use crate::toolchain;

/// The format of a campaign's folder, which each of its JSON files states.
const FORMAT: u32 = 1;

/// Threads with the stack that deeply nested programs need.
pub(crate) fn threads() -> rayon::ThreadPoolBuilder {
    rayon::ThreadPoolBuilder::new().stack_size(64 << 20)
}

/// Why a campaign cannot go on. Never a finding.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    #[error(transparent)]
    Toolchain(#[from] toolchain::Error),
    #[error("cannot {action} {}: {cause}", .path.display())]
    File { action: &'static str, path: PathBuf, cause: String },
    #[error("cannot start threads: {0}")]
    Threads(#[from] rayon::ThreadPoolBuildError),
    #[error("{0}")]
    Unreadable(String),
    /// The folder is not one that this command may use.
    #[error("{} {problem}", .path.display())]
    Refused { path: PathBuf, problem: String },
}

impl Error {
    /// For `map_err`: `action` is a verb such as `read`.
    pub fn file<E: ToString>(action: &'static str, path: &Path) -> impl FnOnce(E) -> Error {
        move |cause| Error::File { action, path: path.into(), cause: cause.to_string() }
    }

    fn refused(path: &Path, problem: impl Into<String>) -> Error {
        Error::Refused { path: path.into(), problem: problem.into() }
    }

    /// Whether this only says that the time is up, or that formalin was asked to stop.
    pub fn is_interruption(&self) -> bool {
        matches!(self, Error::Toolchain(error) if error.is_interruption())
    }
}

/// A short name for some bytes, the same in every release: their 64-bit FNV-1a hash.
pub(crate) fn digest(bytes: impl AsRef<[u8]>) -> String {
    let step = |hash: u64, byte: &u8| (hash ^ u64::from(*byte)).wrapping_mul(0x100_0000_01b3);
    format!("{:016x}", bytes.as_ref().iter().fold(0xcbf2_9ce4_8422_2325, step))
}
