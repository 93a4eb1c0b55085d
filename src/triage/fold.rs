//! Puts the groups that seem to be one fault into one entry. This changes only the report: what is
//! excused, and what is shrunk next, goes by the groups.

use super::essence::{Essence, Form};
use super::sample::{Entry, Sample, is_telling};
use super::traits::Traits;
use crate::generate::Features;
use crate::oracle::Symptom;
use std::cell::OnceCell;

/// Each group joins the first entry that began with its like, so that no chain of likenesses leads
/// from one fault to another.
pub fn fold(groups: Vec<Vec<&Sample>>) -> Vec<Entry<'_>> {
    let mut groups = united_by_texts(groups);
    groups.iter_mut().for_each(|group| group.sort_by_cached_key(|it| it.simplicity()));
    groups.sort_by_cached_key(|group| group[0].simplicity());
    let mut entries: Vec<(Vec<Witness<'_>>, Vec<&Sample>)> = Vec::new();
    for group in groups {
        let ours: Vec<_> = group.iter().map(|&it| Witness::of(it)).collect();
        let is_like = |theirs: &[Witness<'_>]| {
            ours.iter().any(|it| it.is_like(&theirs[0]))
                || theirs.iter().any(|it| it.is_like(&ours[0]))
        };
        match entries.iter_mut().find(|(founders, _)| is_like(founders)) {
            Some((_, samples)) => samples.extend(group),
            None => entries.push((ours, group)),
        }
    }
    entries.into_iter().map(|(_, samples)| Entry::of(samples)).collect()
}

fn united_by_texts(groups: Vec<Vec<&Sample>>) -> Vec<Vec<&Sample>> {
    let mut united: Vec<Vec<&Sample>> = Vec::new();
    for group in groups {
        let shares_one = |other: &mut Vec<&Sample>| {
            other.iter().any(|theirs| group.iter().any(|ours| have_one_text(ours, theirs)))
        };
        let twins: Vec<_> = united.extract_if(.., shares_one).flatten().collect();
        united.push([group, twins].concat());
    }
    united
}

fn may_share_an_entry(ours: &Sample, theirs: &Sample) -> bool {
    let crashes = |it: &Sample| it.finding.mismatch.symptom == Symptom::Crash;
    ours.is_beside(&theirs.finding.mismatch) && crashes(ours) == crashes(theirs)
}

/// Two terms may be written as one text.
fn have_one_text(ours: &Sample, theirs: &Sample) -> bool {
    let [a, b] =
        [ours, theirs].map(|it| (&it.finding.mismatch.source, &it.finding.mismatch.company));
    a.0.is_some() && a == b && may_share_an_entry(ours, theirs)
}

struct Witness<'c> {
    sample: &'c Sample,
    traits: OnceCell<Traits>,
}

impl<'c> Witness<'c> {
    fn of(sample: &'c Sample) -> Self {
        Witness { sample, traits: OnceCell::new() }
    }

    fn is_like(&self, other: &Witness<'_>) -> bool {
        let (ours, theirs) = (&self.sample.finding.mismatch, &other.sample.finding.mismatch);
        if !may_share_an_entry(self.sample, other.sample) {
            return false;
        }
        let essences = self.sample.essence.as_ref().zip(other.sample.essence.as_ref());
        let leads_to = |a: &Witness<'_>, b: &Witness<'_>| a.sample.may_lead_to(&b.sample.finding);
        let failures = match () {
            _ if is_telling(ours) && ours.signature() == theirs.signature() => Failures::Same,
            _ if leads_to(self, other) || leads_to(other, self) => Failures::Compatible,
            _ => Failures::Different,
        };
        let least = essences.and_then(|(ours, theirs)| least_likeness(ours, theirs, failures));
        least.is_some_and(|least| least == 0.0 || self.likeness(other) >= least)
            && !self.sample.hides_otherwise_than(other.sample)
    }

    /// The share of one's traits that the other has too. A loop is never incidental.
    fn likeness(&self, other: &Witness<'_>) -> f64 {
        let [ours, theirs] = [self, other].map(|it| it.traits.get_or_init(|| it.sample.traits()));
        let loops = |it: &Witness<'_>| it.sample.finding.program.with_term(Features::of).loops;
        let share = ours.share_in(theirs).max(theirs.share_in(ours));
        if loops(self) == loops(other) { share } else { 0.0 }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Failures {
    /// One error, and not just any that a wrong value leads to.
    Same,
    /// They differ at most in what a wrong value then meets.
    Compatible,
    Different,
}

/// How alike two programs with these essences must be to be one fault, if they can be at all. The
/// more that the essences say, the less is asked of the programs.
fn least_likeness(ours: &Essence, theirs: &Essence, failures: Failures) -> Option<f64> {
    let clash = ours.needs_a_clash();
    if clash != theirs.needs_a_clash() {
        return None;
    }
    let (Some(our), Some(their)) = (ours.forms.first(), theirs.forms.first()) else {
        let are_alike = ours.forms.len() == theirs.forms.len()
            && ours.clashes.last() == theirs.clashes.last()
            && failures != Failures::Different;
        return are_alike.then_some(if clash { 0.75 } else { 0.95 });
    };
    // A captured name may as well be unbound as have the wrong value.
    if failures == Failures::Different && !(clash && our.agreement(their) >= 0.8) {
        return None;
    }
    if our.is_rare() && their.is_rare() && our.agreement(their) >= 0.25 {
        return Some(0.0);
    }
    // With a clash and an error in common, more of the difference is put down to the context.
    let is_lenient = clash && failures == Failures::Same;
    let may_be_one = |a: &Form, b: &Form| {
        a.agreement(b) >= 0.5
            || is_lenient && ours.forms.len() == theirs.forms.len() && a.is_akin_to(b)
    };
    let are_all_in = |some: &Essence, all: &Essence| {
        some.forms.iter().all(|form| all.forms.iter().any(|it| may_be_one(form, it)))
    };
    // Where a program needs so many forms, shrinking has got stuck.
    let is_cluttered = |it: &Essence| is_lenient && it.forms.len() >= 3;
    let covers = |some, all| are_all_in(some, all) && (are_all_in(all, some) || is_cluttered(all));
    let says_little = our.is_common() && their.is_common() && !clash;
    (covers(ours, theirs) || covers(theirs, ours)).then_some(if says_little { 0.7 } else { 0.5 })
}
