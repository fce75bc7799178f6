//! GCC's switches, and the one to blame.
//!
//! The flags and passes are those that the compiler at hand lists. The tables here only say what
//! is known about some of them: one that they lack is tried too, and taken for a narrow one.

use super::analysis::Culprit;
use super::patient::Patient;
use super::switches::{self, Switch, Switches, Weight};
use crate::toolchain::{Config, Error};

/// Each line is first switched off as a whole. Of several cures the earliest is blamed, so an
/// analysis comes before the passes that act on it, and a pass before those that prepare its work.
const FLAGS: [(Weight, &str); 17] = [
    (
        Weight::Narrow,
        "tree-loop-distribute-patterns tree-loop-distribution predictive-commoning \
        loop-interchange loop-unroll-and-jam optimize-crc tree-loop-if-convert tree-slp-vectorize \
        tree-loop-vectorize",
    ),
    (
        Weight::Narrow,
        "store-merging optimize-strlen optimize-sibling-calls tree-tail-merge \
        crossjumping inline-atomics malloc-dce stdarg-opt ipa-icf",
    ),
    (
        Weight::Narrow,
        "hoist-adjacent-loads tree-cselim tree-phiprop move-loop-stores \
        aggressive-loop-optimizations tree-scev-cprop tree-slsr tree-switch-conversion ssa-backprop",
    ),
    (
        Weight::Narrow,
        "ext-dce late-combine-instructions fold-mem-offsets ree compare-elim \
        gcse-after-reload if-conversion if-conversion2 peephole2",
    ),
    (
        Weight::Narrow,
        "ipa-bit-cp ipa-vrp ipa-cp-clone ipa-cp ipa-sra ipa-reference ipa-ra \
        partial-inlining",
    ),
    (Weight::Narrow, "ipa-modref tree-sra tree-vrp tree-pta"),
    (
        Weight::Narrow,
        "tree-sink tree-loop-im split-loops \
        unswitch-loops split-paths ivopts",
    ),
    (Weight::General, "ssa-phiopt tree-reassoc ipa-pure-const tree-bit-ccp"),
    (Weight::General, "tree-dse dse gcse schedule-insns schedule-insns2"),
    (Weight::General, "code-hoisting tree-partial-pre tree-pre tree-dominator-opts"),
    (Weight::General, "tree-fre"),
    (
        Weight::General,
        "tree-ter tree-coalesce-vars split-wide-types forward-propagate \
        cprop-registers shrink-wrap caller-saves expensive-optimizations jump-tables bit-tests",
    ),
    (Weight::General, "strict-aliasing"),
    (Weight::Enabling, "tree-forwprop tree-ccp tree-copy-prop tree-dce dce thread-jumps"),
    (
        Weight::Enabling,
        "peel-loops move-loop-invariants tree-loop-ivcanon tree-ch \
        tree-loop-optimize unroll-loops guess-branch-probability",
    ),
    (
        Weight::Enabling,
        "inline early-inlining inline-functions inline-small-functions \
        inline-functions-called-once",
    ),
    (Weight::Enabling, "builtin toplevel-reorder omit-frame-pointer ipa-reference-addressable"),
];

/// Flags whose negation changes a program's meaning or its ABI, and one that stands for two others.
const NO_OPTIMISATIONS: &str = "signed-zeros trapping-math math-errno fp-int-builtin-inexact \
    reg-struct-return pcc-struct-return short-enums short-wchar wrapv wrapv-pointer trapv \
    tree-vectorize";

/// The passes, without their numbers, that have a flag or that a compilation cannot do without.
const NOT_FLAGLESS: &str = "omplower lower eh cfg ompexp ompexpssa ompdevlow fixup_cfg ssa walloca \
    waccess wrestrict nothrow local-fnsummary einline early_optimizations early_objsz objsz ccp \
    forwprop ethread thread threadfull esra sra ealias alias phiprop fre evrp vrp vrp-thread dse dce \
    cddce phiopt tailr tailc switchconv profile_estimate local-pure-const modref fnsplit release_ssa \
    ch lim dom adjust_alignment rebuild_frequencies backprop stdarg cdce cselim copyprop cplxlower \
    cplxlower_O bitintlower isolate-paths reassoc pre sink fix_loops loop no_loop loopinit loopdone \
    unswitch lsplit sccp lversion unrolljam ivcanon ldist crc linterchange ifcvt vect pcom slp ivopts \
    veclower switchlower switchlower_O slsr split-paths strlen store-merging crited tmmark tmedge \
    lower_vaarg isel optimized fab ehcleanup resx expand vregs into_cfglayout outof_cfglayout jump \
    subreg dfinit dfinish fwprop cprop rtl ce reginfo loop2_init loop2_invariant loop2_unroll \
    loop2_done ud_dce rtl_dce ext_dce late_combine bbpart split mode_sw asmcons dep_fusion ira reload \
    postreload gcse ree cmpelim pro_and_epilogue csa peephole fold_mem_offsets cprop_hardreg bbro \
    sched stack zero_call_used_regs alignments mach barriers shorten dwarf final hoist init-regs";

fn lists(list: &str, name: &str) -> bool {
    list.split_whitespace().any(|it| it == name)
}

pub(super) fn weight(switch: &str) -> Weight {
    let name = switch.trim_start_matches("-fno-");
    FLAGS.iter().find(|(_, line)| lists(line, name)).map_or(Weight::Narrow, |(weight, _)| *weight)
}

/// The `-fno-` flags.
pub(super) fn flags(config: &Config) -> Result<Switches, Error> {
    let listing = config.ask(&["-Q", "--help=optimizers"])?.stdout;
    let listing = String::from_utf8_lossy(&listing);
    let listed: Vec<(&str, bool)> = listing.lines().filter_map(listed_flag).collect();
    let off = |name: &str| format!("-fno-{name}");
    let known = |line: &str| {
        let is_listed = |name: &&str| *name == "builtin" || listed.iter().any(|it| it.0 == *name);
        line.split_whitespace().filter(is_listed).map(off).collect::<Vec<_>>()
    };
    let others = |is_marked: bool| {
        let is_other = |name: &&str| !FLAGS.iter().any(|(_, line)| lists(line, name));
        let names = listed.iter().filter(|it| it.1 == is_marked).map(|it| it.0).filter(is_other);
        switches::accepted(config, &names.map(off).collect::<Vec<_>>())
    };
    let mut groups: Vec<Vec<Switch>> = FLAGS.iter().map(|(_, line)| known(line)).collect();
    groups.extend(others(true)?.chunks(36).map(Vec::from));
    // `-Q` calls some flags disabled that are not. To switch off the rest again does no harm.
    groups.push(others(false)?);
    Ok(Switches::new(groups, weight))
}

/// The flag in a line of `-Q --help=optimizers`, if it is one that is on or off, and whether it
/// is not called disabled.
fn listed_flag(line: &str) -> Option<(&str, bool)> {
    let (flag, state) = line.trim().split_once(char::is_whitespace).unwrap_or((line.trim(), ""));
    let name = flag.strip_prefix("-f")?;
    // The scheduler's heuristics only choose between orders that it takes to be right.
    let is_switch = !name.starts_with("sched-")
        && !name.contains('=')
        && !name.starts_with("no-")
        && !lists(NO_OPTIMISATIONS, name);
    match state.trim() {
        "[enabled]" | "" if is_switch => Some((name, true)),
        "[disabled]" if is_switch => Some((name, false)),
        _ => None,
    }
}

/// The passes that have no flag, each with all its instances.
fn flagless_passes(config: &Config) -> Result<Vec<Switch>, Error> {
    let dump =
        config.ask_about("int f(int x) { return x; }\n", &["-fdump-passes", "-S", "-o", "-"])?;
    Ok(flagless_in(&String::from_utf8_lossy(&dump.stderr)))
}

fn flagless_in(dump: &str) -> Vec<Switch> {
    let mut passes: Vec<(&str, Vec<String>)> = Vec::new();
    for line in dump.lines().filter(|line| line.ends_with(" ON")) {
        let name = line.split_whitespace().next().unwrap_or_default();
        let Some(("tree" | "rtl", stem)) = name.split_once('-') else { continue };
        let stem = without_number(stem);
        if !lists(NOT_FLAGLESS, stem) {
            let flag = format!("-fdisable-{name}");
            match passes.iter_mut().find(|(known, _)| *known == stem) {
                Some((_, flags)) => flags.push(flag),
                None => passes.push((stem, vec![flag])),
            }
        }
    }
    passes.into_iter().map(|(_, flags)| flags.join(" ")).collect()
}

fn without_number(pass: &str) -> &str {
    pass.trim_end_matches(|c: char| c.is_ascii_digit())
}

/// Of the passes with no flag, those that only prepare the work of others.
fn is_enabling_pass(switch: &str) -> bool {
    ["cunroll", "mergephi", "ch_vect", "-cse", "laddress"].iter().any(|name| switch.contains(name))
}

/// What a culprit is called in every version: `tree-sra`, `iftoswitch`.
fn key(switch: &str) -> &str {
    let first = switch.split(' ').next().unwrap_or(switch);
    match first.strip_prefix("-fdisable-").and_then(|pass| pass.split_once('-')) {
        Some((_, pass)) => without_number(pass),
        None => first.trim_start_matches("-fno-"),
    }
}

/// Names the culprit, given the flags that cure. Adds to them the passes without a flag that do,
/// and flags that do only together.
pub(super) fn culprit(
    config: &Config,
    all: &Switches,
    patient: &Patient,
    cures: &mut Vec<Switch>,
) -> Result<Option<Culprit>, Error> {
    let mut passes = Vec::new();
    if cures.first().is_none_or(|cure| weight(cure) != Weight::Narrow) {
        let groups: Vec<Vec<Switch>> = flagless_passes(config)?.chunks(9).map(Vec::from).collect();
        passes = switches::cures(config, &groups, patient)?;
    }
    let (enabling, narrow): (Vec<_>, Vec<_>) =
        passes.into_iter().partition(|it| is_enabling_pass(it));
    cures.splice(..0, narrow);
    let is_telling = |cure: &Switch| weight(cure) < Weight::Enabling;
    let mut blamed = cures.first().map(|cure| vec![cure.clone()]);
    if !cures.iter().any(is_telling) {
        // Two passes may each be able to do the same damage.
        let others = [all.narrow.concat(), all.general.concat()].concat();
        if let Some(together) = switches::joint_cure(config, others, patient)? {
            cures.insert(0, together.join(" "));
            blamed = Some(together);
        }
    }
    cures.extend(enabling);
    let blamed = blamed.or_else(|| cures.first().map(|cure| vec![cure.clone()]));
    Ok(blamed.map(|switches| blame(&switches)))
}

pub(super) fn blame(switches: &[Switch]) -> Culprit {
    Culprit {
        name: switches.join(" "),
        key: switches.iter().map(|it| key(it)).collect::<Vec<_>>().join(" "),
        cure: switches::words(switches).into_iter().map(String::from).collect(),
        passes_before: None,
    }
}

/// For a fault of type-based aliasing, the stage to name in place of a pass that only exposes it.
/// One pass drops a store that changes a type, and any of these then moves an access past it.
pub(super) fn aliasing_stage(key: &str) -> Option<&'static str> {
    const RTL: &str = "dse gcse gcse-after-reload schedule-insns schedule-insns2";
    const GIMPLE: &str = "code-hoisting strict-aliasing tree-dominator-opts tree-dse tree-fre \
                          tree-partial-pre tree-pre tree-pta tree-sink tree-vrp thread-jumps";
    [("rtl", RTL), ("gimple", GIMPLE)].iter().find(|(_, keys)| lists(keys, key)).map(|it| it.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_the_flags_that_are_on_or_off() {
        let listing = "  -O<number>\n  -fnew-pass   \t\t[enabled]\n  -ftree-cselim \t[disabled]\n  \
            -ftree-loop-if-convert  \n  -falign-loops= \t16\n  -frtti \t[available in C++]\n  \
            -fsigned-zeros \t[enabled]";
        let flags: Vec<_> = listing.lines().filter_map(listed_flag).collect();
        assert_eq!(
            flags,
            [("new-pass", true), ("tree-cselim", false), ("tree-loop-if-convert", true)]
        );
    }

    #[test]
    fn a_pass_without_a_flag_is_switched_off_with_all_its_instances() {
        let dump = " tree-new1 :  ON\n tree-fre1 :  ON\n *clean :  ON\n tree-asan :  OFF\n tree-new2 :  ON";
        let passes = flagless_in(dump);
        assert_eq!(passes, ["-fdisable-tree-new1 -fdisable-tree-new2"]);
        assert_eq!(key(&passes[0]), "new");
    }
}
