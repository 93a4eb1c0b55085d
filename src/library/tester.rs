//! Cases for a subject in this process. The judge and triage are those of a campaign: each fault is
//! shrunk and saved, and an expected one is excused.

use super::bench::InProcess;
use super::files::{self, Filed};
use super::shelf::Shelf;
use super::subject::Plugged;
use super::telling::Shown;
use crate::engines::Answer;
use crate::findings::saving::{UNSHRUNK, save_finding, unshrunk_place};
use crate::findings::search::files_of_terms;
use crate::generate::Settings;
use crate::judge::excuses::is_as_listed;
use crate::judge::{Care, Judged, Ledger, Request, Sending, TARGET, Unanswered};
use crate::oracle::{Ending, Plain, Skip};
use crate::syntax::{Arena, Case, Term};
use crate::triage::{Bench, Causes, Dodger, Hit, Sample, Shrinking, StillFailing, Stop};
use std::collections::{BTreeSet, HashMap};
use std::io::{self, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

#[derive(Clone, Copy, PartialEq)]
pub enum Tested {
    Agreed,
    /// Perhaps as expected.
    Failed,
    Declined,
    /// It was not sent, or nothing in its answer could be compared.
    Uncompared,
}

pub struct Tester<'i> {
    pub(super) bench: InProcess<'i>,
    /// The cases that suit the subject.
    pub settings: Settings,
    /// It is not to end at the first fault.
    pub goes_on: bool,
    /// How long one case may be looked into.
    pub time_for_a_case: Duration,
    pub seed: u64,
    /// The faults that nobody has been told of.
    pub shown: Vec<Shown>,
    expected: Vec<PathBuf>,
    pub(super) known: Vec<StillFailing>,
    causes: Causes,
    dodger: Dodger,
    shelf: Shelf,
    cases: u64,
    /// The signatures of the failures that were taken from the ledger to be studied.
    taken_up: BTreeSet<String>,
}

impl Tested {
    pub fn was_compared(self) -> bool {
        matches!(self, Tested::Agreed | Tested::Failed)
    }
}

impl<'i> Tester<'i> {
    /// `origin` is for its findings, unless its cases are those of a seed.
    pub fn new(plugged: Plugged<'i>, origin: Option<&'static str>) -> Self {
        let (settings, expected) =
            (plugged.rules.settings(Settings::default()), plugged.expected.clone());
        let shelf = Shelf::from_environment();
        let mut bench = InProcess::new(plugged, &shelf.folder);
        bench.origin = origin;
        let (goes_on, seed, shown, known, causes, dodger, cases, taken_up) = Default::default();
        let time_for_a_case = Duration::from_secs(60);
        Tester {
            bench,
            settings,
            goes_on,
            time_for_a_case,
            seed,
            shown,
            expected,
            known,
            causes,
            dodger,
            shelf,
            cases,
            taken_up,
        }
    }

    pub fn ledger(&mut self) -> &mut Ledger {
        &mut self.bench.ledger
    }

    pub fn has_failed(&self) -> bool {
        self.causes.has_new()
    }

    /// What the subject is sent for `term`, if that is text.
    pub fn text_of(&self, term: Term<'_>) -> Option<String> {
        self.bench.writer.as_ref()?.write(term).ok()
    }

    /// As [`Judge::preview`](crate::judge::Judge::preview).
    pub fn preview<'a>(&mut self, case: Case<'a>, arena: &'a Arena) -> (Answer<'a>, bool) {
        self.bench.judge.preview(case, arena)
    }

    /// While `body` runs, a crash leaves its program in a file.
    pub fn with_a_trail<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> T {
        let (was_on, asked) =
            (self.bench.trail.borrow_mut().switch(true), self.bench.ledger.replies.total());
        let result = body(self);
        self.bench.trail.borrow_mut().switch(was_on);
        if !was_on && self.bench.ledger.replies.total() > asked {
            self.shelf.tidy();
        }
        result
    }

    /// Tries the templates, and replays what is known.
    pub fn open(&mut self) -> Result<(), Unanswered> {
        self.looking_into_it(|this| {
            this.bench.judge.open(&mut this.bench.ledger.replies)?;
            for path in std::mem::take(&mut this.expected) {
                files::read_all(&path)?.into_iter().try_for_each(|it| this.expect(it))?;
            }
            this.causes = Causes::expecting(&this.known, &mut this.bench)?;
            if this.goes_on {
                this.recall()?;
            }
            this.shown.extend(this.shelf.save(&this.causes));
            this.reconcile()
        })
    }

    fn expect(&mut self, filed: Filed) -> Result<(), Unanswered> {
        let (name, Filed { stored, is_a_failure, .. }) = (filed.name(), filed);
        if !is_a_failure {
            return Err(Unanswered::Trouble(format!(
                "{name} cannot be expected to fail: it is no finding against a target"
            )));
        }
        let then = stored.finding().map(|it| it.mismatch);
        if then.as_ref().is_some_and(|it| it.symptom.is_costly()) {
            eprintln!("lamdiff: {name} is a crash or a hang, which only the command can expect");
            return Ok(());
        }
        match self.bench.rehear(&stored, &name)?.findings.pop() {
            Some(finding) if then.is_none_or(|then| is_as_listed(&then, &finding.mismatch)) => {
                self.known.push(StillFailing { number: self.known.len(), name, finding, stored })
            }
            _ => eprintln!("lamdiff: {name} does not fail as its file says, so it excuses nothing"),
        }
        Ok(())
    }

    /// Takes in the findings of earlier runs and other processes that still fail.
    fn recall(&mut self) -> Result<(), Unanswered> {
        // Whether an expected finding covers one is for a case of this run to show.
        if !self.known.is_empty() {
            return Ok(());
        }
        let paths = files_of_terms(&self.shelf.folder).unwrap_or_default().into_iter();
        let paths = paths.filter(|it| !it.to_string_lossy().ends_with(UNSHRUNK));
        let mut places = HashMap::new();
        for filed in paths.filter_map(|it| files::read(&it).ok()).flatten() {
            let is_safe = filed
                .stored
                .finding()
                .is_some_and(|it| it.mismatch.engine == TARGET && !it.mismatch.symptom.is_costly());
            if !is_safe {
                continue;
            }
            for finding in self.bench.rehear(&filed.stored, &filed.name())?.findings {
                places.insert(finding.name(), filed.path.clone());
                self.shelf.note_as_saved(&finding);
                self.causes.recall(finding, &filed.stored.seen.passes, &self.bench);
            }
        }
        for Sample { finding, .. } in self.causes.entries().iter().map(|it| it.lead) {
            self.shown.extend(
                places.remove(&finding.name()).map(|path| Shown::stored_in(path, finding.clone())),
            );
        }
        Ok(())
    }

    /// Sends another program in place of one that has the trigger of a pervasive fault.
    pub fn test_or_dodge(&mut self, case: Case<'_>) -> Result<Tested, Unanswered> {
        let (arena, print) = (&Arena::new(), |term: Term<'_>| self.bench.source(TARGET, term));
        let sending = self.dodger.sending(case.term, &print, arena);
        let tested = self.put(Request { case, care: Care::Searching, sending })?;
        if tested == Tested::Failed && self.goes_on {
            self.dodger = self.causes.dodger(TARGET);
        }
        Ok(tested)
    }

    pub fn test(&mut self, case: Case<'_>) -> Result<Tested, Unanswered> {
        self.put(Request { case, care: Care::Searching, sending: Sending::Plainly })
    }

    fn put(&mut self, request @ Request { case, .. }: Request<'_>) -> Result<Tested, Unanswered> {
        let (number, mut judged) =
            (self.cases, self.bench.judge.judge(request, &mut self.bench.ledger.replies)?);
        self.cases += 1;
        let is_owed = !self.has_failed() && self.bench.ledger.replies.failures().next().is_some();
        if is_owed || !judged.hits.is_empty() || judged.observation.skipped == Some(Skip::Limit) {
            self.looking_into_it(|this| this.sort(case, number, &mut judged))?;
        }
        let observation = judged.observation;
        self.bench.ledger.tally.count(observation);
        Ok(match observation.skipped {
            _ if observation.has_failed => Tested::Failed,
            Some(Skip::Declined | Skip::Limit) => Tested::Declined,
            None if observation.ending != Ending::Limit && !observation.is_dodged => Tested::Agreed,
            _ => Tested::Uncompared,
        })
    }

    fn looking_into_it<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> T {
        self.bench.deadline = Instant::now() + self.time_for_a_case;
        self.with_a_trail(body)
    }

    fn sort(&mut self, case: Case<'_>, number: u64, judged: &mut Judged) -> Result<(), Unanswered> {
        let InProcess { judge, ledger: Ledger { tally, replies, .. }, deadline, .. } =
            &mut self.bench;
        judge.look_into_a_limit(case, judged, (tally, replies), &|| Instant::now() >= *deadline)?;
        for mismatch in judged.hits.drain(..) {
            let hit = Hit { seed: self.seed, number, case, mismatch, is_hurried: false };
            match self.causes.sort(hit, self.cases, &mut self.bench) {
                Ok(Some(sample)) => self.study(sample)?,
                Err(Stop::Unanswered(why)) => return Err(why),
                _ => {}
            }
        }
        // Once the run has failed, that can wait.
        if self.has_failed() { Ok(()) } else { self.reconcile() }
    }

    /// Now and then, studies the most novel of the failures that wait.
    pub fn catch_up(&mut self) -> Result<(), Unanswered> {
        if !self.goes_on || !self.has_failed() || !self.cases.is_multiple_of(64) {
            return Ok(());
        }
        self.looking_into_it(|this| match this.causes.next_waiting(this.cases, &mut this.bench) {
            Ok(Some(sample)) => this.study(sample),
            Err(Stop::Unanswered(why)) => Err(why),
            _ if this.cases.is_multiple_of(1024) => this.reconcile(),
            _ => Ok(()),
        })
    }

    /// After the last case. A few failures that look like further faults are still studied.
    pub(super) fn settle(&mut self) -> Result<(), Unanswered> {
        const FEW: usize = 10;
        self.looking_into_it(|this| {
            for _ in 0..if this.goes_on { FEW } else { 0 } {
                match this.causes.next_waiting(this.cases, &mut this.bench) {
                    Ok(Some(sample)) => this.study(sample)?,
                    _ => break,
                }
            }
            this.reconcile()
        })
    }

    /// Studies each failure in the ledger that no case brought and nothing accounts for.
    fn reconcile(&mut self) -> Result<(), Unanswered> {
        while self.goes_on || !self.has_failed() {
            let InProcess { judge, ledger, .. } = &mut self.bench;
            let all =
                judge.unaccounted(&mut ledger.replies, |it| self.causes.account(it, self.goes_on));
            let fresh = all.iter().find(|it| self.taken_up.insert(it.mismatch.signature()));
            let Some(owed) = fresh.or(all.first().filter(|_| !self.has_failed())) else { break };
            let finding = self.bench.finding(
                owed.case(&Arena::new()),
                owed.mismatch.clone(),
                "on the way: no counted case",
            );
            let mut sample = self.causes.sample(self.cases, finding);
            if fresh.is_some() {
                self.study(sample)?;
            } else {
                // Shrinking has led it to an expected finding, which yet does not cover it.
                sample.shrinking = Shrinking::OutOfTime;
                self.causes.samples.push(sample);
                self.shown.extend(self.shelf.save(&self.causes));
            }
        }
        Ok(())
    }

    fn study(&mut self, sample: Sample) -> Result<(), Unanswered> {
        let unshrunk = unshrunk_place(&self.shelf.folder, &sample.finding);
        let is_kept = sample.is_new() && save_finding(&sample.finding, &unshrunk).is_ok();
        if !is_kept && !self.goes_on && self.known.is_empty() {
            // Past the test harness's capture: a candidate may yet hang the subject or overflow it.
            let program = sample
                .finding
                .mismatch
                .source
                .clone()
                .unwrap_or(sample.finding.program.to_string());
            let _ = writeln!(io::stderr(), "lamdiff: shrinking {}", Plain(&program));
        }
        self.causes.study(sample, !self.goes_on, &mut self.bench)?;
        self.shown.extend(self.shelf.save(&self.causes));
        if is_kept {
            let _ = std::fs::remove_file(unshrunk);
        }
        Ok(())
    }
}
