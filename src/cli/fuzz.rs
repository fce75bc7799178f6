//! `formalin fuzz`.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::campaign::Campaign;
use super::generate::{Profiles, Runs};
use super::{Exit, Failure, compilers, output, progress, summary};
use crate::campaign::{Cases, Fuzz, Shard};
use crate::process;

const EXAMPLES: &str = "\
Examples:
  formalin fuzz --time 60s                          the system's gcc and newest clang
  formalin fuzz --cc 'gcc-12 -O2' --cc tcc --cases 5000 --seed 7
  formalin fuzz --cc gcc-16 --cc clang-23 --vary-flags --time 1h
  formalin fuzz --cc 'gcc -O1 --split-with clang'    do the two agree on the ABI?
  formalin fuzz --matrix cross --time 1h --out cross
  formalin fuzz --cases 1000000 --shard 3/16 --out shard-3
  formalin fuzz --corpus fuzz/corpus/differential   a fuzz target's inputs, in batches

Without --time and --cases it runs until Ctrl-C. The same command again resumes it.";

/// However short --time is, the first cases get this long.
const SHORTEST: Duration = Duration::from_secs(5);

/// Generate programs, and compare what compilers make of them with the model
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// Stop after this long, such as 90s, 10m or 2h
    #[arg(short, long, value_parser = compilers::duration)]
    time: Option<Duration>,
    /// Stop after this many cases, counting those of all shards
    #[arg(short = 'n', long, value_name = "N")]
    cases: Option<u64>,
    /// Decides the cases
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Take each case from the bytes of a file in this folder; repeatable
    #[arg(long, value_name = "DIR", conflicts_with = "seed")]
    corpus: Vec<PathBuf>,
    /// Test only part I of N, with I from 0; `merge` joins the parts
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    #[command(flatten)]
    profiles: Profiles,
    #[command(flatten)]
    runs: Runs,
    /// Give each build further flags that keep the meaning of a program, drawn from the seed
    #[arg(long)]
    vary_flags: bool,
    #[command(flatten)]
    campaign: Campaign,
}

pub(super) fn run(arguments: Arguments) -> Result<Exit, Failure> {
    let start = Instant::now();
    let fuzz = Fuzz {
        cases: match &arguments.corpus[..] {
            [] => Cases::Seed(arguments.seed),
            folders => Cases::corpus(folders)?,
        },
        profiles: arguments.profiles.chosen,
        runs: arguments.runs.most,
        vary_flags: arguments.vary_flags,
        shard: arguments.shard.unwrap_or(Shard::WHOLE),
        limit: arguments.cases,
        time: arguments.time.map(|time| (start, time)),
    };
    let mut setup = arguments.campaign.set_up()?;
    if let Some(config) = setup.configs.iter().find(|config| config.is_compile_only()) {
        return Err(Failure::new(format!("`{config}` does not link, so nothing could be run")));
    }
    let deadline = arguments.time.map(|time| (start + time).max(Instant::now() + SHORTEST));
    setup.configs.iter_mut().for_each(|config| config.timeouts.deadline = deadline);
    let summary = fuzz.run(&setup, &progress::Line::new(arguments.time))?;
    let exit = summary::conclude(&summary, arguments.campaign.layout)?;
    if process::interrupted().is_some() {
        output::note("interrupted: the same command resumes the campaign");
    }
    Ok(exit)
}
