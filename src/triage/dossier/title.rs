//! A finding's title, in the form of its tracker.

use super::Dossier;
use crate::toolchain::{Family, Kind, Number, command};
use crate::triage::{Analysis, Sign};

impl Dossier {
    /// One line for a tracker's summary field.
    pub fn title(&self) -> String {
        let Analysis { accused, witness, culprit, .. } = &self.analysis;
        let (_, mut flags) = command::split_compiler(&accused.command);
        flags.sort_by_key(|flag| !command::is_level(flag));
        let triple = self.survey.as_ref().and_then(|survey| survey.triple.as_deref());
        let target = match triple.filter(|triple| triple.starts_with(&accused.target)) {
            Some(triple) => triple.replace("-conda-", "-pc-"),
            None => accused.target.clone(),
        };
        let complaint = Sign::of(accused, witness).complaint;
        let complaint = if complaint.is_empty() { complaint } else { format!(": {complaint}") };
        let place = format!("at {} on {target}{complaint}", flags.join(" "));
        let construct = self.analysis.construct().map(|it| it.replace('-', " "));
        let aside = |cause: Option<String>| cause.map(|it| format!(" ({it})")).unwrap_or_default();
        let [in_gcc, in_llvm] = match witness.fault.kind {
            Kind::WrongOutput => ["wrong code", "Miscompile"],
            Kind::RunCrash => {
                ["wrong code (the program crashes)", "Miscompile (the program crashes)"]
            }
            Kind::RunHang => ["wrong code (the program hangs)", "Miscompile (the program hangs)"],
            Kind::CompilerCrash => ["ICE on valid code", "Crash on valid code"],
            Kind::CompilerHang => ["compile-time hog", "Compiler hang"],
            Kind::RejectsValid => ["rejects valid code", "Valid code rejected"],
            Kind::AbiMismatch => {
                let partner =
                    command::split_compiler(&accused.partner().unwrap_or_default()).0.join(" ");
                return format!(
                    "ABI mismatch between {} and {partner} on {target}{}",
                    accused.release(),
                    aside(construct)
                );
            }
        };
        let series = self.regressed_series();
        if accused.family == Family::Clang {
            let part = culprit.as_ref().map_or("clang", |it| it.name.trim_end_matches("Pass"));
            let since = series.first().map(|first| format!(", a regression seen since {first}"));
            return format!(
                "[{part}] {in_llvm} {place}{}{}",
                aside(construct),
                since.unwrap_or_default()
            );
        }
        let tag = match accused.family {
            Family::Gcc if series.is_empty() => String::new(),
            Family::Gcc => format!("[{} Regression] ", series.join("/")),
            _ => format!("{}: ", accused.maker()),
        };
        let cause = culprit.as_ref().map(|it| match it.name.starts_with("-fno-") {
            true => it.name.replace("-fno-", "-f"),
            false => it.key.clone(),
        });
        format!("{tag}{in_gcc} {place}{}", aside(cause.or(construct)))
    }

    /// The major versions that fail although an older release, or the one that the accused is a
    /// build of, works. None if the accused is not among them.
    fn regressed_series(&self) -> Vec<String> {
        let versions = self.survey.iter().flat_map(|survey| &survey.versions);
        let own = self.analysis.accused.number();
        let works = versions.clone().filter(|it| it.works()).map(|it| Number::within(&it.version));
        let Some(good) = works.filter(|number| *number <= own).max() else { return Vec::new() };
        let fails = versions.filter(|it| it.fails()).map(|it| Number::within(&it.version));
        let mut series: Vec<u32> =
            fails.filter(|it| *it >= good).flat_map(|it| it.major()).collect();
        series.dedup();
        series.iter().map(u32::to_string).collect()
    }
}
