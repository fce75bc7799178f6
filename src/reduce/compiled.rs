//! Reduction against a real compiler.

use std::io;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::{Candidate, Symptom, Test, values};
use crate::model::Rules;
use crate::process;
use crate::program::{Expr, ExprKind, Program, StmtKind, tree};
use crate::toolchain::{self, Batch, Build, Config, Expected, Fault, Kind, Seen, Source};

/// How often a built program is run, and how often once two runs of one have differed. Wrong code
/// may read what address randomisation left on the stack, and be right by luck.
const RUNS: usize = 5;
const RUNS_IF_UNSTEADY: usize = 24;

/// A configuration that tells the input's bug from another, and must do so at every step.
pub(crate) struct Guard {
    pub config: Config,
    /// Whether it gets the input right.
    pub is_right: bool,
}

/// One reduction, ready to run.
pub(crate) struct Reduction<'a> {
    pub config: &'a Config,
    pub symptom: &'a Symptom,
    pub rules: Rules,
    /// After how many compiler runs to settle for the best so far.
    pub budget: Option<usize>,
    pub guard: Option<&'a Guard>,
    pub keeps_names: bool,
    /// Is given each new best program.
    pub save: &'a (dyn Fn(&Candidate) -> io::Result<()> + Sync),
}

/// What a reduction came to.
pub(crate) struct Reduced {
    /// The smallest program with its fault, or why there is none.
    pub best: Result<(Candidate, Fault), String>,
    pub compilations: usize,
    /// It was interrupted, so `best` was seen to fail only once, and may not be the smallest.
    pub is_cut_short: bool,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    #[error(transparent)]
    Toolchain(#[from] toolchain::Error),
    #[error("cannot save the reduced program: {0}")]
    Save(io::Error),
}

pub(super) enum Stop {
    Failed(Error),
    Interrupted,
    Spent,
}

impl From<toolchain::Error> for Stop {
    fn from(error: toolchain::Error) -> Stop {
        if error.is_interruption() { Stop::Interrupted } else { Stop::Failed(error.into()) }
    }
}

/// The configuration with short limits if `kind` is a hang, since every step then waits for one.
pub(crate) fn impatient(config: &Config, kind: Kind) -> Config {
    let mut config = config.clone();
    let timeouts = &mut config.timeouts;
    match kind {
        Kind::RunHang => timeouts.run = timeouts.run.min(Duration::from_millis(400)),
        Kind::CompilerHang => timeouts.compile = timeouts.compile.min(Duration::from_secs(2)),
        _ => {}
    }
    config
}

impl Reduction<'_> {
    pub fn run(&self, program: &Program) -> Result<Reduced, Error> {
        let compiled = Compiled {
            reduction: self,
            config: impatient(self.config, self.symptom.kind),
            compilations: AtomicUsize::new(0),
            is_unsteady: AtomicBool::new(false),
            is_input_lucky: AtomicBool::new(false),
            notes: Mutex::default(),
        };
        let ending = super::reduce(program, Some(self.rules), self.keeps_names, &compiled);
        let Notes { steps, mut faults } = std::mem::take(&mut *compiled.notes());
        let mut why = String::from("no smaller program fails reliably");
        let confirmed = match ending {
            Ok(Ok(())) | Err(Stop::Spent) => self.last_confirmed(&steps),
            Ok(Err(refusal)) => {
                why = refusal;
                Ok(None)
            }
            Err(stop) => Err(stop),
        };
        let (best, is_cut_short) = match confirmed {
            Ok(best) => (best, false),
            Err(Stop::Failed(error)) => return Err(error),
            Err(_) => {
                let seen = |last: &Candidate| Some((last.clone(), faults.remove(&last.text)?));
                (steps.last().and_then(seen), true)
            }
        };
        let compilations = compiled.compilations.into_inner();
        Ok(Reduced { best: best.ok_or(why), compilations, is_cut_short })
    }

    /// A step is taken on one sighting, which may be luck. So go back, ever faster, until sure.
    fn last_confirmed(&self, steps: &[Candidate]) -> Result<Option<(Candidate, Fault)>, Stop> {
        let distances = std::iter::successors(Some(1), |distance| Some(distance * 2));
        for distance in distances.take_while(|distance| *distance < steps.len() * 2) {
            let candidate = &steps[steps.len().saturating_sub(distance)];
            let source = Source::of(&candidate.program, self.config.is_split());
            let seen = self.config.confirm(&source, &Expected::from(&candidate.expected))?;
            if let Some(fault) = seen.fault().filter(|_| self.symptom.shows_in(&seen)) {
                self.keep(candidate)?;
                return Ok(Some((candidate.clone(), fault.clone())));
            }
        }
        Ok(None)
    }

    fn keep(&self, best: &Candidate) -> Result<(), Stop> {
        (self.save)(best).map_err(|error| Stop::Failed(Error::Save(error)))
    }
}

#[derive(Default)]
struct Notes {
    /// Every accepted program, in order.
    steps: Vec<Candidate>,
    /// What each text did that failed alone.
    faults: FxHashMap<String, Fault>,
}

struct Compiled<'a> {
    reduction: &'a Reduction<'a>,
    config: Config,
    compilations: AtomicUsize,
    is_unsteady: AtomicBool,
    /// The input itself is sometimes right.
    is_input_lucky: AtomicBool,
    notes: Mutex<Notes>,
}

impl Compiled<'_> {
    fn notes(&self) -> MutexGuard<'_, Notes> {
        self.notes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn spend(&self) -> Result<(), Stop> {
        self.proceed()?;
        let spent = self.compilations.fetch_add(1, Ordering::Relaxed);
        if self.reduction.budget.is_some_and(|most| spent >= most) {
            return Err(Stop::Spent);
        }
        Ok(())
    }

    fn build(&self, config: &Config, candidate: &Candidate) -> Result<Build, Stop> {
        self.spend()?;
        Ok(config.build(&Source::of(&candidate.program, config.is_split()))?)
    }

    /// The fault, if every run shows the symptom; or most do, if that is all that the input does.
    fn fault(&self, candidate: &Candidate, expected: &Expected) -> Result<Option<Fault>, Stop> {
        let (symptom, build) = (self.reduction.symptom, self.build(&self.config, candidate)?);
        let is_quick = !symptom.kind.is_hang() && self.config.compiler.runner.is_empty();
        let wanted = || match self.is_unsteady.load(Ordering::Relaxed) {
            _ if !is_quick => 1,
            true => RUNS_IF_UNSTEADY,
            false => RUNS,
        };
        let is_input = self.notes().steps.is_empty();
        let is_lax = is_input || self.is_input_lucky.load(Ordering::Relaxed);
        let (mut seen, mut misses): (Vec<Seen>, _) = (Vec::new(), 0);
        while seen.len() < wanted() {
            let run = self.config.check(&build, expected)?;
            self.is_unsteady.fetch_or(seen.first().is_some_and(|it| *it != run), Ordering::Relaxed);
            misses += usize::from(!symptom.shows_in(&run));
            if misses > if is_lax { wanted() / 2 } else { 0 } {
                return Ok(None);
            }
            seen.push(run);
        }
        self.is_input_lucky.fetch_or(is_input && misses > 0, Ordering::Relaxed);
        Ok(seen.iter().find(|run| symptom.shows_in(run)).and_then(Seen::fault).cloned())
    }
}

impl Test for Compiled<'_> {
    type Error = Stop;

    fn fails(&self, candidate: &Candidate) -> Result<bool, Stop> {
        let expected = Expected::from(&candidate.expected);
        let Some(fault) = self.fault(candidate, &expected)? else { return Ok(false) };
        if let Some(Guard { config, is_right }) = self.reduction.guard {
            let config = impatient(config, fault.kind);
            let seen = config.check(&self.build(&config, candidate)?, &expected)?;
            if (seen == Seen::Right) != *is_right {
                return Ok(false);
            }
        }
        if fault.kind.is_wrong_code() && self.config.excuse(&candidate.program)?.is_some() {
            return Ok(false);
        }
        self.notes().faults.insert(candidate.text.clone(), fault);
        Ok(true)
    }

    fn screen(&self, candidates: &[&Candidate]) -> Result<Option<Vec<bool>>, Stop> {
        let symptom = self.reduction.symptom;
        let cases: Option<Vec<_>> = candidates
            .iter()
            .map(|it| as_case(&it.program, &Expected::from(&it.expected)))
            .collect();
        let Some(cases) = cases.filter(|_| {
            matches!(symptom.kind, Kind::WrongOutput | Kind::RunCrash | Kind::AbiMismatch)
        }) else {
            return Ok(None);
        };
        self.spend()?;
        let batch = Batch::new(cases.iter().map(|(program, output)| (program, output)).collect());
        let results = batch.observe(&self.config)?;
        Ok(results.map(|results| results.iter().map(|seen| *seen != Seen::Right).collect()))
    }

    fn improved(&self, best: &Candidate) -> Result<(), Stop> {
        self.notes().steps.push(best.clone());
        self.reduction.keep(best)
    }

    fn proceed(&self) -> Result<(), Stop> {
        let is_late = self.config.timeouts.deadline.is_some_and(|end| Instant::now() >= end);
        if is_late || process::interrupted().is_some() { Err(Stop::Interrupted) } else { Ok(()) }
    }
}

/// The program as a case of a batch, which sees only output: none if it ends the process.
pub(crate) fn as_case(program: &Program, expected: &Expected) -> Option<(Program, Expected)> {
    let mut program = program.clone();
    super::end_main(&mut program);
    let main = &program[program.function_named("main")?];
    let exits = tree::exprs(tree::nodes(&program))
        .filter_map(tree::direct_call)
        .any(|(callee, _)| program[callee].name.to_lowercase().ends_with("exit"));
    if exits || expected.aborted || !main.params.is_empty() {
        return None;
    }
    let is_zero = |value: &Expr| matches!(value.bare().kind, ExprKind::Int(0));
    let mut stdout = expected.stdout.clone();
    if tree::stmts(tree::in_block(main.body.as_ref()?))
        .any(|stmt| matches!(&stmt.kind, StmtKind::Return(Some(value)) if !is_zero(value)))
    {
        values::print_after_main(&mut program, &[]).ok()?;
        stdout.extend(format!("\n{}", expected.exit_code & 0xff).bytes());
    }
    Some((program, Expected::output(stdout)))
}
