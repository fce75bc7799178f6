//! What `check` says of a file, in the shape of its JSON.

use serde::Serialize;

use crate::cli::{Exit, limits};
use crate::frontend::{self, ErrorKind};
use crate::model::{Rule, Rules};
use crate::oracle::{Diagnostic, Outcome, Verdict};
use crate::program::{Place, Program};

#[derive(Serialize)]
pub(super) struct Answer {
    /// One of the five verdicts, or `ill-formed`.
    pub verdict: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rules: Option<Rules>,
    #[serde(flatten)]
    pub detail: Detail,
    /// What the other rule set says, if it differs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub other: Option<Box<Answer>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub picture: Option<crate::triage::Picture>,
    #[serde(skip)]
    pub exit: Exit,
}

#[derive(Serialize)]
#[serde(untagged)]
pub(super) enum Detail {
    Ran(Ran),
    Stopped(Stopped),
}

#[derive(Serialize)]
pub(super) struct Ran {
    pub stdout: String,
    /// The exact output, if it is not UTF-8.
    #[serde(skip_serializing_if = "Option::is_none")]
    stdout_hex: Option<String>,
    pub exit_code: i32,
    pub aborted: bool,
}

#[derive(Serialize)]
pub(super) struct Stopped {
    pub rule: &'static str,
    pub clause: Option<&'static str>,
    #[serde(flatten)]
    pub at: Remark,
    /// Where the object was made, freed or last stored.
    pub notes: Vec<Remark>,
    /// The calls that led there, innermost first.
    pub calls: Vec<Remark>,
    #[serde(skip)]
    pub help: Option<String>,
}

/// Something said about a place. Line and column are 0 if unknown.
#[derive(PartialEq, Eq, Serialize)]
pub(super) struct Remark {
    pub message: String,
    pub file: String,
    pub line: u32,
    pub column: u32,
}

impl Remark {
    fn new(program: &Program, message: String, place: Place) -> Remark {
        let file = program.files.get(usize::from(place.file)).map(|file| file.to_string());
        Remark {
            message,
            file: file.unwrap_or_default(),
            line: place.line,
            column: place.column.into(),
        }
    }
}

impl Ran {
    fn new(outcome: &Outcome) -> Ran {
        let hex = || outcome.stdout.iter().map(|byte| format!("{byte:02x}")).collect();
        Ran {
            stdout: String::from_utf8_lossy(&outcome.stdout).into_owned(),
            stdout_hex: str::from_utf8(&outcome.stdout).is_err().then(hex),
            exit_code: outcome.exit_code,
            aborted: outcome.aborted,
        }
    }
}

impl Stopped {
    fn new(program: &Program, diagnostic: &Diagnostic) -> Stopped {
        let Diagnostic { rule, message, place, notes, calls, .. } = diagnostic;
        let call = |(name, place): &(_, Place)| {
            Remark::new(program, format!("in the call of `{name}`"), *place)
        };
        Stopped {
            rule: rule.name(),
            clause: rule.clause(),
            at: Remark::new(program, message.clone(), *place),
            notes: notes
                .iter()
                .map(|(note, place)| Remark::new(program, note.clone(), *place))
                .collect(),
            calls: calls.iter().filter(|(_, place)| place.line > 0).map(call).collect(),
            help: limits::flag(*rule).map(|flag| format!("`{flag}` raises the limit")),
        }
    }
}

impl Answer {
    pub fn of(
        program: &Program,
        rules: Rules,
        verdict: &Verdict,
        other: Option<(Rules, Verdict)>,
    ) -> Answer {
        let stopped = |diagnostic| Detail::Stopped(Stopped::new(program, diagnostic));
        let (detail, exit) = match verdict {
            Verdict::Defined(outcome) => (Detail::Ran(Ran::new(outcome)), Exit::Success),
            Verdict::Undefined(why) | Verdict::Unspecified(why) => (stopped(why), Exit::Found),
            Verdict::Unsupported(why) | Verdict::Limit(why) => (stopped(why), Exit::Undecided),
        };
        let other =
            other.map(|(rules, verdict)| Box::new(Answer::of(program, rules, &verdict, None)));
        Answer { verdict: verdict.name(), rules: Some(rules), detail, other, picture: None, exit }
    }

    /// The answer for a file that gives no program.
    pub fn refusal(error: frontend::Error) -> Answer {
        let frontend::Error { kind, message, file, line, column } = error;
        let (verdict, exit) = (kind.verdict(), Exit::of_refusal(kind));
        let rule = match kind {
            ErrorKind::Unsupported => Rule::Unsupported.name(),
            ErrorKind::Limit => Rule::SourceLimit.name(),
            ErrorKind::IllFormed | ErrorKind::Environment => verdict,
        };
        let at = Remark { message, file, line, column };
        let stopped =
            Stopped { rule, clause: None, at, notes: Vec::new(), calls: Vec::new(), help: None };
        Answer {
            verdict,
            rules: None,
            detail: Detail::Stopped(stopped),
            other: None,
            picture: None,
            exit,
        }
    }
}
