//! `formalin baseline`.

use std::path::PathBuf;

use super::output::Format;
use super::summary::counted;
use super::{Exit, Failure};
use crate::campaign::{Baseline, Folder};

const EXAMPLES: &str = "\
Examples:
  formalin baseline baseline.toml formalin-out      accept what this campaign found
  formalin fuzz --time 10m --baseline baseline.toml then only a new finding fails";

/// Accept the findings of campaigns in a baseline, and drop the fixed ones
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// The baseline, which is made if it does not exist
    file: PathBuf,
    /// The campaigns' folders
    #[arg(value_name = "DIR", required = true)]
    folders: Vec<PathBuf>,
    #[command(flatten)]
    format: Format,
}

pub(super) fn run(Arguments { file, folders, format }: Arguments) -> Result<Exit, Failure> {
    let mut baseline = Baseline::load(file.exists().then_some(&file))?;
    let folders = folders.iter().map(|folder| Folder::read(folder));
    let changes = baseline.update(&folders.collect::<Result<Vec<_>, _>>()?)?;
    baseline.save(&file)?;
    let added = changes.added.iter().map(|id| format!("added    {id}\n"));
    let removed = changes.removed.iter().map(|id| format!("removed  {id}\n"));
    let last = format!("{} lists {}\n", file.display(), counted(baseline.size(), "finding"));
    format.emit(&added.chain(removed).chain([last]).collect::<String>(), &changes)?;
    Ok(Exit::Success)
}
