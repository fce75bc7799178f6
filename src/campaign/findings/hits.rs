//! Mismatches as triage counts them, and the choice of those that get a closer look.

use std::collections::{BTreeMap, BTreeSet};

use crate::campaign::{Error, Failure, Folder, Mismatch, Record, digest};
use crate::model::Rules;
use crate::reduce::Symptom;
use crate::toolchain::{self, Family, Kind, Request, command};
use crate::triage::{self, Analysis, Origin, Setup, Witness};

/// How many hits of a group are examined before the sample thins out.
const FIRST: u64 = 3;

/// The same for a user's files, which are few, and each of which may be there for a bug of its own.
const FIRST_FILES: u64 = 10;

/// The failures of one program that may well have one cause: one maker's, in one way.
#[derive(Clone, Debug)]
pub(super) struct Hit {
    pub record: String,
    pub case: String,
    /// The configuration that stands for the others.
    pub config: Request,
    /// Names the program and that configuration.
    pub key: String,
    /// The number of configurations.
    pub count: u64,
    /// What hits with one cause always share.
    pub kind: String,
    /// The generator's profile, or the constructs of a user's file.
    pub theme: String,
    /// It is a user's file, which is taken for no other one without being reduced.
    pub is_file: bool,
    /// The id of its finding for as long as nothing like it has been examined.
    pub provisional_id: String,
    /// It was generated, and has a culprit to search for.
    pub is_costly_sample: bool,
    /// Names all that is known about the cause without running a compiler.
    pub group: String,
    /// How far down its group the hit may be and still be examined. It depends on the hit alone.
    pub reach: u64,
}

/// A hit with its text.
pub(super) struct Loaded {
    pub setup: Setup,
    pub witness: Witness,
    pub origin: Origin,
}

fn setup(mismatch: &Mismatch, failure: &Failure) -> Setup {
    let words = |command: &str| toolchain::words(command).unwrap_or_default();
    let (command, runner) = match failure.command.is_empty() {
        true => (
            command::without_split(&words(&failure.config.cc)),
            failure.config.runner.as_deref().map(words).unwrap_or_default(),
        ),
        false => (failure.command.clone(), failure.run_with.clone()),
    };
    Setup {
        name: failure.config.cc.clone(),
        command,
        runner,
        family: failure.family,
        version: failure.version.clone(),
        target: mismatch.target.clone(),
    }
}

fn witness(mismatch: &Mismatch, failure: &Failure) -> Witness {
    Witness {
        text: mismatch.text.clone(),
        rules: if mismatch.disputed { Rules::Ch2o } else { Rules::C11 },
        expected: mismatch.expected.clone(),
        fault: failure.fault.clone(),
    }
}

fn kind(mismatch: &Mismatch, failure: &Failure) -> String {
    let Symptom { kind, complaint } = Symptom::of(&failure.fault);
    let kind = if kind.is_wrong_code() { Kind::WrongOutput } else { kind };
    format!("{} {kind} {complaint} {}", setup(mismatch, failure).maker(), mismatch.disputed)
}

fn key(mismatch: &Mismatch, failure: &Failure) -> String {
    digest([&*failure.config.cc, &failure.version, &mismatch.text].join("\n"))
}

fn provisional_id(mismatch: &Mismatch, failure: &Failure, theme: &str) -> String {
    let (setup, kind) = (setup(mismatch, failure), failure.fault.kind);
    if !kind.is_wrong_code() {
        return Analysis::unexamined(setup, witness(mismatch, failure), None).id();
    }
    let theme = mismatch.profile.clone().unwrap_or_else(|| digest(theme)[..8].into());
    let disputed = if mismatch.disputed { "disputed" } else { "" };
    triage::slug(&[&setup.maker(), "untriaged", &theme, disputed])
}

impl Hit {
    pub fn all_of(record: &Record) -> Vec<Hit> {
        let mut hits = Vec::new();
        for mismatch in &record.mismatches {
            let mut kinds: BTreeMap<String, Vec<&Failure>> = BTreeMap::new();
            for failure in &mismatch.failures {
                kinds.entry(kind(mismatch, failure)).or_default().push(failure);
            }
            let hit = |(kind, failures): (_, Vec<_>)| Hit::new(record, mismatch, kind, &failures);
            hits.extend(kinds.into_iter().filter_map(hit));
        }
        hits
    }

    fn new(record: &Record, mismatch: &Mismatch, kind: String, all: &[&Failure]) -> Option<Hit> {
        let lead = all.iter().min_by_key(|it| triage::preference(&it.config.cc, &it.version))?;
        let theme = mismatch.profile.clone().unwrap_or_else(|| {
            let witness = witness(mismatch, lead);
            let program = witness.program(&mismatch.target);
            program.map(|it| triage::constructs(&it, witness.rules)).unwrap_or_default().join(" ")
        });
        let versions: BTreeSet<&String> = all.iter().map(|failure| &failure.version).collect();
        // The levels of other compilers mean little, and would only multiply the groups.
        let config = Some(&lead.config).filter(|_| lead.family != Family::Other);
        let group = digest(format!("{:?}", (&kind, &theme, config, versions, mismatch.batched)));
        let key = key(mismatch, lead);
        let zeros = digest(&key).bytes().take_while(|digit| b"01".contains(digit)).count();
        let setup = setup(mismatch, lead);
        let is_optimised =
            lead.family != Family::Other && command::level_of(&setup.command) != "-O0";
        Some(Hit {
            provisional_id: provisional_id(mismatch, lead, &theme),
            is_costly_sample: is_optimised && mismatch.profile.is_some(),
            record: record.key.clone(),
            case: mismatch.case.clone(),
            config: lead.config.clone(),
            count: all.len() as u64,
            is_file: mismatch.is_file,
            reach: (FIRST << (3 * zeros)).max(if mismatch.is_file { FIRST_FILES } else { 0 }),
            key,
            kind,
            theme,
            group,
        })
    }

    pub fn load(&self, folder: &Folder) -> Result<Loaded, Error> {
        let record = folder.record(&self.record)?.unwrap_or_default();
        let mut pairs = record
            .mismatches
            .iter()
            .filter(|it| it.case == self.case)
            .flat_map(|it| it.failures.iter().map(move |failure| (it, failure)));
        let Some((mismatch, failure)) = pairs.find(|(it, failure)| key(it, failure) == self.key)
        else {
            let problem = format!("has lost case {} from batch {}", self.case, self.record);
            return Err(Error::refused(folder.path(), problem));
        };
        let origin = Origin {
            formalin: record.formalin.clone(),
            seed: record.seed,
            case: mismatch.case.clone(),
            profile: mismatch.profile.clone(),
        };
        Ok(Loaded { setup: setup(mismatch, failure), witness: witness(mismatch, failure), origin })
    }
}

/// The hits to examine: the first few of each group, and as many again each time that the group
/// has grown eightfold. A hit that is chosen among many is also chosen among any part of them.
pub(super) fn sample<'a>(hits: impl Iterator<Item = &'a Hit>) -> impl Iterator<Item = &'a Hit> {
    let mut ranks: BTreeMap<&str, u64> = BTreeMap::new();
    hits.filter(move |hit| {
        let rank = ranks.entry(&hit.group).or_default();
        *rank += 1;
        *rank <= hit.reach
    })
}
