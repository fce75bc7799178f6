//! Differential testing from another program, such as a cargo-fuzz target.
//!
//! ```no_run
//! use formalin::{differential::Tester, generate::generate};
//!
//! let tester = Tester::from_env()?;
//! let mut bytes = arbitrary::Unstructured::new(b"the fuzzer's input");
//! let case = generate(&mut bytes, tester.options());
//! if let Some(finding) = tester.test(&case.program)?.first() {
//!     panic!("{finding:#}");
//! }
//! # Ok::<(), formalin::differential::Error>(())
//! ```

use std::collections::BTreeSet;
use std::fmt;
use std::path::{Path, PathBuf};

use super::examine::{Draft, Subject};
use super::findings::Findings;
use super::{Baseline, Folder, Manifest, Plan, Record, Setup, Shard, Summary};
use super::{digest, folder, summary, threads};
use crate::generate::{Features, Options};
use crate::inputs::DEFAULT_RUNS;
use crate::model::Rules;
use crate::program::Program;
use crate::toolchain::{self, Config, Matrix, Timeouts, join};

/// Why compilers cannot be tested: a broken environment or a fault in formalin, never a finding.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    message: String,
    is_own_fault: bool,
}

impl Error {
    fn new(cause: impl ToString) -> Error {
        Error { message: cause.to_string(), is_own_fault: false }
    }

    /// Whether formalin contradicts itself on the program. Only then is the input worth keeping.
    pub fn is_own_fault(&self) -> bool {
        self.is_own_fault
    }
}

/// A compiler's fault that is neither disputed nor in the baseline.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// The name by which a baseline lists it.
    pub id: String,
    /// Such as `wrong-output` or `compiler-crash`.
    pub kind: &'static str,
    /// The compiler's command, with its level.
    pub compiler: String,
    /// A stand-alone C file that shows it.
    pub source: PathBuf,
    /// The command that adds it to a baseline, and the setting that applies that.
    acceptance: [String; 2],
}

/// One line. With `{:#}`, further lines say what to do next.
impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Finding { id, kind, compiler, source, acceptance: [command, setting] } = self;
        write!(f, "{id}: {kind} with {compiler}, in {}", source.display())?;
        if f.alternate() {
            write!(
                f,
                "\n  beside it are report.md and reproduce.sh; `cargo fuzz tmin` is not needed"
            )?;
            write!(f, "\n  to accept it and go on: {command}\n  and then run with {setting}")?;
        }
        Ok(())
    }
}

/// Probed compilers, and a campaign folder for what they get wrong.
///
/// `Display` says in a few lines what is tested, for the start of a log.
pub struct Tester {
    setup: Setup,
    options: Options,
    baseline: Option<String>,
    /// The folder is locked only while it is written, so that several processes can share it.
    path: PathBuf,
    manifest: Manifest,
    /// Findings are worked out one program at a time.
    turn: std::sync::Mutex<()>,
}

impl fmt::Display for Tester {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let configs = &self.setup.configs;
        writeln!(f, "testing {}", Vec::from_iter(configs.iter().map(Config::name)).join("; "))?;
        let baseline = self.baseline.as_deref().unwrap_or("none");
        writeln!(f, "findings go to {}; baseline: {baseline}", self.path.display())?;
        let lacks = configs.iter().flat_map(|config| &config.compiler.lacks);
        let lacks = BTreeSet::from_iter(lacks.map(|(feature, _)| feature.to_string()));
        write!(f, "an input as C: formalin gen --target {}", self.options.target.name)?;
        lacks.iter().try_for_each(|feature| write!(f, " --without {feature}"))?;
        write!(f, " --bytes FILE")
    }
}

impl Tester {
    /// Probes the compilers that the environment names. All must be for one target.
    ///
    /// | variable | meaning |
    /// | --- | --- |
    /// | `FORMALIN_CC` | commands as for `--cc`, separated by `;` |
    /// | `FORMALIN_MATRIX` | as for `--matrix`. With neither: the system's gcc and newest clang |
    /// | `FORMALIN_BASELINE` | as for `--baseline` |
    /// | `FORMALIN_OUT` | the folder, by default `formalin-out`; if it holds another campaign, `-2` is added, and so on |
    pub fn from_env() -> Result<Tester, Error> {
        let variable = |name| std::env::var(name).ok().filter(|value| !value.trim().is_empty());
        Tester::new(variable).map_err(Error::new)
    }

    fn new(variable: impl Fn(&'static str) -> Option<String>) -> Result<Tester, super::Error> {
        let commands = variable("FORMALIN_CC").unwrap_or_default();
        let commands = commands.split(';').filter(|cc| !cc.trim().is_empty());
        let asked = Matrix::gather(commands, variable("FORMALIN_MATRIX").as_deref())?;
        let (configs, absent) = (asked.resolve(Timeouts::default())?, asked.absent);
        let target = configs[0].compiler.target;
        if let Some(other) = configs.iter().find(|config| config.compiler.target != target) {
            let problem = format!("is for another target than `{}`", configs[0]);
            return Err(toolchain::Error::Unusable { command: other.to_string(), problem }.into());
        }
        let features = configs.iter().fold(Features::ALL, |all, c| all & c.compiler.features());
        let baseline_path = variable("FORMALIN_BASELINE");
        let baseline = Baseline::load(baseline_path.as_deref().map(Path::new))?;
        let manifest = Manifest::new(Plan::for_fuzz_target(&configs), Shard::WHOLE);
        let stem = variable("FORMALIN_OUT").unwrap_or_else(|| folder::DEFAULT.into());
        let folder = Folder::claim_first(&stem, &manifest, |_| true)?;
        if !folder.path().join(summary::FILE).exists() {
            Summary::of(&folder, Vec::new())?.save(&folder)?;
        }
        Ok(Tester {
            baseline: baseline_path,
            path: folder.path().into(),
            manifest: folder.manifest,
            setup: Setup {
                configs,
                absent,
                rules: Rules::C11,
                out: None,
                reduce: true,
                variants: 0,
                baseline,
            },
            options: Options { target, features, ..Options::default() },
            turn: Default::default(),
        })
    }

    /// What to generate for, so that every compiler can take the programs.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// Judges a generated program and, if it is defined, tests every compiler on it, with
    /// all the inputs that a campaign would give it.
    ///
    /// The program must be for the target of [`Tester::options`]. One that is not defined gives
    /// no finding. A mismatch is reduced before the call returns, which can take a minute.
    pub fn test(&self, program: &Program) -> Result<Vec<Finding>, Error> {
        if *program.target() != self.options.target {
            return Err(Error::new(format!("the program is not for {}", self.options.target.name)));
        }
        let record = self.examine(program).map_err(Error::new)?;
        if let Some(fault) = record.own_faults.first() {
            let message = format!("a fault in formalin: {}\n{}", fault.problem, fault.text);
            return Err(Error { message, is_own_fault: true });
        }
        if record.mismatches.is_empty() {
            return Ok(Vec::new());
        }
        // On threads of its own: one of rayon's that waited for its turn could be asked to wait twice.
        let pool = threads().build().map_err(super::Error::from).map_err(Error::new)?;
        let keep = || {
            let _turn = self.turn.lock();
            pool.install(|| self.keep(&record))
        };
        let kept = std::thread::scope(|scope| scope.spawn(keep).join());
        let kept = kept.unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        kept.map_err(Error::new)
    }

    fn examine(&self, program: &Program) -> Result<Record, super::Error> {
        let case = digest(program.to_string());
        let draft = Draft::new(Record::new(&self.manifest.plans[0], &case), self.setup.rules, None);
        let mut runs = 0;
        if let Ok(expected) = draft.judge(program) {
            let configs: Vec<&Config> = self.setup.configs.iter().collect();
            let mut subject = Subject::new(case, program.clone(), expected);
            draft.add_inputs(&mut subject, DEFAULT_RUNS);
            runs = draft.examine(&[subject], &configs, |_| Ok(Vec::new()))?[0] as u64;
        }
        let mut record = draft.finish();
        (record.tally.cases, record.tally.defined, record.tally.runs) = (1, 1, runs);
        Ok(record)
    }

    /// Saves a record that has mismatches, and gives the new findings that they belong to.
    fn keep(&self, record: &Record) -> Result<Vec<Finding>, super::Error> {
        let folder = Folder::claim(Some(&self.path), &self.manifest)?;
        folder.save(record)?;
        let findings = Findings::open(&folder, self.setup.findings(None))?;
        let summary = self.setup.summarise(&folder, findings.finish()?, Vec::new())?;
        summary.save(&folder)?;
        let new = summary.new_findings().filter(|finding| finding.records.contains(&record.key));
        let baseline = join(&[self.baseline.as_deref().unwrap_or("known.toml").into()]);
        let command =
            format!("formalin baseline {baseline} {}", join(&[self.path.display().to_string()]));
        let publish = |finding: &super::findings::Finding| Finding {
            id: finding.id.clone(),
            kind: finding.kind.name(),
            compiler: finding.compiler.clone(),
            source: finding.source.clone(),
            acceptance: [command.clone(), format!("FORMALIN_BASELINE={baseline}")],
        };
        Ok(new.map(publish).collect())
    }
}

#[cfg(test)]
mod tests {
    use std::os::unix::fs::PermissionsExt;

    use rayon::prelude::*;

    use super::*;

    #[test]
    fn programs_that_are_tested_side_by_side_each_get_their_finding() {
        let folder = tempfile::tempdir().unwrap();
        let cc = folder.path().join("cc");
        let wrong =
            r#"for word; do case $word in *.c) sed -i 's/(char)77/(char)78/' "$word";; esac; done"#;
        std::fs::write(&cc, format!("#!/bin/sh\n{wrong}\nexec cc \"$@\"\n")).unwrap();
        std::fs::set_permissions(&cc, PermissionsExt::from_mode(0o755)).unwrap();
        let variable = |name| match name {
            "FORMALIN_CC" => Some(format!("'{}' -O0", cc.display())),
            "FORMALIN_OUT" => Some(folder.path().join("out").display().to_string()),
            _ => None,
        };
        // Two workers, as with `cargo fuzz run -j 2`.
        let testers = [(); 2].map(|()| Tester::new(variable).unwrap());
        let out = folder.path().join("out");
        assert!(testers[1].to_string().contains(&format!("findings go to {};", out.display())));
        assert!(Summary::load(&Folder::read(&out).unwrap()).unwrap().findings.is_empty());
        let accept = format!("formalin baseline known.toml {}\n", out.display());
        let kinds = |(index, value): (usize, &str)| {
            let tester = &testers[index / 3];
            let text = format!(
                "int printf(const char *, ...); int main(void) {{ printf(\"%d\", {value}); }}"
            );
            let program = crate::frontend::parse(&text, tester.options().target).unwrap();
            let findings = tester.test(&program).unwrap();
            assert!(findings.iter().all(|finding| format!("{finding:#}").contains(&accept)));
            findings.iter().map(|finding| finding.kind).collect::<Vec<_>>()
        };
        let found: Vec<_> = ["(char)77", "77", "(char)77 + 1", "(char)77 + 2"]
            .into_par_iter()
            .enumerate()
            .map(kinds)
            .collect();
        assert_eq!(found, [&["wrong-output"][..], &[], &["wrong-output"], &["wrong-output"]]);
    }
}
