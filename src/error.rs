//! The errors that the library returns.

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
        })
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
