//! `formalin gen`.

use std::path::{Path, PathBuf};

use serde::Serialize;

use super::output::Format;
use super::shared::{ForTarget, RuleSet, named};
use super::{Exit, Failure};
use crate::campaign::{self, fuzzer_bytes, fuzzer_file};
use crate::generate::{self, Case, Feature, Features, Options, Profile};
use crate::inputs::{self, DEFAULT_RUNS};
use crate::model::Rules;
use crate::oracle;

const EXAMPLES: &str = "\
Examples:
  formalin gen --seed 7 > case.c               one stand-alone program
  formalin gen --seed 7 --index 120 --json     case 120 of campaign 7, with its right output
  formalin gen --seed 7 --input 31             the same case with another of its inputs
  formalin gen --profile retyping --target i386
  formalin gen --list                          the profiles
  formalin gen --bytes crash-1f2e              the program of a cargo-fuzz artifact or corpus file";

/// Print one generated program
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// The campaign's seed
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// The case's number in that campaign
    #[arg(long, value_name = "N", default_value_t = 0)]
    index: u64,
    /// Generate from this file's bytes, as the fuzz targets do; `-` is standard input
    #[arg(long, value_name = "FILE", conflicts_with_all = ["seed", "index"])]
    bytes: Option<PathBuf>,
    /// Which of the case's inputs the program has; --json says how many there are
    #[arg(long, value_name = "N", default_value_t = 0)]
    input: u32,
    #[command(flatten)]
    runs: Runs,
    /// List the profiles instead
    #[arg(long, visible_alias = "list-profiles", conflicts_with_all = ["seed", "index", "bytes"])]
    list: bool,
    #[command(flatten)]
    profiles: Profiles,
    #[command(flatten)]
    rules: RuleSet,
    #[command(flatten)]
    target: ForTarget,
    /// Features to do without, separated by commas
    #[arg(long, value_name = "FEATURE", value_delimiter = ',')]
    #[arg(value_parser = named(Features::ALL.iter().map(Feature::name), Feature::named))]
    without: Vec<Feature>,
    #[command(flatten)]
    format: Format,
}

/// `--profile`.
#[derive(Clone, clap::Args)]
pub(super) struct Profiles {
    /// Draw only from these profiles, separated by commas; `formalin gen --list` describes them
    #[arg(
        long = "profile",
        value_name = "NAME",
        value_delimiter = ',',
        hide_possible_values = true
    )]
    #[arg(value_parser = named(Profile::all().iter().map(Profile::name), Profile::named))]
    pub chosen: Vec<&'static Profile>,
}

/// `--runs`.
#[derive(Clone, clap::Args)]
pub(super) struct Runs {
    /// The most inputs that one build of a case is run on [default: 256]
    #[arg(long = "runs", value_name = "N", value_parser = clap::value_parser!(u32).range(1..=10_000))]
    pub most: Option<u32>,
}

#[derive(Serialize)]
struct Generated<'a> {
    source: &'a str,
    stdout: &'a str,
    profile: &'static str,
    target: &'static str,
    rules: Rules,
    input: u32,
    runs: usize,
}

pub(super) fn run(arguments: Arguments) -> Result<Exit, Failure> {
    if arguments.list {
        return list(arguments.format);
    }
    let options = Options {
        target: arguments.target.target,
        rules: arguments.rules.rules,
        profiles: arguments.profiles.chosen,
        features: arguments.without.into_iter().fold(Features::ALL, Features::without),
    };
    let Case { program, profile } = match &arguments.bytes {
        Some(path) => generate::generate(&mut arbitrary::Unstructured::new(&read(path)?), &options),
        None => generate::from_seed(arguments.seed, arguments.index, &options),
    };
    let (input, most) = (arguments.input, arguments.runs.most.unwrap_or(DEFAULT_RUNS));
    let most = if input > 0 || arguments.format.json { most } else { 1 };
    let runs = inputs::Runs::of(&program, options.rules, most);
    if input as usize >= runs.count() {
        let message = format!("this case has no input {input}; its last is {}", runs.count() - 1);
        return Err(Failure { message, exit: Exit::Error });
    }
    let (program, runs) = (runs.program(&program, input as usize), runs.count());
    let (source, verdict) = (program.to_string(), oracle::judge(&program, options.rules));
    let Some(outcome) = verdict.outcome() else {
        super::output::note(&source);
        let message = format!("this case is {}, so a campaign skips it", verdict.name());
        return Err(Failure { message, exit: Exit::Undecided });
    };
    let stdout = &String::from_utf8_lossy(&outcome.stdout);
    let (target, rules) = (options.target.name, options.rules);
    let text = if arguments.format.json { "" } else { &source };
    let generated = Generated { source: &source, stdout, profile, target, rules, input, runs };
    arguments.format.emit(text, &generated)?;
    Ok(Exit::Success)
}

fn read(path: &Path) -> Result<Vec<u8>, Failure> {
    Ok(match path == Path::new("-") {
        true => fuzzer_bytes(std::io::stdin()).map_err(campaign::Error::file("read", path))?,
        false => fuzzer_file(path)?,
    })
}

fn list(format: Format) -> Result<Exit, Failure> {
    let profiles = Profile::all().iter();
    let width = profiles.clone().map(|profile| profile.name().len()).max().unwrap_or(0);
    let line = |profile: &Profile| format!("{:width$}  {}\n", profile.name(), profile.summary());
    let entry = |profile: &Profile| serde_json::json!({ "name": profile.name(), "summary": profile.summary() });
    let entries: Vec<_> = profiles.clone().map(entry).collect();
    format.emit(
        &profiles.map(line).collect::<String>(),
        &serde_json::json!({ "profiles": entries }),
    )?;
    Ok(Exit::Success)
}
