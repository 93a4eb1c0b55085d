//! Before a saved campaign vouches for its subject, makes sure that it is still the same subject.
//! Nobody can see every file that a target depends on, so it is run again.

use super::{Bounds, Campaign, Pace, Plan, Shard, State, Subjects};
use crate::judge::{Care, Replies, Request};
use crate::oracle::Verdict;
use crate::syntax::{Arena, Case};
use crate::triage::Sample;

pub enum Recheck {
    /// So many earlier cases or findings were run again. Any new mismatch is now in the state.
    Done(u64),
    /// A saved finding passes now, so the saved counts are of another build. These replies are not.
    Changed(Replies),
    Doubtful(Vec<String>),
}

pub fn recheck(state: &mut State, subjects: &Subjects, pace: Pace) -> anyhow::Result<Recheck> {
    if state.has_findings() {
        return Ok(replay_findings(state, subjects));
    }
    let wanted = (state.next / 20).clamp(500, 20_000);
    let stride = u32::try_from(state.next / wanted).unwrap_or(u32::MAX).max(1);
    let shard = Shard { count: state.shard.count.saturating_mul(stride), ..state.shard };
    let hours = subjects.surroundings.curfew.hours();
    let seconds = hours.map(|it| it.grace.as_secs_f64() / 2.0);
    let bounds = Bounds { cases: Some(state.shard.number(state.next)), seconds, ..state.bounds };
    let plan = Plan { keep_going: false, ..state.plan.clone() };
    let mut again = State::new(plan, shard, bounds, state.expected());
    Campaign::run(&mut again, subjects, None, Pace { pause_at: None, ..pace }, &mut |_| {})?;
    let doubts = again.doubts_as_a_part();
    state.ledger.replies.add(again.ledger.replies);
    state.causes.adopt(again.causes, Sample::is_new);
    Ok(if doubts.is_empty() { Recheck::Done(again.next) } else { Recheck::Doubtful(doubts) })
}

fn replay_findings(state: &mut State, subjects: &Subjects) -> Recheck {
    const MOST: usize = 10;
    let (mut judge, mut replies) = (subjects.judge(false), Replies::default());
    let findings = state.causes.entries().into_iter().map(|entry| &entry.lead.finding);
    let (mut replayed, mut doubt) = (0, None);
    for finding in findings.filter(|finding| !finding.mismatch.flaky).take(MOST) {
        let (arena, mismatch) = (Arena::new(), &finding.mismatch);
        let case = Case { term: finding.program.term(&arena), fuel: finding.fuel };
        let request = Request::like(mismatch, case, Care::Confirmed);
        match judge.ask(&mismatch.engine, request, &mut replies) {
            Ok(Verdict::Agree) => return Recheck::Changed(replies),
            Ok(_) => replayed += 1,
            Err(why) => {
                doubt = Some(why.to_string());
                break;
            }
        }
    }
    state.ledger.replies.add(replies);
    doubt.map_or(Recheck::Done(replayed), |why| Recheck::Doubtful(vec![why]))
}
