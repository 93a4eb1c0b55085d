//! Runs triage's experiments on the subjects, until a deadline or Ctrl-C.

use super::Subjects;
use crate::findings::Finding;
use crate::judge::{Care, Judge, Replies, Request, Unanswered};
use crate::oracle::{Mismatch, Symptom, Verdict};
use crate::syntax::{Arena, Case, Term};
use crate::triage::{Bench, Stop};
use std::time::Instant;

/// About how many programs a target could have answered in the time of one hang or crash.
const RUNS_FOR_A_RESTART: u64 = 100;
/// What a run counts for if each has a process of its own.
const RUNS_FOR_A_PROCESS: u64 = 8;

pub struct Lab<'s> {
    pub subjects: &'s Subjects,
    pub judge: &'s mut Judge<'static>,
    pub replies: &'s mut Replies,
    /// For shrinking. What it has found by then is still confirmed.
    pub deadline: Instant,
    pub asked: u64,
}

impl Bench for Lab<'_> {
    fn ask(&mut self, engine: &str, request: Request<'_>) -> Result<Verdict, Stop> {
        match request.care {
            Care::Confirmed | Care::Searching => {}
            _ if self.subjects.surroundings.is_interrupted() => return Err(Stop::Interrupted),
            care if care.is_probe() && Instant::now() >= self.deadline => {
                return Err(Stop::OutOfTime);
            }
            _ => {}
        }
        let verdict = self.judge.ask(engine, request, self.replies);
        let is_costly = matches!(&verdict, Ok(Verdict::Mismatch(it)) if it.symptom.is_costly());
        self.asked += match self.subjects.target_named(engine) {
            _ if is_costly => RUNS_FOR_A_RESTART,
            Some(target) if !target.stays_up() => RUNS_FOR_A_PROCESS,
            _ => 1,
        };
        verdict.map_err(Stop::Unanswered)
    }

    /// If neither fails there, `original` is flaky; or it was only slow, and is no finding.
    fn confirm(
        &mut self,
        reduced: Finding,
        original: &Finding,
    ) -> Result<Option<Finding>, Unanswered> {
        let (arena, mut unconfirmed) = (Arena::new(), original.clone());
        let is_own_text =
            reduced.program.bytes() == original.program.bytes() && original.mismatch.written;
        if original.mismatch.flaky || is_own_text {
            return Ok(Some(unconfirmed));
        }
        for Finding { program, fuel, mismatch, origin, passes, also, .. } in
            [reduced, original.clone()]
        {
            let case = Case { term: program.term(&arena), fuel };
            match self.ask(&mismatch.engine, Request::like(&mismatch, case, Care::Confirmed)) {
                Ok(Verdict::Mismatch(it)) if !it.flaky && it.inherited == mismatch.inherited => {
                    return Ok(Some(Finding { passes, also, ..self.finding(case, *it, &origin) }));
                }
                Err(Stop::Unanswered(why)) => return Err(why),
                _ => {}
            }
        }
        unconfirmed.mismatch.flaky = true;
        Ok(Some(unconfirmed).filter(|it| it.mismatch.symptom != Symptom::Timeout))
    }

    fn finding(&self, case: Case<'_>, mismatch: Mismatch, origin: &str) -> Finding {
        self.subjects.finding(case, mismatch, origin)
    }

    fn source(&self, engine: &str, term: Term<'_>) -> Option<String> {
        self.subjects.target_named(engine)?.writer().spelled(term)
    }

    fn asked(&self) -> u64 {
        self.asked
    }
}
