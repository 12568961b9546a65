//! Exit statuses, and the last words of a run that fails.

use std::io::ErrorKind;
use std::process::ExitCode;

use longedge::{Cause, Error, Limit};

use super::Context;

/// How a run ends. The values are the exit statuses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Done = 0,
    BadInput = 1,
    BadUsage = 2,
    Failed = 3,
    Undecided = 4,
    Satisfiable = 10,
    Unsatisfiable = 20,
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(status as u8)
    }
}

/// The status of a command that has reached a verdict. A closed pipe must not turn it into 0.
pub fn verdict(status: Status, written: Result<(), Error>) -> Result<Status, Error> {
    match written {
        Err(Error::Io { source, .. }) if source.kind() == ErrorKind::BrokenPipe => Ok(status),
        written => written.map(|()| status),
    }
}

pub fn report(error: &Error, context: &Context) -> Status {
    let (status, advice) = match error {
        Error::Io { source, .. } if source.kind() == ErrorKind::BrokenPipe => return Status::Done,
        Error::Usage(_) => (Status::BadUsage, ""),
        Error::Budget(Limit::Size) => (
            Status::Undecided,
            ". The compact encoding, and DDDMP, take the least room",
        ),
        Error::Budget(Limit::Cancelled) => (Status::Undecided, ""),
        Error::Budget(_) => (
            Status::Undecided,
            ". Raise --max-nodes, or try another --order",
        ),
        Error::Input(fault) => (Status::BadInput, fault.cause.map_or("", advice)),
        _ => (Status::BadInput, ""),
    };
    context.say(format_args!("error: {error}{advice}"));
    status
}

/// What the command line offers against a fault of the input.
fn advice(cause: Cause) -> &'static str {
    match cause {
        Cause::Suspect => ". Pass --relaxed to read it as it is",
        Cause::NotStrict => ". Leave out --strict to read it",
        Cause::UnknownFormat => "; name the format with --from",
        Cause::NoRoot => ". Choose one with --root",
        Cause::NoVtree => ". Name it with --vtree",
        Cause::NoProjection => ". --project needs a `c p show` or `c ind` line",
        Cause::TransitionSystem => "; use `longedge ctl` or `longedge reach`",
        Cause::BadWitness => "; write it again with `longedge simplify --witness`",
        _ => "",
    }
}

/// Adds advice to a usage error, for a caller that knows which of its options a call can refuse.
pub fn advised(error: Error, advice: impl std::fmt::Display) -> Error {
    match error {
        Error::Usage(message) => Error::Usage(format!("{message}; {advice}")),
        other => other,
    }
}
