//! What a report needs beyond the program and its culprit: every level of every release, a run
//! under the sanitizers, the public report of the same bug, and LLVM's IR.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::patient::Standing;
use super::{Accused, Analysis, Lab, catalogue, llvm};
use crate::toolchain::{self, Config, Error, Family, Kind, LEVELS, Seen};

const SANITIZERS: [&str; 2] = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"];

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Survey {
    /// What `-dumpmachine` says.
    pub triple: Option<String>,
    pub levels: Vec<String>,
    /// Oldest first. The accused compiler follows a release that has its number.
    pub versions: Vec<Version>,
    /// None if no compiler at hand has them.
    pub sanitizers: Option<Sanitized>,
    /// The public report of the catalogue's program with the same bug.
    #[serde(default)]
    pub upstream: Option<String>,
    /// Clang's IR as it is before the culprit runs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ir: Option<String>,
    /// If two compilers disagree, each with its machine code for the callees.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub listings: Vec<(String, String)>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Version {
    pub compiler: String,
    pub version: String,
    /// One for each of the survey's levels.
    pub standings: Vec<Standing>,
}

impl Version {
    pub fn fails(&self) -> bool {
        self.standings.contains(&Standing::Affected)
    }

    pub fn works(&self) -> bool {
        self.standings.iter().all(|standing| *standing == Standing::Right)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Sanitized {
    pub command: String,
    /// What the sanitizers said: nothing, unless the oracle or the compiler is at fault.
    pub report: String,
    pub is_right: bool,
}

impl Survey {
    pub fn of(lab: &Lab, config: &Config, analysis: &Analysis) -> Result<Survey, Error> {
        let mut levels: Vec<String> = LEVELS.map(String::from).into();
        levels.extend(Some(config.level().into()).filter(|level| !levels.contains(level)));
        let patient = analysis.patient();
        let version = |relative: &Config| {
            let at =
                |level: &String| match std::ptr::eq(relative, config) && level == config.level() {
                    true => Ok(Standing::Affected),
                    false => patient.standing(&relative.with_level(level)),
                };
            let standings = levels.par_iter().map(at).collect::<Result<_, _>>()?;
            let (compiler, version) =
                (relative.compiler.name.clone(), relative.compiler.version.clone());
            Ok(Version { compiler, version, standings })
        };
        let relatives = lab.relatives(config)?;
        let mut all: Vec<&Config> = relatives.iter().chain([config]).collect();
        all.sort_by_cached_key(|it| Accused::of(it).number());
        let versions = all.into_par_iter().map(version).collect::<Result<_, Error>>()?;
        let asked = config.ask(&["-dumpmachine"])?;
        let triple = String::from_utf8(asked.stdout.trim_ascii().into()).ok();
        Ok(Survey {
            triple: triple.filter(|it| asked.succeeded() && !it.is_empty() && !it.contains('\n')),
            versions,
            sanitizers: sanitize(lab, config, analysis)?,
            upstream: catalogue::upstream(lab, config, analysis)?,
            ir: ir(config, analysis)?,
            listings: listings(config, analysis)?,
            levels,
        })
    }
}

fn listings(config: &Config, analysis: &Analysis) -> Result<Vec<(String, String)>, Error> {
    const LINES: usize = 80;
    let (Some(halves), Some(callees)) = (config.halves(), analysis.units.get(1)) else {
        return Ok(Vec::new());
    };
    let listing = |half: Config| {
        // Without optimisation, the code mostly moves values to the stack and back.
        let half = half.with_level(LEVELS[1]);
        let run = half.ask_about(callees, &["-w", "-S", "-o", "-"])?;
        let code = String::from_utf8_lossy(&run.stdout);
        let is_code =
            |line: &&str| !line.trim_start().starts_with(['.', '#', '/']) && !line.is_empty();
        let lines: Vec<&str> = code.lines().filter(is_code).take(LINES).collect();
        Ok((toolchain::join(&half.command()), lines.join("\n")))
    };
    halves.into_iter().map(listing).collect()
}

/// With no culprit, it is the IR as the front end makes it.
fn ir(config: &Config, analysis: &Analysis) -> Result<Option<String>, Error> {
    if config.compiler.family != Family::Clang || !analysis.units.is_empty() {
        return Ok(None);
    }
    let passes = analysis.culprit.as_ref().and_then(|culprit| culprit.passes_before);
    let stopped = config.with_flags(&llvm::limit(passes.unwrap_or(0)));
    let run = stopped.ask_about(&analysis.witness.text, &["-w", "-S", "-emit-llvm", "-o", "-"])?;
    Ok(run.succeeded().then(|| String::from_utf8_lossy(&run.stdout).into()))
}

/// Runs the program under the sanitizers of the accused compiler, or else of another.
fn sanitize(lab: &Lab, config: &Config, analysis: &Analysis) -> Result<Option<Sanitized>, Error> {
    let installed = toolchain::installed().into_iter();
    let others = installed.filter(|name| name.starts_with("gcc") || name.starts_with("clang"));
    let own = Some(config.clone()).filter(|_| config.compiler.family != Family::Other);
    for candidate in
        [Ok(own)].into_iter().chain(others.map(|name| lab.in_place_of(&[name], config)))
    {
        let Some(candidate) = candidate? else { continue };
        // An emulator has no room for the address sanitizer's shadow memory.
        let flags = match candidate.compiler.runner.is_empty() {
            true => SANITIZERS,
            false => ["-fsanitize=undefined", SANITIZERS[1]],
        };
        let candidate = candidate.with_level(LEVELS[0]).with_flags(&flags);
        let seen = candidate.observe(&analysis.source(), &analysis.witness.expected)?;
        let report = seen.fault().map(|fault| fault.messages.clone()).unwrap_or_default();
        let has_run = seen.fault().is_some_and(|fault| fault.kind == Kind::WrongOutput)
            && (report.is_empty()
                || report.contains("runtime error")
                || report.contains("SUMMARY"));
        if seen == Seen::Right || has_run {
            let command = toolchain::join(&candidate.command());
            return Ok(Some(Sanitized { command, report, is_right: !has_run }));
        }
    }
    Ok(None)
}
