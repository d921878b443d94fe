//! A command's failure, with the place in its line that caused it.

use backporch_core::Error;
use std::fmt::Display;

pub type Outcome<T = ()> = Result<T, Fault>;

/// For a caller that has no line to point into.
pub fn plain<T>(outcome: Outcome<T>) -> Result<T, Error> {
    outcome.map_err(|fault| fault.error)
}

#[derive(Clone, Debug)]
pub struct Fault {
    pub error: Error,
    /// A byte offset in the line.
    pub at: Option<usize>,
}

impl Fault {
    pub fn new(message: impl Display) -> Self {
        Error::new(message).into()
    }

    #[must_use]
    pub fn hint(mut self, hint: impl Display) -> Self {
        self.error = self.error.with_hint(hint);
        self
    }

    /// Suggests the name that is most like `name`, if any is like it at all.
    #[must_use]
    pub fn suggest<S: AsRef<str>>(self, name: &str, names: impl IntoIterator<Item = S>) -> Self {
        let name: String = name.to_lowercase().chars().take(64).collect();
        let distance = |other: &S| strsim::osa_distance(&name, &other.as_ref().to_lowercase());
        let nearest = names.into_iter().min_by_key(distance);
        match nearest.filter(|other| distance(other) <= name.len().div_ceil(3)) {
            Some(other) if name.len() > 1 => {
                self.hint(format!("did you mean `{}`?", other.as_ref()))
            }
            _ => self,
        }
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self { error, at: None }
    }
}

/// A part of a line, which knows where in the line it is.
#[derive(Clone, Copy, Debug, Default)]
pub struct Span<'a> {
    pub text: &'a str,
    pub at: usize,
}

impl<'a> Span<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, at: 0 }
    }

    pub fn fault(self, message: impl Display) -> Fault {
        Fault {
            error: Error::new(message),
            at: Some(self.at),
        }
    }

    /// Points a fault here, unless it points somewhere already.
    pub fn blame(self, fault: impl Into<Fault>) -> Fault {
        let fault = fault.into();
        Fault {
            at: fault.at.or(Some(self.at)),
            ..fault
        }
    }

    pub fn is_empty(self) -> bool {
        self.text.is_empty()
    }

    pub fn is(self, word: &str) -> bool {
        self.text.eq_ignore_ascii_case(word)
    }

    /// What follows the first `count` bytes.
    pub fn after(self, count: usize) -> Self {
        Self {
            text: &self.text[count..],
            at: self.at + count,
        }
    }

    pub fn before(self, count: usize) -> Self {
        Self {
            text: &self.text[..count],
            ..self
        }
    }

    pub fn trim(self) -> Self {
        let start = self.after(self.text.len() - self.text.trim_start().len());
        start.before(start.text.trim_end().len())
    }

    /// What follows a prefix, in any case.
    pub fn strip(self, prefix: &str) -> Option<Self> {
        let start = self.text.get(..prefix.len())?;
        start
            .eq_ignore_ascii_case(prefix)
            .then(|| self.after(prefix.len()))
    }

    /// The two sides of the first `separator`.
    pub fn split(self, separator: char) -> Option<(Self, Self)> {
        let place = self.text.find(separator)?;
        Some((self.before(place), self.after(place + 1)))
    }

    /// Its first word, and the rest.
    pub fn split_word(self) -> (Self, Self) {
        let end = self.text.find(char::is_whitespace);
        let end = end.unwrap_or(self.text.len());
        (self.before(end), self.after(end).trim())
    }
}
