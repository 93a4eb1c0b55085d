//! How a campaign begins or goes on without losing what its folder holds.

use crate::campaign::{Folder, Pace, Recheck, Resumed, Shard, State, Subjects, recheck};
use crate::cli::output::note;
use crate::oracle::Plain;
use crate::report::counted;
use anyhow::bail;

/// With what the earlier run contributes. The state has any doubts that keep it from going on.
pub fn resume(
    mut saved: State,
    mut asked: State,
    subjects: &Subjects,
    pace: Pace,
    folder: &Folder,
) -> anyhow::Result<(State, Option<Resumed>)> {
    let path = folder.state_path(saved.shard);
    let path = path.display();
    if saved.merged {
        bail!("{path} is a merged campaign: resume its shards, and merge them again");
    }
    let begin_again = |asked: State, why| {
        note(format_args!("note: {why}, so the campaign begins again; its findings stay on disk"));
        set_aside_if(folder, asked.shard, |_| true).map(|()| (asked, None))
    };
    if saved.plan.has_another_build_than(&asked.plan) && saved.plan.is_otherwise_like(&asked.plan) {
        return begin_again(asked, "the target has changed");
    }
    if saved.has_other_answers_than(&asked) && asked.ledger.doubts.is_empty() {
        return begin_again(asked, "an expected finding has changed");
    }
    if let Some(difference) =
        saved.difference(&asked).filter(|_| !saved.has_other_answers_than(&asked))
    {
        bail!("cannot resume {path}, which has a different {difference}");
    }
    if asked.bounds.cases.is_some_and(|cases| saved.shard.share(cases) < saved.next) {
        bail!("cannot resume {path}, which is past that many cases already");
    }
    let done = counted(saved.ledger.tally.cases(), "case");
    note(format_args!("seed {}, resumed after {done}", saved.plan.seed));
    (saved.plan, saved.bounds) = (asked.plan.clone(), asked.bounds);
    if saved.lacks_known_programs() && asked.ledger.doubts.is_empty() {
        saved.take_known_programs(asked.clone());
    }
    saved.ledger.replies.reopen();
    saved.ledger.replies.add(asked.ledger.replies.clone());
    saved.ledger.doubts = asked.ledger.doubts.clone();
    if !saved.ledger.doubts.is_empty() {
        return Ok((saved, None));
    }
    let below = saved.shard.number(saved.next);
    match recheck(&mut saved, subjects, pace)? {
        Recheck::Done(rechecked) => return Ok((saved, Some(Resumed { below, rechecked }))),
        Recheck::Changed(replies) => {
            asked.ledger.replies.add(replies);
            return begin_again(asked, "a saved finding no longer fails");
        }
        Recheck::Doubtful(doubts) => saved.ledger.doubts = doubts,
    }
    Ok((saved, None))
}

pub fn begin(state: State, folder: &Folder, was_to_resume: bool) -> State {
    let path = folder.state_path(state.shard);
    if was_to_resume {
        note(format_args!("note: no {} to resume; beginning", Plain(&path.to_string_lossy())));
    }
    // Forgetting --resume must not cost a night's work. If nothing can be moved, nothing is saved.
    let _ = set_aside_if(folder, state.shard, |old| !old.finished && old.next > 0);
    note(format_args!("seed {}", state.plan.seed));
    state
}

pub fn set_aside_if(
    folder: &Folder,
    shard: Shard,
    is_precious: impl Fn(&State) -> bool,
) -> anyhow::Result<()> {
    if folder.load(shard).ok().flatten().is_some_and(|old| is_precious(&old)) {
        let backup = folder.set_aside(shard)?;
        note(format_args!(
            "note: the earlier campaign was moved to {}",
            Plain(&backup.to_string_lossy())
        ));
    }
    Ok(())
}
