//! The library's error. No internal crate's type shows in it, so those stay free to change.

use backporch_core::text::printable;
use std::fmt::{self, Display};

/// A result whose error is an [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, and where. Its words are for people, and may change from one release to the next.
///
/// Control characters from a file are spelled out, so it is safe to print on a terminal.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    hint: Option<String>,
}

/// Whose fault an [`Error`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The request makes no sense, whatever the files hold: there is no such system, option or control.
    Misuse,
    /// It could not be done: a file is missing or damaged, or a debugger command failed.
    Failure,
}

impl Error {
    /// A `From` would be public, and would name an internal type.
    pub(crate) fn of(error: backporch_core::Error) -> Self {
        Self {
            kind: match error.is_misuse() {
                true => ErrorKind::Misuse,
                false => ErrorKind::Failure,
            },
            message: printable(&error.to_string()).into(),
            hint: error.hint().map(|hint| printable(hint).into()),
        }
    }

    /// Whose fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// What to do next, if anything is known to help.
    pub fn hint(&self) -> Option<&str> {
        self.hint.as_deref()
    }
}

impl Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
