//! Where a campaign's time goes, and how much of it triage may have.

use serde::{Deserialize, Serialize};
use std::time::Duration;

/// In seconds, summed over all workers.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Spent {
    pub searching: f64,
    /// Sorting too.
    pub shrinking: f64,
    /// In either, waiting for a program that never answered.
    pub hanging: f64,
    /// The longest that an answer took.
    pub slowest: f64,
    /// What would spare the target a start for each case.
    pub remedy: Option<Remedy>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Remedy {
    Batch,
    Adapter,
}

impl Spent {
    /// The percentages of searching, shrinking and hanging.
    pub fn shares(&self) -> [f64; 3] {
        let parts = [self.searching, self.shrinking, self.hanging];
        parts.map(|it| 100.0 * it / parts.iter().sum::<f64>().max(f64::MIN_POSITIVE))
    }

    pub fn add(&mut self, other: &Spent) {
        self.searching += other.searching;
        self.shrinking += other.shrinking;
        self.hanging += other.hanging;
        self.slowest = self.slowest.max(other.slowest);
    }
}

/// The seconds that triage may still take in a campaign with a deadline. Searching earns them.
pub struct Credit {
    seconds: f64,
    /// With a number of cases to reach, triage has all its share from the start, so that it does the
    /// same for any number of workers as long as that lasts.
    pub is_prepaid: bool,
}

impl Credit {
    pub fn new(time: Duration, has_cases: bool) -> Credit {
        let share = if has_cases { 0.5 } else { 0.05 };
        Credit { seconds: share * time.as_secs_f64(), is_prepaid: has_cases && !time.is_zero() }
    }

    /// Triage gets half of the time while it finds new faults, and else a fifth.
    pub fn earn(&mut self, searching: Duration, is_fruitful: bool) {
        let rate = if is_fruitful { 1.0 } else { 0.25 };
        self.seconds += if self.is_prepaid { 0.0 } else { rate * searching.as_secs_f64() };
    }

    pub fn spend(&mut self, time: Duration) {
        self.seconds -= time.as_secs_f64();
        self.is_prepaid &= self.seconds > 0.0;
    }

    /// How long triage may go on before the next cases are counted. It may run into debt.
    pub fn turn(&self) -> Duration {
        Duration::from_secs_f64(match self.seconds {
            ..=0.0 => 0.0,
            seconds if self.is_prepaid => seconds,
            _ => 0.5,
        })
    }
}
