//! Joins the shards of a campaign into what one run over all their cases would have given.

use super::{Bounds, Campaign, Choice, Pace, Plan, Shard, State, Surroundings};
use crate::triage::{Causes, Sample};
use anyhow::bail;
use std::path::Path;
use std::time::Duration;

/// Each shard comes with the name of its file. Tells `note` of counts that cannot be made exact.
pub fn merge(
    mut shards: Vec<(String, State)>,
    target: Option<&Path>,
    (pace, surroundings): (Pace, &Surroundings),
    note: &mut dyn FnMut(String),
) -> anyhow::Result<State> {
    shards.sort_by_key(|(_, state)| state.shard.index);
    refuse_strangers(&shards)?;
    let shards: Vec<State> = shards.into_iter().map(|(_, state)| state).collect();
    let mut whole = sum(&shards);
    if whole.plan.keep_going {
        return Ok(whole);
    }
    let first = whole.causes.keep_first();
    // One campaign stops at its first finding, but the other shards knew nothing of it.
    if let Some(stop) = first.map(|case| case.saturating_add(1))
        && whole.next >= stop
        && shards.iter().any(|state| state.next > state.shard.share(stop))
    {
        note(format!("counting the {stop} cases up to the first finding again"));
        if let Err(why) = recount(&mut whole, stop, target, pace, surroundings) {
            note(format!("the counts include cases past the first finding: {why:#}"));
        }
    }
    Ok(whole)
}

fn refuse_strangers(shards: &[(String, State)]) -> anyhow::Result<()> {
    for ((one, ours), (other, theirs)) in shards.iter().zip(shards.iter().skip(1)) {
        let cases = |state: &State| state.bounds.cases.map_or("none".into(), |n| n.to_string());
        let (our_cases, their_cases) = (cases(ours), cases(theirs));
        let other_cases = (our_cases != their_cases)
            .then(|| format!("--cases: {our_cases} against {their_cases}"));
        let difference = ours.difference(theirs).filter(|_| !ours.has_other_answers_than(theirs));
        if let Some(difference) = difference.or(other_cases) {
            bail!("{one} and {other} are of different campaigns, with different {difference}");
        }
        let is_another = |(_, it): &&(String, State)| it.plan.has_another_build_than(&ours.plan);
        if let Some((other, _)) = shards.iter().find(is_another) {
            bail!("{one} and {other} ran different builds of the target");
        }
        if ours.shard == theirs.shard {
            bail!("{one} and {other} are both shard {}", ours.shard);
        }
    }
    Ok(())
}

/// `shards` is sorted, and not empty.
fn sum(shards: &[State]) -> State {
    let mut whole = shards[0].clone();
    for state in &shards[1..] {
        whole.ledger.add(&state.ledger);
        whole.undecided.extend(state.undecided.iter().cloned());
        whole.seconds += state.seconds;
        whole.spent.add(&state.spent);
        whole.bounds.max_inconclusive =
            whole.bounds.max_inconclusive.min(state.bounds.max_inconclusive);
        whole.bounds.max_skipped = whole.bounds.max_skipped.min(state.bounds.max_skipped);
        for (known, more) in whole.known.iter_mut().zip(&state.known) {
            known.hits = known.hits.saturating_add(more.hits);
        }
    }
    whole.causes = Causes::join(shards.iter().map(|state| &state.causes));
    whole.ledger.doubts = shards.iter().flat_map(doubts).collect();
    if let Some(other) = shards.iter().find(|it| it.has_other_answers_than(&shards[0])) {
        let (one, other) = (shards[0].shard, other.shard);
        let why = format!("shards {one} and {other} got different answers to an expected finding");
        whole.ledger.doubt(why);
    }
    whole.next = shards.iter().map(|state| state.shard.number(state.next)).min().unwrap_or(0);
    if let Some(missing) = missing(shards) {
        whole.ledger.doubts.push(missing);
        whole.next = 0;
    }
    (whole.shard, whole.finished, whole.merged) = (Shard::WHOLE, true, true);
    whole
}

fn doubts(state: &State) -> Vec<String> {
    let shard = state.shard;
    match &state.ledger.doubts[..] {
        doubts if state.merged => doubts.to_vec(),
        [] if !state.finished => {
            vec![format!("shard {shard} did not finish: run it again with --resume")]
        }
        _ => {
            state.doubts_as_a_part().iter().map(|doubt| format!("shard {shard}: {doubt}")).collect()
        }
    }
}

fn missing(shards: &[State]) -> Option<String> {
    const NAMED: usize = 100;
    let count = shards[0].shard.count;
    let is_missing = |index: &u32| shards.binary_search_by_key(index, |s| s.shard.index).is_err();
    let names = (0..count).filter(is_missing).map(|index| Shard { index, count }.to_string());
    let names = names.take(NAMED).collect::<Vec<_>>().join(", ");
    match count as usize - shards.len() {
        0 => None,
        1 => Some(format!("shard {names} is missing")),
        2..=NAMED => Some(format!("shards {names} are missing")),
        missing => Some(format!("shards {names} and {} more are missing", missing - NAMED)),
    }
}

fn recount(
    whole: &mut State,
    stop: u64,
    target: Option<&Path>,
    pace: Pace,
    surroundings: &Surroundings,
) -> anyhow::Result<()> {
    let Plan { seed, settings, choice, keep_going, .. } = whole.plan.clone();
    if choice.target.is_some() && target.is_none() {
        bail!("leaving them out takes --target");
    }
    if choice.baseline.is_some() || whole.lacks_known_programs() {
        bail!("leaving them out takes the same gate as the shards had");
    }
    let subjects = Choice { target: target.map(Into::into), ..choice }.load(surroundings)?;
    let plan = Plan::new(seed, settings, &subjects, keep_going)?;
    let bounds = Bounds { cases: Some(stop), seconds: None, ..whole.bounds };
    let mut again = State::new(plan, Shard::WHOLE, bounds, whole.expected());
    if let Some(difference) = whole.difference(&again) {
        bail!("the shards ran with a different {difference}");
    }
    // The finding is shrunk already, but only shrinking can tell it from an expected one.
    let pace =
        if whole.known.is_empty() { Pace { shrink_time: Duration::ZERO, ..pace } } else { pace };
    Campaign::run(&mut again, &subjects, None, pace, &mut |_| {})?;
    if again.next != stop {
        bail!("counting again stopped at case {}", again.next);
    }
    let mut causes = Causes::default();
    causes.adopt(again.causes, |sample| !sample.is_new());
    causes.adopt(std::mem::take(&mut whole.causes), Sample::is_new);
    (whole.ledger.tally, whole.known) = (again.ledger.tally, again.known);
    whole.ledger.replies.add(again.ledger.replies);
    (whole.causes, whole.next) = (causes, stop);
    Ok(())
}
