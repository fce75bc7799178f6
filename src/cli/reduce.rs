//! `formalin reduce`.

use std::fs;
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use indicatif::ProgressBar;
use rayon::prelude::*;
use serde::Serialize;

use super::compilers::{Compilers, duration};
use super::output::{self, Format};
use super::shared::{Jobs, Preprocessing, RuleSet};
use super::{Exit, Failure};
use crate::model::Rules;
use crate::oracle::{self, Verdict};
use crate::program::Program;
use crate::reduce::{Candidate, Size};
use crate::toolchain::{Config, Expected, Kind, Seen, Source};
use crate::triage::{self, Dossier, Effort, Origin, REDUCED, Relatives, Shrunk, Subject, Witness};
use crate::types::Target;
use crate::{frontend, process, stored};

const EXAMPLES: &str = "\
Examples:
  formalin reduce bug.c -o small.c                       with the system's gcc and clang
  formalin reduce bug.c -o small.c --cc 'gcc-12 -O2'     with one configuration
  formalin reduce bug.c -o small.c --report bug-report   also write a report for the tracker

OUT always holds the best program so far, so Ctrl-C loses nothing. The exit code is 0 if the
program was reduced, 2 if it is not defined or does not fail, and 3 if it is unsupported.";

/// How often the input is tried before it is said not to fail: wrong code can be right by luck.
const ROUNDS: usize = 4;

/// Make a program that a compiler gets wrong small, and keep it defined
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// The C file, which is never changed
    file: PathBuf,
    /// Where to write the reduced program
    #[arg(short, long, value_name = "OUT")]
    out: PathBuf,
    /// Also write a finding's folder: a report with the affected versions, and a script
    #[arg(long, value_name = "DIR")]
    report: Option<PathBuf>,
    /// Stop after this long, with the best program so far
    #[arg(long, value_name = "TIME", value_parser = duration)]
    time: Option<Duration>,
    #[command(flatten)]
    rules: RuleSet,
    #[command(flatten)]
    preprocessing: Preprocessing,
    #[command(flatten)]
    jobs: Jobs,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    compilers: Compilers,
}

/// What `--json` prints.
#[derive(Serialize)]
struct Outcome<'a> {
    id: String,
    kind: Kind,
    compiler: &'a str,
    source: &'a Path,
    expected: String,
    actual: &'a str,
    disputed: bool,
    culprit: Option<&'a str>,
    /// False if time ran out or the command was interrupted.
    complete: bool,
    lines: usize,
    tokens: usize,
    original_lines: usize,
    original_tokens: usize,
    compilations: usize,
    report: Option<&'a Path>,
}

pub(super) fn run(arguments: Arguments) -> Result<Exit, Failure> {
    let deadline = arguments.time.map(|time| Instant::now() + time);
    let input = frontend::Source::load(&arguments.file).map_err(refusal)?;
    arguments.check_outputs()?;
    arguments.jobs.start()?;
    process::catch_interrupts();
    let (configs, _) = arguments.compilers.resolve()?;
    // The pool's threads have the stack that deeply nested programs need.
    rayon::scope(|_| {
        let subject = arguments.failing(&input, &configs)?;
        let mut hurried = subject.config.clone();
        hurried.timeouts.deadline = deadline;
        arguments.reduce(&input, Subject { config: &hurried, ..subject }, &configs)
    })
}

fn refusal(error: frontend::Error) -> Failure {
    let undecided =
        matches!(error.kind, frontend::ErrorKind::Unsupported | frontend::ErrorKind::Limit);
    Failure { exit: if undecided { Exit::Undecided } else { Exit::Error }, ..Failure::new(error) }
}

fn is_same_file(one: &Path, other: &Path) -> bool {
    let identity = |path: &Path| fs::metadata(path).ok().map(|file| (file.dev(), file.ino()));
    identity(one).is_some() && identity(one) == identity(other)
}

impl Arguments {
    /// Refuses, before any work, outputs that would replace the input or cannot be written.
    fn check_outputs(&self) -> Result<(), Failure> {
        let in_report =
            self.report.iter().flat_map(|dir| Dossier::file_names().map(|it| dir.join(it)));
        if let Some(path) =
            in_report.chain([self.out.clone()]).find(|it| is_same_file(it, &self.file))
        {
            let path = path.display();
            return Err(Failure::new(format!("{path} is the input, which is never changed")));
        }
        self.report.iter().try_for_each(|folder| self.check_report(folder))?;
        let folder = self.out.parent().filter(|it| *it != Path::new("")).unwrap_or(Path::new("."));
        let writable = match fs::metadata(&self.out) {
            Ok(file) if file.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
            Ok(file) if !file.is_file() => Ok(()),
            _ => tempfile::tempfile_in(folder).map(drop),
        };
        writable.map_err(|why| Failure::new(format!("cannot write {}: {why}", self.out.display())))
    }

    /// Refuses a folder in which the report would replace OUT, or a file that is the user's.
    fn check_report(&self, folder: &Path) -> Result<(), Failure> {
        let is_ours = Dossier::read(folder).is_ok();
        for name in Dossier::file_names() {
            let path = folder.join(name);
            let is_out = std::path::absolute(&path).ok() == std::path::absolute(&self.out).ok();
            if is_out && name != REDUCED || !is_out && !is_ours && path.exists() {
                let path = path.display();
                return Err(Failure::new(format!(
                    "the report would replace {path}; choose another --report"
                )));
            }
        }
        Ok(())
    }

    /// Replaces OUT, or the file that it links to. A device or a pipe gets only the last program.
    fn save(&self, text: &str, is_last: bool) -> io::Result<()> {
        match fs::metadata(&self.out) {
            Ok(file) if !file.is_file() && is_last => fs::write(&self.out, text),
            Ok(file) if !file.is_file() => Ok(()),
            _ => stored::write(&self.out, text),
        }
    }

    /// The input's program for a target, the strictest rules that define it, and its result.
    fn judge(
        &self,
        input: &frontend::Source,
        target: Target,
    ) -> Result<(Program, Rules, Expected), Failure> {
        let program = input.read(&self.preprocessing.options(target)).map_err(refusal)?;
        let verdict = oracle::judge(&program, self.rules.rules);
        let Some(outcome) = verdict.outcome() else {
            let is_judged = matches!(verdict, Verdict::Undefined(_) | Verdict::Unspecified(_));
            let (file, why) = (self.file.display(), crate::campaign::describe(&verdict));
            let message = format!("{file} can accuse no compiler: {why}");
            return Err(Failure {
                message,
                exit: if is_judged { Exit::Error } else { Exit::Undecided },
            });
        };
        let is_disputed = self.rules.rules != Rules::C11
            && oracle::judge(&program, Rules::C11).outcome() != Some(outcome);
        Ok((program, if is_disputed { self.rules.rules } else { Rules::C11 }, outcome.into()))
    }

    /// The input with the plainest configuration that gets it wrong.
    fn failing<'a>(
        &self,
        input: &frontend::Source,
        configs: &'a [Config],
    ) -> Result<Subject<'a>, Failure> {
        let mut judged = Vec::new();
        for target in Target::ALL {
            if configs.iter().any(|config| config.compiler.target == target) {
                judged.push(self.judge(input, target)?);
            }
        }
        let mut tries: Vec<_> = configs
            .iter()
            .filter_map(|it| {
                Some((it, judged.iter().find(|j| *j.0.target() == it.compiler.target)?))
            })
            .collect();
        tries
            .sort_by_key(|(config, _)| triage::preference(config.name(), &config.compiler.version));
        let mut doubt = String::new();
        let turns = tries.chunks(rayon::current_num_threads());
        for some in std::iter::repeat_n(turns, ROUNDS).flatten() {
            let seen = some.par_iter().map(|(config, (program, _, expected))| {
                config.accuse(
                    program,
                    &program.to_string(),
                    &Source::of(program, config.is_split()),
                    expected,
                )
            });
            for (&(config, (program, rules, expected)), seen) in
                some.iter().zip(seen.collect::<Vec<_>>())
            {
                match seen? {
                    Seen::Wrong(fault) => {
                        let (text, expected) = (program.to_string(), expected.clone());
                        crate::campaign::reread(&text, *program.target(), *rules, &expected)
                            .map_err(|why| {
                                Failure::new(format!("a fault in formalin itself: {why}"))
                            })?;
                        let witness = Witness { text, rules: *rules, expected, fault };
                        return Ok(Subject { config, witness, program: program.clone() });
                    }
                    Seen::Unclear(why) => doubt = format!("; not held against {config}: {why}"),
                    Seen::Right => {}
                }
            }
        }
        let names: Vec<&str> = configs.iter().map(Config::name).collect();
        let (file, names) = (self.file.display(), names.join(", "));
        Err(Failure::new(format!("{file} is defined, and does not fail with {names}{doubt}")))
    }

    fn reduce(
        &self,
        input: &frontend::Source,
        subject: Subject,
        configs: &[Config],
    ) -> Result<Exit, Failure> {
        let cannot_write = |path| crate::campaign::Error::file("write", path);
        let (progress, name) = (ProgressBar::new_spinner(), subject.config.name());
        let save = |best: &Candidate| {
            let (lines, tokens) = (best.text.lines().count(), best.size.tokens);
            progress.set_message(format!("reducing with {name}: {lines} lines, {tokens} tokens"));
            self.save(&best.text, false)
        };
        let shrunk = subject.reduce(Effort { budget: None, save: &save });
        progress.finish_and_clear();
        let Shrunk { analysis, obstacle, compilations } = shrunk?;
        self.save(&analysis.witness.text, true).map_err(cannot_write(&self.out))?;
        if let Some(obstacle) = obstacle.filter(|_| analysis.is_complete) {
            output::note(format_args!("note: it could not be reduced: {obstacle}"));
        }
        let original = String::from_utf8_lossy(&input.text);
        // A run that got nowhere must not replace a report that has a reduced program.
        let is_better = |folder: &&Path| {
            analysis.is_reduced || !Dossier::read(folder).is_ok_and(|old| old.analysis.is_reduced)
        };
        let report = self.report.as_deref().filter(is_better);
        if report.is_none() && self.report.is_some() {
            output::note(format_args!("note: nothing was reduced, so the earlier report stays"));
        }
        if let Some(folder) = report {
            let survey = match Relatives::new(configs).survey(subject.config, &analysis) {
                Err(error) if error.is_interruption() => None,
                survey => Some(survey?),
            };
            let (formalin, case) = (env!("CARGO_PKG_VERSION").into(), input.name().into());
            let origin = Origin { formalin, seed: None, case, profile: None };
            let dossier = Dossier::new(&analysis.id(), origin, analysis.clone(), survey);
            dossier.write(folder, &original).map_err(cannot_write(folder))?;
        }
        let witness = &analysis.witness;
        let outcome = Outcome {
            id: analysis.id(),
            kind: witness.fault.kind,
            compiler: subject.config.name(),
            source: &self.out,
            expected: String::from_utf8_lossy(&witness.expected.stdout).into(),
            actual: &witness.fault.stdout,
            disputed: analysis.is_disputed(),
            culprit: analysis.culprit.as_ref().map(|culprit| &*culprit.name),
            complete: analysis.is_complete,
            lines: witness.text.lines().count(),
            tokens: Size::of(&witness.text).tokens,
            original_lines: original.lines().count(),
            original_tokens: Size::of(&original).tokens,
            compilations,
            report,
        };
        self.format.emit(&outcome.describe(), &outcome)?;
        Ok(Exit::Success)
    }
}

impl Outcome<'_> {
    fn describe(&self) -> String {
        let Outcome { id, kind, compiler, lines, tokens, original_lines, original_tokens, .. } =
            self;
        let culprit =
            self.culprit.map(|culprit| format!(", culprit {culprit}")).unwrap_or_default();
        let stopped = if self.complete { "" } else { " (stopped early)" };
        let report = self.report.map(|folder| format!("  report: {}\n", folder.display()));
        format!(
            "{id}\n  {kind} with {compiler}{culprit}\n  {}: {lines} lines, {tokens} tokens, from \
             {original_lines} and {original_tokens}{stopped}\n{}",
            self.source.display(),
            report.unwrap_or_default()
        )
    }
}
