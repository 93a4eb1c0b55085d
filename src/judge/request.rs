//! What the judge is asked.

use crate::oracle::{Company, Mismatch};
use crate::syntax::{Case, Term};
use std::fmt;

/// A case, and how it is to be put.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub case: Case<'a>,
    pub care: Care,
    pub sending: Sending<'a>,
}

/// How much a verdict on someone else's implementation is worth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Care {
    /// A failure is tried again on a fresh process, and a time-out with far more time.
    Confirmed,
    /// `Confirmed` for a failure of a new sort, and ever more seldom after that. Else `Hasty`.
    Searching,
    /// Only a failure that the machine may have caused, or that may be excused, is tried again.
    Hasty,
    /// For shrinking: hidden functions are not applied, and a time-out is taken as it comes, after
    /// a multiple of the longest time that an answer has taken.
    Probe,
    /// A probe that waits little longer than answers usually take.
    Impatient,
}

impl Care {
    pub fn is_probe(self) -> bool {
        matches!(self, Care::Probe | Care::Impatient)
    }
}

#[derive(Clone, Copy)]
pub enum Sending<'a> {
    /// As its dialect writes it, alone or in any batch.
    Plainly,
    /// As a user wrote it, if the subject has that dialect.
    Written { dialect: &'a str, text: &'a str },
    /// In a batch that is laid out as if each were alone. Unless it could be excused, a failure
    /// there is believed, so whoever reports one must ask again.
    Glancing,
    /// In this batch.
    Among(&'a Company),
    /// Not at all, as it would hang or crash in a known way. Any other program goes in its place.
    Dodged(Option<Term<'a>>),
    /// Not at all, as it is too large for the time that the campaign has.
    Dear,
}

impl<'a> Request<'a> {
    pub fn new(case: Case<'a>, care: Care) -> Self {
        Request { case, care, sending: Sending::Plainly }
    }

    /// Puts `case` as the program of `mismatch` was put.
    pub fn like(mismatch: &'a Mismatch, case: Case<'a>, care: Care) -> Self {
        Request {
            case,
            care,
            sending: mismatch.company.as_ref().map_or(Sending::Plainly, Sending::Among),
        }
    }
}

/// Nothing can be vouched for, and why: a target that does not start, for one. Exit status 3.
#[derive(Clone, Debug)]
pub enum Unanswered {
    Trouble(String),
    /// The command must end. That casts doubt only on what it leaves half done.
    OutOfTime,
}

impl Unanswered {
    pub(super) fn reworded(self, words: impl FnOnce(String) -> String) -> Unanswered {
        match self {
            Unanswered::Trouble(why) => Unanswered::Trouble(words(why)),
            Unanswered::OutOfTime => self,
        }
    }
}

impl fmt::Display for Unanswered {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Unanswered::Trouble(why) => why,
            Unanswered::OutOfTime => "the time ran out: raise --time, or go on with --resume",
        })
    }
}

impl std::error::Error for Unanswered {}
