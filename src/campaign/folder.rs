//! A campaign's folder. docs/campaigns.md describes the files.

use std::fs::{self, File, TryLockError};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::{Error, FORMAT, Plan, Record, Shard};
use crate::stored;

pub(super) const MANIFEST: &str = "campaign.json";
const BATCHES: &str = "batches";

/// The folder that is used when none is named.
pub(super) const DEFAULT: &str = "formalin-out";

/// Says whose folder this is.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Manifest {
    pub format: u32,
    /// One, unless the folder was merged.
    pub plans: Vec<Plan>,
    pub shard: Shard,
    /// `merge` made it, and may add to it.
    pub merged: bool,
}

impl Manifest {
    pub fn new(plan: Plan, shard: Shard) -> Manifest {
        Manifest { format: FORMAT, plans: vec![plan], shard, merged: false }
    }

    /// Why a folder with this manifest cannot serve for `wanted`.
    fn objection(&self, wanted: &Manifest) -> Option<String> {
        match (&self.plans[..], &wanted.plans[..]) {
            _ if self.merged && wanted.merged => None,
            _ if wanted.merged => Some("`merge` did not make it".into()),
            ([this], [that]) if !this.goes_on_as(that) => Some(this.difference(that)),
            ([_], _) if self.shard == wanted.shard => None,
            ([_], _) if self.shard == Shard::WHOLE => Some("it is not a shard".into()),
            ([_], _) => Some(format!("it is shard {}", self.shard)),
            _ => Some("it was merged from several".into()),
        }
    }
}

/// An open campaign folder.
#[derive(Debug)]
pub(crate) struct Folder {
    path: PathBuf,
    pub manifest: Manifest,
    /// Held for as long as the folder may be written. The system releases it on any exit.
    _lock: Option<File>,
}

impl Folder {
    /// Opens a folder for reading. A campaign may be running in it.
    pub fn read(path: &Path) -> Result<Folder, Error> {
        fs::read_dir(path).map_err(Error::file("read", path))?;
        match read_json(&path.join(MANIFEST))? {
            Some(manifest) => Ok(Folder { path: path.into(), manifest, _lock: None }),
            None => Err(Error::refused(path, format!("is not a campaign: it has no {MANIFEST}"))),
        }
    }

    /// Creates or resumes the folder of a campaign, and locks it. With no path, that is the first
    /// of the default folders that is new or is this campaign's.
    pub fn claim(path: Option<&Path>, manifest: &Manifest) -> Result<Folder, Error> {
        match path {
            Some(path) => Folder::claim_at(path, manifest),
            None => Folder::claim_first(DEFAULT, manifest, |_| true),
        }
    }

    /// Claims the first of `stem`, `stem-2` and so on that is new or is this campaign's, and `suits`.
    pub(super) fn claim_first(
        stem: &str,
        manifest: &Manifest,
        suits: impl Fn(&Folder) -> bool,
    ) -> Result<Folder, Error> {
        let (mut path, mut number) = (stem.to_owned(), 1);
        loop {
            match Folder::claim_at(Path::new(&path), manifest) {
                Err(Error::Refused { .. }) => number += 1,
                Ok(folder) if !suits(&folder) => number += 1,
                claimed => return claimed,
            }
            path = format!("{}-{number}", stem.trim_end_matches('/'));
        }
    }

    fn claim_at(path: &Path, wanted: &Manifest) -> Result<Folder, Error> {
        // Once before anything is written, and again under the lock.
        existing(path, wanted)?;
        fs::create_dir_all(path).map_err(Error::file("create", path))?;
        let lock = lock(path, wanted.plans.iter().all(Plan::is_fuzz_target) && !wanted.merged)?;
        let mut manifest = existing(path, wanted)?.unwrap_or_else(|| wanted.clone());
        if wanted.merged {
            manifest.plans.extend(wanted.plans.iter().cloned());
        }
        manifest.plans.sort_by_cached_key(Plan::id);
        manifest.plans.dedup();
        let folder = Folder { path: path.into(), manifest, _lock: Some(lock) };
        folder.write_json(MANIFEST, &folder.manifest)?;
        let batches = path.join(BATCHES);
        fs::create_dir_all(&batches).map_err(Error::file("create", &batches))?;
        ["", BATCHES, "triage", super::summary::OWN_FAULTS_FOLDER]
            .iter()
            .for_each(|part| sweep(&path.join(part), 0));
        sweep(&path.join("findings"), 1);
        Ok(folder)
    }

    /// The plan of a folder that one campaign has claimed. An earlier release may have begun it.
    pub(super) fn plan(&self) -> &Plan {
        &self.manifest.plans[0]
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Writes a file of the folder atomically, with any folders that lead to it.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<PathBuf, Error> {
        let path = self.path.join(name);
        let written = path.parent().map_or(Ok(()), fs::create_dir_all);
        written
            .and_then(|()| stored::write(&path, contents))
            .map_err(Error::file("write", &path))?;
        Ok(path)
    }

    /// [`Folder::write`] for a value with a `format` field.
    pub fn write_json(&self, name: &str, value: &impl Serialize) -> Result<(), Error> {
        let json = serde_json::to_string_pretty(value).map_err(Error::file("write", &self.path))?;
        self.write(name, json + "\n").map(drop)
    }

    /// Reads what [`Folder::write_json`] wrote, if it is there.
    pub fn read_json<T: DeserializeOwned>(&self, name: &str) -> Result<Option<T>, Error> {
        read_json(&self.path.join(name))
    }

    pub fn save(&self, record: &Record) -> Result<(), Error> {
        self.write_json(&record_name(&record.key), record)
    }

    /// The record with this key. Its file's name is its key, whatever the file says.
    pub fn record(&self, key: &str) -> Result<Option<Record>, Error> {
        let record: Option<Record> = self.read_json(&record_name(key))?;
        Ok(record.map(|record| Record { key: key.into(), ..record }))
    }

    /// Every record in the order of the keys, read one at a time.
    pub fn records(&self) -> Result<impl DoubleEndedIterator<Item = Result<Record, Error>>, Error> {
        Ok(self.keys()?.into_iter().filter_map(|key| self.record(&key).transpose()))
    }

    fn keys(&self) -> Result<Vec<String>, Error> {
        let (batches, mut keys) = (self.path.join(BATCHES), Vec::new());
        let entries = match fs::read_dir(&batches) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(keys),
            entries => entries.map_err(Error::file("read", &batches))?,
        };
        for entry in entries {
            let name = entry.map_err(Error::file("read", &batches))?.file_name();
            let key = name.to_str().and_then(|name| name.strip_suffix(".json"));
            keys.extend(key.filter(|key| !key.starts_with('.')).map(String::from));
        }
        keys.sort_unstable();
        Ok(keys)
    }
}

fn record_name(key: &str) -> String {
    format!("{BATCHES}/{key}.json")
}

fn read_json<T: DeserializeOwned>(path: &Path) -> Result<Option<T>, Error> {
    match fs::read_to_string(path) {
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            Ok(None)
        }
        text => {
            let text = text.map_err(Error::file("read", path))?;
            stored::from_json(&text, FORMAT).map(Some).map_err(Error::file("read", path))
        }
    }
}

/// The manifest of the folder, if it has one and may serve for `wanted`.
fn existing(path: &Path, wanted: &Manifest) -> Result<Option<Manifest>, Error> {
    let found: Option<Manifest> = read_json(&path.join(MANIFEST))?;
    let ours = [BATCHES, "findings", super::summary::FILE];
    let problem = match &found {
        Some(found) => found.objection(wanted).map(|why| format!("holds another campaign: {why}")),
        None => {
            let clash = ours.iter().find(|name| path.join(name).exists());
            clash.map(|name| format!("is not a campaign, and its `{name}` would be overwritten"))
        }
    };
    problem
        .map_or(Ok(found), |problem| Err(Error::refused(path, problem + "; choose another --out")))
}

/// The workers of a fuzz target share a folder, so each `waits` for its turn.
fn lock(folder: &Path, waits: bool) -> Result<File, Error> {
    let path = folder.join(".lock");
    let file = File::create(&path).map_err(Error::file("write", &path))?;
    // A child that was being started when formalin was killed holds the lock for a moment.
    for _ in 0..20 {
        match file.try_lock() {
            Err(TryLockError::WouldBlock) if waits && file.lock().is_ok() => return Ok(file),
            Err(TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(20)),
            // Some cluster file systems have no locks; they are no reason not to run.
            _ => return Ok(file),
        }
    }
    Err(Error::refused(folder, "is in use by another formalin"))
}

/// Removes the files that a killed run was writing.
fn sweep(folder: &Path, depth: u32) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if entry.file_name().to_string_lossy().starts_with(stored::UNFINISHED) {
            let _ = fs::remove_file(entry.path());
        } else if depth > 0 {
            sweep(&entry.path(), depth - 1);
        }
    }
}
