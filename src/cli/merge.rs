//! `formalin merge`.

use std::path::PathBuf;

use super::summary::{self, Accepted, Layout};
use super::{Exit, Failure};
use crate::campaign;

const EXAMPLES: &str = "\
Examples:
  formalin merge shard-0 shard-1 --out all
  formalin merge shards/* --out all --baseline baseline.toml --json";

/// Join campaigns or shards
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// The campaigns' folders. What several of them hold counts once
    #[arg(value_name = "DIR", required = true)]
    folders: Vec<PathBuf>,
    /// The merged folder: a new one, or one that `merge` made
    #[arg(short, long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    accepted: Accepted,
    #[command(flatten)]
    layout: Layout,
}

pub(super) fn run(arguments: Arguments) -> Result<Exit, Failure> {
    let summary = campaign::merge(&arguments.folders, &arguments.out, &arguments.accepted.load()?)?;
    summary::conclude(&summary, arguments.layout)
}
