//! Lists of configurations, written in TOML.

use std::collections::BTreeSet;

use serde::Deserialize;

use super::cpu::Cpu;
use super::{Config, Error, LEVELS, Request, Timeouts, command, discover};

/// The newest format that this release reads.
const FORMAT: u32 = 1;

macro_rules! ready {
    ($($name:literal),*) => {
        &[$(($name, include_str!(concat!("../../harness/matrices/", $name, ".toml")))),*]
    };
}

/// The matrices that ship inside the binary.
const READY: &[(&str, &str)] = ready!("newest", "native", "cross", "lto", "tuning", "small");

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "format")]
    _format: u32,
    compiler: Vec<Entry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    cc: Vec<String>,
    /// Each is added to each command in turn.
    flags: Option<Vec<String>>,
    levels: Option<Vec<String>>,
    runner: Option<String>,
    /// Whether a compiler that is not installed is left out.
    #[serde(default)]
    optional: bool,
    /// Whether `gcc` stands for the newest of `gcc` and `gcc-N`, and so on.
    #[serde(default)]
    newest: bool,
    /// The entry is left out on a machine that cannot execute this.
    cpu: Option<Cpu>,
}

/// The configurations that a matrix asks for.
#[derive(Debug, Default)]
pub(crate) struct Matrix {
    pub requests: Vec<Request>,
    /// Its optional compilers that are not installed.
    pub absent: BTreeSet<String>,
}

impl Matrix {
    pub fn ready_names() -> impl Iterator<Item = &'static str> {
        READY.iter().map(|(name, _)| *name)
    }

    pub fn absent_names(&self) -> String {
        Vec::from_iter(self.absent.iter().map(String::as_str)).join(", ")
    }

    /// Some commands, and then the configurations of some matrices.
    pub fn gather<'a, 'b>(
        commands: impl IntoIterator<Item = &'a str>,
        names: impl IntoIterator<Item = &'b str>,
    ) -> Result<Matrix, Error> {
        let requests = commands.into_iter().map(Request::new).collect();
        let mut all = Matrix { requests, ..Matrix::default() };
        for name in names {
            let matrix = Matrix::load(name)?;
            all.requests.extend(matrix.requests);
            all.absent.extend(matrix.absent);
        }
        Ok(all)
    }

    /// Probes its configurations, or the default ones if it has none.
    pub fn resolve(&self, timeouts: Timeouts) -> Result<Vec<Config>, Error> {
        match self.requests.is_empty() {
            true => super::resolve(&super::defaults()?, timeouts),
            false => {
                let both_ways =
                    self.requests.iter().flat_map(|it| [Some(it.clone()), it.mirrored()]);
                super::resolve(&both_ways.flatten().collect::<Vec<_>>(), timeouts)
            }
        }
    }

    /// Reads the ready matrix of this name, or else the file.
    fn load(name: &str) -> Result<Matrix, Error> {
        let text = match READY.iter().find(|(ready, _)| *ready == name) {
            Some((_, text)) => Ok((*text).to_owned()),
            None => std::fs::read_to_string(name).map_err(|error| {
                let ready = Matrix::ready_names().collect::<Vec<_>>().join(", ");
                format!("{error}; the ready ones are {ready}")
            }),
        };
        let matrix = text.and_then(|text| Matrix::parse(&text));
        matrix.map_err(|problem| Error::Matrix { name: name.into(), problem })
    }

    fn parse(text: &str) -> Result<Matrix, String> {
        let file: File = crate::stored::from_toml(text, FORMAT)?;
        let mut matrix = Matrix::default();
        for entry in &file.compiler {
            matrix.add(entry).map_err(|error| error.to_string())?;
        }
        match (matrix.requests.is_empty(), matrix.absent.is_empty()) {
            (true, true) => Err("it lists no configuration for this machine".into()),
            (true, false) => Err(format!("none of {} is installed", matrix.absent_names())),
            (false, _) => Ok(matrix),
        }
    }

    fn add(&mut self, entry: &Entry) -> Result<(), Error> {
        let levels = entry.levels.clone().unwrap_or_else(|| LEVELS.map(String::from).into());
        if let Some(level) = levels.iter().find(|level| !command::is_level(level)) {
            return Err(Error::unusable(level, "is not a level such as -O2"));
        }
        if entry.cpu.is_some_and(|cpu| !cpu.is_here()) {
            return Ok(());
        }
        for cc in &entry.cc {
            let mut words = command::words(cc)?;
            let newest = entry.newest.then(|| discover::newest(&words[0])).flatten();
            let cc = newest.map_or(cc.clone(), |newest| {
                words[0] = newest;
                command::join(&words)
            });
            let program = words.swap_remove(0);
            if entry.optional && crate::process::locate(&program).is_none() {
                self.absent.insert(program);
                continue;
            }
            for flags in entry.flags.as_deref().unwrap_or(&[String::new()]) {
                let request = Request::new(&format!("{cc} {flags}"));
                let request = Request { runner: entry.runner.clone(), ..request };
                self.requests.extend(request.at_levels(&levels)?);
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn commands_flags_and_levels_multiply() {
        let text = r#"format = 1
            [[compiler]]
            cc = ["a", "b -O1"]
            flags = ["", "-m32"]
            levels = ["-O2", "-Os"]
            runner = "r"
            [[compiler]]
            cc = ["no-such-compiler -x"]
            optional = true"#;
        let matrix = Matrix::parse(text).unwrap();
        let names: Vec<&str> = matrix.requests.iter().map(|request| &*request.cc).collect();
        assert_eq!(names, ["a -O2", "a -Os", "a -m32 -O2", "a -m32 -Os", "b -O1", "b -O1 -m32"]);
        assert_eq!(matrix.requests[5].runner.as_deref(), Some("r"));
        assert_eq!(matrix.absent_names(), "no-such-compiler");
    }

    #[test]
    fn mistakes_are_named() {
        for (text, said) in [
            ("format = 2\nnew = 1", "format 2"),
            ("[[compiler]]\ncc = ['a']", "format"),
            ("format = 1\n[[compiler]]\ncc = ['a']\nlevel = []", "line 4: unknown field `level`"),
            ("format = 1\n[[compiler]]\ncc = ['a']\nlevels = ['2']", "`2` is not a level"),
            ("format = 1\ncompiler = []", "no configuration"),
        ] {
            let problem = Matrix::parse(text).unwrap_err();
            assert!(problem.contains(said), "{problem}");
        }
    }

    #[test]
    fn the_ready_matrices_are_well_formed() {
        for (_, text) in READY {
            assert!(
                !Matrix::parse(&text.replace("optional = true", "")).unwrap().requests.is_empty()
            );
        }
    }
}
