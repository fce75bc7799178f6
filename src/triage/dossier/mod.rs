//! All that is known about one finding, and the files of its folder.

mod dejagnu;
mod explorer;
mod facts;
pub(crate) mod markdown;
mod picture;
mod script;
mod ticket;
mod title;

use std::fs;
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::{Analysis, Bug, Survey};
use crate::oracle::{self, Limits};
use crate::stored;
use crate::toolchain::partner::CALLEE_FLAGS;
use crate::toolchain::{self, Family};
pub(crate) use facts::Facts;
pub(crate) use picture::Picture;

/// Format 1 has no evidence, and its ids are all that tells its findings apart.
const FORMAT: u32 = 2;

const RECORD: &str = "finding.json";
const ORIGINAL: &str = "original.c";
pub(crate) const REDUCED: &str = "reduced.c";
const UNITS: [&str; 2] = ["unit1.c", "unit2.c"];
const SCRIPT: &str = "reproduce.sh";
const TICKET: &str = "report.md";
const PLAIN_TICKET: &str = "report.txt";
const TEST_CASE: &str = "testcase.c";
const IR: &str = "before.ll";
const EXPECTED: &str = "expected.txt";

/// The files that only some findings have.
const OPTIONAL: [&str; 6] = [UNITS[0], UNITS[1], REDUCED, PLAIN_TICKET, TEST_CASE, IR];

/// Where the original program came from.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Origin {
    /// The version of formalin.
    pub formalin: String,
    pub seed: Option<u64>,
    /// The index of a generated case, or the path of a file.
    pub case: String,
    /// Which of a generated case's inputs it has.
    #[serde(default)]
    pub input: u32,
    pub profile: Option<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Dossier {
    pub format: u32,
    pub id: String,
    #[serde(flatten)]
    pub origin: Origin,
    /// The pairs of a program and a configuration that show the finding.
    pub count: u64,
    /// The first of those programs.
    pub cases: Vec<String>,
    #[serde(flatten)]
    pub analysis: Analysis,
    pub survey: Option<Survey>,
    #[serde(flatten)]
    pub facts: Facts,
    /// The evidence that a baseline keeps of the finding.
    #[serde(default)]
    pub bug: Bug,
}

/// What the oracle has to say about a finding's program.
#[derive(Default, Serialize)]
pub(crate) struct Defence {
    /// The rules of C that its run relies on.
    pub reasons: Vec<&'static str>,
    /// For a disputed finding, what `c11` holds against it.
    pub objection: Option<String>,
    pub picture: Option<Picture>,
}

impl Dossier {
    /// The dossier of a finding that was seen once.
    pub fn new(origin: Origin, analysis: Analysis, survey: Option<Survey>) -> Dossier {
        let cases = vec![origin.case.clone()];
        let (id, facts) = (analysis.name(), Facts::of(&analysis, survey.as_ref()));
        let bug = analysis.evidence.iter().cloned().collect();
        Dossier { format: FORMAT, id, origin, count: 1, cases, analysis, survey, facts, bug }
    }

    pub fn read(folder: &Path) -> Result<Dossier, String> {
        let path = folder.join(RECORD);
        let text = fs::read_to_string(&path).map_err(|error| error.to_string());
        let dossier = text.and_then(|text| stored::from_json(&text, FORMAT));
        dossier.map_err(|why| format!("cannot read {}: {why}", path.display()))
    }

    /// Writes the finding's folder, and gives the path of its smallest program.
    pub fn write(&self, folder: &Path, original: &str) -> io::Result<PathBuf> {
        let witness = &self.analysis.witness;
        // The report and the script speak of the text that the compiler was given.
        let original = if self.analysis.is_reduced { original } else { &witness.text };
        // The record comes first, since it marks the folder as formalin's.
        let mut files: Vec<(&str, Vec<u8>)> = vec![
            (RECORD, (serde_json::to_string_pretty(self)? + "\n").into()),
            (ORIGINAL, original.into()),
            (EXPECTED, witness.expected.stdout.clone()),
            (SCRIPT, script::render(self).into()),
            (TICKET, self.ticket().into()),
        ];
        files.extend(self.analysis.is_reduced.then(|| (REDUCED, witness.text.clone().into())));
        files.extend(UNITS.into_iter().zip(self.analysis.units.iter().map(|it| it.clone().into())));
        if self.analysis.accused.family == Family::Gcc {
            files.push((PLAIN_TICKET, ticket::render(self, ticket::Style::Plain).into()));
            files.extend(self.has_test_case().then(|| (TEST_CASE, dejagnu::render(self).into())));
        }
        files.extend(self.ir().map(|ir| (IR, ir.into())));
        fs::create_dir_all(folder)?;
        for (name, contents) in &files {
            if fs::read(folder.join(name)).ok().as_ref() != Some(contents) {
                stored::write(&folder.join(name), contents)?;
            }
        }
        for stale in OPTIONAL.iter().filter(|it| files.iter().all(|f| f.0 != **it)) {
            let _ = fs::remove_file(folder.join(stale));
        }
        let mode = fs::metadata(folder.join(SCRIPT))?.permissions().mode();
        fs::set_permissions(folder.join(SCRIPT), PermissionsExt::from_mode(mode | 0o100))?;
        Ok(folder.join(self.smallest()))
    }

    /// The report for a tracker, in Markdown.
    pub fn ticket(&self) -> String {
        ticket::render(self, ticket::Style::Markdown)
    }

    /// DejaGnu knows one compiler, and that is GCC.
    fn has_test_case(&self) -> bool {
        let accused = &self.analysis.accused;
        accused.family == Family::Gcc && accused.partner().is_none()
    }

    /// The words that make an object of the second unit, if another compiler does that.
    fn callee_command(&self) -> Option<Vec<String>> {
        let partner = self.analysis.accused.partner().filter(|_| self.analysis.units.len() > 1)?;
        Some([partner, CALLEE_FLAGS.map(String::from).into()].concat())
    }

    fn ir(&self) -> Option<&str> {
        self.survey.as_ref()?.ir.as_deref()
    }

    /// What the finding lacks, and how to get it.
    pub fn unfinished(&self) -> Option<String> {
        let lacks = self.facts.lacking()?;
        let reduce = ["formalin", "reduce", self.smallest(), "--cc", &self.analysis.accused.name];
        let command = reduce.iter().chain(&["-o", "small.c", "--report", "finished"]);
        let command = toolchain::join(&command.map(|word| word.to_string()).collect::<Vec<_>>());
        Some(format!("This report lacks {lacks}. To finish it: {command}"))
    }

    /// The names of the files that [`Dossier::write`] may replace.
    pub fn file_names() -> impl Iterator<Item = &'static str> {
        OPTIONAL.into_iter().chain([ORIGINAL, SCRIPT, TICKET, EXPECTED, RECORD])
    }

    fn smallest(&self) -> &'static str {
        if self.analysis.is_reduced { REDUCED } else { ORIGINAL }
    }

    /// The files that the compiler is given, by name.
    pub fn sources(&self) -> Vec<(&'static str, &str)> {
        match &self.analysis.units[..] {
            [] => vec![(self.smallest(), &self.analysis.witness.text)],
            units => UNITS.into_iter().zip(units.iter().map(String::as_str)).collect(),
        }
    }

    /// The flag for the standard that the files are written in.
    fn standard(&self) -> Option<&'static str> {
        let accused = &self.analysis.accused;
        self.analysis.source().standard_flag(accused.family, &accused.command)
    }

    /// What the files need after them: their standard and their libraries.
    fn libraries(&self) -> impl Iterator<Item = &'static str> {
        self.standard().into_iter().chain(self.analysis.source().library())
    }

    /// The shell's line that shows the fault.
    pub fn command(&self) -> String {
        let Analysis { accused, witness, .. } = &self.analysis;
        let files = self.sources().into_iter().map(|(name, _)| name).chain(self.libraries());
        let build: Vec<String> =
            accused.command.iter().cloned().chain(files.map(From::from)).collect();
        let run = toolchain::join(&[&accused.runner[..], &["./a.out".into()]].concat());
        let mut build = toolchain::join(&build);
        if let Some(callees) = self.callee_command() {
            let linked = build.replace(UNITS[1], "unit2.o");
            build = format!("{} {} && {linked}", toolchain::join(&callees), UNITS[1]);
        }
        if witness.fault.kind.is_wrong_code() { format!("{build} && {run}") } else { build }
    }

    /// What a right build does, and what this one did.
    pub fn outcomes(&self) -> [String; 2] {
        let (expected, fault) = (&self.analysis.witness.expected, &self.analysis.witness.fault);
        let ending = match expected.aborted {
            true => "killed by SIGABRT".into(),
            false => format!("exit code {}", expected.exit_code & 0xff),
        };
        let same_end = ending == fault.ending;
        let show = |said: &str, ending: &str| match said.trim_end_matches('\n') {
            "" => format!("[no output; {ending}]"),
            said if same_end => excerpt(said),
            said => format!("{}\n[{ending}]", excerpt(said)),
        };
        [
            show(&String::from_utf8_lossy(&expected.stdout), &ending),
            show(&[&*fault.stdout, &fault.messages].concat(), &fault.ending),
        ]
    }

    pub fn defence(&self) -> Defence {
        let Analysis { accused, witness, .. } = &self.analysis;
        let Some(program) = witness.program(&accused.target) else { return Defence::default() };
        let exercised = oracle::run(&program, witness.rules, &Limits::default()).exercised;
        let strict =
            self.analysis.is_disputed().then(|| oracle::judge(&program, Default::default()));
        let objection = strict
            .as_ref()
            .and_then(|verdict| verdict.diagnostic())
            .map(|it| format!("line {}: {} ({})", it.place.line, it.message, it.rule.name()));
        let (right, seen) = (&witness.expected.stdout, witness.fault.stdout.bytes());
        let agreed = right.iter().zip(seen).take_while(|(right, seen)| *right == seen).count();
        // The limit stops the oracle at the call that prints the first wrong byte.
        let picture =
            Picture::of(&program, witness.rules, &Limits { output: agreed, ..Limits::default() });
        Defence {
            reasons: exercised.iter().map(|(event, _)| event.reason()).collect(),
            objection,
            picture: Some(picture)
                .filter(|it| witness.fault.kind.is_wrong_code() && !it.is_empty()),
        }
    }
}

/// The first lines of some output.
fn excerpt(text: &str) -> String {
    const LINES: usize = 40;
    const WIDTH: usize = 400;
    let clip = |line: &str| match line.char_indices().nth(WIDTH) {
        Some((end, _)) => format!("{}...", &line[..end]),
        None => line.into(),
    };
    let mut lines: Vec<String> = text.lines().take(LINES).map(clip).collect();
    lines.extend(text.lines().count().checked_sub(LINES + 1).map(|n| format!("[{} more]", n + 1)));
    lines.join("\n")
}

/// Removes a finding's files, and its folder if that leaves it empty.
pub(crate) fn withdraw(folder: &Path) {
    for name in Dossier::file_names() {
        let _ = fs::remove_file(folder.join(name));
    }
    let _ = fs::remove_dir(folder);
}
