//! What makes a campaign the campaign that it is, and how its cases fall into batches.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::digest;
use crate::toolchain::{Config, Request, SPLIT};

/// The sizes of the first batches. They are small, so that a short campaign has work for every
/// core and every shard.
const FIRST_SIZES: [u64; 5] = [8, 8, 16, 32, 64];

/// The size of the others, at which starting a compiler is under a tenth of its work.
const SIZE: u64 = 128;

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
    /// None means all.
    pub profiles: Vec<String>,
    /// How many variants of each program are tested.
    #[serde(skip_serializing_if = "is_zero")]
    pub variants: u32,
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
        let split = if config.is_split() { format!(" {SPLIT}") } else { String::new() };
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
    pub fn new(rules: impl ToString, configs: &[Config]) -> Plan {
        let mut configs: Vec<Tested> = configs.iter().map(Tested::new).collect();
        configs.sort();
        let (formalin, rules) = (env!("CARGO_PKG_VERSION").into(), rules.to_string());
        Plan { formalin, rules, configs, ..Plan::default() }
    }

    /// Begins the key of each of the plan's records.
    pub fn id(&self) -> String {
        digest(serde_json::to_vec(self).unwrap_or_default())
    }

    /// Whether `other` is the same campaign, in whichever release.
    pub fn goes_on_as(&self, other: &Plan) -> bool {
        *self == Plan { formalin: self.formalin.clone(), ..other.clone() }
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

/// The indices of the cases in a batch.
pub(super) fn cases_of(batch: u64) -> Range<u64> {
    let start = |batch: u64| {
        let small = batch.min(FIRST_SIZES.len() as u64);
        let large = (batch - small).saturating_mul(SIZE);
        large.saturating_add(FIRST_SIZES[..small as usize].iter().sum())
    };
    start(batch)..start(batch.saturating_add(1))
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
        for count in 1..6 {
            let shards = (0..count).map(|index| Shard { index, count });
            let of_shard =
                |shard: Shard| shard.batches().flat_map(cases_of).take_while(|i| *i < 999);
            let mut cases: Vec<u64> = shards.flat_map(of_shard).collect();
            cases.sort_unstable();
            assert_eq!(cases, (0..999).collect::<Vec<_>>());
        }
    }

    #[test]
    fn a_shard_is_one_of_its_count() {
        assert_eq!("3/4".parse(), Ok(Shard { index: 3, count: 4 }));
        for bad in ["4/4", "0/0", "-1/2", "1", "a/b", ""] {
            assert!(bad.parse::<Shard>().is_err(), "{bad}");
        }
    }
}
