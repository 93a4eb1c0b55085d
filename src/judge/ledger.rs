//! All that was tested and answered, and the verdict that follows from it alone.

use super::excuses::{self, Allowance};
use super::replies::Replies;
use super::tally::{Observation, Tally};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize), serde(rename_all = "lowercase"))]
pub enum Conclusion {
    Agree,
    Mismatch,
    Inconclusive,
}

/// Ledgers of disjoint cases add up exactly.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Ledger {
    pub tally: Tally,
    #[cfg_attr(feature = "cli", serde(default))]
    pub replies: Replies,
    /// The engines, laws and subjects that have yet to compare anything.
    #[cfg_attr(feature = "cli", serde(default))]
    pub idle: Vec<String>,
    /// Why nothing can be vouched for, beyond what the rest shows.
    pub doubts: Vec<String>,
}

impl Ledger {
    /// `names` are those of the checks that the observation's bits stand for.
    pub fn count(&mut self, observation: Observation, names: &[String]) {
        self.tally.count(observation);
        if !self.idle.is_empty() {
            let busy = || {
                names.iter().zip(0..u64::BITS).filter(|it| observation.compared >> it.1 & 1 == 1)
            };
            self.idle.retain(|name| busy().all(|(other, _)| other != name));
        }
    }

    pub fn doubt(&mut self, why: String) {
        if !self.doubts.contains(&why) {
            self.doubts.push(why);
        }
    }

    pub fn add(&mut self, other: &Ledger) {
        self.tally.add(&other.tally);
        self.replies.add(other.replies.clone());
        self.idle.retain(|name| other.idle.contains(name));
    }

    /// Adds the doubts that follow from the counts, which makes [`Ledger::conclusion`] final.
    pub fn close(&mut self, allowance: Allowance) {
        let undecided =
            self.replies.undecided().filter_map(|it| it.why_undecided().map(String::from));
        undecided.collect::<Vec<_>>().into_iter().for_each(|why| self.doubt(why));
        if self.conclusion() == Conclusion::Agree {
            let idle = || format!("no case was one for {}", self.idle.join(", "));
            let idle = (!self.idle.is_empty()).then(idle);
            self.doubts.extend(excuses::doubt(&self.tally, allowance).or(idle));
        }
    }

    pub fn conclusion(&self) -> Conclusion {
        match () {
            _ if self.replies.failures().next().is_some() => Conclusion::Mismatch,
            _ if !self.doubts.is_empty() => Conclusion::Inconclusive,
            _ => Conclusion::Agree,
        }
    }
}
