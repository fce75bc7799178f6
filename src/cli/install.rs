//! `formalin install`.

use std::path::PathBuf;

use serde::Serialize;

use super::output::{self, Format};
use super::{Exit, Failure};
use crate::process;
use crate::toolchain::{Package, Store};

const EXAMPLES: &str = "\
Examples:
  formalin install gcc-16 clang-23       the newest release of each series
  formalin install gcc-15.1              one release
  formalin fuzz --matrix newest          tests the newest gcc and clang that are installed

It needs micromamba, mamba or conda. Compilers go to ~/.cache/formalin/compilers, or under
XDG_CACHE_HOME. One of the same name on PATH comes first.";

/// Fetch released compilers from conda-forge
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// gcc-N or clang-N, where N is a series or a release
    #[arg(value_name = "NAME", required = true)]
    packages: Vec<Package>,
    /// Fetch it again even if it is installed, to get the latest of its series
    #[arg(long)]
    force: bool,
    /// Remove the compilers instead
    #[arg(long, conflicts_with = "force")]
    remove: bool,
    #[command(flatten)]
    format: Format,
}

#[derive(Default, Serialize)]
struct Changes {
    installed: Vec<Installed>,
    removed: Vec<String>,
}

#[derive(Serialize)]
struct Installed {
    compiler: String,
    version: String,
    path: PathBuf,
}

pub(super) fn run(arguments: Arguments) -> Result<Exit, Failure> {
    let store = Store::open()?;
    process::catch_interrupts();
    let (mut changes, mut text) = (Changes::default(), String::new());
    for package in &arguments.packages {
        let (compiler, path) = (package.to_string(), store.link(package));
        if arguments.remove {
            if !store.remove(package)? {
                return Err(Failure::new(format!("formalin has not installed {compiler}")));
            }
            text += &format!("removed {compiler}\n");
            changes.removed.push(compiler);
            continue;
        }
        let version = match (!arguments.force).then(|| store.version(package)).flatten() {
            Some(version) => version,
            None => store.install(package)?,
        };
        let first = process::locate(&compiler);
        if let Some(first) = first.filter(|it| it.canonicalize().ok() != path.canonicalize().ok()) {
            let (first, path) = (first.display(), path.display());
            output::note(format_args!("note: {compiler} means {first}; this one is {path}"));
        }
        text += &format!("{compiler} is installed: {version}\n");
        changes.installed.push(Installed { compiler, version, path });
    }
    arguments.format.emit(&text, &changes)?;
    Ok(Exit::Success)
}
