//! A link that opens a finding in Compiler Explorer. The link holds the whole program, so making
//! it sends nothing anywhere.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE;
use serde_json::json;

use super::Dossier;
use crate::toolchain::{Family, command, join};
use crate::types::Target;

/// Servers refuse longer addresses.
const LONGEST: usize = 8000;

pub(super) fn link(dossier: &Dossier) -> Option<String> {
    let (analysis, accused) = (&dossier.analysis, &dossier.analysis.accused);
    let is_x86 = [Target::X86_64.name, Target::I386.name].contains(&&*accused.target);
    if !is_x86 || !analysis.units.is_empty() {
        return None;
    }
    let number = accused.number().to_string();
    let mut parts = number.split('.').flat_map(str::parse::<u32>);
    // Of a series of LLVM, the site has the first release. A series begins as N.0 on the trunk.
    let id = match (accused.family, parts.next()?, parts.next()?) {
        (Family::Gcc, _, 0) => "cgsnapshot".into(),
        (Family::Gcc, major, minor) => format!("cg{major}{minor}"),
        (Family::Clang, 18.., 0) => "cclang_trunk".into(),
        (Family::Clang, major @ 18.., _) => format!("cclang{major}10"),
        (Family::Clang, 17, _) => "cclang1701".into(),
        (Family::Clang, major, _) => format!("cclang{major}00"),
        (Family::Other, ..) => return None,
    };
    let mut flags = command::split_compiler(&accused.command).1;
    flags.extend(dossier.libraries().map(String::from));
    let compiler = json!({ "id": id, "options": join(&flags) });
    let runs = Vec::from_iter(
        analysis.witness.fault.kind.is_wrong_code().then(|| json!({ "compiler": compiler })),
    );
    let session = json!({
        "id": 1,
        "language": "c",
        "source": analysis.witness.text,
        "compilers": [compiler],
        "executors": runs,
    });
    let state = URL_SAFE.encode(json!({ "sessions": [session] }).to_string());
    Some(format!("https://godbolt.org/clientstate/{state}")).filter(|link| link.len() <= LONGEST)
}
