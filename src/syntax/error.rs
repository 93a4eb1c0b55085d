//! What a reader says about text it refuses.

use std::fmt;
use std::ops::Range;

/// Why a text is not a program, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadError {
    pub(crate) message: String,
    /// In bytes.
    pub(crate) span: Range<usize>,
    /// Line and column, from 1.
    pub(crate) place: (usize, usize),
}

impl ReadError {
    pub(crate) fn new(text: &str, span: Range<usize>, message: impl Into<String>) -> ReadError {
        let start = text.floor_char_boundary(span.start);
        let span = start..text.ceil_char_boundary(span.end).max(start);
        let before = &text[..start];
        let line = before.rsplit('\n').next().unwrap_or_default();
        let place = (before.matches('\n').count() + 1, line.chars().count() + 1);
        ReadError { message: message.into(), span, place }
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.place.0, self.place.1, self.message)
    }
}

impl std::error::Error for ReadError {}
