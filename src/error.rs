//! The errors that the library returns.
//!
//! No message names a flag of the command line, which adds its own advice by the [`Cause`].

use std::{fmt, io};

/// The result of a fallible library call.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call gave no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file or stream could not be read or written.
    #[error("{name}: {source}")]
    Io {
        /// The path, or a description of the stream.
        name: String,
        /// What the system reported.
        source: io::Error,
    },
    /// The input is malformed, or of a kind that is not supported.
    #[error(transparent)]
    Input(#[from] InputError),
    /// The options contradict each other or the input.
    #[error("{0}")]
    Usage(String),
    /// The work did not fit its budget.
    #[error(transparent)]
    Budget(#[from] Limit),
}

/// The budget that ran out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Limit {
    /// More nodes were needed at once than the given number.
    #[error("the BDD needs more than {0} nodes")]
    Nodes(usize),
    /// The allowed steps were used up.
    #[error("the work needs more steps than its budget allows")]
    Steps,
    /// The result would be too large to hold.
    #[error("the result would be too large")]
    Size,
    /// The caller asked for the work to stop.
    #[error("the work was cancelled")]
    Cancelled,
}

/// A fault in the input, and where it is.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub struct InputError {
    /// The name of the input, if it has one.
    pub file: Option<String>,
    /// The line, counted from 1.
    pub line: Option<usize>,
    /// The column, counted in characters from 1.
    pub column: Option<usize>,
    /// What was found, and what to do about it.
    pub message: String,
    /// The kind of fault, where the caller may get past it by asking for something else.
    pub cause: Option<Cause>,
}

/// A kind of [`InputError`] that another option or another call may get past.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// The file may be cut off or damaged. Relaxed reading takes it as it is.
    Suspect,
    /// The file is sound, but strict reading was asked for.
    NotStrict,
    /// The format could not be told.
    UnknownFormat,
    /// No single root of a dump was chosen.
    NoRoot,
    /// An SDD's vtree is missing, or is another's.
    NoVtree,
    /// A projection was asked for, and the input has none.
    NoProjection,
    /// The file is a transition system, where a Boolean function was expected.
    TransitionSystem,
    /// The witness must be written again.
    BadWitness,
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.file.as_deref().unwrap_or("<input>"))?;
        for place in [self.line, self.column].into_iter().flatten() {
            write!(f, ":{place}")?;
        }
        write!(f, ": {}", self.message)
    }
}

impl Error {
    /// Wraps an I/O error with the name of the file or stream.
    pub fn io(name: impl fmt::Display, source: io::Error) -> Self {
        Self::Io {
            name: name.to_string(),
            source,
        }
    }

    /// A fault of the input as a whole.
    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::located(None, None, message.into())
    }

    pub(crate) fn at_line(line: usize, message: impl Into<String>) -> Self {
        Self::located(Some(line), None, message.into())
    }

    pub(crate) fn at_column(line: usize, column: usize, message: impl Into<String>) -> Self {
        Self::located(Some(line), Some(column), message.into())
    }

    fn located(line: Option<usize>, column: Option<usize>, message: String) -> Self {
        Self::Input(InputError {
            file: None,
            line,
            column,
            message,
            cause: None,
        })
    }

    /// Gives an input error its cause.
    pub(crate) fn because(mut self, cause: Cause) -> Self {
        if let Self::Input(error) = &mut self {
            error.cause = Some(cause);
        }
        self
    }

    /// Names the file of an input error that has none yet.
    pub(crate) fn in_file(mut self, name: &str) -> Self {
        if let Self::Input(error) = &mut self {
            error.file.get_or_insert_with(|| name.to_owned());
        }
        self
    }
}

/// A piece of the user's input, made short and safe to print in a message.
pub(crate) fn quoted(text: impl AsRef<[u8]>) -> String {
    const SHOWN: usize = 40;
    let text = text.as_ref();
    let mut shown = String::from("`");
    for c in String::from_utf8_lossy(&text[..text.len().min(SHOWN)]).chars() {
        match c {
            '"' | '\'' | '\\' => shown.push(c),
            _ => shown.extend(c.escape_debug()),
        }
    }
    shown + if text.len() > SHOWN { "...`" } else { "`" }
}
