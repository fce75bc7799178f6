//! The arguments that choose compilers.

use std::collections::BTreeSet;
use std::time::Duration;

use super::{Failure, output};
use crate::toolchain::{Config, Matrix, Timeouts};

/// `--cc`, `--matrix` and the limits of time.
#[derive(clap::Args)]
#[command(next_help_heading = "Compilers")]
pub(super) struct Compilers {
    /// A compiler and its flags; repeatable. Without -O it stands for -O0 -O1 -O2 -O3 -Os. With
    /// the word --split, programs are built as two translation units; with --split-with CC, one
    /// of them by CC [default: the system's gcc and newest clang]
    #[arg(long, value_name = "COMMAND")]
    cc: Vec<String>,
    /// A TOML file of configurations, or a ready one: newest, native, cross, lto, tuning, small;
    /// repeatable
    #[arg(long, value_name = "NAME|FILE")]
    matrix: Vec<String>,
    /// When a compiler is suspected of hanging on a small program [default: 10s]
    #[arg(long, value_name = "TIME", value_parser = duration)]
    compile_timeout: Option<Duration>,
    /// When a program is suspected of hanging [default: 3s]
    #[arg(long, value_name = "TIME", value_parser = duration)]
    run_timeout: Option<Duration>,
}

/// Reads `90s`, `10m`, `1h 30m` or a bare number of seconds.
pub(super) fn duration(text: &str) -> Result<Duration, String> {
    const LONGEST: Duration = Duration::from_secs(10 * 366 * 24 * 3600);
    let bare = text.parse().map(Duration::from_secs);
    match bare.or_else(|_| humantime::parse_duration(text)) {
        Ok(time) if time.is_zero() || time > LONGEST => {
            Err("it must be above 0, within ten years".into())
        }
        Ok(time) => Ok(time),
        Err(_) => Err("expected a time such as 90s, 10m or 2h".into()),
    }
}

impl Compilers {
    /// What was asked for, which may be nothing.
    pub fn asked(&self) -> Result<Matrix, Failure> {
        let [commands, names] = [&self.cc, &self.matrix].map(|all| all.iter().map(String::as_str));
        let asked = Matrix::gather(commands, names)?;
        if !asked.absent.is_empty() {
            output::note(format_args!("note: not installed: {}", asked.absent_names()));
        }
        Ok(asked)
    }

    pub fn timeouts(&self) -> Timeouts {
        let usual = Timeouts::default();
        Timeouts {
            compile: self.compile_timeout.unwrap_or(usual.compile),
            run: self.run_timeout.unwrap_or(usual.run),
            ..usual
        }
    }

    /// The probed configurations: those asked for, or else the default ones. Beside them, the
    /// optional compilers that are not installed.
    pub fn resolve(&self) -> Result<(Vec<Config>, BTreeSet<String>), Failure> {
        let asked = self.asked()?;
        Ok((asked.resolve(self.timeouts())?, asked.absent))
    }
}
