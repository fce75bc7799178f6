//! `formalin report`.

use std::path::PathBuf;

use super::output::Format;
use super::{Exit, Failure};
use crate::campaign::{self, Baseline, Folder, Summary};
use crate::report::Overview;
use crate::stored;

const EXAMPLES: &str = "\
Examples:
  formalin report formalin-out                 writes report.html, report.md and junit.xml there
  formalin report formalin-out --out public    writes them to public/

The exit code is 0 whether or not there are findings.";

/// Write the HTML, Markdown and JUnit reports of a campaign
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// The folder of `fuzz`, `test` or `merge`
    #[arg(value_name = "DIR")]
    campaign: PathBuf,
    /// Where to write the reports [default: the campaign's folder]
    #[arg(short, long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Which findings are known [default: those that were in the last run]
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    #[command(flatten)]
    format: Format,
}

pub(super) fn run(arguments: Arguments) -> Result<Exit, Failure> {
    let folder = Folder::read(&arguments.campaign)?;
    let mut summary = Summary::load(&folder)?;
    if let Some(path) = &arguments.baseline {
        Baseline::load(Some(path))?.mark(&folder, &mut summary.findings)?;
    }
    let files = Overview::new(&summary).and_then(|it| it.files()).map_err(Failure::new)?;
    let out = arguments.out.unwrap_or(arguments.campaign);
    std::fs::create_dir_all(&out).map_err(campaign::Error::file("create", &out))?;
    let mut paths = Vec::new();
    for (name, text) in files {
        let path = out.join(name);
        stored::write(&path, text).map_err(campaign::Error::file("write", &path))?;
        paths.push(path.display().to_string());
    }
    let object = serde_json::json!({ "html": paths[0], "markdown": paths[1], "junit": paths[2] });
    arguments.format.emit(&(paths.join("\n") + "\n"), &object)?;
    Ok(Exit::Success)
}
