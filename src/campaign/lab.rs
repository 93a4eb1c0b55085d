//! Runs triage's experiments on the subjects, until a deadline or Ctrl-C.

use super::Subjects;
use crate::findings::Finding;
use crate::judge::{Care, Judge, Replies, Request};
use crate::oracle::{Mismatch, Verdict};
use crate::syntax::{Case, Term};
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
