//! From one failure to its fate: it is tried again, put to the baseline, and excused or owed.

use super::advice;
use super::compare::Ruling;
use super::excuses::{Excuse, is_slight, is_slow, is_the_same_failure};
use super::replies::{Owed, Replies, Standing};
use super::request::{Care, Unanswered};
use super::subject::{Failure, Heard, Subject, layout_of};
use super::transport::{Manner, Question, Wait};
use crate::engines::{DEFAULT_FUEL, Outcome};
use crate::oracle::{Company, Mismatch, Skip, Symptom, Verdict};
use crate::syntax::{Arena, Case, Program};
use std::collections::HashMap;
use std::sync::atomic::Ordering::Relaxed;

/// Those whom one worker examines.
pub(super) struct Dock<'t> {
    pub subject: Subject<'t>,
    pub baseline: Option<Subject<'t>>,
    /// Expected findings may excuse a failure, so each must be seen twice.
    pub has_expected: bool,
    /// For each signature, how many failures in a row were real.
    pub streaks: HashMap<String, u64>,
    /// A batch that hung had printed some of its results.
    pub prints_as_it_goes: bool,
}

impl Dock<'_> {
    pub fn has_hung(&self) -> bool {
        self.subject.rules.has_hung.load(Relaxed)
    }

    /// Whether anything but the subject's own pleas may excuse a failure.
    pub fn has_a_gate(&self) -> bool {
        self.baseline.is_some() || self.has_expected
    }

    /// For a first try.
    pub fn wait_for(&self, care: Care) -> Wait {
        match care {
            _ if self.has_hung() => Wait::Short,
            Care::Impatient => Wait::Short,
            Care::Probe => Wait::Ample,
            _ => Wait::Usual,
        }
    }
}

/// One sitting.
pub(super) struct Examiner<'e, 't, 'a> {
    pub dock: &'e mut Dock<'t>,
    pub replies: &'e mut Replies,
    pub arena: &'a Arena,
}

/// A question, and the batch that it must be put in.
#[derive(Clone, Copy)]
pub(super) struct Put<'p, 'a>(pub &'p Question<'a>, pub Option<&'p Company>);

impl Put<'_, '_> {
    /// Takes its own reply out of those to its whole batch. The others keep their places.
    fn take_own(self, all: &mut [Heard]) -> Heard {
        let own = all.get_mut(self.1.map_or(0, |company| company.before.len()));
        let mut own = own.map_or(Heard::Unreached, |it| std::mem::replace(it, Heard::Unreached));
        if let (Heard::Failed(failure), Some(company)) = (&mut own, self.1) {
            failure.mismatch.source = failure.joined.as_deref().map(String::from);
            failure.mismatch.company = Some(company.clone());
        }
        own
    }
}

enum Fate {
    Excused(Excuse, Ruling),
    Owed(Standing),
}

impl<'a> Examiner<'_, '_, 'a> {
    pub fn ask(&mut self, put: Put<'_, 'a>, care: Care) -> Result<Ruling, Unanswered> {
        match self.once(put, self.dock.wait_for(care))? {
            Heard::Ruled(ruling) => Ok(ruling),
            Heard::Failed(failure) => self.settle(put, *failure, care),
            Heard::Unreached => Ok(Ruling::Settled(Verdict::Skipped(Skip::Dialect))),
        }
    }

    /// The failure of another program in its batch stays owed, unless the baseline shares it.
    pub fn once(&mut self, put: Put<'_, 'a>, wait: Wait) -> Result<Heard, Unanswered> {
        let mut all = run(&mut self.dock.subject, put, wait, self.replies, self.arena)?;
        let own = put.take_own(&mut all);
        let failed = all.into_iter().enumerate().filter_map(|(at, heard)| match heard {
            Heard::Failed(failure) => Some((at, *failure)),
            _ => None,
        });
        let (pleading, mut others): (Vec<_>, Vec<_>) = failed.partition(|it| it.1.plea.is_some());
        pleading.into_iter().for_each(|(_, failure)| excuse_if_pleaded(failure, self.replies));
        for _twice in 0..2 {
            let theirs =
                if others.is_empty() { Vec::new() } else { self.hear_the_baseline(put, wait)? };
            others.retain(|(at, ours)| {
                matches!(theirs.get(*at), Some(Heard::Failed(it)) if is_the_same_failure(&ours.mismatch, &it.mismatch))
            });
        }
        others.into_iter().for_each(|(_, it)| self.replies.excuse(it.tickets, Excuse::Baseline));
        Ok(own)
    }

    pub fn settle(
        &mut self,
        put @ Put(question, _): Put<'_, 'a>,
        mut failure: Failure,
        care: Care,
    ) -> Result<Ruling, Unanswered> {
        let fate = self.decide(put, &mut failure, care);
        let Failure { mut mismatch, tickets, may_be_from_outside, .. } = failure;
        if let Some(writer) = self.dock.subject.rules.writer.as_ref().filter(|_| !care.is_probe()) {
            let advice = advice::on_a_failure(writer, question.case.term, &mismatch);
            mismatch = advice.into_iter().fold(mismatch, Mismatch::detail);
        }
        let owed = |standing| Owed {
            may_be_from_outside,
            ..Owed::new(question.case, mismatch.clone(), standing)
        };
        match fate {
            Ok(Fate::Excused(excuse, ruling)) => {
                self.replies.excuse(tickets, excuse);
                Ok(ruling)
            }
            Ok(Fate::Owed(standing)) => {
                self.replies.charge(tickets, owed(standing));
                Ok(mismatch.into())
            }
            Err(why) => {
                self.replies.charge(tickets, owed(Standing::Undecided(why.to_string())));
                Err(why)
            }
        }
    }

    /// For a failure that nobody asked about. If it came in a `batch`, it may need that.
    pub fn settle_a_stray(
        &mut self,
        question: &Question<'a>,
        mut batch: Option<Company>,
        mut failure: Failure,
    ) -> Result<Ruling, Unanswered> {
        let alone = Put(question, None);
        // Any trouble here comes again below, where it leaves `failure` undecided.
        if batch.is_some()
            && let Ok(Heard::Failed(again)) = self.once(alone, Wait::Usual)
        {
            if again.plea.is_none() && is_the_same_failure(&failure.mismatch, &again.mismatch) {
                failure.tickets.extend(again.tickets);
                batch = None;
            } else {
                let _ = self.settle(alone, *again, Care::Confirmed);
            }
        }
        let company = batch.or(failure.mismatch.company.clone());
        self.settle(Put(question, company.as_ref()), failure, Care::Confirmed)
    }

    fn decide(
        &mut self,
        put: Put<'_, 'a>,
        failure: &mut Failure,
        care: Care,
    ) -> Result<Fate, Unanswered> {
        if let Some(plea) = failure.plea.take() {
            let Some(why) = self.objection(put, plea)? else {
                return Ok(Fate::Excused(plea, Ruling::Settled(Verdict::Skipped(plea.skip()))));
            };
            failure.mismatch = Mismatch { declined: true, ..failure.mismatch.clone().detail(why) };
        }
        let (signature, is_timeout) =
            (failure.mismatch.signature(), failure.mismatch.symptom == Symptom::Timeout);
        let is_another_hang = is_timeout && self.dock.has_hung();
        if is_another_hang {
            let streak = self.streak(signature.clone());
            *streak = 1.max(*streak);
        }
        let is_fresh =
            care == Care::Confirmed || care == Care::Searching && self.is_due(&signature);
        let is_in_doubt = match care.is_probe() {
            _ if is_another_hang => false,
            true => self.dock.has_expected && !is_timeout,
            false => self.dock.has_expected || failure.may_be_from_outside,
        };
        if (is_fresh || is_in_doubt)
            && let Some(fate) = self.repeat(put, failure, care, is_fresh)?
        {
            return Ok(fate);
        }
        if care == Care::Searching {
            let streak = self.streak(signature);
            *streak = if failure.mismatch.flaky { 0 } else { *streak + 1 };
        }
        let put = Put(put.0, put.1.filter(|_| !failure.mismatch.flaky));
        if self.is_inherited(put, failure, care, is_fresh)? {
            let inherited = Mismatch { inherited: true, ..failure.mismatch.clone() };
            return Ok(Fate::Excused(Excuse::Baseline, inherited.into()));
        }
        let is_sure = is_fresh || failure.mismatch.flaky;
        if is_timeout && is_fresh && care == Care::Searching && !self.dock.has_expected {
            self.dock.subject.rules.has_hung.store(true, Relaxed);
        }
        Ok(Fate::Owed(if is_sure { Standing::Confirmed } else { Standing::Judged }))
    }

    /// A restart is dear, so ever fewer failures of a sort get one, as long as they are real.
    fn is_due(&mut self, signature: &str) -> bool {
        let streak = *self.streak(signature.into());
        streak == 0 || streak > 1 && streak.is_power_of_two() && streak.ilog2().is_multiple_of(5)
    }

    fn streak(&mut self, signature: String) -> &mut u64 {
        /// Some errors quote their program. Those past this many count as one sort.
        const MOST: usize = 60;
        let streaks = &mut self.dock.streaks;
        let has_room = streaks.len() < MOST || streaks.contains_key(&signature);
        streaks.entry(if has_room { signature } else { String::new() }).or_default()
    }

    /// Why the subject's `plea` is void. In a batch, it may be about all the programs together.
    fn objection(
        &mut self,
        put: Put<'_, 'a>,
        plea: Excuse,
    ) -> Result<Option<&'static str>, Unanswered> {
        Ok(match plea {
            _ if put.1.is_some() || plea == Excuse::Rounded => None,
            Excuse::Limit if is_slight(put.0.case) => {
                Some("this is one of its `limit_errors`, but the program is small and shallow")
            }
            _ => match self.ask_the_baseline(put, Wait::Usual)? {
                Heard::Ruled(ruling) if ruling.is_sound() => {
                    Some("only this build declines the program: the baseline gets it right")
                }
                _ => None,
            },
        })
    }

    /// Asks again. Gives a fate if that excuses the failure, which it may also find to be flaky.
    fn repeat(
        &mut self,
        put: Put<'_, 'a>,
        failure: &mut Failure,
        care: Care,
        is_fresh: bool,
    ) -> Result<Option<Fate>, Unanswered> {
        let first = failure.mismatch.clone();
        // A wrong value shows that the subject runs, and only one that stays up has a past.
        if is_fresh
            && (first.symptom != Symptom::WrongAnswer || self.dock.subject.rules.takes_lines)
        {
            self.dock.subject.restart();
        }
        let is_timeout = first.symptom == Symptom::Timeout;
        let second = match self
            .once(put, if is_timeout && is_fresh { Wait::Long } else { Wait::Usual })
        {
            Ok(second) => second,
            Err(Unanswered::OutOfTime)
                if !failure.may_be_from_outside && !self.dock.has_expected =>
            {
                failure.mismatch = first.detail("this was seen once: the time ran out");
                return Ok(None);
            }
            Err(why) if first.symptom == Symptom::WrongAnswer => {
                // Should the value be excused, that trouble must not go with it.
                if self.dock.has_a_gate() {
                    let doubt =
                        Owed::new(put.0.case, first.clone(), Standing::Undecided(why.to_string()));
                    self.replies.owe(Owed { count: 0, ..doubt });
                }
                failure.mismatch =
                    first.detail("this was seen once: the target did not start again");
                return Ok(None);
            }
            // Whatever ended it for good may have nothing to do with this program.
            Err(why) => {
                let Mismatch { symptom, got, .. } = first;
                return Err(why.reworded(|why| format!("after one {symptom} ({got}), {why}")));
            }
        };
        let was_slow = is_timeout && is_slow(self.dock.subject.took, failure.took);
        let passing = if was_slow { Excuse::Slow } else { Excuse::Machine };
        let is_same = |again: &Failure| match self.dock.has_expected {
            true => is_the_same_failure(&first, &again.mismatch),
            false => {
                first.symptom == again.mismatch.symptom && (first.declined || again.plea.is_none())
            }
        };
        Ok(match second {
            Heard::Failed(again) if is_same(&again) => {
                failure.tickets.extend(again.tickets);
                if !first.declined {
                    failure.mismatch = again.mismatch;
                }
                None
            }
            second if !failure.may_be_from_outside => {
                if let Heard::Failed(other) = second {
                    excuse_if_pleaded(*other, self.replies);
                }
                let source = put.0.text.clone();
                failure.mismatch = Mismatch { flaky: true, company: None, source, ..first };
                None
            }
            // More time only let it fail in another way, as an endless recursion does.
            Heard::Failed(other) if was_slow && other.plea.is_none() && !self.dock.has_hung() => {
                failure.at_length = Some(other.mismatch);
                failure.tickets.extend(other.tickets);
                None
            }
            Heard::Failed(other) if !other.may_be_from_outside => {
                self.replies.excuse(std::mem::replace(failure, *other).tickets, passing);
                Some(self.decide(put, failure, care)?)
            }
            Heard::Ruled(ruling) if was_slow => Some(Fate::Excused(passing, ruling)),
            second => {
                if let Heard::Failed(other) = second {
                    failure.tickets.extend(other.tickets);
                }
                Some(Fate::Excused(passing, Ruling::Settled(Verdict::Inconclusive)))
            }
        })
    }

    /// Whether the baseline fails in the same way, twice.
    fn is_inherited(
        &mut self,
        put: Put<'_, 'a>,
        Failure { mismatch: ours, at_length, .. }: &Failure,
        care: Care,
        is_fresh: bool,
    ) -> Result<bool, Unanswered> {
        // It gets the time that the subject had, if that is the question.
        let is_a_hang = ours.symptom == Symptom::Timeout;
        let wait = if is_a_hang { self.dock.wait_for(care) } else { Wait::Usual };
        let Heard::Failed(first) = self.ask_the_baseline(put, wait)? else {
            return Ok(false);
        };
        let is_same = is_the_same_failure(ours, &first.mismatch);
        // One that fails otherwise may have stopped working, which its trivial program shows. Two
        // processes that give the very same answer need no third.
        if is_fresh || !care.is_probe() && ours.got != first.mismatch.got {
            self.with_the_baseline(|baseline, replies, _| {
                baseline.restart();
                baseline.greet(replies)
            })?;
        }
        let is_long = is_fresh && is_a_hang || at_length.is_some();
        Ok(is_same
            && matches!(
                self.ask_the_baseline(put, if is_long { Wait::Long } else { wait })?,
                Heard::Failed(again) if is_the_same_failure(at_length.as_ref().unwrap_or(ours), &again.mismatch)
            ))
    }

    fn ask_the_baseline(&mut self, put: Put<'_, 'a>, wait: Wait) -> Result<Heard, Unanswered> {
        Ok(put.take_own(&mut self.hear_the_baseline(put, wait)?))
    }

    fn hear_the_baseline(
        &mut self,
        Put(question, company): Put<'_, 'a>,
        wait: Wait,
    ) -> Result<Vec<Heard>, Unanswered> {
        let heard = self.with_the_baseline(|baseline, replies, arena| {
            // Its mode may differ, and with that the prelude.
            let own = baseline.rules.writer.as_ref().filter(|_| !question.is_written);
            let text =
                own.and_then(|it| it.write(question.case.term).ok()).or(question.text.clone());
            let question = &Question { text, right: question.right.clone(), ..*question };
            run(baseline, Put(question, company), wait, replies, arena)
        });
        Ok(heard?.unwrap_or_default())
    }

    /// `None` if there is none. Its failures are not the subject's, so its replies are only counted.
    pub fn with_the_baseline<T>(
        &mut self,
        body: impl FnOnce(&mut Subject<'_>, &mut Replies, &'a Arena) -> Result<T, Unanswered>,
    ) -> Result<Option<T>, Unanswered> {
        let Some(baseline) = &mut self.dock.baseline else { return Ok(None) };
        let mut own = Replies::default();
        let mut result = body(baseline, &mut own, self.arena);
        self.replies.baseline += own.total();
        self.replies.hung += own.hung;
        if baseline.is_trivially_wrong {
            result =
                Err(Unanswered::Trouble("it gives a wrong value for a trivial program".into()));
        }
        result.map(Some).map_err(|why| why.reworded(|why| format!("the baseline: {why}")))
    }
}

/// For a failure that nobody asked about. Without a plea, it stays owed.
pub(super) fn excuse_if_pleaded(failure: Failure, replies: &mut Replies) {
    if let Some(plea) = failure.plea {
        replies.excuse(failure.tickets, plea);
    }
}

/// The replies to its whole batch. None if that is not fair to ask, or the subject takes no batches.
fn run<'a>(
    subject: &mut Subject<'_>,
    Put(question, company): Put<'_, 'a>,
    wait: Wait,
    replies: &mut Replies,
    arena: &'a Arena,
) -> Result<Vec<Heard>, Unanswered> {
    let Some(company) = company else {
        return subject.run(&[question], Manner { wait, batch: None }, replies, arena);
    };
    let fellows = |programs: &[Vec<u8>]| -> Option<Vec<_>> {
        let fellow = |bytes: &Vec<u8>| {
            let case = Case { term: Program::decode(bytes, arena)?, fuel: DEFAULT_FUEL };
            subject.rules.question(case, arena).ok()
        };
        programs.iter().map(fellow).collect()
    };
    let Some((before, after)) = fellows(&company.before).zip(fellows(&company.after)) else {
        return Ok(Vec::new());
    };
    let all: Vec<_> = before.iter().chain([question]).chain(&after).collect();
    if subject.rules.batch == 1 || !all.iter().all(|it| matches!(it.right, Outcome::Value(_))) {
        return Ok(Vec::new());
    }
    subject.run(&all, Manner { wait, batch: Some(layout_of(company)) }, replies, arena)
}
