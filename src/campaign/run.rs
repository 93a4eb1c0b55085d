//! A campaign: counts the workers' results in the order of the cases, and keeps the findings.

use super::lab::Lab;
use super::workers::{Page, Work};
use super::{Folder, State, Subjects};
use crate::findings::Finding;
use crate::generate::Generator;
use crate::judge::excuses::TELLING;
use crate::judge::{Judge, Judged, Ledger, Owed, Sending, Unanswered};
use crate::oracle::Skip;
use crate::syntax::Arena;
use crate::targets::TARGET;
use crate::triage::{Causes, Hit, Sample, Shrinking, Stop};
use anyhow::Context;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::time::{Duration, Instant};
use std::{fs, thread};

/// What changes how fast a campaign goes, but not what it finds.
#[derive(Clone, Copy)]
pub struct Pace {
    pub jobs: usize,
    /// For each finding.
    pub shrink_time: Duration,
    /// Stop, unfinished, when the campaign has run so many seconds.
    pub pause_at: Option<f64>,
}

pub enum Event<'c> {
    Progress(&'c State),
    Shrinking(u64, &'c Finding),
    /// The campaign goes on, and tries to save again. Only the first failure is told.
    CannotSave(&'c anyhow::Error),
}

pub struct Campaign<'c> {
    state: &'c mut State,
    subjects: &'c Subjects,
    generator: &'c Generator,
    /// With none, nothing is saved.
    folder: Option<&'c Folder>,
    pace: Pace,
    watch: &'c mut dyn FnMut(Event<'_>),
    /// For triage, and for the cases themselves if a target has one job.
    judge: Judge<'static>,
    deadline: Option<Instant>,
    clock: Instant,
    last_saved: Instant,
    has_failed_to_save: bool,
    /// The subject cannot be asked, so no further case can be counted.
    is_halted: bool,
    /// The signatures of the failures that were taken from the ledger to be studied.
    taken_up: BTreeSet<String>,
}

const POLL: Duration = Duration::from_millis(4);
const SAVE_EVERY: Duration = Duration::from_secs(1);
/// Workers wait when this many runs, or cases of a target, are not yet counted.
const BACKLOG: usize = 512;

impl Campaign<'_> {
    /// Takes `state` on to its bounds, its first finding or Ctrl-C. If it has a doubt already,
    /// it is only brought to an end. The caller saves it last.
    pub fn run(
        state: &mut State,
        subjects: &Subjects,
        folder: Option<&Folder>,
        pace: Pace,
        watch: &mut dyn FnMut(Event<'_>),
    ) -> anyhow::Result<()> {
        let is_halted = !state.ledger.doubts.is_empty();
        state.finished = false;
        let mut campaign = Campaign {
            generator: &Generator::new(state.plan.seed, state.plan.settings),
            judge: subjects.judge(state.causes.has_known()),
            state,
            subjects,
            folder,
            pace,
            watch,
            deadline: None,
            clock: Instant::now(),
            last_saved: Instant::now(),
            has_failed_to_save: false,
            is_halted,
            taken_up: BTreeSet::new(),
        };
        campaign.start();
        while campaign.may_go_on() {
            campaign.judge_cases()?;
        }
        campaign.finish();
        Ok(())
    }

    /// The time for cases begins once the subject has started.
    fn start(&mut self) {
        self.save();
        let before = self.state.seconds;
        if !self.is_halted {
            let opened = self.judge.open(&mut self.state.ledger.replies);
            opened.unwrap_or_else(|why| self.halt(why));
        }
        let now = self.tick();
        self.state.seconds_starting += self.state.seconds - before;
        let spent = self.state.seconds - self.state.seconds_starting;
        let left =
            self.state.bounds.seconds.or(self.pace.pause_at).map(|all| (all - spent).max(0.0));
        self.deadline =
            left.and_then(|left| now.checked_add(Duration::try_from_secs_f64(left).ok()?));
        self.study_pending();
    }

    fn finish(&mut self) {
        self.reconcile(true);
        let is_on_time = self.is_out_of_time() && self.pace.pause_at.is_none();
        let (cases, is_at_end) = (self.state.ledger.tally.cases(), self.is_at_end());
        let is_thin =
            self.subjects.target.is_some() && cases < TELLING && !self.state.has_findings();
        if is_on_time && !is_at_end && is_thin {
            let why = format!(
                "the time ran out with only {cases} of the {TELLING} cases that it takes to tell anything: raise --time"
            );
            self.state.ledger.doubt(why);
        }
        let undecided = self.state.ledger.replies.undecided().map(|it| self.finding_of(it));
        self.state.undecided = undecided.collect();
        let is_studied =
            self.state.causes.samples.iter().all(|it| it.shrinking != Shrinking::Pending);
        self.state.finished =
            (is_at_end || is_on_time) && is_studied && self.state.ledger.doubts.is_empty();
        self.tick();
    }

    fn end(&self) -> u64 {
        self.state.shard.share(self.state.bounds.cases.unwrap_or(u64::MAX / 2))
    }

    fn is_at_end(&self) -> bool {
        let stops_at_a_finding = self.state.has_findings() && !self.state.plan.keep_going;
        self.state.next >= self.end() || stops_at_a_finding || self.is_halted
    }

    fn is_out_of_time(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    fn may_go_on(&self) -> bool {
        !self.is_at_end() && !self.is_out_of_time() && !self.subjects.surroundings.is_interrupted()
    }

    fn judge_cases(&mut self) -> anyhow::Result<()> {
        let (State { plan, causes, .. }, subjects) = (&*self.state, self.subjects);
        let work = &Work {
            generator: self.generator,
            subjects,
            shard: self.state.shard,
            has_expected: causes.has_known(),
            stops_at_once: !plan.keep_going && !causes.has_known(),
            deadline: self.deadline,
            unclaimed: self.state.next.into(),
            end: self.end().into(),
            last: self.end(),
            dodger: Arc::new(causes.dodger(TARGET)).into(),
        };
        let jobs =
            (self.end() - self.state.next).div_ceil(work.run_length()).min(self.pace.jobs as u64);
        if jobs == 1 && subjects.target.is_some() {
            // One process does all, as some targets cannot run twice at once.
            while let Some(positions) = work.claim().filter(|_| self.may_go_on()) {
                let page = work.hear(positions, &mut self.judge, &mut Arena::new());
                self.count_run(page, work);
            }
            return Ok(());
        }
        let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs as usize).build();
        pool.context("cannot start the workers")?.in_place_scope(|scope| {
            let cases_in_one = subjects.target.as_ref().map_or(1, |target| target.rules.batch);
            let (sender, pages) = sync_channel(BACKLOG.div_ceil(cases_in_one));
            for sender in vec![sender; jobs as usize] {
                scope.spawn(move |_| work.serve(&sender));
            }
            self.count_in_order(&pages, work);
        });
        Ok(())
    }

    fn count_in_order(&mut self, pages: &Receiver<Page>, work: &Work<'_>) {
        let mut early = BTreeMap::new();
        while !self.is_at_end() {
            if let Some(page) = early.remove(&self.state.next) {
                self.count_run(page, work);
                continue;
            }
            // Polling spares our own engines a system call for each run.
            let wait = if self.subjects.target.is_some() { 25 * POLL } else { Duration::ZERO };
            match pages.recv_timeout(wait) {
                Ok(page) => drop(early.insert(page.positions.start, page)),
                Err(RecvTimeoutError::Timeout) => thread::sleep(POLL.saturating_sub(wait)),
                Err(RecvTimeoutError::Disconnected) => break,
            }
            self.show_progress();
        }
        work.end.store(0, Relaxed);
        // Their cases are not counted, but what failed in them is owed.
        early
            .into_values()
            .chain(pages)
            .for_each(|page| self.state.ledger.replies.add(page.replies));
    }

    /// Counts all the positions of `page`, and has those judged here that it leaves open.
    fn count_run(&mut self, mut page: Page, work: &Work<'_>) {
        loop {
            let Page { positions, judged, replies, trouble, dodger } = page;
            self.state.ledger.replies.add(replies);
            let now = work.dodger();
            for judged in judged {
                // A worker runs ahead of what is known. The results must not show by how much.
                let is_dodged = || {
                    matches!(
                        work.request(self.state.next, &now, &Arena::new()).sending,
                        Sending::Dodged(_)
                    )
                };
                if self.is_at_end()
                    || !Arc::ptr_eq(&dodger, &now) && (judged.observation.is_dodged || is_dodged())
                {
                    break;
                }
                self.count(judged, work);
            }
            trouble.into_iter().for_each(|why| self.halt(why));
            if self.state.next == positions.end || !self.may_go_on() {
                self.reconcile(false);
                return self.show_progress();
            }
            page = work.hear(self.state.next..positions.end, &mut self.judge, &mut Arena::new());
        }
    }

    /// Counts the next case, unless it remains unknown whether its mismatch is an expected one.
    fn count(&mut self, mut judged: Judged, work: &Work<'_>) {
        if judged.observation.skipped == Some(Skip::Limit) || !judged.hits.is_empty() {
            match self.sort(&mut judged) {
                Ok(samples) => self.state.causes.samples.extend(samples),
                Err(Stop::Unanswered(why)) => return self.halt(why),
                Err(_) => return self.is_halted = true,
            }
        }
        self.state.next += 1;
        self.state.ledger.count(judged.observation, &self.state.plan.names[1..]);
        let has_hits = judged.observation.has_failed;
        if has_hits {
            self.study_pending();
        }
        // Choosing among those that wait is not free, and their allowance grows slowly.
        let is_their_turn =
            has_hits && self.state.causes.waiting() <= 4 || self.state.next.is_multiple_of(64);
        if is_their_turn && self.study_waiting() || has_hits {
            work.set_dodger(self.state.causes.dodger(TARGET));
        }
    }

    /// The samples that the hits of the next case become.
    fn sort(&mut self, judged: &mut Judged) -> Result<Vec<Sample>, Stop> {
        let (cases, seed, arena) = (self.state.next, self.state.plan.seed, Arena::new());
        let (number, until) = (self.state.shard.number(cases), self.shrink_until());
        let case = self.generator.case(number, &arena);
        let must_stop = || Instant::now() >= until || self.subjects.surroundings.is_interrupted();
        let Ledger { tally, replies, .. } = &mut self.state.ledger;
        self.judge
            .look_into_a_limit(case, judged, (tally, replies), &must_stop)
            .map_err(Stop::Unanswered)?;
        let (causes, mut lab) = self.lab();
        let hits = judged.hits.drain(..).map(|mismatch| Hit { seed, number, case, mismatch });
        hits.filter_map(|hit| causes.sort(hit, cases, &mut lab).transpose()).collect()
    }

    /// Makes a sample of each failure in the ledger that nothing accounts for: one that no case
    /// brought, or that came of a case which was not counted. At the end, none may be left.
    fn reconcile(&mut self, is_the_end: bool) {
        while self.state.ledger.replies.failures().next().is_some() {
            let State { causes, ledger, plan, .. } = &mut *self.state;
            let account = |it: &_| causes.account(it, plan.keep_going);
            let all = self.judge.unaccounted(&mut ledger.replies, account);
            let fresh = all.iter().find(|it| self.taken_up.insert(it.mismatch.signature()));
            let is_hidden = is_the_end && !self.state.has_findings();
            let Some(owed) = fresh.or(all.first().filter(|_| is_hidden)) else { break };
            let (number, finding) =
                (self.state.shard.number(self.state.next), self.finding_of(owed));
            let mut sample = self.state.causes.sample(number, finding);
            sample.hits = 0;
            if fresh.is_none() {
                sample.shrinking = Shrinking::OutOfTime;
                return self.state.causes.samples.push(sample);
            }
            self.state.causes.samples.push(sample);
            self.study_pending();
        }
    }

    fn finding_of(&self, owed: &Owed) -> Finding {
        let origin = format!("seed {}, on the way: no counted case", self.state.plan.seed);
        self.subjects.finding(owed.case(&Arena::new()), owed.mismatch.clone(), &origin)
    }

    /// Each is on disk before it is shrunk.
    fn study_pending(&mut self) {
        let is_pending = |sample: &Sample| sample.shrinking == Shrinking::Pending;
        while let Some(at) = self.state.causes.samples.iter().position(is_pending) {
            let is_new = self.state.causes.samples[at].is_new();
            if is_new {
                self.save();
            }
            if self.is_halted || self.subjects.surroundings.is_interrupted() {
                return;
            }
            let sample = self.state.causes.samples.remove(at);
            let unshrunk =
                self.folder.filter(|_| is_new).map(|it| it.unshrunk_path(&sample.finding));
            self.study(sample);
            let is_there = |it: &Sample| {
                is_pending(it) && self.folder.map(|f| f.unshrunk_path(&it.finding)) == unshrunk
            };
            if unshrunk.is_some() && !self.state.causes.samples.iter().any(is_there) && self.save()
            {
                unshrunk.into_iter().for_each(|path| drop(fs::remove_file(path)));
            }
        }
    }

    /// Tells whether any hit had its turn.
    fn study_waiting(&mut self) -> bool {
        let mut has_studied = false;
        let may_study = |it: &Self| {
            !(it.is_halted || it.is_out_of_time() || it.subjects.surroundings.is_interrupted())
        };
        while self.state.causes.waiting() > 0 && may_study(self) {
            let (cases, (causes, mut lab)) = (self.state.next, self.lab());
            match causes.next_waiting(cases, &mut lab) {
                Ok(Some(sample)) => causes.samples.push(sample),
                Err(Stop::Unanswered(why)) => self.halt(why),
                _ => break,
            }
            self.study_pending();
            has_studied = true;
        }
        has_studied
    }

    fn study(&mut self, sample: Sample) {
        (self.watch)(Event::Shrinking(sample.case, &sample.finding));
        let is_the_last = !self.state.plan.keep_going;
        let (causes, mut lab) = self.lab();
        causes.study(sample, is_the_last, &mut lab).unwrap_or_else(|why| self.halt(why));
        let samples =
            self.state.causes.samples.iter_mut().filter(|it| it.finding.answers.len() <= 2);
        samples.for_each(|sample| self.subjects.ask_everyone(&mut sample.finding));
    }

    /// Findings that wait when time is up share one allowance.
    fn shrink_until(&self) -> Instant {
        self.deadline.into_iter().fold(Instant::now(), Instant::min) + self.pace.shrink_time
    }

    fn lab(&mut self) -> (&mut Causes, Lab<'_>) {
        let (deadline, State { causes, ledger, .. }) = (self.shrink_until(), &mut *self.state);
        let (subjects, judge, replies) = (self.subjects, &mut self.judge, &mut ledger.replies);
        (causes, Lab { subjects, judge, replies, deadline, asked: 0 })
    }

    fn halt(&mut self, Unanswered(why): Unanswered) {
        if !std::mem::replace(&mut self.is_halted, true) {
            self.state.ledger.doubt(why);
        }
    }

    fn show_progress(&mut self) {
        (self.watch)(Event::Progress(self.state));
        if self.tick() - self.last_saved >= SAVE_EVERY {
            self.save();
        }
    }

    /// Brings the campaign's seconds up to now.
    fn tick(&mut self) -> Instant {
        let now = Instant::now();
        self.state.seconds += (now - self.clock).as_secs_f64();
        self.clock = now;
        now
    }

    fn save(&mut self) -> bool {
        self.last_saved = self.tick();
        let Some(Err(error)) = self.folder.map(|folder| folder.save(self.state)) else {
            return true;
        };
        if !std::mem::replace(&mut self.has_failed_to_save, true) {
            (self.watch)(Event::CannotSave(&error));
        }
        false
    }
}
