//! The parallel part of a campaign: each worker claims a run of cases and judges them.

use super::causes::Shape;
use super::finding::Shrinking;
use super::tally::Observation;
use super::{Finding, Known, Shard, Subjects, interrupt};
use crate::generate::Generator;
use crate::oracle::{Mismatch, Oracle, Unanswered};
use crate::syntax::{Arena, Case};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::SyncSender;
use std::time::{Duration, Instant};

/// Shared by all workers.
pub struct Work<'c> {
    pub generator: &'c Generator,
    pub subjects: &'c Subjects,
    pub known: Vec<Known>,
    pub shard: Shard,
    pub keep_going: bool,
    pub deadline: Option<Instant>,
    pub shrink_time: Duration,
    /// The first position that nobody has claimed.
    pub unclaimed: AtomicU64,
    /// The first position that is not to be judged. It only falls.
    pub end: AtomicU64,
}

/// The cases from position `start` on.
pub struct Batch {
    pub start: u64,
    pub cases: Vec<Judged>,
}

pub struct Judged {
    pub observation: Observation,
    pub hits: Vec<Hit>,
}

pub enum Hit {
    New(Box<Mismatch>, Shape),
    /// Put down to the expected finding of this number.
    Known(usize),
}

pub type Message = Result<Batch, Unanswered>;

impl Work<'_> {
    /// One worker's life. It finishes each batch that it claims, so that no gap hides a later
    /// batch's mismatch, and claims at least one, however long its target takes to start.
    pub fn serve(&self, results: &SyncSender<Message>) {
        if let Err(why) = self.judge_batches(results) {
            self.end.fetch_min(self.unclaimed.load(Relaxed), Relaxed);
            let _ = results.send(Err(why));
        }
    }

    /// Large enough to make claiming free, small enough to stop promptly.
    fn batch_size(&self) -> u64 {
        const QUICK_FUEL: u64 = 2000;
        let is_slow = self.subjects.target.is_some()
            || self.known.iter().any(|known| known.cause.is_some())
            || self.generator.settings().fuel > Some(QUICK_FUEL);
        if is_slow { 1 } else { 64 }
    }

    fn judge_batches(&self, results: &SyncSender<Message>) -> Result<(), Unanswered> {
        let (mut oracle, mut arena, size) =
            (self.subjects.oracle()?, Arena::new(), self.batch_size());
        while !interrupt::is_requested() {
            let start = self.unclaimed.fetch_add(size, Relaxed);
            let mut batch = Batch { start, cases: Vec::with_capacity(size as usize) };
            let positions = start..start.saturating_add(size);
            let mut positions = positions.take_while(|&position| position < self.end.load(Relaxed));
            let judged = positions.try_for_each(|position| {
                arena.reset();
                batch.cases.extend(self.judge(position, &mut oracle, &arena)?);
                Ok(())
            });
            let is_last = (batch.cases.len() as u64) < size
                || self.deadline.is_some_and(|deadline| Instant::now() >= deadline);
            if results.send(Ok(batch)).is_err() || is_last {
                return judged;
            }
        }
        Ok(())
    }

    /// `None` if Ctrl-C came before it was known whether a mismatch is new.
    fn judge(
        &self,
        position: u64,
        oracle: &mut Oracle<'_>,
        arena: &Arena,
    ) -> Result<Option<Judged>, Unanswered> {
        let number = self.shard.number(position);
        let case = self.generator.case(number, arena);
        let judgement = oracle.judge(case)?;
        let mut observation = Observation::new(case, &judgement);
        if !self.subjects.strong {
            observation.sample_rules(number, case, arena);
        }
        let mut hits = Vec::new();
        for mismatch in judgement.mismatches {
            let Some(hit) = self.classify(case, mismatch, oracle)? else {
                self.end.fetch_min(position, Relaxed);
                return Ok(None);
            };
            if matches!(hit, Hit::New(..)) && !self.keep_going {
                self.end.fetch_min(position + 1, Relaxed);
            }
            hits.push(hit);
        }
        Ok(Some(Judged { observation, hits }))
    }

    /// A large program has the constructs of every known cause, so only shrinking can excuse it.
    fn classify(
        &self,
        case: Case<'_>,
        mismatch: Mismatch,
        oracle: &mut Oracle<'_>,
    ) -> Result<Option<Hit>, Unanswered> {
        let choice = &self.subjects.choice;
        let known = |shape| self.known.iter().position(|k| k.covers(&mismatch.engine, shape));
        let shape = Shape::of(case.term, &mismatch, choice);
        let mut excuse = known(shape);
        if excuse.is_some() && !shape.is_only_cause() {
            let mut finding = Finding::new(case, mismatch.clone(), self.subjects, String::new());
            let deadline = Instant::now() + self.shrink_time;
            if finding.shrink(self.subjects, oracle, deadline)? == Shrinking::Pending {
                return Ok(None);
            }
            excuse = known(Shape::of_finding(&finding, choice));
        }
        Ok(Some(excuse.map_or_else(|| Hit::New(Box::new(mismatch), shape), Hit::Known)))
    }
}
