//! One case's draw from a profile.

use super::dice::{Dice, Table};
use super::profile::{Hiding, Param, Returns, Source, Step, Subscript};
use super::{Feature, Features, Options, Profile};
use crate::model::Rules;

/// A profile with its tables weighted anew, and the choices that hold for a whole case.
pub(super) struct Plan {
    pub profile: &'static Profile,
    features: Features,
    pub steps: Vec<(u32, Step)>,
    pub inner_steps: Vec<(u32, Step)>,
    pub params: Vec<(u32, Param)>,
    pub results: Vec<(u32, Returns)>,
    pub hiding: Vec<(u32, Hiding)>,
    pub sources: Vec<(u32, Source)>,
    pub indices: Vec<(u32, Subscript)>,
    /// The length of the arrays that are objects of their own.
    pub length: i64,
    /// The element that most subscripts aim at, so that their routes meet.
    pub focus: i64,
    /// Whether constants fill every byte of their type.
    pub wide_values: bool,
    /// Whether loops count in globals.
    pub global_counters: bool,
    /// Whether objects may be `static`, which leaves the case with one input.
    pub statics: bool,
    /// Decides the further inputs.
    pub seed: u64,
}

/// Scales each weight at random. Any entry but the first may get none.
fn vary<T: Copy>(dice: &mut Dice, table: &Table<T>) -> Vec<(u32, T)> {
    let scaled = table.iter().enumerate().map(|(position, &(weight, choice))| {
        let factor = if position == 0 { 2 } else { dice.one_of([0, 1, 2, 2, 3, 4]) };
        (weight * factor, choice)
    });
    scaled.collect()
}

impl Plan {
    pub fn draw(dice: &mut Dice, options: &Options) -> Plan {
        let features = match options.rules {
            Rules::Ch2o => options.features & Features::NONE.with(Feature::Designators),
            _ => options.features,
        };
        let suits = |profile: &&Profile| profile.needs.is_none_or(|need| features.contains(need));
        let weighted = |profile: &'static Profile| (profile.weight, profile);
        let table: Vec<_> = match &options.profiles[..] {
            [] => Profile::all().iter().filter(suits).map(weighted).collect(),
            chosen => chosen.iter().copied().map(weighted).collect(),
        };
        let profile = dice.weighted(&table).unwrap_or(&Profile::all()[0]);
        let length = i64::from(dice.within(&profile.length));
        Plan {
            profile,
            features,
            steps: vary(dice, profile.steps),
            inner_steps: vary(dice, profile.inner_steps),
            params: vary(dice, profile.params),
            results: vary(dice, profile.results),
            hiding: vary(dice, profile.hiding),
            sources: vary(dice, profile.sources),
            indices: vary(dice, profile.indices),
            length,
            focus: if dice.chance(30) { dice.between(0, length.min(4) - 1) } else { 0 },
            wide_values: dice.chance(40),
            global_counters: dice.chance(profile.odds.global_counters),
            statics: dice.chance(profile.odds.statics),
            seed: dice.bits(),
        }
    }

    pub fn allows(&self, feature: Feature) -> bool {
        self.features.contains(feature)
    }
}
