//! What can be held to the reference, and what can be said of it.

use super::Mismatch;
use crate::engines::Answer;
use crate::syntax::{Arena, Case};
use std::fmt;

/// One of our engines, or a law. Each worker has its own.
pub trait Check {
    /// The `engine` of a finding.
    fn name(&self) -> &str;

    /// `expected` is the reference's answer to the case; it may be `limit`. The arena is empty.
    fn check<'a>(&mut self, case: Case<'a>, expected: &Answer<'a>, arena: &'a Arena) -> Verdict;

    /// What a report says of this check when it agrees with the answer `expected`.
    fn agreement(&self, _expected: &str) -> String {
        "agrees".into()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Agree,
    /// A cap was reached. This is never agreement.
    Inconclusive,
    /// Nothing was compared.
    Skipped(Skip),
    Mismatch(Box<Mismatch>),
}

/// Why nothing was compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "cli", serde(rename_all = "kebab-case"))]
pub enum Skip {
    /// An engine or a law is not meant for such a case.
    Inapplicable,
    NoValue,
    Feature,
    Size,
    Work,
    Integers,
    Dialect,
    Declined,
    Limit,
    Rounded,
    Unobservable,
    Dear,
    Unreached,
}

/// Follows a count of cases.
impl fmt::Display for Skip {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Skip::Inapplicable => "of a kind that no engine or law here takes",
            Skip::NoValue => "with no value (stuck, or out of fuel)",
            Skip::Feature => "with a construct that is turned off",
            Skip::Size => "too large, or past `max_nesting` or `max_width`",
            Skip::Work => "past `max_depth`, or too long for `timeout_ms`",
            Skip::Integers => "with an integer past `int_bits`",
            Skip::Dialect => "that the dialect cannot write safely",
            Skip::Declined => "that the target declined",
            Skip::Limit => "on which the target met one of its `limit_errors`",
            Skip::Rounded => "whose result the target printed rounded",
            Skip::Unobservable => "whose value is a function that showed nothing to compare",
            Skip::Dear => "that would take the target too much of --time, for their size",
            Skip::Unreached => "that were left behind when --time ran out",
        })
    }
}

impl Verdict {
    pub fn mismatch(self) -> Option<Mismatch> {
        match self {
            Verdict::Mismatch(mismatch) => Some(*mismatch),
            _ => None,
        }
    }
}

impl From<Mismatch> for Verdict {
    fn from(mismatch: Mismatch) -> Verdict {
        Verdict::Mismatch(Box::new(mismatch))
    }
}
