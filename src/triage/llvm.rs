//! Clang's switches, and the LLVM pass to blame.

use super::Evidence;
use super::analysis::Culprit;
use super::patient::Patient;
use super::switches::{self, NO_STRICT_ALIASING, Switch, Switches, Weight};
use crate::toolchain::{Config, Error};

/// Leaves one pass out. LLVM has it since release 22.
const DISABLE: &str = "-mllvm -opt-disable=";

/// The driver's own switches, which every release has.
const FLAGS: [&[&str]; 3] = [
    &["-fno-vectorize", "-fno-slp-vectorize", "-fno-optimize-sibling-calls", "-fno-jump-tables"],
    &[NO_STRICT_ALIASING],
    &["-fno-builtin", "-fno-unroll-loops", "-fno-inline"],
];

/// What is known of the passes, by [`key`]. Any other is taken for a narrow one.
const GENERAL: &str = "instcombine earlycse gvn dse sccp ipsccp instsimplify isel strictaliasing \
    correlatedpropagation jumpthreading functionattrs";
const ENABLING: &str = "sroa mem2reg simplifycfg inline looprotate loopsimplify lcssa indvars adce \
    loopunroll loopunrollfull inferattrs globaldce unrollloops builtin recomputeglobalsaa";

/// Without this pass and `stack-coloring`, LLVM 22 makes programs that trap.
const NEEDED: &str = "dead-mi-elimination";

/// Has every pass run, since it has a function and a loop.
const SAMPLE: &str = "void f(int *p, int n) { while (n--) p[n] += n; }\n";

/// A pass's name in earlier releases and today, where they differ in more than case and punctuation.
const RENAMED: &str = "argumentpromotion:argpromotion assignmenttracking:declaretoassign \
    branchprobabilitybasicblockplacement:blockplacement constanthoisting:consthoist \
    constantmerge:constmerge controlflowoptimizer:branchfolder \
    correlatedvaluepropagation:correlatedpropagation deadargumentelimination:deadargelim \
    earlyifconversion:earlyifcvt earlymachineloopinvariantcodemotion:earlymachinelicm \
    eliminateavailableexternally:elimavailextern expandmemcmptoloadstores:expandmemcmp \
    forcefunctionattrs:forceattrs indvarsimplify:indvars inferfunctionattrs:inferattrs \
    liverangeshrink:lrshrink loopfullunroll:loopunrollfull \
    loopidiomrecognize:loopidiom looploadelimination:looploadelim loopstrengthreduction:loopreduce \
    lowerexpectintrinsic:lowerexpect machinecodesinking:machinesink \
    machinecommonsubexpressionelimination:machinecse machinecopypropagation:machinecp \
    machineinstructionscheduler:machinescheduler machinelateinstructionscleanup:machinelatecleanup \
    machineloopinvariantcodemotion:machinelicm mergecontiguousicmpsintoamemcmp:mergeicmps \
    mergedloadstoremotion:mldstmotion \
    mergedisjointstackslots:stackcoloring optimizemachineinstructionphis:optphis \
    partiallyinlinecallstolibraryfunctions:partiallyinlinelibcalls peepholeoptimizations:peepholeopt \
    postorderfunctionattrs:functionattrs postratopdownlistlatencyscheduler:postrasched \
    promote:mem2reg removedeadmachineinstructions:deadmielimination \
    reversepostorderfunctionattrs:rpofunctionattrs shrinkwrappinganalysis:shrinkwrap \
    tailcallelimination:tailcallelim warnmissedtransformations:transformwarning \
    x86avoidstoreforwardingblocks:x86avoidsfb x86bytewordinstructionfixup:x86fixupbwinsts \
    x86executiondependencyfix:x86executiondomainfix x86leafixup:x86fixupleas \
    x86leaoptimize:x86optimizeleas x86optimizecallframe:x86cfopt";

/// The name of a pass, the same in every version of LLVM.
fn key(name: &str) -> String {
    let bare = name.split('<').next().unwrap_or(name).trim_end_matches("Pass");
    let key: String = bare.to_lowercase().chars().filter(char::is_ascii_alphanumeric).collect();
    if key.ends_with("isel") || key.ends_with("instructionselection") {
        return "isel".into();
    }
    // Each advisor of the inliner has a name of its own.
    if key.starts_with("inliner") {
        return "inline".into();
    }
    let mut renamed = RENAMED.split_whitespace().filter_map(|pair| pair.split_once(':'));
    renamed.find(|(old, _)| *old == key).map_or(key, |(_, new)| new.into())
}

/// The key of the pass that a switch leaves out.
pub(super) fn key_of_switch(switch: &str) -> String {
    match key(switch.trim_start_matches(DISABLE).trim_start_matches("-fno-")).as_str() {
        "vectorize" => "loopvectorize".into(),
        "slpvectorize" => "slpvectorizer".into(),
        key => key.into(),
    }
}

/// The weight of a switch, or of a pass.
pub(super) fn weight(switch: &str) -> Weight {
    let key = key_of_switch(switch);
    let lists = |list: &str| list.split_whitespace().any(|it| it == key);
    match (lists(ENABLING), lists(GENERAL)) {
        (true, _) => Weight::Enabling,
        (_, true) => Weight::General,
        _ => Weight::Narrow,
    }
}

/// The flags that stop optimising after so many passes. With -1 every pass runs, and is listed.
pub(super) fn limit(passes: i64) -> [String; 2] {
    ["-mllvm".into(), format!("-opt-bisect-limit={passes}")]
}

/// The number and the name in each `BISECT: running pass (7) SROAPass on f`.
fn passes(messages: &str) -> impl Iterator<Item = (i64, &str)> {
    messages.lines().filter_map(|line| {
        let (number, rest) = line.strip_prefix("BISECT: running pass (")?.split_once(") ")?;
        Some((number.parse().ok()?, rest.split(" on ").next()?))
    })
}

/// Whether the switches can leave out single passes.
pub(super) fn has_passes(switches: &Switches) -> bool {
    switches.narrow.iter().flatten().any(|switch| switch.starts_with(DISABLE))
}

/// The driver's switches, and one for each pass if the compiler has those.
pub(super) fn flags(config: &Config) -> Result<Switches, Error> {
    let mut groups: Vec<Vec<Switch>> = Vec::new();
    let compile = ["-S", "-o", "-"];
    if config
        .ask_about(SAMPLE, &[&compile[..], &["-mllvm", "-opt-disable=gvn"]].concat())?
        .succeeded()
    {
        let log = config.with_flags(&limit(-1)).ask_about(SAMPLE, &compile)?.stderr;
        let mut all: Vec<Switch> = Vec::new();
        for (_, name) in passes(&String::from_utf8_lossy(&log)) {
            let switch = format!("{DISABLE}{name}");
            all.extend(
                (!name.contains([' ', '<']) && name != NEEDED && !all.contains(&switch))
                    .then_some(switch),
            );
        }
        for (class, size) in [(Weight::Narrow, 12), (Weight::General, 3), (Weight::Enabling, 4)] {
            let some: Vec<Switch> = all.iter().filter(|it| weight(it) == class).cloned().collect();
            groups.extend(some.chunks(size).map(Vec::from));
        }
    }
    groups.extend(FLAGS.map(|group| group.iter().map(|flag| flag.to_string()).collect()));
    Ok(Switches::new(groups, weight))
}

/// Finds the pass with which the fault appears. If that is one that acts on what others claim,
/// and a narrow pass that ran before it is among the `cures`, the narrow one is blamed.
pub(super) fn culprit(
    config: &Config,
    patient: &Patient,
    cures: &[Switch],
) -> Result<Option<Culprit>, Error> {
    if !patient.is_cured_by(config, &limit(0))? {
        return Ok(None);
    }
    let messages = config.with_flags(&limit(-1)).build(&patient.source)?.messages;
    let Some(mut wrong) = passes(&messages).map(|(number, _)| number).max() else {
        return Ok(None);
    };
    let mut right = 0;
    while wrong - right > 1 {
        let middle = right.midpoint(wrong);
        if patient.is_cured_by(config, &limit(middle))? { right = middle } else { wrong = middle }
    }
    let ran: Vec<_> = passes(&messages).take_while(|(number, _)| *number <= wrong).collect();
    let cure_of = |name: &str| cures.iter().find(|it| it.strip_prefix(DISABLE) == Some(name));
    let is_suspect = |name: &str| weight(name) == Weight::Narrow && cure_of(name).is_some();
    let Some(&last) = ran.last() else { return Ok(None) };
    let earlier = ran.iter().rfind(|(_, name)| is_suspect(name)).copied();
    let (number, name) = earlier.filter(|_| weight(last.1) != Weight::Narrow).unwrap_or(last);
    // A pass that cannot be left out alone goes with all that follow it.
    let cure = match cure_of(name) {
        Some(cure) => {
            switches::words(std::slice::from_ref(cure)).into_iter().map(From::from).collect()
        }
        None => limit(right).into(),
    };
    Ok(Some(Culprit { name: name.into(), key: key(name), cure, passes_before: Some(number - 1) }))
}

/// The culprit as far as evidence tells it, with no bisection.
pub(super) fn likely_culprit(evidence: &Evidence) -> Option<Culprit> {
    let disabled =
        evidence.cures.iter().find_map(|cure| Some((cure.strip_prefix(DISABLE)?, &**cure)));
    let (name, cure) = disabled.or(evidence.pass.as_deref().map(|pass| (pass, "")))?;
    let cure = cure.split_whitespace().map(String::from).collect();
    Some(Culprit { name: name.into(), key: key(name), cure, passes_before: None })
}

#[cfg(test)]
mod tests {
    use super::{key, passes};

    #[test]
    fn a_pass_has_one_key_in_all_versions() {
        for (old, new) in [
            ("EarlyCSEPass", "early-cse"),
            ("InlinerPass", "inline"),
            ("InlinerPass", "inliner-ml-advisor-release"),
            ("X86 DAG->DAG Instruction Selection", "x86-isel"),
            ("Machine Copy Propagation Pass", "machine-cp"),
            ("X86 Byte/Word Instruction Fixup", "x86-fixup-bw-insts"),
            ("Merge contiguous icmps into a memcmp", "mergeicmps"),
            ("ReversePostOrderFunctionAttrsPass", "rpo-function-attrs"),
        ] {
            assert_eq!(key(old), key(new));
        }
        assert_ne!(key("DSEPass"), key("GVNPass"));
    }

    #[test]
    fn reads_only_the_passes_that_ran() {
        let log = "BISECT: running pass (7) LICMPass on Loop at depth 1\nBISECT: NOT running pass (8) gvn on f";
        assert_eq!(passes(log).collect::<Vec<_>>(), [(7, "LICMPass")]);
    }
}
