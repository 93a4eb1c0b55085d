//! All that a campaign knows: what is saved, resumed, merged and reported.

use super::{Bounds, Known, Plan, Shard, Spent};
use crate::findings::Finding;
use crate::generate::{Enumeration, Generator, Settings};
use crate::judge::excuses::{Allowance, TELLING};
use crate::judge::{Ledger, Replies};
use crate::oracle::Skip;
use crate::syntax::{Case, text};
use crate::triage::Causes;
use anyhow::{Context, bail};
use serde::{Deserialize, Serialize};
use std::time::Duration;

const FORMAT: u32 = 3;
/// Any more seconds, and adding them to the clock may overflow.
pub const FOR_EVER: f64 = 1e9;

/// What `--expected` lists.
#[derive(Default)]
pub struct Expected {
    pub known: Vec<Known>,
    pub causes: Causes,
    /// What replaying them brought.
    pub replies: Replies,
    pub doubts: Vec<String>,
}

/// Always describes exactly the shard's first `next` cases, so any saved copy can be resumed.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct State {
    format: u32,
    pub plan: Plan,
    pub shard: Shard,
    pub bounds: Bounds,
    pub next: u64,
    pub seconds: f64,
    /// The part of them that starting the subject took, which `--time` does not count.
    #[serde(default)]
    pub seconds_starting: f64,
    #[serde(default)]
    pub spent: Spent,
    /// It reached a bound, or the finding that it stops at.
    pub finished: bool,
    /// Made by `merge`. Then `next` is the least case number that no shard ran.
    pub merged: bool,
    #[serde(flatten)]
    pub ledger: Ledger,
    /// Those failures of the ledger, as their files have them.
    #[serde(default)]
    pub undecided: Vec<Finding>,
    /// Their `hits` are those of format 1; `causes` counts the rest.
    pub known: Vec<Known>,
    pub(super) causes: Causes,
}

impl State {
    pub fn new(plan: Plan, shard: Shard, bounds: Bounds, expected: Expected) -> State {
        let (next, seconds, seconds_starting, spent, finished, merged, undecided) =
            Default::default();
        let (format, Expected { known, causes, replies, doubts }) = (FORMAT, expected);
        let ledger = Ledger { replies, doubts, idle: plan.names[1..].into(), ..Ledger::default() };
        State {
            format,
            plan,
            shard,
            bounds,
            next,
            seconds,
            seconds_starting,
            spent,
            finished,
            merged,
            ledger,
            undecided,
            known,
            causes,
        }
    }

    pub fn read(bytes: &[u8]) -> anyhow::Result<State> {
        #[derive(Deserialize)]
        struct Header {
            format: u32,
        }
        const DAMAGED: &str = "not a saved campaign, or a damaged one";
        let text = text::decode(bytes)?;
        let Header { format } = serde_json::from_str(&text).context(DAMAGED)?;
        if format > FORMAT {
            bail!("a campaign of format {format} needs a newer lamdiff");
        }
        let mut state: State = serde_json::from_str(&text).context(DAMAGED)?;
        let Settings { exhaustive, int_bits, .. } = state.plan.settings;
        if exhaustive > Enumeration::MAX_SIZE
            || !(8..=64).contains(&int_bits)
            || state.plan.names.is_empty()
        {
            bail!(DAMAGED);
        }
        if format < FORMAT {
            state.causes.migrate(format);
        }
        if format == 1 {
            let hits = state.causes.entries().into_iter().map(|entry| entry.hits);
            let hits = hits.chain(state.known.iter().map(|known| known.hits));
            let tally = &mut state.ledger.tally;
            tally.failed = hits.fold(0, u64::saturating_add).min(tally.cases());
        }
        Ok(State { format: FORMAT, ..state })
    }

    /// The ledger as a report has it. It and the findings agree on whether the run fails, even in
    /// a state that was saved between the two, or by a format without replies.
    pub fn closed_ledger(&self) -> Ledger {
        const UNFINISHED: &str = "interrupted before its end: --resume goes on from here";
        let mut ledger = self.ledger.clone();
        match self.causes.samples.iter().find(|it| it.is_new()).map(|it| &it.finding) {
            None => ledger.replies.suspend(UNFINISHED),
            Some(_) if ledger.replies.failures().next().is_some() => {}
            Some(Finding { program, fuel, mismatch, .. }) => {
                program
                    .with_term(|term| ledger.replies.owe_for(Case { term, fuel: *fuel }, mismatch));
            }
        }
        if !self.finished && ledger.doubts.is_empty() {
            ledger.doubt(UNFINISHED.into());
        }
        // A shard may be too small to have a case for every law; the merged campaign may not.
        ledger.idle.retain(|_| self.shard == Shard::WHOLE);
        let known = self.known.iter().map(|known| known.hits);
        ledger.tally.excused = known.fold(self.causes.excused_hits(None), u64::saturating_add);
        ledger.close(Allowance {
            max_inconclusive: self.bounds.max_inconclusive,
            max_skipped: self.plan.choice.target.as_ref().map(|_| self.bounds.max_skipped),
            // Most enumerated terms have no value.
            unmeant: self
                .shard
                .share(Generator::new(self.plan.seed, self.plan.settings).enumerated()),
            needs_agreement: true,
        });
        ledger
    }

    /// The doubts that it casts on a campaign of which it is a part. Having few cases casts none.
    pub fn doubts_as_a_part(&self) -> Vec<String> {
        let Ledger { tally, replies, doubts, .. } = &self.ledger;
        let has_declined = tally.skipped_as(Skip::Declined) + tally.skipped_as(Skip::Limit) > 0;
        let is_open = !self.finished || replies.undecided().next().is_some();
        match self.next >= TELLING || has_declined || tally.outcomes.limit > 0 || is_open {
            true => {
                State { ledger: Ledger { idle: Vec::new(), ..self.ledger.clone() }, ..self.clone() }
                    .closed_ledger()
                    .doubts
            }
            false => doubts.clone(),
        }
    }

    /// Of so many `seconds` for the whole campaign.
    pub fn time_left(&self, seconds: Option<f64>) -> Option<Duration> {
        let left = seconds? - (self.seconds - self.seconds_starting);
        Duration::try_from_secs_f64(left.clamp(0.0, FOR_EVER)).ok()
    }

    pub fn has_findings(&self) -> bool {
        self.causes.has_new()
    }

    /// Whether it lists expected findings without their programs, as format 1 does.
    pub fn lacks_known_programs(&self) -> bool {
        self.known.iter().any(|known| known.fails) && !self.causes.has_known()
    }

    /// Takes the programs of the expected findings from `other`, which lists the same.
    pub fn take_known_programs(&mut self, other: State) {
        self.causes.adopt(other.causes, |_| true);
    }

    /// The expected findings and what has been learnt of them, with no hit counted.
    pub fn expected(&self) -> Expected {
        let known = self.known.iter().map(|known| Known { hits: 0, ..known.clone() });
        Expected { known: known.collect(), causes: self.causes.only_known(), ..Expected::default() }
    }

    /// The first thing that keeps this and `other` from being one campaign, in words.
    pub fn difference(&self, other: &State) -> Option<String> {
        let mut pairs = self.aspects().into_iter().zip(other.aspects());
        let ((aspect, ours), (_, theirs)) = pairs.find(|(ours, theirs)| ours != theirs)?;
        let shown = |value: String| if value.is_empty() { "none".into() } else { value };
        Some(format!("{aspect}: {} against {}", shown(ours), shown(theirs)))
    }

    /// Whether the two differ only in what came of replaying the same expected findings.
    pub fn has_other_answers_than(&self, other: &State) -> bool {
        (self.known.iter().map(Known::file_name).eq(other.known.iter().map(Known::file_name)))
            && self.plan.is_otherwise_like(&other.plan)
            && self.shard.count == other.shard.count
            && self.difference(other).is_some()
    }

    fn aspects(&self) -> Vec<(&'static str, String)> {
        let known = self.known.iter().filter(|it| !it.is_unasked).map(|known| {
            format!("{}{}", known.file_name(), if known.fails { "" } else { " (fixed)" })
        });
        let mut aspects = self.plan.aspects();
        aspects.push(("expected findings", known.collect::<Vec<_>>().join(",")));
        aspects.push(("number of shards", self.shard.count.to_string()));
        aspects
    }
}
