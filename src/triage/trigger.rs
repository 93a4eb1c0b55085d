//! The traits that a fault seems to need, and the passing programs that show that it needs them.

use super::traits::{Trait, Traits};

#[derive(Clone, Debug)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Trigger {
    pub traits: Traits,
    /// What each of some passing programs has of `traits`. None has all, or less than another.
    near_misses: Vec<Traits>,
}

impl Trigger {
    pub fn new(traits: Traits) -> Trigger {
        Trigger { traits, near_misses: Vec::new() }
    }

    /// Whether a passing program with these traits would tell anything new.
    pub fn learns_from(&self, passing: &Traits) -> bool {
        let common = self.traits.common(passing);
        common != self.traits && !self.near_misses.iter().any(|known| common.is_within(known))
    }

    pub fn learn(&mut self, passing: &Traits) {
        if self.learns_from(passing) {
            let common = self.traits.common(passing);
            self.near_misses.retain(|known| !known.is_within(&common));
            self.near_misses.push(common);
        }
    }

    /// The trigger of one fault behind both: what they have in common, if no near miss has that.
    pub fn unify(&self, other: &Trigger) -> Option<Trigger> {
        /// With less in common, the lack of a near miss is more likely chance.
        const LEAST_SHARE: f64 = 0.25;
        let common = self.traits.common(&other.traits);
        let near_misses = || self.near_misses.iter().chain(&other.near_misses);
        let share = common.len() as f64 / self.traits.len().min(other.traits.len()).max(1) as f64;
        let is_trigger = share >= LEAST_SHARE && !near_misses().any(|miss| common.is_within(miss));
        let mut both = is_trigger.then(|| Trigger::new(common))?;
        near_misses().for_each(|miss| both.learn(miss));
        Some(both)
    }

    /// Whether a program with these traits has something of each that the near misses lack.
    pub fn may_fire_in(&self, traits: &Traits) -> bool {
        let common = self.traits.common(traits);
        !self.near_misses.iter().any(|miss| common.is_within(miss))
    }

    /// As [`Trigger::may_fire_in`], for a program that has much of it. Where the near misses say
    /// enough else, one that differs only in layout is taken to have passed by luck.
    pub fn is_likely_in(&self, traits: &Traits) -> bool {
        let (common, share) = (self.traits.common(traits), self.traits.share_in(traits));
        let mut alike = self.near_misses.iter().filter(|miss| common.is_within(miss));
        match (alike.next(), alike.next()) {
            (None, _) => share >= 0.3,
            (Some(miss), None) if share >= 0.7 && self.near_misses.len() > 2 => {
                self.traits.iter().all(|one| miss.has(one) || one.is_layout())
            }
            _ => false,
        }
    }

    /// How likely the lack of `one` is the reason why a near miss passes.
    fn need(&self, one: Trait) -> usize {
        let lacking = self.near_misses.iter().filter(|miss| !miss.has(one));
        lacking.map(|miss| 100_000 / (self.traits.len() - miss.len()).max(1).pow(2)).sum()
    }

    /// The traits, with the most needed first.
    pub fn by_need(&self) -> Vec<Trait> {
        let mut traits: Vec<_> = self.traits.iter().collect();
        traits.sort_by_cached_key(|&one| std::cmp::Reverse(self.need(one)));
        traits
    }

    /// The share of what it needs that a program with these traits has.
    pub fn needs_met_by(&self, traits: &Traits) -> f64 {
        let sum = |traits: &Traits| traits.iter().map(|one| self.need(one)).sum::<usize>() as f64;
        sum(&self.traits.common(traits)) / sum(&self.traits).max(1.0)
    }
}
