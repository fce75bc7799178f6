//! What is at hand for examining a failure. Each thing is found out once, when it is first needed.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use rayon::prelude::*;

use super::catalogue::Catalogue;
use super::switches::Switches;
use super::{gcc, llvm};
use crate::process;
use crate::toolchain::command::{self, is_level};
use crate::toolchain::{self, Config, Error, Family, LEVELS, Number, Request};

/// Remembers answers. No lock is held while one is worked out, so two threads may both do that.
pub(super) struct Memo<K, V>(Mutex<BTreeMap<K, V>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Memo(Mutex::default())
    }
}

impl<K: Ord, V: Clone> Memo<K, V> {
    pub fn get(&self, key: K, work: impl FnOnce() -> Result<V, Error>) -> Result<V, Error> {
        let known = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(value) = known().get(&key) {
            return Ok(value.clone());
        }
        let value = work()?;
        known().insert(key, value.clone());
        Ok(value)
    }
}

/// The compilers to compare a failing one with, and what can be switched off in each.
#[derive(Default)]
pub(crate) struct Lab<'a> {
    tested: &'a [Config],
    probed: Memo<Request, Option<Config>>,
    switches: Memo<Request, Arc<Switches>>,
    pub(super) catalogue: Catalogue,
}

/// The file that a command runs, unless it is a build of the user's own or has a wrapper.
fn file_of(config: &Config) -> Option<PathBuf> {
    let (compiler, _) = command::split_compiler(&config.command());
    let [program] = &compiler[..] else { return None };
    process::locate(program)?.canonicalize().ok()
}

/// Whether it is one of the installed compilers as it was released.
pub(super) fn is_release(config: &Config) -> bool {
    let file = |name: String| process::locate(&name)?.canonicalize().ok();
    let own = file_of(config);
    own.is_some() && toolchain::installed().into_iter().any(|name| file(name) == own)
}

impl<'a> Lab<'a> {
    pub fn new(tested: &'a [Config]) -> Lab<'a> {
        Lab { tested, ..Lab::default() }
    }

    /// The groups of switches that a configuration has.
    pub(super) fn switches(&self, config: &Config) -> Result<Arc<Switches>, Error> {
        self.switches.get(config.request.clone(), || match config.compiler.family {
            Family::Gcc => gcc::flags(config).map(Arc::from),
            Family::Clang => llvm::flags(config).map(Arc::from),
            Family::Other => Ok(Arc::default()),
        })
    }

    /// A compiler with some flags, if it works with them and builds for the target of `like`.
    fn probe(
        &self,
        compiler: &[String],
        flags: &[String],
        like: &Config,
    ) -> Result<Option<Config>, Error> {
        let words = compiler.iter().chain(flags.iter().filter(|flag| !is_level(flag)));
        let words: Vec<String> = words.cloned().chain([LEVELS[0].into()]).collect();
        let request = Request { cc: toolchain::join(&words), runner: like.request.runner.clone() };
        let probed = self.probed.get(request.clone(), || {
            match toolchain::resolve(&[request], like.timeouts) {
                Err(error) if error.is_interruption() => Err(error),
                configs => Ok(configs.ok().and_then(|mut configs| configs.pop())),
            }
        })?;
        let fit = probed.filter(|it| it.compiler.target == like.compiler.target);
        Ok(fit.map(|it| it.with_level(command::level_of(flags))))
    }

    /// Another compiler with the flags of `like`. Flags that choose a build are not handed on.
    pub(super) fn in_place_of(
        &self,
        compiler: &[String],
        like: &Config,
    ) -> Result<Option<Config>, Error> {
        self.probe(compiler, &command::split_compiler(&like.spelling()).1, like)
    }

    /// The compiler of `config` with the flags of another command.
    pub fn with_flags_of(&self, config: &Config, cc: &str) -> Result<Option<Config>, Error> {
        let (compiler, own) = command::split_compiler(&config.spelling());
        let (_, flags) = command::split_compiler(&command::words(cc).unwrap_or_default());
        let plain =
            |flags: &[String]| Vec::from_iter(flags.iter().filter(|it| !is_level(it)).cloned());
        match plain(&own) == plain(&flags) {
            true => Ok(Some(config.with_level(command::level_of(&flags)))),
            false => self.probe(&compiler, &flags, config),
        }
    }

    /// The other versions of the compiler for the same target, oldest first, with the same flags.
    /// A build of the user's own is also compared with the release that has its number.
    pub(super) fn relatives(&self, config: &Config) -> Result<Vec<Config>, Error> {
        let own = &config.compiler;
        let stem = match own.family {
            Family::Gcc => "gcc",
            Family::Clang => "clang",
            Family::Other => return Ok(Vec::new()),
        };
        let installed = toolchain::installed().into_iter().filter(|name| name.starts_with(stem));
        let mut compilers: Vec<Vec<String>> = installed.map(|name| vec![name]).collect();
        let number = |config: &Config| Number::within(&config.compiler.version);
        for other in self.tested.iter().filter(|it| number(it) != number(config)) {
            let (compiler, _) = command::split_compiler(&other.command());
            let is_kin = (other.compiler.family, other.compiler.target) == (own.family, own.target);
            compilers.extend((is_kin && !compilers.contains(&compiler)).then_some(compiler));
        }
        if is_release(config) {
            let is_itself = |name: &str| {
                process::locate(name).and_then(|it| it.canonicalize().ok()) == file_of(config)
            };
            compilers.retain(|compiler| !is_itself(&compiler[0]));
        }
        let probed = compilers.par_iter().map(|compiler| self.in_place_of(compiler, config));
        let mut relatives: Vec<Config> =
            probed.collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect();
        let twin = is_release(config).then(|| number(config));
        relatives.retain(|it| it.compiler.family == own.family && Some(number(it)) != twin);
        relatives.sort_by_cached_key(number);
        relatives.dedup_by_key(|it| number(it));
        Ok(relatives)
    }
}
