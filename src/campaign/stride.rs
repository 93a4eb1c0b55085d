//! How many cases a worker takes at once, and how large a program may be, by the target's speed.

use std::collections::BTreeMap;
use std::time::Duration;

const FIRST: u64 = 4;

pub struct Stride {
    /// The `batch` of the target's file.
    most: u64,
    /// What its speed allows.
    allowed: u64,
    /// With a number of cases to reach, a quick target's batches depend on their positions alone.
    has_cases: bool,
    has_deadline: bool,
    /// What one batch may take.
    patience: f64,
    /// The most that a case may take, if the campaign is to test enough of them in its time.
    dearest: Option<f64>,
    /// For the batches whose sizes have so many binary digits.
    costs: BTreeMap<u32, Cost>,
    /// The nodes and the seconds of the last runs in which nothing failed.
    recent: Vec<(f64, f64)>,
    /// The target is too slow, and slower with more text, so the larger programs are not sent.
    pub spares_the_large: bool,
}

#[derive(Clone, Copy, Default)]
struct Cost {
    runs: f64,
    cases: f64,
    seconds: f64,
}

/// What a run of cases took, without any hang.
pub struct Timed {
    pub cases: u64,
    /// Of all that were sent.
    pub nodes: u64,
    pub has_failed: bool,
    pub took: Duration,
}

impl Stride {
    /// `time` is the campaign's, and `jobs` share it. A batch under way at its end has the `grace`.
    pub fn new(
        most: usize,
        has_cases: bool,
        time: Option<Duration>,
        grace: Duration,
        jobs: usize,
    ) -> Stride {
        const ENOUGH_CASES: f64 = 300.0;
        /// No case that takes fewer seconds is dear, however short the campaign.
        const QUICK: f64 = 0.2;
        let (most, seconds) = (most as u64, time.map(|it| it.as_secs_f64()));
        Stride {
            most,
            allowed: if has_cases { most } else { most.min(FIRST) },
            has_cases,
            has_deadline: time.is_some(),
            patience: seconds
                .map_or(20.0, |it| (it / 6.0).min(grace.as_secs_f64() / 4.0).clamp(0.2, 20.0)),
            dearest: seconds
                .filter(|_| !has_cases)
                .map(|it| QUICK.max(it * jobs as f64 / ENOUGH_CASES)),
            costs: BTreeMap::new(),
            recent: Vec::new(),
            spares_the_large: false,
        }
    }

    /// That of the run which begins at `position`.
    pub fn length(&self, position: u64) -> u64 {
        self.allowed.min(match (self.has_cases, self.has_deadline) {
            (false, _) => u64::MAX,
            (true, true) => position.saturating_add(FIRST),
            (true, false) => position.saturating_add(FIRST).saturating_mul(2),
        })
    }

    /// `start` is what the target takes for a trivial program.
    pub fn learn(&mut self, timed: &Timed, start: Duration) {
        let (cases, class) = (timed.cases, timed.cases.ilog2());
        let cost = self.costs.entry(class).or_default();
        // Recent runs count for more.
        let fade = |old: f64, new: f64| 0.75 * old + new;
        *cost = Cost {
            runs: fade(cost.runs, 1.0),
            cases: fade(cost.cases, cases as f64),
            seconds: fade(cost.seconds, timed.took.as_secs_f64()),
        };
        let (mean, limit) = (cost.mean(), self.patience.max(3.0 * start.as_secs_f64()));
        let growth = if 8.0 * mean < limit { 4 } else { 2 };
        self.allowed = match () {
            _ if self.is_too_large(class, limit) => self.allowed.min(cases / 2).max(1),
            _ if cases < self.allowed && (!self.has_cases || 2.0 * mean <= limit) => self.allowed,
            _ if 2.0 * mean > limit || self.is_too_large(class + 1, limit) => {
                self.allowed.min(cases)
            }
            _ => self.most.min(growth * cases),
        };
        self.learn_sizes(timed);
    }

    /// Takes smaller batches from now on, if sorting the failures of one `took` too long.
    pub fn slow_down(&mut self, took: Duration) {
        if !self.has_cases && took.as_secs_f64() > self.patience {
            self.most = self.most.min((self.allowed / 2).max(FIRST));
            self.allowed = self.most;
        }
    }

    /// Whether such batches take too long, or longer for each case than smaller ones.
    fn is_too_large(&self, class: u32, limit: f64) -> bool {
        self.costs.get(&class).is_some_and(|it| {
            let mut smaller = self.costs.range(..class).filter(|(_, cost)| cost.cases >= 8.0);
            it.mean() > limit
                || it.mean() > 1.0 && smaller.any(|(_, small)| 1.5 * small.each() < it.each())
        })
    }

    fn learn_sizes(&mut self, Timed { nodes, has_failed, took, .. }: &Timed) {
        const TELLING: usize = 6;
        let Some(dearest) = self.dearest.filter(|_| !self.spares_the_large) else { return };
        if *has_failed || *nodes == 0 {
            return;
        }
        self.recent.push((*nodes as f64, took.as_secs_f64()));
        self.recent.drain(..self.recent.len().saturating_sub(4 * TELLING));
        let is_slow = self.costs.values().all(|it| it.each() > dearest);
        if is_slow && self.recent.len() >= TELLING && share_of_growth(&self.recent) > 0.5 {
            self.spares_the_large = true;
            self.costs.clear();
        }
    }
}

impl Cost {
    fn mean(self) -> f64 {
        self.seconds / self.runs
    }

    fn each(self) -> f64 {
        self.seconds / self.cases
    }
}

/// The share of the mean `y` that the line of best fit puts down to `x`.
fn share_of_growth(points: &[(f64, f64)]) -> f64 {
    let mean =
        |of: &dyn Fn(&(f64, f64)) -> f64| points.iter().map(of).sum::<f64>() / points.len() as f64;
    let (x, y) = (mean(&|it| it.0), mean(&|it| it.1));
    mean(&|it| (it.0 - x) * (it.1 - y)) / mean(&|it| (it.0 - x).powi(2)) * x / y
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The lengths of the first runs of a campaign of a minute, and the stride after them.
    fn lengths(has_cases: bool, seconds: impl Fn(f64, f64) -> f64) -> (Vec<u64>, Stride) {
        let (time, grace) = (Duration::from_secs(60), Duration::from_secs(18));
        let mut stride = Stride::new(100, has_cases, Some(time), grace, 1);
        let (mut lengths, mut position) = (Vec::new(), 0);
        for run in 0..12 {
            let cases = stride.length(position);
            let nodes = cases * (30 + run % 3 * 20);
            let took = Duration::from_secs_f64(seconds(cases as f64, nodes as f64));
            let timed = Timed { cases, nodes, has_failed: false, took };
            stride.learn(&timed, Duration::from_secs_f64(seconds(1.0, 1.0)));
            position += cases;
            lengths.push(cases);
        }
        (lengths, stride)
    }

    #[test]
    fn batches_grow_to_the_most_where_starting_is_the_cost() {
        assert_eq!(lengths(false, |_, _| 0.05).0[..5], [4, 16, 64, 100, 100]);
        assert_eq!(lengths(true, |_, _| 0.05).0[..7], [4, 8, 16, 32, 64, 100, 100]);
        let (lengths, stride) = lengths(false, |_, _| 8.0);
        assert_eq!((lengths[11], stride.spares_the_large), (100, false));
    }

    #[test]
    fn a_cost_that_grows_with_the_text_keeps_batches_and_programs_small() {
        for has_cases in [false, true] {
            let (lengths, stride) = lengths(has_cases, |_, nodes| 0.5 + (nodes / 200.0).powi(2));
            assert!(lengths.iter().all(|&it| it <= 16), "{lengths:?}");
            assert_eq!(stride.spares_the_large, !has_cases);
        }
    }
}
