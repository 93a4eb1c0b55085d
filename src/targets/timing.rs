//! How long a target takes, and so how long to wait for it.

use crate::judge::Wait;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

/// The end that `--time` promises, once that is known. No run of a target outlasts it.
#[derive(Clone, Default)]
pub struct Curfew(Arc<OnceLock<Hours>>);

#[derive(Clone, Copy)]
pub struct Hours {
    /// What the user asked for, and when that is over.
    pub asked: Duration,
    pub due: Instant,
    /// The time after that in which to finish.
    pub grace: Duration,
}

/// The grace is handed out in this order, so that each step leaves time for those that follow it.
impl Hours {
    /// A slow start may put off the end of the search until then.
    pub fn last_case(&self) -> Instant {
        self.due + self.grace / 3
    }

    /// For trying a failing case without the known triggers.
    pub fn last_sorting(&self) -> Instant {
        self.due + self.grace / 2
    }

    /// For beginning on a failure that has waited.
    pub fn last_study(&self) -> Instant {
        self.due + self.asked / 5
    }

    /// What has been shrunk by then can be confirmed, if that takes a few times `one_run`.
    pub fn last_candidate(&self, one_run: Duration) -> Instant {
        self.end() - (8 * one_run).clamp(self.grace / 6, self.grace * 2 / 3)
    }

    /// For beginning to confirm a hang, which takes a `long_wait` and a start.
    pub fn last_long_wait(&self, long_wait: Duration) -> Instant {
        self.end().checked_sub(long_wait * 5 / 4).unwrap_or_else(Instant::now)
    }

    fn end(&self) -> Instant {
        self.due + self.grace
    }
}

impl Curfew {
    /// The command ends within a third over the time `asked`, or a `timeout` if that is more. So much
    /// of that time is `left`.
    pub fn set(&self, asked: Duration, left: Duration, timeout: Duration) {
        let over = timeout.max(asked / 3);
        let for_the_report = (over / 4).min(Duration::from_secs(2));
        self.0.get_or_init(|| Hours {
            asked,
            due: Instant::now() + left,
            grace: over - for_the_report,
        });
    }

    pub fn hours(&self) -> Option<Hours> {
        self.0.get().copied()
    }

    /// Whether the time that was asked for is over, and the rest is only for finishing.
    pub fn is_due(&self) -> bool {
        self.hours().is_some_and(|it| Instant::now() >= it.due)
    }

    pub fn left(&self) -> Duration {
        self.hours().map_or(Duration::MAX, |it| it.end().saturating_duration_since(Instant::now()))
    }
}

/// What all workers have learnt of one target.
#[derive(Clone)]
pub struct Timing(Arc<Mutex<Learnt>>);

#[derive(Default)]
pub struct Learnt {
    /// What the target's file allows.
    timeout: Duration,
    startup: Duration,
    /// What the last start took, with its trivial program.
    pub start: Duration,
    /// About the longest that recent answers took alone.
    usual: Duration,
    /// What a program has taken in recent batches, and the weight of that. In a small batch it is
    /// mostly the noise of starting, so each weighs as the square of its size.
    batches: (Duration, f64),
    pub slowest: Duration,
    /// The longest that an answer took for which a short wait would not have done.
    overdue: Duration,
    answers: u64,
}

impl Timing {
    pub fn new(timeout: Duration, startup: Duration) -> Timing {
        Timing(Arc::new(Mutex::new(Learnt { timeout, startup, ..Learnt::default() })))
    }

    pub fn learnt(&self) -> MutexGuard<'_, Learnt> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Learnt {
    pub fn note_an_answer(&mut self, took: Duration) {
        /// The first answers are slow while the target warms up.
        const WARMING: u64 = 3;
        if self.answers >= WARMING && took > self.short() {
            self.overdue = took;
        }
        self.answers += 1;
        self.usual = took.max(self.usual * 7 / 8);
        self.slowest = took.max(self.slowest);
    }

    pub fn note_a_batch(&mut self, took: Duration, programs: u32) {
        let each = took.saturating_sub(self.start * 7 / 8) / programs;
        let (before, old, new) =
            (self.batches.0, self.batches.1 * 0.875, f64::from(programs).powi(2));
        self.batches = ((before.mul_f64(old) + each.mul_f64(new)).div_f64(old + new), old + new);
    }

    fn in_a_batch(&self) -> Option<Duration> {
        (self.batches.1 > 0.0).then_some(self.batches.0)
    }

    /// Whether it has got past its trivial program.
    pub fn has_answered(&self) -> bool {
        self.answers > 0 || self.in_a_batch().is_some()
    }

    /// How many programs a batch holds that costs little more than one program does.
    pub fn cheap_batch(&self) -> Option<usize> {
        Some((3.0 * self.start.div_duration_f64(self.in_a_batch()?)) as usize)
    }

    /// For a program alone.
    pub fn wait(&self, wait: Wait, curfew: &Curfew) -> Duration {
        let (timeout, seconds) = (self.timeout, Duration::from_secs);
        match wait {
            Wait::Start => self.startup,
            Wait::Short => timeout.min(self.short()),
            Wait::Ample => timeout.min(seconds(1).max(10 * self.slowest).max(self.short())),
            Wait::Usual => timeout,
            Wait::Long => {
                let least = timeout + timeout.clamp(seconds(3), seconds(20));
                let share = curfew.hours().map_or(Duration::MAX, |it| it.asked / 6);
                (10 * timeout).min(3 * timeout + seconds(20)).min(share).max(least)
            }
        }
    }

    fn short(&self) -> Duration {
        let likely = (20 * self.usual).min(5 * self.slowest);
        Duration::from_millis(100).max(likely).max(2 * self.overdue)
    }

    pub fn wait_for_a_batch(&self, wait: Wait, programs: u32, curfew: &Curfew) -> Duration {
        let timeout = self.timeout;
        let likely = |multiple: u32| self.in_a_batch().map(|it| timeout.min(multiple * it));
        match (wait, likely(4)) {
            (Wait::Short, Some(each)) => self.wait(wait, curfew) + programs * each,
            (Wait::Short | Wait::Ample, each) => {
                timeout + programs * each.unwrap_or_default().max(timeout / 100)
            }
            _ => self.wait(wait, curfew) + programs * timeout,
        }
    }

    /// About what a run of so many programs takes at worst, short of a hang.
    pub fn likely(&self, programs: u32, has_to_start: bool) -> Duration {
        let alone = self.usual.max(if has_to_start { self.start } else { Duration::ZERO });
        2 * (alone + (programs - 1) * self.in_a_batch().unwrap_or_default())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_noise_of_small_batches_does_not_lengthen_the_wait_for_a_large_one() {
        let (mut learnt, ms) = (Learnt::default(), Duration::from_millis);
        learnt.note_a_batch(ms(50), 50);
        (0..10).for_each(|_| learnt.note_a_batch(ms(40), 2));
        assert!(learnt.in_a_batch() < Some(ms(2)), "{:?}", learnt.in_a_batch());
        learnt.note_a_batch(ms(5000), 50);
        assert!(learnt.in_a_batch() > Some(ms(75)), "{:?}", learnt.in_a_batch());
    }
}
