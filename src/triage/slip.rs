//! Tells whether a reduction has slipped from one bug to another. A rare bug would otherwise come
//! out as a frequent one, and be counted there.

use super::patient::Standing;
use super::switches::{self, NO_STRICT_ALIASING, Switch};
use super::{Accused, Analysis, Evidence, Lab, Subject};
use crate::reduce::Guard;
use crate::toolchain::{Config, Error, Family, LEVELS};

/// A configuration that treats the `small` program otherwise than the `input`, and that a second
/// reduction must therefore hold to. `found` is the input's evidence, if that is at hand.
pub(super) fn guard(
    lab: &Lab,
    input: &Subject,
    found: Option<&Evidence>,
    small: &Analysis,
) -> Result<Option<Guard>, Error> {
    let Some(evidence) = &small.evidence else { return Ok(None) };
    let (config, patient) = (input.config, input.patient());
    let with = |cure: &Switch| config.with_flags(&switches::words(std::slice::from_ref(cure)));
    let (older, newer): (Vec<_>, Vec<_>) = lab
        .relatives(config)?
        .into_iter()
        .partition(|it| Accused::of(it).number() <= small.accused.number());
    let lists =
        |releases: &[String], config: &Config| releases.contains(&Accused::of(config).release());

    // What gets the input right must get the result right.
    let mut failing: Vec<Config> = Vec::new();
    if config.level() != LEVELS[0]
        && config.compiler.family != Family::Other
        && !config.has_partner()
    {
        let narrow = found.and_then(Evidence::narrow_cure);
        let cures = [NO_STRICT_ALIASING.into()].into_iter().chain(narrow.cloned());
        failing.extend((!evidence.needs_optimiser).then(|| config.with_flags(&[LEVELS[0]])));
        failing.extend(cures.filter(|cure| !evidence.cures.contains(cure)).map(|cure| with(&cure)));
    }
    failing.extend(older.last().filter(|it| lists(&evidence.fails_on, it)).cloned());
    for config in failing {
        if patient.standing(&config)? == Standing::Right {
            return Ok(Some(Guard { config, is_right: true }));
        }
    }

    // Nor may the result have a cure of its own in place of the input's.
    let Some(cured) = evidence.surest_cure().map(with) else { return Ok(None) };
    if patient.standing(&cured)? != Standing::Right {
        let own = found.cloned().map_or_else(|| input.cures(lab), Ok)?;
        let has_slipped = own.cures.first().is_some_and(|cure| !evidence.cures.contains(cure));
        return Ok(has_slipped.then_some(Guard { config: cured, is_right: false }));
    }

    // It is the same bug. If other releases now miss it by chance, it would pass for a regression.
    for config in [newer.last(), older.last()].into_iter().flatten() {
        if lists(&evidence.works_on, config) && patient.standing(config)? == Standing::Affected {
            return Ok(Some(Guard { config: config.clone(), is_right: false }));
        }
    }
    Ok(None)
}
