//! Fetches released compilers from conda-forge into the user's cache.
//!
//! A conda environment has its own path written into its files, so it cannot be made elsewhere and
//! moved into place. It is made where it stays, and counts as installed once a link in
//! [`process::installed_programs`] points into it. That link is made last, after the compiler has
//! passed the probe. An environment that no link points into is removed.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::str::FromStr;
use std::time::Duration;

use super::{Error, Number, Request, Timeouts, join, resolve};
use crate::process::{self, Limits, locate};

/// The programs that can make an environment, best first.
const MANAGERS: [&str; 3] = ["micromamba", "mamba", "conda"];

/// A compiler that can be installed: `gcc-16` is the newest of a series, `gcc-15.1` one release.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Package {
    Gcc(Number),
    Clang(Number),
}

impl FromStr for Package {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Package, Self::Err> {
        match name.split_once('-').map(|(stem, number)| (stem, Number::parse(number))) {
            Some(("gcc", Some(number))) => Ok(Package::Gcc(number)),
            Some(("clang", Some(number))) => Ok(Package::Clang(number)),
            _ => Err("expected a name such as gcc-16, gcc-15.1 or clang-23"),
        }
    }
}

impl std::fmt::Display for Package {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Package::Gcc(number) => write!(f, "gcc-{number}"),
            Package::Clang(number) => write!(f, "clang-{number}"),
        }
    }
}

impl Package {
    /// What conda-forge calls it.
    fn specification(&self) -> String {
        let platform = std::env::consts::ARCH.replace("x86_64", "64");
        match self {
            Package::Gcc(number) => format!("gcc_impl_linux-{platform}={number}"),
            Package::Clang(number) => format!("clang={number}"),
        }
    }

    /// The driver in an environment. The triple before gcc's name has changed over the years.
    fn driver(&self, environment: &Path) -> Option<PathBuf> {
        let is_driver = |name: &str| match self {
            Package::Gcc(_) => name.ends_with("-linux-gnu-gcc"),
            Package::Clang(_) => name == "clang",
        };
        let files = fs::read_dir(environment.join("bin")).ok()?.flatten();
        files.filter(|it| it.file_name().to_str().is_some_and(is_driver)).map(|it| it.path()).min()
    }
}

/// The installed compilers, held by one process at a time.
pub(crate) struct Store {
    links: PathBuf,
    environments: PathBuf,
    _lock: File,
}

fn refused(problem: impl Into<String>) -> Error {
    Error::Install(problem.into())
}

fn unwritable(path: &Path) -> impl Fn(io::Error) -> Error {
    move |error| refused(format!("cannot write to {}: {error}", path.display()))
}

impl Store {
    /// Waits for any other install to end, and clears away what a killed one left.
    pub fn open() -> Result<Store, Error> {
        let links = process::installed_programs()
            .ok_or_else(|| refused("there is no cache folder: set HOME or XDG_CACHE_HOME"))?;
        let (environments, lock) = (links.with_file_name("envs"), links.with_file_name("lock"));
        for folder in [&links, &environments] {
            fs::create_dir_all(folder).map_err(unwritable(folder))?;
        }
        let file = File::create(&lock).map_err(unwritable(&lock))?;
        file.lock().map_err(unwritable(&lock))?;
        let store = Store { links, environments, _lock: file };
        store.sweep();
        Ok(store)
    }

    /// The program by which a compiler is run, once it is installed.
    pub fn link(&self, package: &Package) -> PathBuf {
        self.links.join(package.to_string())
    }

    /// The version line of a compiler that is installed and works.
    pub fn version(&self, package: &Package) -> Option<String> {
        Some(self.link(package)).filter(|link| link.exists()).and_then(|link| probe(&link).ok())
    }

    /// Fetches a compiler, and gives its version line. One of the same name stays until the new
    /// one works.
    pub fn install(&self, package: &Package) -> Result<String, Error> {
        let installed = self.fetch_and_link(package);
        self.sweep();
        installed.map_err(|error| match error.is_interruption() {
            true => error,
            false => refused(format!("cannot install {package}: {error}")),
        })
    }

    /// Removes a compiler. False if it was not there.
    pub fn remove(&self, package: &Package) -> Result<bool, Error> {
        match fs::remove_file(self.link(package)) {
            Ok(()) => self.sweep(),
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(false),
            Err(error) => return Err(unwritable(&self.links)(error)),
        }
        Ok(true)
    }

    fn fetch_and_link(&self, package: &Package) -> Result<String, Error> {
        let numbered = (1..).map(|number| self.environments.join(format!("{package}_{number}")));
        let environment = numbered.into_iter().find(|it| !it.exists()).unwrap_or_default();
        fetch(package, &environment)?;
        let driver =
            package.driver(&environment).ok_or_else(|| refused("its package has no compiler"))?;
        let version = probe(&driver)?;
        let draft = environment.join("formalin-link");
        std::os::unix::fs::symlink(&driver, &draft)
            .and_then(|()| fs::rename(&draft, self.link(package)))
            .map_err(unwritable(&self.links))?;
        Ok(version)
    }

    /// Removes the environments that no link points into.
    fn sweep(&self) {
        let Ok(links) = fs::read_dir(&self.links) else { return };
        let drivers: Vec<_> = links.flatten().flat_map(|it| it.path().read_link()).collect();
        for environment in fs::read_dir(&self.environments).into_iter().flatten().flatten() {
            // By name, since the cache may be reached by more than one path.
            let name = environment.file_name();
            if !drivers.iter().any(|driver| driver.iter().any(|part| part == name)) {
                let _ = fs::remove_dir_all(environment.path());
            }
        }
    }
}

fn probe(driver: &Path) -> Result<String, Error> {
    let request = Request::new(&join(&[driver.to_string_lossy().into()]));
    Ok(resolve(&[request], Timeouts::default())?.swap_remove(0).compiler.version.clone())
}

fn fetch(package: &Package, environment: &Path) -> Result<(), Error> {
    let manager = MANAGERS.into_iter().find(|name| locate(name).is_some()).ok_or_else(|| {
        refused(
            "none of micromamba, mamba and conda is on the path; get micromamba, a single file, \
             as https://mamba.readthedocs.io describes",
        )
    })?;
    let mut command = Command::new(manager);
    command.args(["create", "--yes", "--override-channels", "--channel", "conda-forge"]);
    command.arg("--prefix").arg(environment).arg(package.specification());
    let hours = Duration::from_secs(2 * 3600);
    let limits = Limits { wall: hours, cpu: hours, memory: None, ..Limits::default() };
    let run = process::run(command, &Limits { discards: true, ..limits })?;
    if run.succeeded() {
        return Ok(());
    }
    let said =
        String::from_utf8_lossy(if run.stderr.is_empty() { &run.stdout } else { &run.stderr });
    let words: Vec<&str> = said.split_whitespace().take(80).collect();
    let said: String = words.join(" ").chars().filter(|c| !c.is_control()).collect();
    Err(refused(format!("{manager} failed ({}): {said}", run.ending)))
}
