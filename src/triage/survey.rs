//! Tries a finding on every level of every related compiler, and under the sanitizers.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::Analysis;
use crate::reduce::impatient;
use crate::toolchain::command::{is_level, split_flags};
use crate::toolchain::{self, Config, Error, Family, Kind, LEVELS, Number, Request, Seen};

const SANITIZERS: [&str; 2] = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"];

/// What a configuration does with a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Standing {
    Right,
    /// It fails as in the finding; all wrong code counts as one way.
    Affected,
    /// It fails in another way, or could not be tried.
    Other,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Survey {
    /// What `-dumpmachine` says.
    pub triple: Option<String>,
    pub levels: Vec<String>,
    pub versions: Vec<Version>,
    /// None if no compiler at hand has them.
    pub sanitizers: Option<Sanitized>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Version {
    pub compiler: String,
    pub version: String,
    /// One for each of the survey's levels.
    pub standings: Vec<Standing>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Sanitized {
    pub command: String,
    /// What the sanitizers said: nothing, unless the oracle or the compiler is at fault.
    pub report: String,
    pub is_right: bool,
}

/// The compilers to compare a finding's with. Each is probed once, when first needed.
pub(crate) struct Relatives<'a> {
    tested: &'a [Config],
    probed: Mutex<BTreeMap<Request, Option<Config>>>,
}

impl<'a> Relatives<'a> {
    pub fn new(tested: &'a [Config]) -> Relatives<'a> {
        Relatives { tested, probed: Mutex::default() }
    }

    /// Another compiler with the flags of `like`, if it works with them.
    fn probe(&self, program: &[String], like: &Config) -> Result<Option<Config>, Error> {
        let like_words = like.command();
        let flags = split_flags(&like_words).1.iter().filter(|flag| !is_level(flag));
        let words: Vec<String> = program.iter().chain(flags).cloned().collect();
        let cc = format!("{} {}", toolchain::join(&words), LEVELS[0]);
        let request = Request { cc, runner: like.request.runner.clone() };
        let probed = || self.probed.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = probed().get(&request) {
            return Ok(known.clone());
        }
        let config = match toolchain::resolve(std::slice::from_ref(&request), like.timeouts) {
            Err(error) if error.is_interruption() => return Err(error),
            configs => configs.ok().and_then(|mut configs| configs.pop()),
        };
        probed().insert(request, config.clone());
        Ok(config)
    }

    /// One configuration for each version of the same compiler for the same target.
    fn of(&self, config: &Config) -> Result<Vec<Config>, Error> {
        let own = &config.compiler;
        let stem = match own.family {
            Family::Gcc => "gcc",
            Family::Clang => "clang",
            Family::Other => return Ok(vec![config.clone()]),
        };
        let installed = toolchain::installed().into_iter().filter(|name| name.starts_with(stem));
        let tested = self.tested.iter().filter(|it| {
            let it = &it.compiler;
            (it.family, it.target) == (own.family, own.target) && it.version != own.version
        });
        let mut programs: Vec<Vec<String>> = installed.map(|name| vec![name]).collect();
        for program in tested.map(|it| split_flags(&it.command()).0.to_vec()) {
            programs.extend((!programs.contains(&program)).then_some(program));
        }
        let probed = programs.par_iter().map(|program| self.probe(program, config));
        let probed: Vec<_> = probed.collect::<Result<_, _>>()?;
        let mut relatives = vec![config.clone()];
        for other in probed.iter().flatten() {
            let it = &other.compiler;
            if (it.family, it.target) == (own.family, own.target)
                && relatives.iter().all(|known| {
                    Number::within(&known.compiler.version) != Number::within(&it.version)
                })
            {
                relatives.push(other.clone());
            }
        }
        relatives.sort_by_cached_key(|config| Number::within(&config.compiler.version));
        Ok(relatives)
    }

    pub fn survey(&self, config: &Config, analysis: &Analysis) -> Result<Survey, Error> {
        let mut levels: Vec<String> = LEVELS.map(String::from).into();
        levels.extend(Some(config.level().into()).filter(|level| !levels.contains(level)));
        let version = |relative: &Config| {
            let at = |level: &String| match relative.with_level(level) {
                same if same.command() == config.command() => Ok(Standing::Affected),
                other => standing(&other, analysis),
            };
            let standings = levels.par_iter().map(at).collect::<Result<_, _>>()?;
            let compiler = &relative.compiler;
            Ok(Version {
                compiler: compiler.name.clone(),
                version: compiler.version.clone(),
                standings,
            })
        };
        let versions = self.of(config)?.par_iter().map(version).collect::<Result<_, Error>>()?;
        let asked = config.ask(&["-dumpmachine"])?;
        let triple = String::from_utf8(asked.stdout.trim_ascii().into()).ok();
        let triple = triple.filter(|it| asked.succeeded() && !it.is_empty() && !it.contains('\n'));
        Ok(Survey { triple, levels, versions, sanitizers: self.sanitize(config, analysis)? })
    }

    /// Runs the program under the sanitizers of the accused compiler, or else of another.
    fn sanitize(&self, config: &Config, analysis: &Analysis) -> Result<Option<Sanitized>, Error> {
        let installed = toolchain::installed().into_iter();
        let others = installed.filter(|name| name.starts_with("gcc") || name.starts_with("clang"));
        let own = Some(config.clone()).filter(|_| config.compiler.family != Family::Other);
        for candidate in [Ok(own)].into_iter().chain(others.map(|name| self.probe(&[name], config)))
        {
            let is_fit = |it: &Config| it.compiler.target == config.compiler.target;
            let Some(candidate) = candidate?.filter(is_fit) else { continue };
            // An emulator has no room for the address sanitizer's shadow memory.
            let flags = match candidate.compiler.runner.is_empty() {
                true => SANITIZERS,
                false => ["-fsanitize=undefined", SANITIZERS[1]],
            };
            let candidate = candidate.with_level(LEVELS[0]).with_flags(&flags);
            let build = candidate.build(&analysis.source())?;
            let seen = candidate.check(&build, &analysis.witness.expected)?;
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
}

fn standing(config: &Config, analysis: &Analysis) -> Result<Standing, Error> {
    let kind = analysis.witness.fault.kind;
    Ok(match impatient(config, kind).observe(&analysis.source(), &analysis.witness.expected)? {
        Seen::Right => Standing::Right,
        Seen::Wrong(it) if it.kind == kind || (it.kind.is_wrong_code() && kind.is_wrong_code()) => {
            Standing::Affected
        }
        _ => Standing::Other,
    })
}
