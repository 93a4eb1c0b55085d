//! A user's subject under libFuzzer.

use super::examinee::Examinee;
use super::flags::flag;
use super::logbook::Logbook;
use crate::judge::Unanswered;
use crate::judge::excuses::Allowance;
use crate::library::{STACK, Tested, Tester, counts, is_to_keep_going};
use crate::oracle::Skip;
use crate::syntax::stack::with_room;
use crate::syntax::{Case, Term};
use std::time::Duration;

const MISMATCH: i32 = 1;
const BAD_INPUT: i32 = 2;
const INCONCLUSIVE: i32 = 3;

pub struct User {
    tester: Tester<'static>,
    /// The expression that made the subject.
    subject: &'static str,
    /// If the run is to keep going.
    logbook: Option<Logbook>,
}

impl User {
    pub fn new(tester: Tester<'static>, subject: &'static str) -> User {
        User { tester, subject, logbook: None }
    }

    fn work<T>(
        &mut self,
        body: impl FnOnce(&mut Tester<'static>) -> Result<T, Unanswered>,
    ) -> Result<T, Unanswered> {
        let result = with_room(STACK, || body(&mut self.tester));
        if let Some(logbook) = &mut self.logbook {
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
        if is_to_keep_going()
            && flag("minimize_crash").or(flag("minimize_crash_internal_step")).is_none()
        {
            self.logbook = Some(
                Logbook::open().unwrap_or_else(|why| end(BAD_INPUT, &format!("error: {why}"))),
            );
            self.tester.goes_on = true;
        }
        let opened = self.work(Tester::open);
        self.told().inspect(|told| end(MISMATCH, told));
        opened.unwrap_or_else(|why| end(INCONCLUSIVE, &format!("inconclusive: {why}")));
    }

    fn test(&mut self, case: Case<'_>) -> Tested {
        let tested = self.work(|tester| tester.test(case));
        self.told().inspect(|told| panic!("\n\n{told}"));
        tested.unwrap_or_else(|why| panic!("inconclusive: {why}"))
    }

    fn catch_up(&mut self) {
        self.work(Tester::catch_up).unwrap_or_else(|why| panic!("inconclusive: {why}"))
    }

    fn text_of(&self, term: Term<'_>) -> Option<String> {
        self.tester.text_of(term)
    }

    fn finish(&mut self) -> Option<i32> {
        /// The first inputs of a search are no fair sample.
        const TELLING: u64 = 1000;
        let ledger = self.tester.ledger();
        let declined =
            ledger.tally.skipped_as(Skip::Declined) + ledger.tally.skipped_as(Skip::Limit);
        let sent = ledger.tally.cases() + declined;
        if sent > 0 {
            eprintln!("lamdiff: {}", counts(ledger));
        }
        // `cmin` and `coverage` give no verdict.
        let has_failed = self.logbook.take().is_some_and(Logbook::close);
        if flag("merge").or(flag("set_cover_merge")).is_some() {
            None
        } else if has_failed {
            Some(MISMATCH)
        } else if sent >= TELLING
            && 100.0 * declined as f64 / sent as f64 > Allowance::USUAL_MAX_SKIPPED
        {
            eprintln!(
                "inconclusive: {declined} of the {sent} programs that were sent were declined"
            );
            Some(INCONCLUSIVE)
        } else {
            None
        }
    }
}

/// Before any input, so there is no artifact to leave.
fn end(status: i32, why: &str) -> ! {
    eprintln!("{why}");
    std::process::exit(status)
}
