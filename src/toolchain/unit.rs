//! Questions about one translation unit, which need neither a `main` nor the oracle.

use super::command::COMPILE_ONLY;
use super::confirm::is_iso_c;
use super::{Config, Error, Expected, Family, Fault, Kind, Source};

/// What compilers still take, though no standard of this century does.
const STRICT: [&str; 5] = [
    "-fsyntax-only",
    "-Werror=implicit-function-declaration",
    "-Werror=implicit-int",
    "-Werror=int-conversion",
    "-Werror=incompatible-pointer-types",
];

impl Config {
    /// The same, stopping before the linker. A text is then right if it compiles.
    pub fn compiling_only(&self) -> Config {
        if self.is_compile_only() { self.clone() } else { self.with_flags(&[COMPILE_ONLY]) }
    }

    pub fn is_compile_only(&self) -> bool {
        self.words.iter().any(|word| word == COMPILE_ONLY)
    }

    /// How the compiler crashes or hangs on a text, or refuses one that is portable C.
    pub fn complaint(&self, text: &str) -> Result<Option<Fault>, Error> {
        let (config, source) = (self.compiling_only(), Source::text(text));
        let first = config.build(&source)?.failure;
        let is_refusal = |fault: &Fault| fault.kind == Kind::RejectsValid;
        match first.as_ref().and_then(|seen| seen.fault()) {
            Some(fault) if !is_refusal(fault) || is_iso_c(text)? => {
                let seen = config.confirm_after(Some(fault), &source, &Expected::default())?;
                Ok(seen.fault().filter(|again| again.kind == fault.kind).cloned())
            }
            _ => Ok(None),
        }
    }

    /// Whether the compiler takes a text as valid C.
    pub fn accepts(&self, text: &str) -> Result<bool, Error> {
        if self.compiler.family == Family::Other {
            return Ok(false);
        }
        let run = self.ask_about(text, &STRICT)?;
        let said = String::from_utf8_lossy(&run.stderr);
        // GCC only warns of these.
        let slips =
            ["no semicolon at end", "has no type or storage class", "useless", "without types"];
        Ok(run.succeeded() && !slips.iter().any(|slip| said.contains(slip)))
    }

    /// The text with its includes and macros expanded.
    pub fn preprocess(&self, text: &str) -> Result<Option<String>, Error> {
        let run = self.ask_about(text, &["-w", "-E", "-P"])?;
        Ok(run.succeeded().then(|| String::from_utf8_lossy(&run.stdout).into()))
    }
}
