//! A case that has been made ready ahead of its turn, so that a search can steer by the very runs
//! that the judge needs.

use super::subject::{Rules, Spared};
use super::transport::Question;
use crate::dialects::Unwritable;
use crate::engines::{Answer, Outcome};
use crate::oracle::{Ending, Judgement};
use crate::syntax::{Arena, Case, Program};

/// The question for a term that has a value. It holds for any fuel that covers the `calls`.
pub struct Prepared {
    program: Program,
    text: Option<String>,
    value: Program,
    calls: u64,
}

impl Rules {
    /// `right` is the reference's answer. `None` if the case is fair to ask, but has no value or
    /// is not sent as it is.
    pub(super) fn prepare(
        &self,
        case: Case<'_>,
        right: &Answer<'_>,
    ) -> Result<Option<Prepared>, Spared> {
        let text = match self.text_for(case, &right.outcome, None) {
            Err(Spared(_, Some(Unwritable::NO_PRINT))) => {
                return self.question_or_summary(case, right, None, &Arena::new()).map(|_| None);
            }
            written => written?.0,
        };
        let Outcome::Value(value) = right.outcome else { return Ok(None) };
        let (program, value) = (Program::new(case.term), Program::new(value));
        Ok(Some(Prepared { program, text, value, calls: right.calls }))
    }
}

impl Prepared {
    pub(super) fn is_for(&self, case: Case<'_>) -> bool {
        case.fuel >= self.calls && Program::new(case.term).bytes() == self.program.bytes()
    }

    pub(super) fn open<'a>(self, case: Case<'a>, arena: &'a Arena) -> (Judgement, Question<'a>) {
        let Prepared { text, value, calls, .. } = self;
        let (skipped, compared, mismatches) = Default::default();
        let right = Outcome::Value(value.term(arena));
        (
            Judgement { ending: Ending::Value, calls, skipped, compared, mismatches },
            Question { case, text, is_written: false, right, calls },
        )
    }
}
