//! A finding as a test for GCC's test suite.

use super::{Dossier, UNITS};
use crate::toolchain::command;

/// Text for a string of Tcl's that is inside a C comment. Each `\uXXXX` begins with `backslash`:
/// one for Tcl to read, or two if it is for a regular expression.
fn escaped(text: &str, backslash: &str) -> String {
    let escape = |c: char| match c {
        '\n' if backslash.len() == 2 => r"\r?\n".into(),
        _ if c.is_ascii_alphanumeric() || " ,:=_-".contains(c) => c.to_string(),
        _ => format!("{backslash}u{:04x}", u32::from(c).min(0xffff)),
    };
    text.chars().map(escape).collect()
}

pub(super) fn render(dossier: &Dossier) -> String {
    let (analysis, mut text) = (&dossier.analysis, String::new());
    let (expected, is_run) =
        (&analysis.witness.expected, analysis.witness.fault.kind.is_wrong_code());
    let mut directive = |words: String| text += &format!("/* {{ {words} }} */\n");
    directive(format!("dg-do {}", if is_run { "run" } else { "compile" }));
    let (_, mut flags) = command::split_compiler(&analysis.accused.command);
    flags.extend(dossier.standard().map(String::from));
    directive(format!("dg-options \"{} -w\"", escaped(&flags.join(" "), r"\")));
    if !analysis.units.is_empty() {
        directive(format!("dg-additional-sources \"{}\"", UNITS[1]));
    }
    if is_run && expected.aborted {
        directive("dg-shouldfail \"it calls abort\"".into());
    } else if is_run {
        // The patterns are joined into one.
        let stdout = String::from_utf8_lossy(&expected.stdout);
        let lines: Vec<&str> = stdout.split_inclusive('\n').collect();
        for (number, line) in lines.iter().enumerate() {
            let start = if number == 0 { "^" } else { "" };
            let end = if number + 1 == lines.len() { "$" } else { "" };
            directive(format!("dg-output \"{start}{}{end}\"", escaped(line, r"\\")));
        }
    }
    let (source, status) = (dossier.sources()[0].1, expected.exit_code & 0xff);
    if !is_run || expected.aborted || status == 0 {
        return format!("{text}\n{source}");
    }
    // A test passes by exiting with 0.
    format!(
        "{text}\n#define main tested_main\n{source}\n#undef main\n\
         int main(void) {{ return (tested_main() & 255) != {status}; }}\n"
    )
}

#[cfg(test)]
mod tests {
    #[test]
    fn output_cannot_end_the_comment_or_run_as_tcl() {
        assert_eq!(
            super::escaped("1.5*/[\"\n", r"\\"),
            r"1\\u002e5\\u002a\\u002f\\u005b\\u0022\r?\n"
        );
    }
}
