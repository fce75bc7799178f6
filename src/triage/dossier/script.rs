//! The shell script that reproduces a finding without formalin.

use super::{Dossier, EXPECTED, UNITS};
use crate::process::INSTALLED_PROGRAMS;
use crate::toolchain::{Kind, command, join};

const HEAD: &str = r#"#!/bin/sh
# Exits with 1 if the bug shows and with 0 if it does not, as `git bisect run` expects.
# CC names another compiler. Arguments are added to its flags.
here=$(dirname -- "$0")
work=$(mktemp -d) || exit 125
trap 'rm -rf "$work"' EXIT
limit=$(command -v timeout) && limit="$limit 20"
"#;

pub(super) fn render(dossier: &Dossier) -> String {
    let (accused, witness) = (&dossier.analysis.accused, &dossier.analysis.witness);
    let (compiler, flags) = command::split_compiler(&accused.command);
    // As in the campaign, a warning must not stop a build that has `-Werror`.
    let (compiler, flags) = (join(&compiler), join(&flags) + " -w");
    let files = dossier.sources().into_iter().map(|(name, _)| format!("\"$here/{name}\""));
    let files = files.chain(dossier.libraries().map(String::from)).collect::<Vec<_>>().join(" ");
    let mut script = format!(
        "{HEAD}PATH=$PATH:${{XDG_CACHE_HOME:-$HOME/.cache}}/{INSTALLED_PROGRAMS}

if [ -n \"$CC\" ]; then set -- $CC {flags} \"$@\"; else set -- {compiler} {flags} \"$@\"; fi
command -v \"$1\" >/dev/null || {{ echo \"cannot find $1\" >&2; exit 125; }}
"
    );
    let mut build = format!("$limit \"$@\" {files} -o \"$work/program\"");
    if let Some(callees) = dossier.callee_command() {
        let (unit, object) = (format!("$here/{}", UNITS[1]), "$work/callees.o");
        build = format!(
            "{} -w \"{unit}\" -o \"{object}\" && {}",
            join(&callees),
            build.replace(&unit, object)
        );
    }
    if !witness.fault.kind.is_wrong_code() {
        return script + &format!("{build} || {{ echo 'The bug shows.'; exit 1; }}\n{RIGHT}");
    }
    let run = format!("$limit {} \"$work/program\"", join(&accused.runner));
    // A program that prints without end must not fill the disk.
    let blocks = witness.expected.stdout.len() / 512 + 2048;
    let status = witness.expected.exit_code & 0xff;
    let output = match witness.expected.aborted {
        true => String::new(),
        false => format!(" || ! cmp -s \"$here/{EXPECTED}\" \"$work/actual\""),
    };
    let wait = if witness.fault.kind == Kind::RunHang { "limit=${limit:+timeout 5}\n" } else { "" };
    script += &format!(
        "{build} || exit 125
{wait}(ulimit -f {blocks}; ulimit -s 1048576 2>/dev/null; {run} >\"$work/actual\")
status=$?
if [ $status -ne {status} ]{output}; then
  echo 'Expected, with exit code {status}:'; cat \"$here/{EXPECTED}\"
  echo \"Actual, with exit code $status:\"; head -n 100 \"$work/actual\"
  echo 'The bug shows.'
  exit 1
fi
{RIGHT}"
    );
    script
}

const RIGHT: &str = "echo 'The bug does not show.'\n";
