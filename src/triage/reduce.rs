//! Shrinks a finding without letting it slip to another fault.

use super::bench::{Bench, Stop};
use super::sample::Shrinking;
use super::traits::Traits;
use crate::findings::{Finding, write_passing};
use crate::judge::{Care, Request, Sending, Unanswered};
use crate::oracle::{Mismatch, Symptom, Verdict};
use crate::shrink::{Reach, Stream, shrink, shrink_by};
use crate::syntax::{Arena, Case, Program, Term};
use std::collections::VecDeque;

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
/// No target has confirmed the result on a fresh process. It stops only if paused or unanswered.
pub fn reduce(
    finding: &mut Finding,
    keep: Keep,
    triggers: &[&Traits],
    bench: &mut dyn Bench,
) -> Result<Shrinking, Stop> {
    if finding.mismatch.flaky {
        return Ok(Shrinking::Done);
    }
    let mut lookahead = bench.lookahead(&finding.mismatch.engine);
    loop {
        let (best, care, had) = (finding.clone(), care_for(&finding.mismatch), Vec::new());
        let mut search = Search { best, keep, care, triggers, had, lookahead, bench: &mut *bench };
        let shrinking = match search.run() {
            Ok(()) => Shrinking::Done,
            Err(Stop::Interrupted) => Shrinking::Pending,
            Err(Stop::OutOfTime | Stop::Unanswered(Unanswered::OutOfTime)) => Shrinking::OutOfTime,
            Err(stop) => return Err(stop),
        };
        match search.holds_alone(finding) {
            // Only a hang is asked with so little care that time can be up, and each is confirmed.
            Ok(true) | Err(Stop::OutOfTime) => *finding = search.best,
            // A batch misled it.
            Ok(false) if std::mem::take(&mut lookahead) > 0 => continue,
            Ok(false) => {}
            Err(Stop::Interrupted) => return Ok(Shrinking::Pending),
            Err(Stop::Unanswered(Unanswered::OutOfTime)) => return Ok(Shrinking::OutOfTime),
            Err(stop) => return Err(stop),
        }
        return Ok(shrinking);
    }
}

/// How to try programs that are like one that failed with `mismatch`.
pub fn care_for(mismatch: &Mismatch) -> Care {
    if mismatch.symptom == Symptom::Timeout { Care::Impatient } else { Care::Probe }
}

struct Search<'s> {
    best: Finding,
    keep: Keep,
    care: Care,
    triggers: &'s [&'s Traits],
    /// Which of the triggers the best program has.
    had: Vec<bool>,
    lookahead: usize,
    bench: &'s mut dyn Bench,
}

impl Search<'_> {
    fn run(&mut self) -> Result<(), Stop> {
        let program = self.best.program.clone();
        self.had = program.with_term(|term| self.triggers_in(term));
        // With a hand-written program's fuel, each candidate that diverges is slow.
        for fuel in [1_000, 10_000, 100_000] {
            if fuel < self.best.fuel {
                program.with_term(|term| self.fails(Case { term, fuel }, &[]))?;
            }
        }
        let reach = if self.keep == Keep::Parts { Reach::Parts } else { Reach::Anywhere };
        shrink_by(&program, reach, |candidates| self.first_failing(candidates))?;
        self.shrink_the_company(reach)
    }

    fn first_failing(&mut self, candidates: Stream<'_>) -> Result<Option<usize>, Stop> {
        let (mut candidates, fuel) = (candidates.enumerate(), self.best.fuel);
        let (mut places, mut coming) = (VecDeque::new(), VecDeque::new());
        loop {
            let fit =
                candidates.by_ref().filter(|it| it.1.with_term(|it| !self.gains_a_trigger(it)));
            for (at, program) in fit.take(1 + self.lookahead - coming.len()) {
                places.push_back(at);
                coming.push_back(program);
            }
            let Some((at, program)) = places.pop_front().zip(coming.pop_front()) else {
                return Ok(None);
            };
            let next = coming.make_contiguous();
            if program.with_term(|term| self.fails(Case { term, fuel }, next))? {
                return Ok(Some(at));
            }
        }
    }

    /// Shrinks the other programs of a batch that the failure needs, if they are few.
    fn shrink_the_company(&mut self, reach: Reach) -> Result<(), Stop> {
        const FEW: usize = 4;
        let Some(mut company) = self.best.mismatch.company.clone() else { return Ok(()) };
        let (arena, count) = (&Arena::new(), company.before.len() + company.after.len());
        let case = Case { term: self.best.program.term(arena), fuel: self.best.fuel };
        for at in (0..count).filter(|_| count <= FEW && reach == Reach::Anywhere) {
            let Some(fellow) = Program::decode(company.fellow(at), arena) else { continue };
            let least = shrink(&Program::new(fellow), |term| {
                *company.fellow(at) = Program::new(term).bytes().into();
                let request = Request { case, care: self.care, sending: Sending::Among(&company) };
                let verdict = self.bench.ask(&self.best.mismatch.engine, request)?;
                Ok::<_, Stop>(self.takes(case, verdict))
            })?;
            *company.fellow(at) = least.bytes().into();
        }
        Ok(())
    }

    /// Whether the best program fails by itself, as it may have come of a glance. It is asked
    /// even if it did not, so that what shrinking costs does not depend on the workers.
    fn holds_alone(&mut self, original: &Finding) -> Result<bool, Stop> {
        let Finding { program, fuel, mismatch, .. } = self.best.clone();
        let is_unchanged = program.bytes() == original.program.bytes() && fuel == original.fuel;
        if is_unchanged {
            return Ok(true);
        }
        // A hang gets its full wait only from whoever confirms it.
        let care = if mismatch.symptom == Symptom::Timeout { Care::Impatient } else { Care::Hasty };
        let arena = &Arena::new();
        let case = Case { term: program.term(arena), fuel };
        let verdict = self.bench.ask(&mismatch.engine, Request::like(&mismatch, case, care))?;
        Ok(self.takes(case, verdict))
    }

    fn gains_a_trigger(&self, term: Term<'_>) -> bool {
        self.triggers_in(term).iter().zip(&self.had).any(|(has, had)| *has && !had)
    }

    fn triggers_in(&self, term: Term<'_>) -> Vec<bool> {
        if self.triggers.is_empty() {
            return Vec::new();
        }
        let traits = self.bench.traits(&self.best.mismatch.engine, term);
        self.triggers.iter().map(|trigger| trigger.is_within(&traits)).collect()
    }

    fn fails(&mut self, case: Case<'_>, next: &[Program]) -> Result<bool, Stop> {
        let old = &self.best.mismatch;
        let request = Request::like(old, case, self.care);
        let verdict = match self.lookahead {
            0 => self.bench.ask(&old.engine, request)?,
            _ => self.bench.glance(&old.engine, request, next)?,
        };
        Ok(self.takes(case, verdict))
    }

    /// Makes `case` the best, if its verdict is the failure to be kept.
    fn takes(&mut self, case: Case<'_>, verdict: Verdict) -> bool {
        let (old, new) = (&self.best.mismatch, verdict.mismatch());
        // Where a wrong variable makes one loop endless, it will do so to many more candidates.
        if new.as_ref().is_some_and(|it| it.symptom == Symptom::Timeout) {
            self.care = Care::Impatient;
        }
        let Some(new) = new.filter(|new| self.is_like(old, new)) else { return false };
        let also = match old.is_the_other_symptom(&new) {
            true => vec![write_passing(&self.best.program)],
            false => self.best.also.clone(),
        };
        self.best = Finding { also, ..self.bench.finding(case, new, &self.best.origin) };
        self.had = self.triggers_in(case.term);
        true
    }

    fn is_like(&self, old: &Mismatch, new: &Mismatch) -> bool {
        let is_an_answer = |it: &Mismatch| {
            matches!(it.symptom, Symptom::WrongAnswer | Symptom::Error | Symptom::Garbage)
        };
        let is_from_a_target = old.source.is_some();
        (old.inherited, old.flaky, old.company.is_some())
            == (new.inherited, new.flaky, new.company.is_some())
            && match self.keep {
                Keep::Signature => old.signature() == new.signature(),
                _ => old.symptom == new.symptom || is_from_a_target && is_an_answer(new),
            }
    }
}
