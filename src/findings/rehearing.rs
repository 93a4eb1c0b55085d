//! Puts a stored term to a subject, in the way in which its file says that it was sent.

use super::stored::Stored;
use crate::dialects::Writer;
use crate::judge::{Care, Judge, Judged, Ledger, Request, Rules, Sending, TARGET, Unanswered};
use crate::oracle::Skip;
use crate::syntax::{Case, Program};
use std::time::{Duration, Instant};

impl Stored {
    /// For a finding that recorded a text in this dialect: its program, spelled so that `writer`
    /// writes that text, if it can.
    pub fn spelled_as_sent(&self, writer: &Writer) -> Option<Option<Program>> {
        let is_its_dialect =
            self.style.as_ref().is_some_and(|it| it.dialect == writer.dialect.name);
        let seen = &self.seen;
        let is_printed = !seen.sent.is_empty() && self.written.is_none() && seen.company.is_none();
        (is_its_dialect && is_printed).then(|| writer.respell_as(&self.program, &seen.sent))
    }

    /// Judges and counts `case`, which stands for it. A flaky finding may need a process that has
    /// served many requests, so it is sent many times.
    pub fn put(
        &self,
        case: Case<'_>,
        judge: &mut Judge<'_>,
        ledger: &mut Ledger,
    ) -> Result<Judged, Unanswered> {
        const FLAKY_TRIES: u32 = 1000;
        const FLAKY_TIME: Duration = Duration::from_secs(5);
        let (start, Ledger { tally, replies, .. }) = (Instant::now(), ledger);
        let sending = match (&self.seen.company, &self.written) {
            (Some(company), _) => Sending::Among(company),
            (_, Some((dialect, text))) => Sending::Written { dialect, text },
            _ => Sending::Plainly,
        };
        let request = Request { case, care: Care::Confirmed, sending };
        let mut judged = judge.judge(request, replies)?;
        for _ in 1..if self.seen.is_flaky { FLAKY_TRIES } else { 0 } {
            if judged.hits.is_empty() && start.elapsed() < FLAKY_TIME {
                judged = judge.judge(request, replies)?;
            }
        }
        judge.look_into_a_limit(case, &mut judged, (tally, replies), &|| false)?;
        tally.count(judged.observation);
        let shows_values = |rules: &Rules| {
            let features = rules.limits.features;
            features.int || features.bool || features.data
        };
        let failed_to_answer =
            self.engine.as_deref() == Some(TARGET) && judge.rules().is_some_and(shows_values);
        // It failed to give a function at all, and now gives one: that was the thing to compare.
        let observation = &mut judged.observation;
        if observation.skipped == Some(Skip::Unobservable) && failed_to_answer {
            (observation.skipped, observation.compared) = (None, u64::MAX);
        }
        Ok(judged)
    }
}
