//! What makes a campaign the campaign that it is, and how its cases fall into batches.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::digest;
use crate::model::Rules;
use crate::toolchain::command::{self, SPLIT, SPLIT_WITH};
use crate::toolchain::{Config, Request};

/// The size of the first batches. Sizes double from there, so that a short campaign has work for
/// every core and every shard.
const FIRST_SIZE: u64 = 8;

/// The size at which they stop. Below it, starting compilers shows; above, GCC slows down.
const FULL_SIZE: u64 = 64;

/// The full size in a plan that does not state one.
const UNSTATED_SIZE: u64 = 128;

const FUZZ_TARGET: &str = "fuzz-target";

/// Everything that decides what a case is and what is done with it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Plan {
    /// The version of formalin that began the campaign.
    pub formalin: String,
    /// The seed of generated cases.
    pub seed: Option<u64>,
    /// Otherwise where the cases come from: `corpus`, `files` or `fuzz-target`, and a digest.
    pub inputs: Option<String>,
    pub rules: String,
    /// Empty stands for all.
    pub profiles: Vec<String>,
    /// How many variants of each program are tested.
    #[serde(skip_serializing_if = "is_zero")]
    pub variants: u32,
    /// The most inputs for each case, unless that is the default.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub runs: Option<u32>,
    /// Whether each build draws further flags.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub vary_flags: bool,
    /// The most cases in a batch. A campaign keeps the one that it began with.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub batch_size: Option<u64>,
    /// Sorted by command.
    pub configs: Vec<Tested>,
}

fn is_zero(count: &u32) -> bool {
    *count == 0
}

/// A configuration, as it was probed.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Tested {
    #[serde(flatten)]
    pub request: Request,
    /// The command without its level.
    pub compiler: String,
    pub level: String,
    pub version: String,
    pub target: String,
    /// The features that are left out for it.
    pub lacks: Vec<String>,
}

impl Tested {
    fn new(config: &Config) -> Tested {
        let compiler = &config.compiler;
        let split = match command::partner(&config.spelling()) {
            Some(partner) => format!(" {SPLIT_WITH} {partner}"),
            None if config.is_split() => format!(" {SPLIT}"),
            None => String::new(),
        };
        Tested {
            request: config.request.clone(),
            compiler: format!("{}{split}", compiler.name),
            level: config.level().into(),
            version: compiler.version.clone(),
            target: compiler.target.name.into(),
            lacks: compiler.lacks.iter().map(|(feature, _)| feature.to_string()).collect(),
        }
    }
}

impl Plan {
    /// A plan that does not yet say where its cases come from.
    pub fn new(rules: Rules, configs: &[Config]) -> Plan {
        let mut configs: Vec<Tested> = configs.iter().map(Tested::new).collect();
        configs.sort();
        let (formalin, rules) = (env!("CARGO_PKG_VERSION").into(), rules.to_string());
        Plan { formalin, rules, batch_size: Some(FULL_SIZE), configs, ..Plan::default() }
    }

    /// That of a [`Tester`](super::differential::Tester).
    pub fn for_fuzz_target(configs: &[Config]) -> Plan {
        Plan { inputs: Some(FUZZ_TARGET.into()), ..Plan::new(Rules::C11, configs) }
    }

    pub fn is_fuzz_target(&self) -> bool {
        self.inputs.as_deref() == Some(FUZZ_TARGET)
    }

    /// Begins the key of each of the plan's records.
    pub fn id(&self) -> String {
        digest(serde_json::to_vec(self).unwrap_or_default())
    }

    /// Whether `other` is the same campaign, in whichever release.
    pub fn goes_on_as(&self, other: &Plan) -> bool {
        let (formalin, batch_size) = (self.formalin.clone(), self.batch_size);
        let mut other = Plan { formalin, batch_size, ..other.clone() };
        if self.formalin != env!("CARGO_PKG_VERSION") {
            // A later release probes for more features.
            let configs = other.configs.iter_mut().zip(&self.configs);
            configs.for_each(|(new, old)| new.lacks.retain(|feature| old.lacks.contains(feature)));
        }
        *self == other
    }

    /// The indices of the cases in a batch.
    pub fn cases_of(&self, batch: u64) -> Range<u64> {
        let full = self.batch_size.unwrap_or(UNSTATED_SIZE).max(FIRST_SIZE);
        let doublings = u64::from((full / FIRST_SIZE).ilog2());
        let start = |batch: u64| match batch.checked_sub(1) {
            None => 0,
            Some(earlier) if earlier <= doublings => FIRST_SIZE << earlier,
            Some(earlier) => {
                (earlier - doublings).saturating_mul(full).saturating_add(FIRST_SIZE << doublings)
            }
        };
        start(batch)..start(batch.saturating_add(1))
    }

    /// The first way in which `other` is another campaign, in words.
    pub fn difference(&self, other: &Plan) -> String {
        let list =
            |names: &[String]| if names.is_empty() { "all".into() } else { names.join(", ") };
        let only_in = |one: &Plan, another: &Plan| {
            let lone = one.configs.iter().find(|config| !another.configs.contains(config))?;
            Some(format!("`{}` ({})", lone.request.cc, lone.version))
        };
        match (self.seed, other.seed) {
            (Some(this), Some(that)) if this != that => format!("its seed is {this}"),
            _ if self.inputs != other.inputs => "its cases come from elsewhere".into(),
            _ if self.rules != other.rules => format!("its rules are {}", self.rules),
            _ if self.variants != other.variants => format!("its --variants is {}", self.variants),
            _ if self.vary_flags != other.vary_flags => {
                format!("it is {} --vary-flags", if self.vary_flags { "with" } else { "without" })
            }
            _ if self.runs != other.runs => {
                format!("its --runs is {}", self.runs.unwrap_or(crate::inputs::DEFAULT_RUNS))
            }
            _ if self.profiles != other.profiles => {
                format!("its profiles are {}", list(&self.profiles))
            }
            _ => match (only_in(self, other), only_in(other, self)) {
                (Some(config), _) => format!("it tests {config}"),
                (_, Some(config)) => format!("it does not test {config}"),
                _ => "its options differ".into(),
            },
        }
    }
}

/// Every `count`th batch, from batch `index` on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Shard {
    pub index: u32,
    pub count: u32,
}

impl Shard {
    pub const WHOLE: Shard = Shard { index: 0, count: 1 };

    pub(super) fn batches(self) -> impl Iterator<Item = u64> + Send {
        (u64::from(self.index)..).step_by(self.count as usize)
    }
}

impl std::str::FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Shard, Self::Err> {
        let numbers = text.split_once('/').and_then(|(i, n)| i.parse().ok().zip(n.parse().ok()));
        match numbers {
            Some((index, count)) if index < count => Ok(Shard { index, count }),
            _ => Err("expected I/N with I from 0 to N - 1, such as 0/4"),
        }
    }
}

impl std::fmt::Display for Shard {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shards_hold_every_case_once() {
        for (count, batch_size) in (1..6).zip([None, Some(256), Some(0), Some(100), Some(u64::MAX)])
        {
            let plan = Plan { batch_size, ..Plan::default() };
            let cases_of = |batch| plan.cases_of(batch);
            let shards = (0..count).map(|index| Shard { index, count });
            let of_shard =
                |shard: Shard| shard.batches().flat_map(cases_of).take_while(|i| *i < 999);
            let mut cases: Vec<u64> = shards.flat_map(of_shard).collect();
            cases.sort_unstable();
            assert_eq!(cases, (0..999).collect::<Vec<_>>());
        }
    }

    #[test]
    fn batches_double_up_to_the_size_of_their_plan() {
        let starts = |plan: Plan| Vec::from_iter((0..8).map(|batch| plan.cases_of(batch).start));
        assert_eq!(starts(Plan::default()), [0, 8, 16, 32, 64, 128, 256, 384]);
        assert_eq!(starts(Plan::new(Rules::C11, &[])), [0, 8, 16, 32, 64, 128, 192, 256]);
    }

    #[test]
    fn a_shard_is_one_of_its_count() {
        assert_eq!("3/4".parse(), Ok(Shard { index: 3, count: 4 }));
        for bad in ["4/4", "0/0", "-1/2", "1", "a/b", ""] {
            assert!(bad.parse::<Shard>().is_err(), "{bad}");
        }
    }
}
