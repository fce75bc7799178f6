//! The arguments that `fuzz` and `test` share.

use std::path::PathBuf;

use super::Failure;
use super::compilers::Compilers;
use super::shared::{Jobs, RuleSet};
use super::summary::{Accepted, Layout};
use crate::campaign::Setup;
use crate::process;

#[derive(clap::Args)]
pub(super) struct Campaign {
    /// The campaign's folder [default: formalin-out, or if that is taken formalin-out-2 and so on]
    #[arg(short, long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    rule_set: RuleSet,
    /// Also test up to N rewritten forms of each program, which must print the same
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = clap::value_parser!(u32).range(..=100))]
    variants: u32,
    /// Keep findings as they were found
    #[arg(long)]
    no_reduce: bool,
    #[command(flatten)]
    accepted: Accepted,
    #[command(flatten)]
    jobs: Jobs,
    #[command(flatten)]
    pub layout: Layout,
    #[command(flatten)]
    compilers: Compilers,
}

impl Campaign {
    /// Starts the threads and probes the compilers. From then on Ctrl-C stops in good order.
    pub fn set_up(&self) -> Result<Setup, Failure> {
        let baseline = self.accepted.load()?;
        self.jobs.start()?;
        process::catch_interrupts();
        let ((configs, absent), out) = (self.compilers.resolve()?, self.out.clone());
        Ok(Setup {
            configs,
            absent,
            rules: self.rule_set.rules,
            out,
            reduce: !self.no_reduce,
            variants: self.variants,
            baseline,
        })
    }
}
