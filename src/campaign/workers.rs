//! The parallel part of a campaign: each worker claims a run of cases and has them judged. One
//! that can claim none tries candidates for the shrinker.

use super::stride::{Stride, Timed};
use super::{Shard, Subjects};
use crate::generate::Generator;
use crate::judge::{Care, Judge, Judged, Replies, Request, Sending, Unanswered};
use crate::oracle::Verdict;
use crate::syntax::{Arena, Case, Program, Term};
use crate::triage::Dodger;
use std::collections::VecDeque;
use std::ops::Range;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

/// Shared by all workers.
pub struct Work<'c> {
    pub generator: &'c Generator,
    pub subjects: &'c Subjects,
    pub shard: Shard,
    pub has_expected: bool,
    /// Any new mismatch ends the campaign.
    pub stops_at_once: bool,
    pub deadline: Option<Instant>,
    /// The position at which the campaign ends.
    pub last: u64,
    /// How many threads serve.
    pub workers: usize,
    pub board: Mutex<Board>,
    pub has_changed: Condvar,
    /// A third of the cases have more nodes than this.
    pub large: OnceLock<u32>,
}

pub struct Board {
    /// The first position that nobody has claimed.
    unclaimed: u64,
    /// No run that starts here or later is claimed. It only falls.
    end: u64,
    /// Nor is one until the count is near: within `backlog` runs, or else by [`BACKLOG`].
    counted: u64,
    backlog: Option<u64>,
    pub stride: Stride,
    pub dodger: Arc<Dodger>,
    errands: VecDeque<(Errand, Sender<Done>)>,
    /// How many workers wait for a task, and how many runs of cases are under way.
    idle: usize,
    running: usize,
    is_dismissed: bool,
}

/// So many cases of a target, or runs on our own engines, may wait to be counted.
const BACKLOG: u64 = 512;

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
    pub took: Duration,
}

/// Programs for the subject, each with its fuel.
pub struct Errand {
    programs: Vec<(Program, u64)>,
    care: Care,
    is_a_glance: bool,
}

#[must_use = "its replies go into the ledger"]
pub struct Done {
    pub verdicts: Result<Vec<Verdict>, Unanswered>,
    pub replies: Replies,
    pub took: Duration,
}

enum Task {
    Cases(Range<u64>),
    Errand(Errand, Sender<Done>),
}

/// Lets the workers go when it is dropped, so that nobody waits for a thread that has panicked.
pub struct Dismissal<'w, 'c>(pub &'w Work<'c>);

impl Board {
    /// So many `urgent_jobs` stay close to the count, where each failure must be sorted in time.
    pub fn new(
        positions: Range<u64>,
        stride: Stride,
        dodger: Dodger,
        urgent_jobs: Option<usize>,
    ) -> Board {
        let (errands, idle, running, is_dismissed) = Default::default();
        let (Range { start, end }, dodger) = (positions, Arc::new(dodger));
        let (unclaimed, counted, backlog) = (start, start, urgent_jobs.map(|jobs| 2 * jobs as u64));
        Board {
            unclaimed,
            end,
            counted,
            backlog,
            stride,
            dodger,
            errands,
            idle,
            running,
            is_dismissed,
        }
    }
}

impl Work<'_> {
    pub fn board(&self) -> MutexGuard<'_, Board> {
        self.board.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// One worker's life.
    pub fn serve(&self, pages: &Sender<Page>) {
        let _dismissal = Dismissal(self);
        let (mut judge, mut arena) = (self.subjects.judge(self.has_expected), Arena::new());
        while let Some(task) = self.next_task() {
            // The campaign keeps each receiver until its senders are gone.
            match task {
                Task::Errand(errand, done) => drop(done.send(errand.run(&mut judge))),
                Task::Cases(positions) => {
                    let page = self.hear(positions, &mut judge, &mut arena);
                    let is_new = |it: &Judged| it.hits.iter().any(|hit| !hit.inherited);
                    if page.trouble.is_some()
                        || self.stops_at_once && page.judged.iter().any(is_new)
                    {
                        self.end_at(page.positions.end);
                    }
                    drop(pages.send(page));
                    self.board().running -= 1;
                }
            }
        }
    }

    fn next_task(&self) -> Option<Task> {
        let mut board = self.board();
        while !board.is_dismissed {
            if let Some(positions) = self.claim(&mut board) {
                board.running += 1;
                return Some(Task::Cases(positions));
            } else if let Some((errand, done)) = board.errands.pop_front() {
                return Some(Task::Errand(errand, done));
            }
            board.idle += 1;
            board = self.has_changed.wait(board).unwrap_or_else(PoisonError::into_inner);
            board.idle -= 1;
        }
        None
    }

    pub fn claim(&self, board: &mut Board) -> Option<Range<u64>> {
        let (start, length) = (board.unclaimed, self.run_length(board));
        let backlog = match (board.backlog, &self.subjects.target) {
            (_, None) => BACKLOG * length,
            (Some(runs), _) => runs * length.max(4),
            (None, _) => BACKLOG.max(2 * self.workers as u64 * length),
        };
        let is_open = !self.is_closed(board) && start < board.counted.saturating_add(backlog);
        is_open.then(|| {
            board.unclaimed = self.last.min(start + length);
            start..board.unclaimed
        })
    }

    fn is_closed(&self, board: &Board) -> bool {
        board.unclaimed >= board.end
            || self.deadline.is_some_and(|it| Instant::now() >= it)
            || self.subjects.surroundings.is_interrupted()
    }

    /// Whether no further page will be sent.
    pub fn is_over(&self) -> bool {
        let board = self.board();
        board.is_dismissed || board.running == 0 && self.is_closed(&board)
    }

    pub fn end_at(&self, position: u64) {
        let mut board = self.board();
        board.end = board.end.min(position);
    }

    pub fn note_counted(&self, position: u64) {
        let mut board = self.board();
        board.counted = position;
        if board.idle > 0 {
            self.has_changed.notify_all();
        }
    }

    /// Large enough to make claiming free, small enough to stop promptly.
    fn run_length(&self, board: &Board) -> u64 {
        const QUICK_FUEL: u64 = 2000;
        match &self.subjects.target {
            Some(_) => board.stride.length(board.unclaimed),
            None if self.generator.settings().fuel > Some(QUICK_FUEL) => 1,
            None => 64,
        }
    }

    pub fn idle_workers(&self) -> usize {
        self.board().idle
    }

    /// Nothing comes if it is recalled before a worker takes it.
    pub fn send_on(&self, errand: Errand) -> Receiver<Done> {
        let (sender, receiver) = channel();
        self.board().errands.push_back((errand, sender));
        self.has_changed.notify_one();
        receiver
    }

    pub fn recall_errands(&self) {
        self.board().errands.clear();
    }

    pub fn set_dodger(&self, dodger: Dodger) {
        let current = &mut self.board().dodger;
        if **current != dodger {
            *current = Arc::new(dodger);
        }
    }

    pub fn request<'a>(&self, position: u64, dodger: &Dodger, arena: &'a Arena) -> Request<'a> {
        let case = self.generator.case(self.shard.number(position), arena);
        let print = |term: Term<'_>| self.subjects.target.as_ref()?.writer().spelled(term);
        Request { case, care: Care::Searching, sending: dodger.sending(case.term, &print, arena) }
    }

    fn large(&self) -> u32 {
        *self.large.get_or_init(|| {
            let size =
                |n| self.generator.case(self.generator.enumerated() + n, &Arena::new()).term.size();
            let mut sizes: Vec<_> = (0..300).map(size).collect();
            *sizes.select_nth_unstable(200).1
        })
    }

    pub fn hear(&self, positions: Range<u64>, judge: &mut Judge<'_>, arena: &mut Arena) -> Page {
        let (dodger, spares_the_large) = {
            let board = self.board();
            (board.dodger.clone(), board.stride.spares_the_large)
        };
        let largest = if spares_the_large { self.large() } else { u32::MAX };
        let (mut replies, count) = (Replies::default(), positions.clone().count());
        let (mut judged, mut trouble) = (Vec::with_capacity(count), judge.open(&mut replies).err());
        let (start, target) = (Instant::now(), self.subjects.target.as_ref());
        // Our own engines gain nothing from a list, and one case at a time stays in the cache.
        let at_once = target.map_or(1, |_| count);
        for first in
            positions.clone().step_by(at_once).take(if trouble.is_some() { 0 } else { count })
        {
            arena.reset();
            let group = || (first..positions.end).take(at_once);
            let request = |position| match self.request(position, &dodger, arena) {
                it if it.case.term.size() > largest => Request { sending: Sending::Dear, ..it },
                it => it,
            };
            let (requests, heard): (Vec<_>, _) = (group().map(request).collect(), judged.len());
            trouble = judge.hear(&requests, self.stops_at_once, &mut judged, &mut replies).err();
            let all = judged[heard..].iter_mut().zip(&requests).zip(group());
            for ((it, request), position) in all.filter(|_| !self.subjects.strong) {
                it.observation.sample_rules(self.shard.number(position), request.case, arena);
            }
        }
        let took = start.elapsed();
        if let Some(target) = target.filter(|_| judged.len() == count) {
            let sent = judged.iter().map(|it| it.observation).filter(|it| it.skipped.is_none());
            let timed = Timed {
                cases: count as u64,
                nodes: sent.clone().map(|it| u64::from(it.size)).sum(),
                has_failed: sent.clone().any(|it| it.has_failed),
                took: took.saturating_sub(replies.hung),
            };
            self.board().stride.learn(&timed, target.start_time());
        }
        Page { positions, judged, replies, trouble, dodger, took }
    }
}

impl Errand {
    /// `requests` are of one care, and are sent alike.
    pub fn of(requests: &[Request<'_>]) -> Errand {
        Errand {
            programs: requests
                .iter()
                .map(|it| (Program::new(it.case.term), it.case.fuel))
                .collect(),
            care: requests[0].care,
            is_a_glance: matches!(requests[0].sending, Sending::Glancing),
        }
    }

    fn run(&self, judge: &mut Judge<'_>) -> Done {
        let (arena, start, mut replies) = (&Arena::new(), Instant::now(), Replies::default());
        let sending = if self.is_a_glance { Sending::Glancing } else { Sending::Plainly };
        let requests = self.programs.iter().map(|(program, fuel)| Request {
            case: Case { term: program.term(arena), fuel: *fuel },
            care: self.care,
            sending,
        });
        let verdicts = judge.ask_the_subject(&requests.collect::<Vec<_>>(), &mut replies);
        Done { verdicts, replies, took: start.elapsed() }
    }
}

impl Drop for Dismissal<'_, '_> {
    fn drop(&mut self) {
        self.0.board().is_dismissed = true;
        self.0.has_changed.notify_all();
    }
}
