//! Starts the preprocessor under limits, and turns its complaints into errors.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use tempfile::TempDir;

use super::compilers::{READINGS, Reading};
use super::headers;
use crate::frontend::lex::BYTE_ORDER_MARK;
use crate::frontend::{Error, ErrorKind, MAX_SOURCE, Options, Source};
use crate::process::{self, Ending, Finished, Limits};
use crate::program::Standard;

const CPU_SECONDS: u64 = 10;
const WALL_SECONDS: u64 = 60;
const MEMORY_GIB: u64 = 1;

/// The preprocessor, set up for one file.
pub(super) struct Preprocessor<'a> {
    compiler: PathBuf,
    /// Holds the standard headers.
    folder: TempDir,
    input: PathBuf,
    name: String,
    options: &'a Options,
}

/// GCC or Clang, under its plain name or else under one with a version.
fn find_compiler() -> Option<PathBuf> {
    let versioned =
        (5..50).rev().flat_map(|major| [format!("gcc-{major}"), format!("clang-{major}")]);
    let mut names = ["gcc", "clang", "cc"].map(String::from).into_iter().chain(versioned);
    names.find_map(|name| process::locate(&name))
}

/// The path in a form that no compiler takes for an option or a response file.
fn as_operand(path: &Path) -> PathBuf {
    match path.as_os_str().as_encoded_bytes() {
        [] | [b'-' | b'@' | b'=', ..] => Path::new(".").join(path),
        _ => path.into(),
    }
}

impl<'a> Preprocessor<'a> {
    pub fn new(source: &Source, options: &'a Options) -> Result<Self, Error> {
        let (Source { path, text }, name) = (source, source.name().into_owned());
        let broken = |message: String| Error::new(ErrorKind::Environment, &name, message);
        let missing = || {
            broken("the file needs preprocessing, but neither gcc nor clang is on the path".into())
        };
        let compiler = find_compiler().ok_or_else(missing)?;
        let folder = process::scratch().map_err(|cause| broken(cause.to_string()))?;
        let unwritable =
            |cause| broken(format!("cannot write to {}: {cause}", folder.path().display()));
        // With several files, one preprocessor is also asked about the headers of the others.
        let only = options.with.is_empty().then_some(&text[..]);
        headers::write(folder.path(), &options.target, only).map_err(unwritable)?;
        let mut input = as_operand(path);
        // The child cannot read a pipe or our standard input again, so it gets a copy.
        if !path.is_file() || path.starts_with("/dev") {
            input = folder.path().join("input.c");
            let marker = format!("#line 1 \"{}\"\n", name.escape_default());
            let text = text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text);
            std::fs::write(&input, [marker.as_bytes(), text].concat()).map_err(unwritable)?;
        }
        Ok(Preprocessor { compiler, folder, input, name, options })
    }

    /// Whether `file` is one of the standard headers, or the input.
    pub fn owns(&self, file: &Path) -> bool {
        file.starts_with(self.folder.path()) || file == self.input
    }

    /// The compiler, with the user's folders and macros.
    fn command(&self, standard: Standard) -> Command {
        let mut command = Command::new(&self.compiler);
        command.args(["-w", "-Wfatal-errors", standard.flag(), "-x", "c"]).env("LC_ALL", "C");
        for folder in &self.options.include_dirs {
            command.arg(OsString::from_iter(["-I".into(), as_operand(folder).into_os_string()]));
        }
        command.args(self.options.defines.iter().map(|definition| format!("-D{definition}")));
        for variable in ["CPATH", "C_INCLUDE_PATH", "DEPENDENCIES_OUTPUT", "SUNPRO_DEPENDENCIES"] {
            command.env_remove(variable);
        }
        command
    }

    /// The same as a preprocessor with formalin's headers and macros.
    fn own_command(&self, reading: &Reading, standard: Standard) -> Command {
        let mut command = self.command(standard);
        command.args(["-E", "-undef"]).args((!reading.sees_system).then_some("-nostdinc"));
        command.arg("-isystem").arg(self.folder.path());
        command.arg("-include").arg(self.folder.path().join(headers::PREDEFINED));
        let version = format!(
            "__STDC_VERSION__={}",
            if standard == Standard::C23 { "202311L" } else { reading.version }
        );
        let is_open = |own: &&str| {
            !self
                .options
                .defines
                .iter()
                .any(|given| given.split('=').next() == own.split('=').next())
        };
        command.args(
            reading
                .macros
                .iter()
                .copied()
                .chain([&*version])
                .filter(is_open)
                .map(|definition| format!("-D{definition}")),
        );
        command
    }

    /// The preprocessed text.
    pub fn run(&self, reading: &Reading, standard: Standard) -> Result<Vec<u8>, Error> {
        self.output(self.own_command(reading, standard), &self.input)
    }

    /// Whether the compiler takes the file with the system's headers.
    pub fn system_accepts(&self) -> bool {
        [Standard::C17, Standard::C23].into_iter().any(|standard| {
            let mut command = self.command(standard);
            command.arg("-fsyntax-only");
            self.output(command, &self.input).is_ok()
        })
    }

    /// The `#define` lines in force after `text`, with the system's headers or with formalin's.
    pub fn macros_after(&self, text: &str, standard: Standard, of_system: bool) -> Option<String> {
        let file = self.folder.path().join("preamble.c");
        std::fs::write(&file, text).ok()?;
        let mut command = if of_system {
            self.command(standard)
        } else {
            self.own_command(&READINGS[0], standard)
        };
        command.args(["-E", "-dM"]);
        String::from_utf8(self.output(command, &file).ok()?).ok()
    }

    fn output(&self, mut command: Command, input: &Path) -> Result<Vec<u8>, Error> {
        command.arg(input);
        let limits = Limits {
            wall: Duration::from_secs(WALL_SECONDS),
            cpu: Duration::from_secs(CPU_SECONDS),
            memory: Some(MEMORY_GIB << 30),
            output: MAX_SOURCE,
            ..Limits::default()
        };
        match process::run(command, &limits) {
            Ok(finished) if finished.succeeded() => Ok(finished.stdout),
            Ok(finished) => Err(self.failure(&finished)),
            Err(cause) => Err(Error::new(ErrorKind::Environment, &self.name, cause.to_string())),
        }
    }

    fn failure(&self, finished: &Finished) -> Error {
        let messages = String::from_utf8_lossy(&finished.stderr);
        let is_out_of_memory =
            ["out of memory", "memory exhausted"].iter().any(|m| messages.contains(m));
        let limit = match (finished.ending, messages.lines().find_map(complaint)) {
            (Ending::Flooded, _) => format!("{} MiB of output", MAX_SOURCE >> 20),
            (Ending::OutOfCpu, _) => format!("{CPU_SECONDS} s of CPU time"),
            (Ending::OutOfTime, _) => format!("{WALL_SECONDS} s"),
            (_, Some(error)) => return error,
            _ if is_out_of_memory => format!("{MEMORY_GIB} GiB of memory"),
            (ending, None) => {
                let first = messages.lines().find(|line| !line.is_empty()).unwrap_or("no message");
                let message =
                    format!("`{}` failed with {ending}: {first}", self.compiler.display());
                return Error::new(ErrorKind::Environment, &self.name, message);
            }
        };
        Error::new(
            ErrorKind::Limit,
            &self.name,
            format!("preprocessing exceeds the limit of {limit}"),
        )
    }
}

/// The error in a line such as `a.c:1:2: error: text`.
fn complaint(line: &str) -> Option<Error> {
    let (mut file, message) =
        line.split_once(": fatal error: ").or_else(|| line.split_once(": error: "))?;
    let mut numbers = Vec::new();
    while let Some((rest, Ok(number))) =
        file.rsplit_once(':').map(|(rest, last)| (rest, last.parse()))
    {
        numbers.insert(0, number);
        file = rest;
    }
    if numbers.is_empty() && !file.starts_with('<') {
        return None;
    }
    let missing = message.strip_suffix(": No such file or directory");
    let missing = missing.or_else(|| message.strip_prefix('\'')?.strip_suffix("' file not found"));
    let (kind, message) = match missing {
        Some(header) if headers::is_system_header(header) => (
            ErrorKind::Unsupported,
            format!(
                "the header <{header}> is not supported; a preprocessed .i file may have it unused"
            ),
        ),
        Some(header) => (
            ErrorKind::IllFormed,
            format!("cannot find the header `{header}`; name its folder with -I"),
        ),
        None if message.contains("#embed") => {
            (ErrorKind::Unsupported, "`#embed` is not supported".into())
        }
        None => (ErrorKind::IllFormed, message.into()),
    };
    let number = |index| numbers.get(index).copied().unwrap_or(0);
    Some(Error { line: number(0), column: number(1), ..Error::new(kind, file, message) })
}
