//! Runs children under limits, and leaves neither processes nor temporary files behind.
//!
//! Each child leads a process group, which is killed whole when the child ends, passes a limit or
//! is interrupted. If formalin itself is killed, the [`keeper`] does the same.

mod interrupt;
mod keeper;
mod locate;
mod watch;

use std::io;
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

pub(crate) use interrupt::{catch_interrupts, interrupted};
pub(crate) use keeper::{finish, scratch};
pub(crate) use locate::{INSTALLED_PROGRAMS, installed_programs, locate, path, search_installed};

/// The largest file that a child may write, in bytes.
const MAX_FILE: u64 = 1 << 30;

/// What a child and each of its descendants may use.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    /// Elapsed time, without any for which formalin was suspended.
    pub wall: Duration,
    /// Processor time, rounded up to whole seconds.
    pub cpu: Duration,
    /// Bytes of writable memory. Sanitizers reserve terabytes, and need `None`.
    pub memory: Option<u64>,
    /// Bytes of stack, if they are to differ from formalin's own.
    pub stack: Option<u64>,
    /// Bytes on each of standard output and standard error.
    pub output: usize,
    /// Whether output past the limit is thrown away. If not, it stops the child.
    pub discards: bool,
    /// When the answer is no longer wanted: from then on a run is [`Error::Interrupted`].
    pub deadline: Option<Instant>,
}

impl Default for Limits {
    /// Ample for a compiler.
    fn default() -> Limits {
        Limits {
            wall: Duration::from_secs(120),
            cpu: Duration::from_secs(60),
            memory: Some(4 << 30),
            stack: None,
            output: 16 << 20,
            discards: false,
            deadline: None,
        }
    }
}

/// Why a child is no longer running.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    Exited(i32),
    Signalled(i32),
    /// It or a descendant used up [`Limits::cpu`].
    OutOfCpu,
    /// It passed [`Limits::wall`].
    OutOfTime,
    /// It passed [`Limits::output`].
    Flooded,
}

impl std::fmt::Display for Ending {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match *self {
            Ending::Exited(code) => write!(f, "exit code {code}"),
            Ending::Signalled(signal) => match signal_hook::low_level::signal_name(signal) {
                Some(name) => write!(f, "killed by {name}"),
                None => write!(f, "killed by signal {signal}"),
            },
            Ending::OutOfCpu => f.write_str("stopped at the limit of CPU time"),
            Ending::OutOfTime => f.write_str("stopped at the limit of time"),
            Ending::Flooded => f.write_str("stopped at the limit of output"),
        }
    }
}

/// What a child left.
#[derive(Clone, Debug)]
pub(crate) struct Finished {
    pub ending: Ending,
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
    pub wall: Duration,
}

impl Finished {
    pub fn succeeded(&self) -> bool {
        self.ending == Ending::Exited(0)
    }
}

/// Why a child has no [`Ending`].
#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    #[error("cannot run `{program}`: {cause}")]
    Start { program: String, cause: io::Error },
    #[error("cannot make a temporary folder in {folder}: {0}", folder = std::env::temp_dir().display())]
    Scratch(io::Error),
    #[error("interrupted")]
    Interrupted,
}

/// Runs `command` to its end, with nothing on its standard input.
pub(crate) fn run(mut command: Command, limits: &Limits) -> Result<Finished, Error> {
    if limits.is_called_off() {
        return Err(Error::Interrupted);
    }
    let program = command.get_program().to_string_lossy().into_owned();
    let failed = |cause| Error::Start { program: program.clone(), cause };
    let (ticket, limits) = (keeper::Ticket::new().map_err(failed)?, *limits);
    let enrol = ticket.enroller();
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).process_group(0);
    // SAFETY: between `fork` and `exec` the closure only makes system calls; it neither allocates
    // nor takes a lock.
    unsafe {
        command.pre_exec(move || {
            enrol();
            restrict(&limits)
        });
    }
    let child = command.spawn().map_err(failed)?;
    watch::watch(child, ticket, &limits).map_err(failed)?.ok_or(Error::Interrupted)
}

/// Puts the limits on the calling process, as far as its own hard limits allow.
fn restrict(limits: &Limits) -> io::Result<()> {
    let set = |resource, soft: u64, hard: u64| {
        let ceiling = getrlimit(resource).maximum.unwrap_or(u64::MAX);
        let (current, maximum) = (Some(soft.min(ceiling)), Some(hard.min(ceiling)));
        setrlimit(resource, Rlimit { current, maximum })
    };
    let seconds = limits.cpu_seconds();
    set(Resource::Cpu, seconds, seconds.saturating_add(1))?;
    set(Resource::Core, 0, 0)?;
    set(Resource::Fsize, MAX_FILE, MAX_FILE)?;
    limits.memory.map_or(Ok(()), |bytes| set(Resource::Data, bytes, bytes))?;
    limits.stack.map_or(Ok(()), |bytes| set(Resource::Stack, bytes, bytes))?;
    Ok(())
}

/// The processor time that formalin itself has used, and that its finished children have.
pub(crate) fn cpu_used() -> [Duration; 2] {
    [libc::RUSAGE_SELF, libc::RUSAGE_CHILDREN].map(|who| {
        // SAFETY: zero is a valid `rusage`, and the pointer is to a live local.
        watch::cpu_of(&unsafe {
            let mut usage = std::mem::zeroed();
            libc::getrusage(who, &mut usage);
            usage
        })
    })
}

impl Limits {
    fn is_called_off(&self) -> bool {
        interrupted().is_some() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    fn cpu_seconds(&self) -> u64 {
        (self.cpu.as_secs_f64().ceil() as u64).max(1)
    }
}

#[cfg(test)]
mod tests;
