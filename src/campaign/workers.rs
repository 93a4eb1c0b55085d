//! The parallel part of a campaign: each worker claims a run of cases and has them judged.

use super::{Shard, Subjects};
use crate::generate::Generator;
use crate::judge::{Care, Judge, Judged, Replies, Request, Unanswered};
use crate::syntax::{Arena, Term};
use crate::triage::Dodger;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::SyncSender;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

/// Shared by all workers.
pub struct Work<'c> {
    pub generator: &'c Generator,
    pub subjects: &'c Subjects,
    pub shard: Shard,
    pub has_expected: bool,
    /// Any new mismatch ends the campaign.
    pub stops_at_once: bool,
    pub deadline: Option<Instant>,
    /// The first position that nobody has claimed.
    pub unclaimed: AtomicU64,
    /// No run that starts here or later is claimed. It only falls.
    pub end: AtomicU64,
    /// What `end` was at first, so that a batch does not depend on when it fell.
    pub last: u64,
    pub dodger: Mutex<Arc<Dodger>>,
}

/// What came of a run of positions.
#[must_use = "its replies go into the ledger"]
pub struct Page {
    pub positions: Range<u64>,
    /// For the first so many.
    pub judged: Vec<Judged>,
    pub replies: Replies,
    pub trouble: Option<Unanswered>,
    /// As it was when they were judged.
    pub dodger: Arc<Dodger>,
}

impl Work<'_> {
    /// One worker's life. It claims at least one run, however long its target takes to start.
    pub fn serve(&self, pages: &SyncSender<Page>) {
        let (mut judge, mut arena) = (self.subjects.judge(self.has_expected), Arena::new());
        while let Some(positions) = self.claim() {
            let page = self.hear(positions, &mut judge, &mut arena);
            let is_new = |it: &Judged| it.hits.iter().any(|hit| !hit.inherited);
            if page.trouble.is_some() || self.stops_at_once && page.judged.iter().any(is_new) {
                self.end.fetch_min(page.positions.end, Relaxed);
            }
            if pages.send(page).is_err() || self.deadline.is_some_and(|it| Instant::now() >= it) {
                return;
            }
        }
    }

    pub fn claim(&self) -> Option<Range<u64>> {
        if self.subjects.surroundings.is_interrupted() {
            return None;
        }
        let start = self.unclaimed.fetch_add(self.run_length(), Relaxed);
        (start < self.end.load(Relaxed)).then(|| start..self.last.min(start + self.run_length()))
    }

    /// Large enough to make claiming free, small enough to stop promptly.
    pub fn run_length(&self) -> u64 {
        const QUICK_FUEL: u64 = 2000;
        match &self.subjects.target {
            Some(target) => target.rules.batch as u64,
            None if self.generator.settings().fuel > Some(QUICK_FUEL) => 1,
            None => 64,
        }
    }

    pub fn dodger(&self) -> Arc<Dodger> {
        self.dodger.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub fn set_dodger(&self, dodger: Dodger) {
        let mut current = self.dodger.lock().unwrap_or_else(PoisonError::into_inner);
        if **current != dodger {
            *current = Arc::new(dodger);
        }
    }

    pub fn request<'a>(&self, position: u64, dodger: &Dodger, arena: &'a Arena) -> Request<'a> {
        let case = self.generator.case(self.shard.number(position), arena);
        let print = |term: Term<'_>| self.subjects.target.as_ref()?.writer().spelled(term);
        Request { case, care: Care::Searching, sending: dodger.sending(case.term, &print, arena) }
    }

    pub fn hear(&self, positions: Range<u64>, judge: &mut Judge<'_>, arena: &mut Arena) -> Page {
        let (dodger, mut replies, mut trouble) = (self.dodger(), Replies::default(), None);
        let mut judged = Vec::with_capacity(positions.clone().count());
        // Our own engines gain nothing from a list, and one case at a time stays in the cache.
        let at_once = self.subjects.target.as_ref().map_or(1, |target| target.rules.batch);
        for start in positions.clone().step_by(at_once) {
            arena.reset();
            let group = || (start..positions.end).take(at_once);
            let requests: Vec<_> = group().map(|it| self.request(it, &dodger, arena)).collect();
            let heard = judged.len();
            trouble = judge.hear(&requests, self.stops_at_once, &mut judged, &mut replies).err();
            let all = judged[heard..].iter_mut().zip(&requests).zip(group());
            for ((it, request), position) in all.filter(|_| !self.subjects.strong) {
                it.observation.sample_rules(self.shard.number(position), request.case, arena);
            }
        }
        Page { positions, judged, replies, trouble, dodger }
    }
}
