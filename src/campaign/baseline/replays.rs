//! Decides whether an entry of a baseline excuses a failure.
//!
//! It does if the failing compiler gets the entry's own program wrong, and the two have the same
//! bug by their evidence. What the programs did is kept in the campaign's folder, for `merge`,
//! `report` and `baseline`, which run no compiler.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Baseline, Entry};
use crate::campaign::{Error, FORMAT, Folder, digest};
use crate::toolchain::{self, Config, Kind, command};
use crate::triage::{
    Accused, Analysis, Bug, Dossier, Doubt, Evidence, Form, Lab, Subject, likeliest,
};

const FILE: &str = "triage/baseline.json";

/// What the programs of baselines did on the configurations of one campaign.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Replays {
    format: u32,
    /// By the digest of the program, and then by command and version.
    programs: BTreeMap<String, BTreeMap<String, Replay>>,
    /// The configurations that were tried in this run. A compiler may change under one name.
    #[serde(skip)]
    fresh: BTreeSet<String>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Replay {
    /// The command with which the program fails: the configuration's own, or else its compiler
    /// with the entry's flags.
    fails_with: Option<String>,
    /// Gathered only when that in the entry was not enough.
    evidence: Option<Evidence>,
}

fn name(accused: &Accused) -> String {
    format!("{} ({})", accused.name, accused.version)
}

fn program_key(entry: &Entry) -> String {
    digest(entry.program.as_deref().unwrap_or_default())
}

impl Replays {
    pub fn load(folder: &Folder) -> Result<Replays, Error> {
        Ok(folder.read_json(FILE)?.unwrap_or(Replays { format: FORMAT, ..Replays::default() }))
    }

    pub fn save(&self, folder: &Folder) -> Result<(), Error> {
        if self.programs.is_empty() { Ok(()) } else { folder.write_json(FILE, self) }
    }

    pub fn carry_over(from: &Folder, into: &Folder) -> Result<(), Error> {
        let mut all = Replays::load(into)?;
        for (program, replays) in Replays::load(from)?.programs {
            for (config, theirs) in replays {
                let own =
                    all.programs.entry(program.clone()).or_default().entry(config).or_default();
                *own = Replay { evidence: theirs.evidence.or(own.evidence.take()), ..theirs };
            }
        }
        all.save(into)
    }

    fn get(&self, entry: &Entry, accused: &Accused) -> Option<&Replay> {
        self.programs.get(&program_key(entry))?.get(&name(accused))
    }

    fn get_mut(&mut self, entry: &Entry, accused: &Accused) -> &mut Replay {
        self.programs.entry(program_key(entry)).or_default().entry(name(accused)).or_default()
    }

    /// Whether the compiler gets the entry's program wrong. If that was never tried, it does if it
    /// is the entry's own compiler, or a release that the entry says fails.
    pub fn fails(&self, entry: &Entry, accused: &Accused) -> bool {
        let compiler =
            |cc: &str| command::split_compiler(&command::words(cc).unwrap_or_default()).0;
        match self.get(entry, accused) {
            Some(replay) => replay.fails_with.is_some(),
            None => {
                entry.compiler.as_deref().map(compiler) == Some(compiler(&accused.name))
                    && entry.version.iter().all(|version| *version == accused.version)
                    || entry
                        .evidence
                        .first()
                        .is_some_and(|it| it.fails_on.contains(&accused.release()))
            }
        }
    }

    /// The entry's own evidence, with what was gathered here.
    pub fn bug(&self, entry: &Entry) -> Bug {
        let replays = self.programs.get(&program_key(entry)).into_iter().flat_map(BTreeMap::values);
        let mut bug = entry.evidence.clone();
        let gathered = replays.filter_map(|replay| replay.evidence.as_ref());
        gathered.filter(|it| entry.evidence.still_shows_in(it)).for_each(|it| bug.learn(it));
        bug
    }

    /// The entry that has the bug of some evidence.
    pub fn entry_with<'a>(
        &self,
        baseline: &'a Baseline,
        accused: &Accused,
        evidence: &Evidence,
        doubt: Doubt,
    ) -> Option<&'a Entry> {
        let likeness = |entry: &Entry| {
            self.bug(entry).likeness(evidence, doubt).filter(|_| self.fails(entry, accused))
        };
        likeliest(&baseline.entries, likeness).map(|index| &baseline.entries[index])
    }

    /// The entry that excuses a finding where there is no evidence to compare: it has no program,
    /// the finding is of format 1, or the entry is and no compiler has run its program.
    pub fn entry_by_name<'a>(
        &self,
        baseline: &'a Baseline,
        dossier: &Dossier,
    ) -> Option<&'a Entry> {
        let (analysis, name) = (&dossier.analysis, dossier.analysis.name());
        baseline.entries.iter().find(|entry| {
            match (&entry.program, self.get(entry, &analysis.accused)) {
                (None, _) => entry.id == dossier.id,
                (Some(_), None) if dossier.format == 1 => entry.id == dossier.id,
                (Some(program), replay) => {
                    let is_untried = replay.is_none() && entry.evidence.first().is_none();
                    self.fails(entry, &analysis.accused)
                        && (*program == analysis.witness.text
                            || is_untried
                                && entry.id == name
                                && analysis.has_constructs_of(program))
                }
            }
        })
    }

    /// The entry that excuses a finding that has been written.
    pub fn entry_of<'a>(&self, baseline: &'a Baseline, dossier: &Dossier) -> Option<&'a Entry> {
        let Analysis { accused, evidence, .. } = &dossier.analysis;
        let alike =
            evidence.as_ref().and_then(|it| self.entry_with(baseline, accused, it, Doubt::Accept));
        alike.or_else(|| self.entry_by_name(baseline, dossier))
    }

    /// Tries the entries on a configuration, whose hits have this evidence.
    pub fn update(
        &mut self,
        lab: &Lab,
        baseline: &Baseline,
        config: &Config,
        hits: &[&Evidence],
    ) -> Result<(), toolchain::Error> {
        let accused = Accused::of(config);
        if !self.fresh.contains(&name(&accused)) {
            let tried = baseline.entries.par_iter().map(|entry| failing_config(lab, entry, config));
            for (entry, failing) in
                baseline.entries.iter().zip(tried.collect::<Result<Vec<_>, _>>()?)
            {
                self.get_mut(entry, &accused).fails_with = failing.map(|it| it.name().into());
            }
            self.fresh.insert(name(&accused));
        }
        // Cures differ between versions and levels. So if a hit is not explained, the entries that
        // were made elsewhere get evidence of this configuration too.
        let is_open =
            |hit: &&Evidence| self.entry_with(baseline, &accused, hit, Doubt::Reduce).is_none();
        let open: Vec<&Evidence> = hits.iter().copied().filter(is_open).collect();
        let mut lacking: BTreeMap<String, Vec<&Entry>> = BTreeMap::new();
        for entry in baseline.entries.iter().filter(|_| !open.is_empty()) {
            if let Some(Replay { fails_with: Some(cc), evidence: None }) = self.get(entry, &accused)
                && !entry.has_evidence_of(cc, &accused.version)
            {
                lacking.entry(cc.clone()).or_default().push(entry);
            }
        }
        for (cc, entries) in lacking {
            let Some(config) = lab.with_flags_of(config, &cc)? else { continue };
            let (mut wanted, mut subjects) = (Vec::new(), Vec::new());
            for entry in entries {
                let Some(subject) = entry.replay(&config)? else { continue };
                let needs = Evidence::of_text(&subject);
                if open.iter().any(|hit| needs.could_explain(hit)) {
                    wanted.push(entry);
                    subjects.push(subject);
                }
            }
            for (entry, evidence) in
                wanted.into_iter().zip(Evidence::gather(lab, &config, &subjects)?)
            {
                self.get_mut(entry, &accused).evidence = Some(evidence);
            }
        }
        Ok(())
    }
}

/// The configuration if it gets the entry's program wrong, or else its compiler with the entry's
/// flags if that does.
fn failing_config(
    lab: &Lab,
    entry: &Entry,
    config: &Config,
) -> Result<Option<Config>, toolchain::Error> {
    if entry.is_for_another_maker(&Accused::of(config).maker()) {
        return Ok(None);
    }
    if entry.replay(config)?.is_some() {
        return Ok(Some(config.clone()));
    }
    let own =
        entry.compiler.as_ref().map(|cc| lab.with_flags_of(config, cc)).transpose()?.flatten();
    match own.filter(|own| own.command() != config.command()) {
        Some(own) if entry.replay(&own)?.is_some() => Ok(Some(own)),
        _ => Ok(None),
    }
}

impl Entry {
    fn replay<'a>(&self, config: &'a Config) -> Result<Option<Subject<'a>>, toolchain::Error> {
        let Some(program) = &self.program else { return Ok(None) };
        Subject::replay(config, program, self.kind.unwrap_or(Kind::WrongOutput), self.form())
    }

    fn has_evidence_of(&self, cc: &str, version: &str) -> bool {
        let words = |cc| command::words(cc).ok();
        self.evidence.first().is_some()
            && self.compiler.as_deref().and_then(words) == words(cc)
            && self.version.as_deref() == Some(version)
    }

    fn is_for_another_maker(&self, maker: &str) -> bool {
        let named =
            || ["gcc", "clang", "tcc", "pcc"].into_iter().find(|it| self.id.starts_with(it));
        self.evidence
            .first()
            .map(|it| &*it.sign.maker)
            .or_else(named)
            .is_some_and(|own| own != maker)
    }

    fn form(&self) -> Form {
        let by_name = if self.id.contains("-untriaged") { Form::Generated } else { Form::Reduced };
        self.evidence.first().map_or(by_name, |it| it.form)
    }
}
