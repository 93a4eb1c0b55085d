//! Shrinks a finding without letting it slip to another fault.

use super::bench::{Bench, Stop};
use super::sample::Shrinking;
use super::traits::Traits;
use crate::findings::{Finding, write_passing};
use crate::judge::{Care, Request, Unanswered};
use crate::oracle::{Mismatch, Symptom};
use crate::shrink::{pare, shrink};
use crate::syntax::{Case, Program, Term};

/// What a simpler program must have of the failure.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keep {
    /// Its symptom, and the gist of its error.
    Signature,
    /// Only that it fails, as a wrong value is as likely to trip an error as to come out.
    Failure,
    /// The same, and it may only lose parts, so that it stays the same fault.
    Parts,
}

/// Makes `finding` the simplest found. It gains none of the `triggers` that it lacks, or has lost.
/// No target has confirmed the result on a fresh process.
pub fn reduce(
    finding: &mut Finding,
    keep: Keep,
    triggers: &[&Traits],
    bench: &mut dyn Bench,
) -> Result<Shrinking, Unanswered> {
    if finding.mismatch.flaky {
        return Ok(Shrinking::Done);
    }
    let program = finding.program.clone();
    let (care, had) = (care_for(&finding.mismatch), Vec::new());
    let mut search = Search { best: finding, keep, care, triggers, had, bench };
    search.had = program.with_term(|term| search.triggers_in(term));
    match search.run(&program) {
        Ok(()) => Ok(Shrinking::Done),
        Err(Stop::Interrupted) => Ok(Shrinking::Pending),
        Err(Stop::OutOfTime) => Ok(Shrinking::OutOfTime),
        Err(Stop::Unanswered(why)) => Err(why),
    }
}

/// How to try programs that are like one that failed with `mismatch`.
pub fn care_for(mismatch: &Mismatch) -> Care {
    if mismatch.symptom == Symptom::Timeout { Care::Impatient } else { Care::Probe }
}

struct Search<'s> {
    best: &'s mut Finding,
    keep: Keep,
    care: Care,
    triggers: &'s [&'s Traits],
    /// Which of the triggers the best program has.
    had: Vec<bool>,
    bench: &'s mut dyn Bench,
}

impl Search<'_> {
    fn run(&mut self, program: &Program) -> Result<(), Stop> {
        // With a hand-written program's fuel, each candidate that diverges is slow.
        for fuel in [1_000, 10_000, 100_000] {
            if fuel < self.best.fuel {
                program.with_term(|term| self.fails(Case { term, fuel }))?;
            }
        }
        let fuel = self.best.fuel;
        match self.keep {
            Keep::Parts => pare(program, |term| self.fails(Case { term, fuel })),
            _ => shrink(program, |term| self.fails(Case { term, fuel })),
        }
        .map(drop)
    }

    fn triggers_in(&self, term: Term<'_>) -> Vec<bool> {
        if self.triggers.is_empty() {
            return Vec::new();
        }
        let traits = self.bench.traits(&self.best.mismatch.engine, term);
        self.triggers.iter().map(|trigger| trigger.is_within(&traits)).collect()
    }

    fn fails(&mut self, case: Case<'_>) -> Result<bool, Stop> {
        let has = self.triggers_in(case.term);
        if has.iter().zip(&self.had).any(|(has, had)| *has && !had) {
            return Ok(false);
        }
        let old = &self.best.mismatch;
        let new = self.bench.ask(&old.engine, Request::like(old, case, self.care))?.mismatch();
        // Where a wrong variable makes one loop endless, it will do so to many more candidates.
        if new.as_ref().is_some_and(|it| it.symptom == Symptom::Timeout) {
            self.care = Care::Impatient;
        }
        let Some(new) = new.filter(|new| self.is_like(old, new)) else {
            return Ok(false);
        };
        let also = match old.is_the_other_symptom(&new) {
            true => vec![write_passing(&self.best.program)],
            false => self.best.also.clone(),
        };
        *self.best = Finding { also, ..self.bench.finding(case, new, &self.best.origin) };
        self.had = has;
        Ok(true)
    }

    fn is_like(&self, old: &Mismatch, new: &Mismatch) -> bool {
        let is_an_answer = |it: &Mismatch| {
            matches!(it.symptom, Symptom::WrongAnswer | Symptom::Error | Symptom::Garbage)
        };
        let is_from_a_target = old.source.is_some();
        (old.inherited, old.flaky) == (new.inherited, new.flaky)
            && match self.keep {
                Keep::Signature => old.signature() == new.signature(),
                _ => old.symptom == new.symptom || is_from_a_target && is_an_answer(new),
            }
    }
}
