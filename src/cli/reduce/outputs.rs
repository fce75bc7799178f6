//! Where `reduce` writes, and what it must not replace.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use crate::cli::Failure;
use crate::stored;
use crate::triage::{Dossier, REDUCED};

/// `--out` and `--report`.
#[derive(clap::Args)]
pub(super) struct Outputs {
    /// Where to write the reduced program
    #[arg(short, long, value_name = "OUT")]
    pub out: PathBuf,
    /// Also write a finding's folder: a report with the affected versions, and a script
    #[arg(long, value_name = "DIR")]
    pub report: Option<PathBuf>,
}

fn is_same_file(one: io::Result<Metadata>, other: io::Result<Metadata>) -> bool {
    let identity = |file: io::Result<Metadata>| file.ok().map(|file| (file.dev(), file.ino()));
    identity(one).is_some_and(|one| Some(one) == identity(other))
}

impl Outputs {
    /// Refuses, before any work, outputs that would replace the input or cannot be written.
    pub fn check(&self, input: &Path) -> Result<(), Failure> {
        let in_report =
            self.report.iter().flat_map(|dir| Dossier::file_names().map(|it| dir.join(it)));
        let is_input = |path: &PathBuf| is_same_file(path.metadata(), input.metadata());
        if let Some(path) = in_report.chain([self.out.clone()]).find(is_input) {
            let path = path.display();
            return Err(Failure::new(format!("{path} is the input, which is never changed")));
        }
        self.report.iter().try_for_each(|folder| self.check_report(folder))?;
        let writable = match () {
            _ if self.out.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
            _ if self.is_stdout() || self.is_special() => Ok(()),
            _ => stored::check_writable(&self.out),
        };
        writable.map_err(|why| Failure::new(format!("cannot write {}: {why}", self.out.display())))
    }

    /// Refuses a folder in which the report would replace OUT, or a file that is the user's.
    fn check_report(&self, folder: &Path) -> Result<(), Failure> {
        let is_ours = Dossier::read(folder).is_ok();
        for name in Dossier::file_names() {
            let path = folder.join(name);
            let is_out = self.is_out(&path);
            if is_out && name != REDUCED || !is_out && !is_ours && path.exists() {
                let path = path.display();
                return Err(Failure::new(format!(
                    "the report would replace {path}; choose another --report"
                )));
            }
        }
        Ok(())
    }

    fn is_out(&self, path: &Path) -> bool {
        std::path::absolute(path).ok() == std::path::absolute(&self.out).ok()
            || is_same_file(path.metadata(), self.out.metadata())
    }

    /// Whether OUT is the report's own reduced program.
    pub fn is_in_report(&self) -> bool {
        self.report.as_ref().is_some_and(|folder| self.is_out(&folder.join(REDUCED)))
    }

    fn is_stdout(&self) -> bool {
        let stdout = io::stdout().as_fd().try_clone_to_owned();
        is_same_file(self.out.metadata(), stdout.and_then(|fd| File::from(fd).metadata()))
    }

    /// Whether OUT is a device or a pipe.
    fn is_special(&self) -> bool {
        self.out.metadata().is_ok_and(|file| !file.is_file())
    }

    /// Replaces OUT, or the file that it links to. A stream gets only the last program.
    pub fn save(&self, text: &str, is_last: bool) -> io::Result<()> {
        match (self.is_stdout(), self.is_special()) {
            (false, false) => stored::write(&self.out, text),
            _ if !is_last => Ok(()),
            (true, _) => io::stdout().write_all(text.as_bytes()),
            (false, true) => fs::write(&self.out, text),
        }
    }
}
