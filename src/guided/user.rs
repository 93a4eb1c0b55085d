//! A user's subject under libFuzzer.

use super::examinee::Examinee;
use super::flags::{flag, is_merging, is_minimizing, is_replaying_a_failure};
use super::logbook::Logbook;
use super::process;
use crate::engines::Answer;
use crate::judge::excuses::{Allowance, TELLING};
use crate::judge::{Tally, Unanswered};
use crate::library::{STACK, Tested, Tester, counts, is_to_keep_going};
use crate::oracle::Skip;
use crate::syntax::stack::with_room;
use crate::syntax::{Arena, Case, Term};
use std::time::Duration;

const MISMATCH: i32 = 1;
const BAD_INPUT: i32 = 2;
const INCONCLUSIVE: i32 = 3;

pub struct User {
    tester: Tester<'static>,
    /// The expression that made the subject.
    subject: &'static str,
    /// If the run is to keep going, or libFuzzer would go on past a hang.
    logbook: Option<Logbook>,
    /// Of the fresh cases that were sent. The search is drawn to what the subject takes, so only
    /// these show how much it declines.
    sample: Declined,
}

#[derive(Clone, Copy, Default)]
struct Declined {
    declined: u64,
    sent: u64,
}

impl User {
    pub fn new(tester: Tester<'static>, subject: &'static str) -> User {
        User { tester, subject, logbook: None, sample: Declined::default() }
    }

    fn work<T>(
        &mut self,
        body: impl FnOnce(&mut Tester<'static>) -> Result<T, Unanswered>,
    ) -> Result<T, Unanswered> {
        let result = with_room(STACK, || body(&mut self.tester));
        if let Some(logbook) = self.logbook.as_mut().filter(|_| self.tester.goes_on) {
            for shown in self.tester.shown.drain(..) {
                let told = shown.told(self.subject);
                eprintln!("\n{told}");
                logbook.enter(&shown.finding.name(), &told);
            }
        }
        result
    }

    fn told(&self) -> Option<String> {
        self.tester.shown.iter().map(|it| it.told(self.subject)).reduce(|all, it| all + "\n" + &it)
    }
}

impl Examinee for User {
    fn start(&mut self) {
        // libFuzzer would take a long shrink for a hang.
        let timeout = flag("timeout").and_then(|it| it.parse().ok()).filter(|&it| it > 0);
        self.tester.time_for_a_case = timeout
            .map_or(Duration::MAX, |it| Duration::from_secs(it) / 3)
            .min(Duration::from_secs(10));
        // `tmin` needs its crash.
        self.tester.goes_on = is_to_keep_going() && !is_minimizing();
        if self.tester.goes_on || flag("fork").is_some() && process::IS_OURS {
            let logbook = Logbook::open();
            self.logbook =
                Some(logbook.unwrap_or_else(|why| end(BAD_INPUT, &format!("error: {why}"))));
        }
        let opened = self.work(Tester::open);
        self.told().inspect(|told| end(MISMATCH, told));
        opened.unwrap_or_else(|why| end(INCONCLUSIVE, &format!("inconclusive: {why}")));
    }

    fn preview<'a>(&mut self, case: Case<'a>, arena: &'a Arena) -> (Answer<'a>, bool) {
        self.tester.preview(case, arena)
    }

    fn test(&mut self, case: Case<'_>, is_fresh: bool) -> Tested {
        let tested = self.work(|tester| tester.test(case));
        self.told().inspect(|told| panic!("\n\n{told}"));
        let tested = tested.unwrap_or_else(|why| panic!("inconclusive: {why}"));
        self.sample.sent += u64::from(is_fresh && tested != Tested::Uncompared);
        self.sample.declined += u64::from(is_fresh && tested == Tested::Declined);
        tested
    }

    fn catch_up(&mut self) {
        self.work(Tester::catch_up).unwrap_or_else(|why| panic!("inconclusive: {why}"))
    }

    fn text_of(&self, term: Term<'_>) -> Option<String> {
        self.tester.text_of(term)
    }

    fn finish(&mut self) -> Option<i32> {
        let ledger = self.tester.ledger();
        if ledger.tally.cases() + ledger.tally.skipped > 0 {
            eprintln!("lamdiff: {}", counts(ledger));
        }
        let has_failed = self.logbook.take().is_some_and(Logbook::close);
        match doubt(&ledger.tally, self.sample) {
            // `tmin`, `cmin` and `coverage` give no verdict.
            _ if is_minimizing() || is_merging() => None,
            _ if has_failed => Some(MISMATCH),
            doubt => doubt.map(|why| eprintln!("inconclusive: {why}")).map(|()| INCONCLUSIVE),
        }
    }
}

/// A search also tries what cannot be sent, so only what the subject declined is held against it.
fn doubt(tally: &Tally, sample: Declined) -> Option<String> {
    /// The first inputs of a search are no fair sample.
    const INPUTS: u64 = 1000;
    let declined = tally.skipped_as(Skip::Declined) + tally.skipped_as(Skip::Limit);
    let is_most = |it: &Declined| {
        it.sent >= TELLING
            && 100.0 * it.declined as f64 > Allowance::USUAL_MAX_SKIPPED * it.sent as f64
    };
    let all = Declined { declined, sent: tally.cases() + declined };
    let most =
        [(all, "programs"), (sample, "ordinary programs")].into_iter().find(|it| is_most(&it.0));
    Some(match most {
        _ if tally.skipped > 0 && is_replaying_a_failure() => {
            "the artifact was not compared, which does not show that it is mended".into()
        }
        _ if tally.cases() + tally.skipped < INPUTS => return None,
        Some((Declined { declined, sent }, what)) => {
            format!("{declined} of the {sent} {what} that were sent were declined")
        }
        None if tally.agreed() == 0 => "no case agreed".into(),
        None => return None,
    })
}

/// Before any input, so there is no artifact to leave.
fn end(status: i32, why: &str) -> ! {
    eprintln!("{why}");
    std::process::exit(status)
}
