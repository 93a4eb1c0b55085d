//! Tells a limit that a large program meets from a fault that looks like one.

use super::excuses::SHALLOW;
use super::hearing::{Judge, Judged};
use super::replies::Replies;
use super::request::{Care, Request, Unanswered};
use super::tally::Tally;
use crate::oracle::foreign::Limits;
use crate::oracle::{Mismatch, Skip, Verdict};
use crate::shrink::shrink;
use crate::syntax::{Arena, Case, Program};

impl Judge<'_> {
    /// If the subject met a limit on `case`, looks for a slight program that meets one too, which
    /// is a hit. That costs many runs, so it is done only for a case that is much smaller or
    /// shallower than any before it in `tally`, and ever more seldom for others.
    pub fn look_into_a_limit(
        &mut self,
        case: Case<'_>,
        judged: &mut Judged,
        (tally, replies): (&mut Tally, &mut Replies),
        must_stop: &dyn Fn() -> bool,
    ) -> Result<(), Unanswered> {
        const MAX_RUNS: u32 = 200;
        let has_met_one = judged.observation.skipped == Some(Skip::Limit);
        let Some(name) = self.subject_name().filter(|_| has_met_one) else {
            return Ok(());
        };
        let (depth, mut runs) = (depth_of(case), 0);
        if !tally.is_a_telling_limit(depth, case.term.size()) {
            return Ok(());
        }
        let mut found = None;
        shrink(&Program::new(case.term), |term| {
            let smaller = Case { term, ..case };
            if found.is_some() || runs == MAX_RUNS || must_stop() {
                return Err(None);
            } else if !nests_within(depth, smaller) {
                return Ok(false);
            }
            let verdict =
                self.ask(name, Request::new(smaller, Care::Probe), replies).map_err(Some)?;
            let meets_it = verdict == Verdict::Skipped(Skip::Limit);
            runs += u32::from(meets_it || !matches!(verdict, Verdict::Skipped(_)));
            let applied = || Some((Program::new(term), case.fuel));
            found = verdict
                .mismatch()
                .filter(|it| it.declined)
                .map(|it| Mismatch { applied: applied(), ..it });
            Ok(meets_it)
        })
        .err()
        .flatten()
        .map_or(Ok(()), Err)?;
        if let Some(hit) = found {
            (judged.observation.skipped, judged.observation.has_failed) = (None, true);
            judged.hits.push(hit);
        }
        Ok(())
    }
}

/// How deep its run nests, on a scale that grows by half at each step.
fn depth_of(case: Case<'_>) -> u32 {
    let mut scale = std::iter::successors(Some(SHALLOW), |depth| depth.checked_add(depth / 2));
    scale.find(|&depth| nests_within(depth, case)).unwrap_or(u32::MAX)
}

fn nests_within(max_depth: u32, case: Case<'_>) -> bool {
    Limits { max_depth, max_steps: 1_000_000, ..Limits::default() }.is_light(case, &Arena::new())
}
