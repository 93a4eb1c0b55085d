//! Where triage runs its experiments.

use super::traits::{Survey, Traits};
use crate::findings::Finding;
use crate::judge::{Care, Request, Unanswered};
use crate::oracle::{Mismatch, Symptom, Verdict};
use crate::syntax::{Arena, Case, Program, Term};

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

    /// Puts `case` as `mismatch` was put, to a fresh process, until it has failed alone twice.
    fn ask_afresh(&mut self, mismatch: &Mismatch, case: Case<'_>) -> Result<Verdict, Stop> {
        self.ask(&mismatch.engine, Request::like(mismatch, case, Care::Confirmed))
    }

    fn has_time_to_confirm(&self, _mismatch: &Mismatch) -> bool {
        true
    }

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

/// What is left of `reduced` on a fresh process, with `original` to fall back on. If neither fails
/// there, `original` is flaky; or it was only slow, and is no finding.
pub fn confirm(
    reduced: Finding,
    original: &Finding,
    bench: &mut dyn Bench,
) -> Result<Option<Finding>, Unanswered> {
    let (arena, mut unconfirmed) = (Arena::new(), original.clone());
    let is_own_text =
        reduced.program.bytes() == original.program.bytes() && original.mismatch.written;
    if original.mismatch.flaky || is_own_text {
        return Ok(Some(unconfirmed));
    } else if !bench.has_time_to_confirm(&reduced.mismatch) {
        return Err(Unanswered::OutOfTime);
    }
    let is_a_hang = reduced.mismatch.symptom == Symptom::Timeout;
    for Finding { program, fuel, mismatch, origin, passes, also, .. } in
        [reduced.clone(), original.clone()]
    {
        let case = Case { term: program.term(&arena), fuel };
        match bench.ask_afresh(&mismatch, case) {
            Ok(Verdict::Mismatch(it)) if !it.flaky && it.inherited == mismatch.inherited => {
                return Ok(Some(Finding { passes, also, ..bench.finding(case, *it, &origin) }));
            }
            // It has failed alone once.
            Err(Stop::Unanswered(Unanswered::OutOfTime))
                if !is_a_hang && program == reduced.program =>
            {
                return Ok(Some(reduced));
            }
            Err(Stop::Unanswered(why)) => return Err(why),
            _ => {}
        }
    }
    unconfirmed.mismatch.flaky = true;
    Ok(Some(unconfirmed).filter(|it| it.mismatch.symptom != Symptom::Timeout))
}
