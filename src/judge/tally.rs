//! The half of the ledger that counts cases: what was really tested.

use crate::dialects::Unwritable;
use crate::oracle::census::Census;
use crate::oracle::{Ending, Judgement, Skip};
use crate::syntax::{Arena, Case};
use std::collections::BTreeMap;

/// A case is deep if it reaches a value after this many calls or more.
pub const DEEP_CALLS: u64 = 10;

/// What one case adds to a [`Tally`].
#[derive(Clone, Copy)]
pub struct Observation {
    pub ending: Ending,
    /// Nothing was tested, and why.
    pub skipped: Option<Skip>,
    pub unwritable: Option<Unwritable>,
    pub has_failed: bool,
    pub is_dodged: bool,
    /// As in [`Judgement::compared`].
    pub compared: u64,
    pub calls: u64,
    pub size: u32,
    /// As in [`Census::rules`], if the case is in the sample.
    pub rules: Option<u32>,
}

impl Observation {
    pub fn new(case: Case<'_>, judgement: &Judgement) -> Observation {
        Observation {
            ending: judgement.ending,
            skipped: judgement.skipped,
            unwritable: None,
            has_failed: !judgement.mismatches.is_empty(),
            is_dodged: false,
            compared: judgement.compared,
            calls: judgement.calls,
            size: case.term.size(),
            rules: None,
        }
    }

    /// Notes the rules that case `number` uses, if it is in the sample: that takes one more run.
    pub fn sample_rules(&mut self, number: u64, case: Case<'_>, arena: &Arena) {
        const ALL_BELOW: u64 = 4096;
        const THEN_ONE_IN: u64 = 64;
        if self.skipped.is_none() && (number < ALL_BELOW || number.is_multiple_of(THEN_ONE_IN)) {
            self.rules = Census::of(case.term, case.fuel, arena).map(|census| census.rules);
        }
    }
}

#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Tally {
    pub outcomes: Outcomes,
    /// Cases on which nothing was tested. They are in no other count.
    pub skipped: u64,
    #[cfg_attr(feature = "cli", serde(default))]
    pub skipped_for: BTreeMap<Skip, u64>,
    /// Those of [`Skip::Dialect`], by what the dialect said.
    #[cfg_attr(feature = "cli", serde(default))]
    unwritable: BTreeMap<String, u64>,
    /// The least depth and the least size of a case with a limit that was looked into.
    #[cfg_attr(feature = "cli", serde(default))]
    least_limit: Option<(u32, u32)>,
    /// Cases with a mismatch, be it new or excused.
    #[cfg_attr(feature = "cli", serde(default))]
    pub failed: u64,
    /// Those of them that were put down to an expected finding or to the baseline.
    #[cfg_attr(feature = "cli", serde(default))]
    pub excused: u64,
    /// Cases that were not sent as they are, as they would hang or crash the target in a known way.
    #[cfg_attr(feature = "cli", serde(default))]
    pub dodged: u64,
    pub deep: u64,
    pub sizes: Histogram,
    pub calls: Histogram,
    /// The cases whose rules were noted.
    pub sampled: u64,
    /// How many of those used each rule.
    rules: Vec<u64>,
}

#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "cli", serde(rename_all = "kebab-case"))]
pub struct Outcomes {
    pub value: u64,
    pub stuck: u64,
    pub out_of_fuel: u64,
    pub limit: u64,
}

impl Outcomes {
    pub fn named(self) -> [(&'static str, u64); 4] {
        let Outcomes { value, stuck, out_of_fuel, limit } = self;
        [("value", value), ("stuck", stuck), ("out-of-fuel", out_of_fuel), ("limit", limit)]
    }
}

impl Tally {
    pub fn cases(&self) -> u64 {
        self.outcomes.named().into_iter().fold(0, |sum, (_, count)| sum.saturating_add(count))
    }

    /// The cases that were compared as they are, and showed no mismatch.
    pub fn agreed(&self) -> u64 {
        [self.failed, self.dodged, self.outcomes.limit]
            .into_iter()
            .fold(self.cases(), u64::saturating_sub)
    }

    /// `count` as a percentage of the cases.
    pub fn percent(&self, count: u64) -> f64 {
        100.0 * count as f64 / self.cases().max(1) as f64
    }

    /// Each rule, with the number of sampled cases that used it.
    pub fn rules(&self) -> impl Iterator<Item = (String, u64)> {
        Census::rule_names().zip(self.rules.iter().copied().chain(std::iter::repeat(0)))
    }

    /// Each reason for skipping, in words too, with its count: the commonest first.
    pub fn skips(&self) -> Vec<(Option<Skip>, String, u64)> {
        let unwritable =
            self.unwritable.iter().map(|(why, &n)| (Some(Skip::Dialect), why.clone(), n));
        let mut skips: Vec<_> = unwritable.collect();
        let rest = |all: u64, skips: &[(_, _, u64)]| {
            skips.iter().fold(all, |n, it| n.saturating_sub(it.2))
        };
        let told = u64::MAX - rest(u64::MAX, &skips);
        for (&skip, &count) in &self.skipped_for {
            let count = if skip == Skip::Dialect { count.saturating_sub(told) } else { count };
            skips.push((Some(skip), skip.to_string(), count));
        }
        let unexplained = rest(self.skipped, &skips);
        skips.push((None, "by an earlier lamdiff, which kept no reason".into(), unexplained));
        skips.retain(|it| it.2 > 0);
        skips.sort_by_key(|it| std::cmp::Reverse(it.2));
        skips
    }

    pub fn skipped_as(&self, why: Skip) -> u64 {
        self.skipped_for.get(&why).copied().unwrap_or(0)
    }

    /// Whether the next case to meet a limit, of this depth and size, is worth looking into.
    pub(super) fn is_a_telling_limit(&mut self, depth: u32, size: u32) -> bool {
        let (least_depth, least_size) = self.least_limit.unwrap_or((u32::MAX, u32::MAX));
        let nth = self.skipped_as(Skip::Limit) + 1;
        let is_due = nth.is_power_of_two() && nth.ilog2().is_multiple_of(2);
        let is_telling = is_due || depth < least_depth || size <= least_size / 2;
        if is_telling {
            self.least_limit = Some((depth.min(least_depth), size.min(least_size)));
        }
        is_telling
    }

    pub fn skip(&mut self, why: Skip, cases: u64) {
        self.skipped += cases;
        *self.skipped_for.entry(why).or_default() += cases;
    }

    pub fn count(&mut self, observation: Observation) {
        let Observation { ending, has_failed, is_dodged, calls, size, rules, .. } = observation;
        if let Some(why) = observation.skipped {
            if let Some(Unwritable(why)) = observation.unwritable {
                *self.unwritable.entry(why.into()).or_default() += 1;
            }
            return self.skip(why, 1);
        }
        self.failed += u64::from(has_failed);
        self.dodged += u64::from(is_dodged && !has_failed);
        *match ending {
            Ending::Value => &mut self.outcomes.value,
            Ending::Stuck => &mut self.outcomes.stuck,
            Ending::OutOfFuel => &mut self.outcomes.out_of_fuel,
            Ending::Limit => &mut self.outcomes.limit,
        } += 1;
        self.deep += u64::from(ending == Ending::Value && calls >= DEEP_CALLS);
        self.sizes.count(size.into());
        self.calls.count(calls);
        if let Some(rules) = rules {
            self.sampled += 1;
            add_each(&mut self.rules, (0..Census::RULES).map(|rule| u64::from(rules >> rule & 1)));
        }
    }

    pub fn add(&mut self, other: &Tally) {
        let pairs = [
            (&mut self.outcomes.value, other.outcomes.value),
            (&mut self.outcomes.stuck, other.outcomes.stuck),
            (&mut self.outcomes.out_of_fuel, other.outcomes.out_of_fuel),
            (&mut self.outcomes.limit, other.outcomes.limit),
            (&mut self.skipped, other.skipped),
            (&mut self.failed, other.failed),
            (&mut self.excused, other.excused),
            (&mut self.dodged, other.dodged),
            (&mut self.deep, other.deep),
            (&mut self.sampled, other.sampled),
        ];
        pairs.into_iter().for_each(|(sum, more)| *sum = sum.saturating_add(more));
        add_by_key(&mut self.skipped_for, &other.skipped_for);
        add_by_key(&mut self.unwritable, &other.unwritable);
        self.sizes.add(&other.sizes);
        self.calls.add(&other.calls);
        add_each(&mut self.rules, other.rules.iter().copied());
    }
}

#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Histogram {
    pub sum: u64,
    pub max: u64,
    /// Bucket `n` counts the numbers of `n` binary digits: 0, 1, 2 to 3, 4 to 7, and so on.
    pub buckets: Vec<u64>,
}

impl Histogram {
    fn count(&mut self, number: u64) {
        let bucket = (u64::BITS - number.leading_zeros()) as usize;
        if bucket >= self.buckets.len() {
            self.buckets.resize(bucket + 1, 0);
        }
        self.buckets[bucket] += 1;
        self.sum = self.sum.saturating_add(number);
        self.max = self.max.max(number);
    }

    fn add(&mut self, other: &Histogram) {
        add_each(&mut self.buckets, other.buckets.iter().copied());
        self.sum = self.sum.saturating_add(other.sum);
        self.max = self.max.max(other.max);
    }

    pub fn mean(&self) -> f64 {
        self.sum as f64 / self.buckets.iter().map(|&count| count as f64).sum::<f64>().max(1.0)
    }
}

fn add_by_key<K: Clone + Ord>(sums: &mut BTreeMap<K, u64>, more: &BTreeMap<K, u64>) {
    for (key, &more) in more {
        let sum = sums.entry(key.clone()).or_default();
        *sum = sum.saturating_add(more);
    }
}

fn add_each(sums: &mut Vec<u64>, more: impl ExactSizeIterator<Item = u64>) {
    sums.resize(sums.len().max(more.len()), 0);
    sums.iter_mut().zip(more).for_each(|(sum, more)| *sum = sum.saturating_add(more));
}
