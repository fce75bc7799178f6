//! What can be switched off in a compiler, and the search for all that cure a program.
//!
//! A compiler has some two hundred switches, of which a few cure any one program. So they are tried
//! in groups, and a group is divided only for the programs that it cures.

use rayon::prelude::*;

use super::patient::{Alike, Patient, Standing, standings};
use crate::toolchain::{Config, Error};

pub(super) const NO_STRICT_ALIASING: &str = "-fno-strict-aliasing";

/// The words that switch one thing off, such as `-fno-tree-sra` or `-mllvm -opt-disable=licm`.
pub(super) type Switch = String;

/// How much it says about a bug that a switch cures it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Weight {
    /// The pass does one thing, so it is likely to be the one that does it wrongly.
    Narrow,
    /// The pass acts on whatever others have claimed, so it may only expose the fault.
    General,
    /// Most other passes rely on it, so it cures faults of any of them.
    Enabling,
}

/// The switches of one configuration, in groups that are first tried as a whole.
#[derive(Default)]
pub(super) struct Switches {
    pub narrow: Vec<Vec<Switch>>,
    pub general: Vec<Vec<Switch>>,
    pub enabling: Vec<Vec<Switch>>,
}

impl Switches {
    /// A group has the weight of its first switch.
    pub fn new(groups: Vec<Vec<Switch>>, weight: fn(&str) -> Weight) -> Switches {
        let mut all = Switches::default();
        for group in groups {
            match group.first().map(|first| weight(first)) {
                Some(Weight::Narrow) => all.narrow.push(group),
                Some(Weight::General) => all.general.push(group),
                Some(Weight::Enabling) => all.enabling.push(group),
                None => {}
            }
        }
        all
    }
}

/// The words of some switches, for a command.
pub(super) fn words(switches: &[Switch]) -> Vec<&str> {
    switches.iter().flat_map(|switch| switch.split(' ')).collect()
}

/// For each patient, the narrow and general switches that cure it singly, or else the enabling
/// ones. Those cure so much that they cost the most to sort out, and say the least.
pub(super) fn telling_cures(
    config: &Config,
    switches: &Switches,
    patients: &[&Patient],
) -> Result<Vec<Vec<Switch>>, Error> {
    let all: Vec<usize> = (0..patients.len()).collect();
    let mut cures = vec![Vec::new(); patients.len()];
    let narrow = changed(config, &switches.narrow.concat(), patients, &all)?;
    add_cures(config, &switches.narrow, patients, &narrow, &mut cures)?;
    add_cures(config, &switches.general, patients, &all, &mut cures)?;
    let uncured: Vec<usize> = all.into_iter().filter(|index| cures[*index].is_empty()).collect();
    add_cures(config, &switches.enabling, patients, &uncured, &mut cures)?;
    Ok(cures)
}

/// The switches that cure one patient singly, in the order of `groups`.
pub(super) fn cures(
    config: &Config,
    groups: &[Vec<Switch>],
    patient: &Patient,
) -> Result<Vec<Switch>, Error> {
    let mut cures = [Vec::new()];
    add_cures(config, groups, &[patient], &[0], &mut cures)?;
    Ok(cures.concat())
}

fn add_cures(
    config: &Config,
    groups: &[Vec<Switch>],
    patients: &[&Patient],
    asked: &[usize],
    cures: &mut [Vec<Switch>],
) -> Result<(), Error> {
    let found = groups.par_iter().map(|group| search(config, group, patients, asked));
    for (patient, switch) in found.collect::<Result<Vec<_>, _>>()?.concat() {
        cures[patient].push(switch.clone());
    }
    Ok(())
}

/// Those of the `asked` patients whose standing with all of `switches` passes the test.
fn those(
    config: &Config,
    switches: &[Switch],
    patients: &[&Patient],
    asked: &[usize],
    test: fn(Standing) -> bool,
) -> Result<Vec<usize>, Error> {
    let some: Vec<&Patient> = asked.iter().map(|index| patients[*index]).collect();
    let results =
        asked.iter().zip(standings(&config.with_flags(&words(switches)), &some, Alike::Kind)?);
    Ok(results.filter(|(_, standing)| test(*standing)).map(|(index, _)| *index).collect())
}

/// The patients that a group may hold a cure for. One that breaks the compiler, or makes the
/// program fail in another way, still may.
fn changed(
    config: &Config,
    group: &[Switch],
    patients: &[&Patient],
    asked: &[usize],
) -> Result<Vec<usize>, Error> {
    those(config, group, patients, asked, |standing| standing != Standing::Affected)
}

fn search<'a>(
    config: &Config,
    group: &'a [Switch],
    patients: &[&Patient],
    asked: &[usize],
) -> Result<Vec<(usize, &'a Switch)>, Error> {
    if asked.is_empty() || group.is_empty() {
        return Ok(Vec::new());
    }
    if let [switch] = group {
        let cured = those(config, group, patients, asked, |standing| standing == Standing::Right)?;
        return Ok(cured.into_iter().map(|index| (index, switch)).collect());
    }
    let changed = changed(config, group, patients, asked)?;
    let parts = group.chunks(if group.len() <= 4 { 1 } else { group.len().div_ceil(3) });
    let found = parts.map(|part| search(config, part, patients, &changed));
    Ok(found.collect::<Result<Vec<_>, _>>()?.concat())
}

/// A few of `switches` that cure the patient together, and of which none can be left out.
pub(super) fn joint_cure(
    config: &Config,
    mut switches: Vec<Switch>,
    patient: &Patient,
) -> Result<Option<Vec<Switch>>, Error> {
    const MOST: usize = 3;
    let cures = |switches: &[Switch]| patient.is_cured_by(config, &words(switches));
    if !cures(&switches)? {
        return Ok(None);
    }
    // The last of the shortest start that cures is needed; the others are among those before it.
    let mut needed = Vec::new();
    while needed.len() < MOST && !switches.is_empty() {
        let (mut too_few, mut enough) = (0, switches.len());
        while enough - too_few > 1 {
            let middle = too_few.midpoint(enough);
            match cures(&[&switches[..middle], &needed].concat())? {
                true => enough = middle,
                false => too_few = middle,
            }
        }
        switches.truncate(enough);
        needed.splice(..0, switches.pop());
        if cures(&needed)? {
            return Ok(Some(needed));
        }
    }
    Ok(None)
}

/// Those of `switches` that the compiler takes.
pub(super) fn accepted(config: &Config, switches: &[Switch]) -> Result<Vec<Switch>, Error> {
    let arguments = [&words(switches)[..], &["-w", "-fsyntax-only"]].concat();
    if switches.is_empty() || config.ask_about("int x;\n", &arguments)?.succeeded() {
        return Ok(switches.into());
    }
    if switches.len() == 1 {
        return Ok(Vec::new());
    }
    let (first, second) = switches.split_at(switches.len() / 2);
    Ok([accepted(config, first)?, accepted(config, second)?].concat())
}
