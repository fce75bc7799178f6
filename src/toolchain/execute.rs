//! One build and one run.

use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use tempfile::TempDir;

use super::fault::excerpt;
use super::{Config, Error, Expected, Family, Fault, Kind, Seen, Source};
use crate::process::{self, Finished, Limits};

const PROGRAM: &str = "program";

/// The memory of a program under test, and the part of it that is stack. The oracle's own limits
/// are well below both, so a defined program never meets them.
const MEMORY: u64 = 3 << 30;
const STACK: u64 = 1 << 30;

/// A compiler is given one more second for every so many bytes of source.
const BYTES_PER_SECOND: usize = 10_000;

/// Has glibc's `malloc` take its memory in huge pages, which spares a compiler page faults on a
/// large file. Only batches are built so: a fault must show again without it to be a finding.
const HUGE_PAGES: (&str, &str) =
    ("GLIBC_TUNABLES", "glibc.malloc.hugetlb=1:glibc.malloc.top_pad=8388608");

/// The bytes of source below which clearing huge pages costs more than it saves.
const LARGE_FILE: usize = 50_000;

/// How long to wait.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Patience {
    Usual,
    /// For confirming a hang.
    Long,
}

/// A run of the compiler. The program, if there is one, lives as long as this does.
pub(crate) struct Build {
    /// All that the compiler said, up to a limit, with the temporary folder's path taken out.
    pub messages: String,
    /// Why there is no program.
    pub failure: Option<Seen>,
    pub(super) wall: Duration,
    folder: TempDir,
}

impl Build {
    pub(super) fn program(&self) -> PathBuf {
        self.folder.path().join(PROGRAM)
    }
}

pub(super) fn command(words: &[String], folder: &TempDir) -> Command {
    let mut command = Command::new(&words[0]);
    command.args(&words[1..]).env("LC_ALL", "C").env("TMPDIR", folder.path());
    process::search_installed(&mut command);
    command
}

/// Whether a build failed for lack of room, whatever the compiler made of that.
fn is_disk_full(folder: &TempDir, messages: &str) -> bool {
    let room = rustix::fs::statvfs(folder.path());
    room.is_ok_and(|disk| {
        disk.f_blocks > 0 && disk.f_bavail.saturating_mul(disk.f_frsize) < 1 << 20
    }) || ["No space left on device", "quota exceeded"].iter().any(|said| messages.contains(said))
}

impl Config {
    /// Builds and runs `source` once. What this calls wrong still needs [`Config::confirm`].
    pub fn observe(&self, source: &Source, expected: &Expected) -> Result<Seen, Error> {
        self.check(&self.build(source)?, expected)
    }

    /// The first half of [`Config::observe`], for those who read the compiler's messages.
    pub fn build(&self, source: &Source) -> Result<Build, Error> {
        self.build_with(source, Patience::Usual)
    }

    /// The second half of [`Config::observe`].
    pub fn check(&self, build: &Build, expected: &Expected) -> Result<Seen, Error> {
        self.check_with(build, expected, Patience::Usual)
    }

    /// Runs the compiler with `arguments` and no source, to ask it about itself.
    pub fn ask(&self, arguments: &[&str]) -> Result<Finished, Error> {
        let folder = process::scratch()?;
        let mut command = command(&self.command(), &folder);
        command.args(arguments);
        Ok(process::run(command, &self.compile_limits(0, Patience::Usual))?)
    }

    /// Runs the compiler with `arguments` on one file, for what it prints.
    pub fn ask_about(&self, text: &str, arguments: &[&str]) -> Result<Finished, Error> {
        let folder = process::scratch()?;
        let file = folder.path().join("case.c");
        std::fs::write(&file, text).map_err(Error::Disk)?;
        let mut command = command(&self.command(), &folder);
        command.args(Source::text(text).standard_flag(self.compiler.family, &self.words));
        command.args(arguments).arg(&file);
        let mut run = process::run(command, &self.compile_limits(text.len(), Patience::Usual))?;
        let place = format!("{}/", folder.path().display());
        run.stdout = String::from_utf8_lossy(&run.stdout).replace(&place, "").into();
        Ok(run)
    }

    /// The limits for a job that `time` is ample for, on a machine where a probe took `pace`.
    fn limits(&self, patience: Patience, time: Duration, pace: Duration) -> Limits {
        let (cpu, wall) = if patience == Patience::Long { (2, 4) } else { (1, 1) };
        let (time, deadline) = (time + pace * 2, self.timeouts.deadline);
        Limits { cpu: time * cpu, wall: time * wall, deadline, ..Limits::default() }
    }

    fn compile_limits(&self, bytes: usize, patience: Patience) -> Limits {
        let extra = Duration::from_secs((bytes / BYTES_PER_SECOND) as u64);
        let limits = self.limits(patience, self.timeouts.compile + extra, self.compiler.pace.0);
        Limits { output: 4 << 20, discards: true, ..limits }
    }

    pub(super) fn build_with(&self, source: &Source, patience: Patience) -> Result<Build, Error> {
        self.build_in(None, source, patience)
    }

    /// [`Config::build`] for many cases, none of which is accused on this build alone.
    pub(super) fn build_batch(&self, source: &Source) -> Result<Build, Error> {
        let is_large = source.units.iter().any(|unit| unit.len() > LARGE_FILE);
        let tuning = (is_large && std::env::var_os(HUGE_PAGES.0).is_none()).then_some(HUGE_PAGES);
        self.build_in(tuning, source, Patience::Usual)
    }

    fn build_in(
        &self,
        variable: Option<(&str, &str)>,
        source: &Source,
        patience: Patience,
    ) -> Result<Build, Error> {
        let folder = process::scratch()?;
        let mut command = command(&self.command(), &folder);
        command.envs(variable);
        command.args(match self.compiler.family {
            Family::Gcc => &["-w", "-pipe"][..],
            Family::Clang => &["-w", "-fno-crash-diagnostics"],
            Family::Other => &["-w"],
        });
        command.args(source.standard_flag(self.compiler.family, &self.words));
        let mut first = None;
        for (unit, name) in source.units.iter().zip(["case.c", "second.c"]) {
            let path = folder.path().join(name);
            std::fs::write(&path, unit).map_err(Error::Disk)?;
            let object = path.with_extension("o");
            match self.callee_command(&path, &object).filter(|_| name != "case.c") {
                Some(words) => {
                    let mut callees = self::command(&words, &folder);
                    callees.args(source.standard_flag(self.compiler.family, &words));
                    first = Some(callees);
                    command.arg(object)
                }
                None => command.arg(path),
            };
        }
        command.arg("-o").arg(folder.path().join(PROGRAM));
        command.args(source.library());
        let bytes = source.units.iter().map(String::len).sum();
        let limits = self.compile_limits(bytes, patience);
        let run = match first.map(|callees| process::run(callees, &limits)).transpose()? {
            Some(failed) if !failed.succeeded() => failed,
            _ => process::run(command, &limits)?,
        };
        let messages = String::from_utf8_lossy(&[run.stderr.as_slice(), &run.stdout].concat())
            .replace(&format!("{}/", folder.path().display()), "");
        let built = run.succeeded() && folder.path().join(PROGRAM).is_file();
        if !built && is_disk_full(&folder, &messages) {
            return Err(Error::Disk(std::io::ErrorKind::StorageFull.into()));
        }
        let failure = (!built).then(|| {
            Seen::of_failed_build(run.ending, excerpt(messages.as_bytes()), source.lenient)
        });
        Ok(Build { messages, failure, wall: run.wall, folder })
    }

    pub(super) fn check_with(
        &self,
        build: &Build,
        expected: &Expected,
        patience: Patience,
    ) -> Result<Seen, Error> {
        match &build.failure {
            Some(failure) => Ok(failure.clone()),
            None if self.is_compile_only() => Ok(Seen::Right),
            None => Ok(
                match expected.judge(&self.run(build, &[], expected.stdout.len(), patience)?) {
                    Seen::Wrong(fault) if self.has_partner() && !fault.kind.is_hang() => {
                        Seen::Wrong(Fault { kind: Kind::AbiMismatch, ..fault })
                    }
                    seen => seen,
                },
            ),
        }
    }

    /// Runs a built program that should print about `output` bytes.
    pub(super) fn run(
        &self,
        build: &Build,
        arguments: &[String],
        output: usize,
        patience: Patience,
    ) -> Result<Finished, Error> {
        let program = [build.program().to_string_lossy().into_owned()];
        let words = [&self.compiler.runner, &program[..], arguments].concat();
        let mut command = command(&words, &build.folder);
        // A defined program may leak, and may ask for more memory than there is.
        command.env("ASAN_OPTIONS", "detect_leaks=0:allocator_may_return_null=1");
        let sanitized = self.words.iter().any(|word| word.starts_with("-fsanitize="));
        // A sanitizer's shadow memory leaves less room in 32 bits.
        let is_narrow = self.compiler.target.pointer.size < 8;
        let limits = Limits {
            memory: (!sanitized).then_some(MEMORY),
            stack: Some(if sanitized && is_narrow { STACK / 2 } else { STACK }),
            output: output + (1 << 20),
            ..self.limits(patience, self.timeouts.run, self.compiler.pace.1)
        };
        Ok(process::run(command, &limits)?)
    }
}
