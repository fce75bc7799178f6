//! What a text must still do: satisfy the user's script, or make a compiler fail as it did.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use crate::process::{self, Ending, Finished, Limits};
use crate::reduce::{Candidate, Symptom, impatient};
use crate::toolchain::{Config, Error, Expected, Fault, Seen, Source};

/// A candidate may take this many times as long as the input did, and at least `LEAST_WAIT`.
const PATIENCE: u32 = 20;
const LEAST_WAIT: Duration = Duration::from_secs(10);

pub(crate) enum Interest {
    Script(Script),
    /// The compiler crashes, hangs or refuses in the same words. The referee, if there is one,
    /// still takes the text as valid C.
    Complaint {
        config: Config,
        symptom: Symptom,
        referee: Option<Config>,
    },
    /// The built program misbehaves in the same way, which only a defined one can.
    WrongCode {
        config: Config,
        symptom: Symptom,
    },
}

/// A test in the convention of C-Reduce and C-Vise: it runs in a folder that holds the candidate
/// under the input's own name, and succeeds if that is interesting.
pub(crate) struct Script {
    path: PathBuf,
    file_name: OsString,
    limits: Limits,
}

impl Script {
    /// The script, if it succeeds on the input within `timeout`. If not, the inner error says why.
    pub fn new(
        script: &Path,
        (input, text): (&Path, &str),
        timeout: Duration,
    ) -> Result<Result<Script, String>, Error> {
        let (name, file_name) =
            (script.display(), input.file_name().unwrap_or("input.c".as_ref()).to_owned());
        let path = match std::fs::canonicalize(script) {
            Err(why) => return Ok(Err(format!("cannot read the test {name}: {why}"))),
            Ok(path) if !path.is_file() => {
                return Ok(Err(format!("the test {name} is not a file")));
            }
            Ok(path) if rustix::fs::access(&path, rustix::fs::Access::EXEC_OK).is_err() => {
                return Ok(Err(format!(
                    "the test {name} is not executable; `chmod +x` makes it so"
                )));
            }
            Ok(path) => path,
        };
        let cpu = timeout.saturating_mul(4);
        let limits = Limits {
            wall: timeout,
            cpu,
            memory: None,
            output: 1 << 16,
            discards: true,
            ..Limits::default()
        };
        let mut script = Script { path, file_name, limits };
        let run = script.run(text)?;
        if run.ending == Ending::OutOfTime {
            let time = humantime::format_duration(timeout);
            return Ok(Err(format!(
                "the test {name} hangs: it has not ended on the input after {time}; --test-timeout gives it longer"
            )));
        }
        if !run.succeeded() {
            let said = String::from_utf8_lossy(&run.stderr);
            let said =
                said.lines().last().map(|line| format!(", and says {line:?}")).unwrap_or_default();
            return Ok(Err(format!(
                "the test {name} fails on the input itself ({}{said}). It runs in a new folder that holds only {}, and must end with exit code 0",
                run.ending,
                script.file_name.display()
            )));
        }
        script.limits.wall = timeout.min((run.wall * PATIENCE).max(LEAST_WAIT));
        Ok(Ok(script))
    }

    pub fn run(&self, text: &str) -> Result<Finished, Error> {
        let folder = process::scratch()?;
        std::fs::write(folder.path().join(&self.file_name), text).map_err(Error::Disk)?;
        let mut command = Command::new(&self.path);
        command.current_dir(folder.path());
        process::search_installed(&mut command);
        Ok(process::run(command, &self.limits)?)
    }
}

impl Interest {
    /// Whether a text is interesting. `judged` is its program, if the oracle guards the reduction.
    pub(super) fn holds(&self, text: &str, judged: Option<&Candidate>) -> Result<bool, Error> {
        match self {
            Interest::Script(script) => Ok(script.run(text)?.succeeded()),
            Interest::Complaint { referee, .. } => Ok(self.fault(text, judged)?.is_some()
                && referee.as_ref().map_or(Ok(true), |referee| referee.accepts(text))?),
            Interest::WrongCode { .. } => Ok(self.fault(text, judged)?.is_some()),
        }
    }

    /// The compiler's fault on a text, if it is the one to keep.
    pub(super) fn fault(
        &self,
        text: &str,
        judged: Option<&Candidate>,
    ) -> Result<Option<Fault>, Error> {
        let source = Source::text(text);
        let (seen, symptom) = match (self, judged) {
            (Interest::Complaint { config, symptom, .. }, _) => {
                let build = impatient(config, symptom.kind).build(&source)?;
                (build.failure.unwrap_or(Seen::Right), symptom)
            }
            (
                Interest::WrongCode { config, symptom },
                Some(Candidate { program, expected, .. }),
            ) => {
                let config = impatient(config, symptom.kind);
                (config.accuse(program, text, &source, &Expected::from(expected))?, symptom)
            }
            _ => return Ok(None),
        };
        Ok(seen.fault().filter(|_| symptom.shows_in(&seen)).cloned())
    }
}
