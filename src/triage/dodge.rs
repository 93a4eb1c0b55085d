//! Keeps cases from the faults that are known and in the way.

use super::avoid::avoid;
use super::causes::Causes;
use super::sample::{Sample, Shrinking};
use super::traits::{Printer, Survey};
use super::trigger::Trigger;
use crate::judge::Sending;
use crate::syntax::{Arena, Term};

#[derive(Default)]
pub struct Dodger {
    /// Each hit would cost a time-out or a new process.
    costly: Vec<Trigger>,
    /// These fail most cases, and so hide what else is wrong with them.
    pervasive: Vec<Trigger>,
}

impl Causes {
    pub fn dodger(&self, engine: &str) -> Dodger {
        const TOO_OFTEN: u64 = 3;
        let triggers = |is_wanted: &dyn Fn(&Sample) -> bool| {
            let sure = self.samples.iter().filter(|it| {
                it.engine() == engine
                    && it.shrinking == Shrinking::Done
                    && !it.finding.mismatch.inherited
            });
            sure.filter(|it| is_wanted(it)).filter_map(|it| it.trigger.clone()).collect()
        };
        Dodger {
            costly: triggers(&|it| {
                it.finding.mismatch.symptom.is_costly() || it.costly_hits >= TOO_OFTEN
            }),
            pervasive: triggers(&|it| self.members(it.group).any(|it| it.is_pervasive)),
        }
    }

    /// Marks sample number `at` if its cause has failed most of the `cases`. That cause fails the
    /// run, so steering away from it changes no verdict. The mark stays when its share falls.
    pub(super) fn note_if_pervasive(&mut self, at: usize, cases: u64) {
        const TELLING: u64 = 200;
        let sample = &self.samples[at];
        let hits = self.members(sample.group).fold(0, |sum: u64, it| sum.saturating_add(it.hits));
        if sample.is_new() && sample.trigger.is_some() && cases >= TELLING && hits > cases / 2 {
            self.samples[at].is_pervasive = true;
        }
    }
}

impl PartialEq for Dodger {
    fn eq(&self, other: &Dodger) -> bool {
        let same = |ours: &[Trigger], theirs: &[Trigger]| {
            ours.iter().map(|it| &it.traits).eq(theirs.iter().map(|it| &it.traits))
        };
        same(&self.costly, &other.costly) && same(&self.pervasive, &other.pervasive)
    }
}

impl Dodger {
    /// Whether `term` is sent, and if not, what goes in its place.
    pub fn sending<'a>(&self, term: Term<'a>, print: Printer<'_>, arena: &'a Arena) -> Sending<'a> {
        /// Some cases still meet a pervasive fault, for the sake of those that need its trigger too.
        const ONE_IN: u32 = 4;
        let pervasive = if term.size().is_multiple_of(ONE_IN) { &[] } else { &self.pervasive[..] };
        if self.costly.is_empty() && pervasive.is_empty() {
            return Sending::Plainly;
        }
        let traits = Survey::as_printed(term, print).traits();
        let has_one = |of: &[Trigger]| of.iter().any(|it| it.traits.is_within(&traits));
        let without =
            |more| avoid(term, &Vec::from_iter(self.costly.iter().chain(more)), print, arena);
        match has_one(pervasive).then(|| without(pervasive)).flatten() {
            Some(other) => Sending::Dodged(Some(other)),
            None if has_one(&self.costly) => Sending::Dodged(without(&[])),
            None => Sending::Plainly,
        }
    }
}
