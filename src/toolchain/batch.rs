//! Many programs in one file, because starting a compiler costs more than a small program does.

use std::sync::OnceLock;

use super::execute::{Build, Patience};
use super::{Config, Error, Expected, Fault, Kind, Seen, Source, source};
use crate::program::Program;

/// Printed after each case.
const MARK: &str = "\u{1e}formalin\u{1e}";

/// Fills the stack, so that a read of what was never stored does not find a lucky zero.
const DIRTY: &str = "\
static void dirty_stack(void) {
  volatile unsigned char junk[2048];
  for (int i = 0; i < 2048; i++) junk[i] = 0xa5;
}
void (*volatile prepare)(void) = dirty_stack;
";

/// Runs the cases from the one that its argument numbers.
const DRIVER: &str = r#"int printf(const char *, ...);
int fflush(void *);
int main(int argc, char **argv) {
  unsigned first = 0;
  for (char *digit = argv[argc - 1]; *digit; digit++) first = first * 10 + (*digit - '0');
  for (unsigned i = first; i < sizeof cases / sizeof *cases; i++) {
    prepare();
    cases[i]();
    printf("\036formalin\036");
    fflush(0);
  }
  return 0;
}
"#;

/// The driver of a batch that is a finding: plain enough to be judged and reduced.
const PLAIN_DRIVER: &str = "\
int main(void) {
  for (unsigned i = 0; i < sizeof cases / sizeof *cases; i++) {
    prepare();
    cases[i]();
  }
  return 0;
}
";

/// The most builds spent on cutting down a batch that is a finding.
const CUTS: usize = 24;

/// Programs for one target whose `main` takes nothing and returns, and what each prints.
pub(crate) struct Batch<'a> {
    cases: Vec<(&'a Program, &'a Expected)>,
    /// Each case's units with its prefix: whole, and split.
    printed: [OnceLock<Vec<Vec<String>>>; 2],
}

/// A confirmed fault, with the program that shows it.
#[derive(Debug)]
pub(crate) struct Mismatch {
    /// The position of the case in its batch.
    pub case: usize,
    pub fault: Fault,
    /// One stand-alone file: the case, or if `batched` a driver and one or more cases.
    pub text: String,
    pub expected: Expected,
    /// The case is right when it is built alone.
    pub batched: bool,
}

/// What one configuration made of a batch.
#[derive(Debug, Default)]
pub(crate) struct Tested {
    pub mismatches: Vec<Mismatch>,
    /// The cases that are neither right nor confirmed wrong, each with the reason.
    pub unclear: Vec<(usize, String)>,
}

impl<'a> Batch<'a> {
    pub fn new(cases: Vec<(&'a Program, &'a Expected)>) -> Batch<'a> {
        Batch { cases, printed: Default::default() }
    }

    /// Builds and runs every case, and confirms each that goes wrong.
    pub fn test(&self, config: &Config) -> Result<Tested, Error> {
        let (mut trial, all) = self.trial(config);
        if !all.is_empty() {
            trial.test(&all)?;
        }
        Ok(trial.tested)
    }

    /// One build, and one result for each case, none of them confirmed. `None` if the build fails.
    pub fn observe(&self, config: &Config) -> Result<Option<Vec<Seen>>, Error> {
        let (mut trial, all) = self.trial(config);
        let build = config.build(&self.source(&all, config.is_split(), DRIVER))?;
        if build.failure.is_some() {
            return Ok(None);
        }
        let mut results = vec![Seen::Right; all.len()];
        let suspects = trial.run(&build, &all)?;
        let unclear =
            trial.tested.unclear.into_iter().map(|(case, why)| (case, Seen::Unclear(why)));
        suspects.into_iter().chain(unclear).for_each(|(case, seen)| results[case] = seen);
        Ok(Some(results))
    }

    fn trial<'b>(&'b self, config: &'b Config) -> (Trial<'b>, Vec<usize>) {
        let trial = Trial { batch: self, config, tested: Tested::default(), right: Vec::new() };
        (trial, (0..self.cases.len()).collect())
    }

    /// The lines of all the cases.
    pub fn lines(&self) -> u64 {
        self.printed(false).iter().map(|units| units[0].lines().count() as u64).sum()
    }

    fn printed(&self, split: bool) -> &[Vec<String>] {
        self.printed[usize::from(split)].get_or_init(|| {
            let print = |(index, (program, _)): (usize, &(&Program, _))| {
                source::units(program, &format!("c{index}_"), split)
            };
            self.cases.iter().enumerate().map(print).collect()
        })
    }

    fn source(&self, members: &[usize], split: bool, driver: &str) -> Source {
        let printed = self.printed(split);
        let unit = |unit: usize| members.iter().map(|&case| &*printed[case][unit]).collect();
        let mut units: Vec<String> = (0..=usize::from(split)).map(unit).collect();
        let mains: Vec<String> = members.iter().map(|case| format!("c{case}_main")).collect();
        units[0] += &format!("int (*volatile cases[])(void) = {{ {} }};\n", mains.join(", "));
        units[0].extend([DIRTY, driver]);
        Source { units, lenient: members.iter().any(|&case| self.cases[case].0.lenient) }
    }

    fn output(&self, members: &[usize]) -> Expected {
        let outputs = members.iter().flat_map(|&case| &self.cases[case].1.stdout);
        Expected::output(outputs.copied().collect::<Vec<u8>>())
    }
}

/// One configuration at work on a batch.
struct Trial<'a> {
    batch: &'a Batch<'a>,
    config: &'a Config,
    tested: Tested,
    /// The cases that gave the right output in a batch.
    right: Vec<usize>,
}

impl Trial<'_> {
    fn test(&mut self, members: &[usize]) -> Result<(), Error> {
        let source = self.batch.source(members, self.config.is_split(), DRIVER);
        let mut build = self.config.build_batch(&source)?;
        let kind = |build: &Build| Some(build.failure.as_ref()?.fault()?.kind);
        if build.failure.is_some() && kind(&build) != Some(Kind::CompilerHang) {
            build = self.config.build(&source)?;
        }
        if build.failure.is_some() {
            return self.test_unbuilt(members, kind(&build));
        }
        let suspects = self.run(&build, members)?;
        drop(build);
        // The search among the other cases is slow, so only one case of a batch gets it.
        let mut may_search = true;
        for (case, seen) in suspects {
            if self.alone(case, seen.fault())? || self.in_company(case, &[], seen.fault())? {
                continue;
            }
            let company = self.right.clone();
            if !(std::mem::take(&mut may_search) && self.in_company(case, &company, None)?) {
                self.tested.unclear.push((case, "it went wrong once, and not again".into()));
            }
        }
        Ok(())
    }

    /// Runs a built batch, starting again after each case that ends the program.
    fn run(&mut self, build: &Build, members: &[usize]) -> Result<Vec<(usize, Seen)>, Error> {
        let size = self.batch.output(members).stdout.len() + MARK.len() * members.len();
        let (mut suspects, mut next, mut asked) = (Vec::new(), 0, false);
        while next < members.len() {
            let mut run = self.config.run(build, &[next.to_string()], size, Patience::Usual)?;
            let stdout = std::mem::take(&mut run.stdout);
            let mut rest = stdout.as_slice();
            while let Some(&case) = members.get(next)
                && let Some(end) = rest.windows(MARK.len()).position(|at| at == MARK.as_bytes())
            {
                if rest[..end] == self.batch.cases[case].1.stdout {
                    self.right.push(case);
                } else {
                    suspects.push((case, Seen::Wrong(Fault::printed(&rest[..end]))));
                }
                (rest, next) = (&rest[end + MARK.len()..], next + 1);
            }
            let Some(&case) = members.get(next) else { break };
            let seen = Seen::of_wrong_run(&run, rest);
            let kind = seen.fault().map(|fault| fault.kind);
            suspects.push((case, seen));
            next += 1;
            if self.right.is_empty()
                && !std::mem::replace(&mut asked, true)
                && self.is_hopeless(kind, &members[next..])?
            {
                break;
            }
        }
        Ok(suspects)
    }

    /// Gives up on `others` if even a trivial program fails in this way.
    fn is_hopeless(&mut self, kind: Option<Kind>, others: &[usize]) -> Result<bool, Error> {
        let hopeless = kind.map_or(Ok(false), |kind| self.config.always_fails(kind))?;
        if hopeless {
            let reason = "every program fails in this configuration";
            self.tested.unclear.extend(others.iter().map(|&case| (case, reason.into())));
        }
        Ok(hopeless)
    }

    /// Finds the cases that keep a batch from being built, and tests the others.
    fn test_unbuilt(&mut self, members: &[usize], kind: Option<Kind>) -> Result<(), Error> {
        if let [case] = *members {
            if !self.alone(case, None)? && kind.is_some() {
                self.in_company(case, &[], None)?;
            }
            return Ok(());
        }
        if members.len() == self.batch.cases.len() && self.is_hopeless(kind, &members[1..])? {
            return self.alone(members[0], None).map(drop);
        }
        let count = |tested: &Tested| tested.mismatches.len() + tested.unclear.len();
        let before = count(&self.tested);
        if kind == Some(Kind::CompilerHang) {
            // Halving would wait for the hang once more at every step.
            members.iter().try_for_each(|&case| self.alone(case, None).map(drop))?;
        } else {
            members.chunks(members.len().div_ceil(4)).try_for_each(|part| self.test(part))?;
        }
        if count(&self.tested) == before && kind.is_some() {
            self.in_company(members[0], &members[1..], None)?;
        }
        Ok(())
    }

    /// Tries a case as a program of its own. False means that it is right there.
    fn alone(&mut self, case: usize, earlier: Option<&Fault>) -> Result<bool, Error> {
        let (program, expected) = self.batch.cases[case];
        let source = Source::of(program, self.config.is_split());
        match self.config.confirm_after(earlier, &source, expected)? {
            Seen::Right => return Ok(false),
            Seen::Unclear(reason) => self.tested.unclear.push((case, reason)),
            Seen::Wrong(fault) => {
                let (text, expected) = (program.to_string(), expected.clone());
                self.accuse(Mismatch { case, fault, text, expected, batched: false })?;
            }
        }
        Ok(true)
    }

    /// Tries a case under a driver, with as few of `company` as it needs to go wrong.
    fn in_company(
        &mut self,
        case: usize,
        company: &[usize],
        earlier: Option<&Fault>,
    ) -> Result<bool, Error> {
        let (batch, config) = (self.batch, self.config);
        let source = |members: &[usize]| batch.source(members, config.is_split(), PLAIN_DRIVER);
        let mut members = [company, &[case]].concat();
        members.sort_unstable();
        let seen = config.confirm_after(earlier, &source(&members), &batch.output(&members))?;
        let Seen::Wrong(mut fault) = seen else { return Ok(false) };
        let (mut size, mut from) = (members.len() / 2, 0);
        for _ in 0..if fault.kind.is_hang() { 0 } else { CUTS } {
            if from >= members.len() {
                (size, from) = (size / 2, 0);
            }
            if size == 0 {
                break;
            }
            let mut fewer = members.clone();
            let cut = from..members.len().min(from + size);
            fewer.retain(|member| *member == case || !members[cut.clone()].contains(member));
            from += size;
            if fewer.len() < members.len()
                && let Seen::Wrong(still) =
                    config.confirm_after(Some(&fault), &source(&fewer), &batch.output(&fewer))?
                && still.kind == fault.kind
            {
                (members, fault, from) = (fewer, still, from - size);
            }
        }
        let text = batch.source(&members, false, PLAIN_DRIVER).units.concat();
        self.accuse(Mismatch {
            case,
            fault,
            text,
            expected: batch.output(&members),
            batched: true,
        })?;
        Ok(true)
    }

    fn accuse(&mut self, mismatch: Mismatch) -> Result<(), Error> {
        let excuse = match mismatch.fault.kind.is_wrong_code() {
            true => self.config.excuse(self.batch.cases[mismatch.case].0)?,
            false => None,
        };
        match excuse {
            Some(excuse) => self.tested.unclear.push((mismatch.case, excuse)),
            None => self.tested.mismatches.push(mismatch),
        }
        Ok(())
    }
}
