//! `formalin doctor`.

use std::collections::BTreeMap;
use std::fmt::Write;

use rayon::prelude::*;
use serde::Serialize;

use super::compilers::Compilers;
use super::output::Format;
use super::{Exit, Failure};
use crate::generate::Feature;
use crate::toolchain::{self, Compiler, Family, Request};

const EXAMPLES: &str = "\
Examples:
  formalin doctor                      every compiler on the path or installed
  formalin doctor --cc 'gcc -m32'      can this one be tested?
  formalin doctor --matrix cross --json";

/// Show the compilers found, their targets, and what each supports
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    compilers: Compilers,
}

#[derive(Default, Serialize)]
struct Diagnosis {
    compilers: Vec<Usable>,
    /// One line for each compiler that cannot be tested.
    problems: Vec<String>,
    /// What is tested when none is named.
    default: Vec<String>,
}

#[derive(Serialize)]
struct Usable {
    compiler: String,
    family: Family,
    version: String,
    target: &'static str,
    runner: Option<String>,
    features: Vec<&'static str>,
    /// Each feature that is left out, and why.
    lacks: BTreeMap<&'static str, String>,
}

impl Usable {
    fn new(compiler: &Compiler) -> Usable {
        Usable {
            compiler: compiler.name.clone(),
            family: compiler.family,
            version: compiler.version.clone(),
            target: compiler.target.name,
            runner: (!compiler.runner.is_empty()).then(|| compiler.runner.join(" ")),
            features: compiler.features().iter().map(Feature::name).collect(),
            lacks: compiler.lacks.iter().map(|(lack, why)| (lack.name(), why.clone())).collect(),
        }
    }
}

impl Diagnosis {
    fn text(&self) -> String {
        let mut text = String::new();
        for Usable { compiler, version, target, runner, features, lacks, .. } in &self.compilers {
            let runner = runner.as_ref().map(|runner| format!(", run by {runner}"));
            let _ = writeln!(text, "{compiler}\n  version   {version}");
            let _ = writeln!(text, "  target    {target}{}", runner.unwrap_or_default());
            let features =
                if lacks.is_empty() { "every feature".into() } else { features.join(", ") };
            let _ = writeln!(text, "  supports  {features}");
            for (feature, reason) in lacks {
                let _ = writeln!(text, "  left out  {feature}: {reason}");
            }
        }
        text.extend(self.problems.iter().map(|problem| format!("problem: {problem}\n")));
        if !self.default.is_empty() {
            let _ = writeln!(text, "\nTested by default: {}", self.default.join(", "));
        }
        text
    }
}

pub(super) fn run(arguments: Arguments) -> Result<Exit, Failure> {
    let mut diagnosis = Diagnosis::default();
    let mut requests = arguments.compilers.asked()?.requests;
    // A compiler that was only found may be unusable; one that would be tested may not.
    let mut needed = requests.len();
    if requests.is_empty() {
        requests = toolchain::defaults().unwrap_or_default();
        diagnosis.default = requests.iter().map(|request| request.cc.clone()).collect();
        needed = requests.len();
        requests.extend(toolchain::installed().iter().map(|cc| Request::new(cc)));
    }
    let mut bases: Vec<(Request, bool)> = Vec::new();
    for (index, request) in requests.iter().enumerate() {
        let base = request.base()?;
        if !bases.iter().any(|(known, _)| *known == base) {
            bases.push((base, index < needed));
        }
    }
    let timeouts = arguments.compilers.timeouts();
    let probe =
        |(base, _): &(Request, bool)| toolchain::resolve(std::slice::from_ref(base), timeouts);
    let mut failure = None;
    for (probed, (_, needed)) in bases.par_iter().map(probe).collect::<Vec<_>>().iter().zip(&bases)
    {
        match probed {
            Ok(configs) => diagnosis.compilers.push(Usable::new(&configs[0].compiler)),
            Err(error) if *needed && failure.is_none() => failure = Some(Failure::new(error)),
            Err(error) => diagnosis.problems.push(error.to_string()),
        }
    }
    if diagnosis.compilers.is_empty() {
        return Err(failure.unwrap_or_else(|| toolchain::Error::NoCompiler.into()));
    }
    let text = diagnosis.text();
    diagnosis.problems.extend(failure.iter().map(|failure| failure.message.clone()));
    arguments.format.emit(&text, &diagnosis)?;
    failure.map_or(Ok(Exit::Success), Err)
}
