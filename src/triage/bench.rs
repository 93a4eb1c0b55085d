//! Where triage runs its experiments.

use super::traits::{Survey, Traits};
use crate::findings::Finding;
use crate::judge::{Request, Unanswered};
use crate::oracle::{Mismatch, Verdict};
use crate::syntax::{Case, Program, Term};

pub trait Bench {
    /// The verdict on `engine`. A text that was tried with no more than haste is not run again.
    fn ask(&mut self, engine: &str, request: Request<'_>) -> Result<Verdict, Stop>;

    /// As [`Bench::ask`], for a caller that will ask about the `next` with the same fuel and care,
    /// unless a mismatch stops it. They may be run now. A mismatch may have shown only in a batch.
    fn glance(
        &mut self,
        engine: &str,
        request: Request<'_>,
        _next: &[Program],
    ) -> Result<Verdict, Stop> {
        self.ask(engine, request)
    }

    /// How many of those are worth naming.
    fn lookahead(&self, _engine: &str) -> usize {
        0
    }

    /// What is left of `reduced` on a fresh process, with `original` to fall back on.
    fn confirm(
        &mut self,
        reduced: Finding,
        original: &Finding,
    ) -> Result<Option<Finding>, Unanswered>;

    /// Asks only the reference, so it is quick even with a target that hangs.
    fn finding(&self, case: Case<'_>, mismatch: Mismatch, origin: &str) -> Finding;

    fn source(&self, engine: &str, term: Term<'_>) -> Option<String>;

    /// What it has cost so far, in runs of the subject.
    fn asked(&self) -> u64;
}

/// Why an experiment was not run.
#[derive(Debug)]
pub enum Stop {
    Interrupted,
    /// The search needs its turn. Whatever is begun again later gets this far with no run.
    Paused,
    OutOfTime,
    Unanswered(Unanswered),
}

impl From<Unanswered> for Stop {
    fn from(why: Unanswered) -> Stop {
        Stop::Unanswered(why)
    }
}

impl dyn Bench + '_ {
    pub(super) fn traits(&self, engine: &str, term: Term<'_>) -> Traits {
        Survey::as_printed(term, &|term| self.source(engine, term)).traits()
    }

    pub(super) fn traits_of(&self, Finding { program, mismatch, .. }: &Finding) -> Traits {
        program.with_term(|term| self.traits(&mismatch.engine, term))
    }
}
