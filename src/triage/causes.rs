//! The samples of a campaign, in groups that each stand for one fault.

use super::fold::fold;
use super::order::furthest_first;
use super::sample::{Entry, Sample, Waiting};
use super::traits::Traits;
use super::trigger::Trigger;
use crate::findings::Finding;
use crate::judge::Accounted;
use crate::judge::excuses::is_covered_by;
use crate::mutants;
use crate::oracle::{Mismatch, Symptom};
use std::collections::{BTreeMap, BTreeSet};

/// A mutant has one fault by construction, however it shows.
pub(super) fn has_one_fault(engine: &str) -> bool {
    mutants::find(engine).is_ok()
}

pub(super) fn signature(Finding { mismatch, .. }: &Finding) -> String {
    let realm = if mismatch.inherited { "baseline" } else { &mismatch.engine };
    format!("{realm} {}", mismatch.signature())
}

#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "cli", serde(default))]
pub struct Causes {
    pub samples: Vec<Sample>,
    pub(super) waiting: Vec<Waiting>,
    /// Those that a sample was taken for, each after its engine.
    pub(super) signatures: BTreeSet<String>,
    /// How many samples were taken for each way to fail.
    pub(super) turns: BTreeMap<String, u64>,
    /// Runs of the subject so far, in shrinking and in trying hits without their triggers.
    pub(super) spent_shrinking: u64,
    pub(super) spent_avoiding: u64,
    /// How many samples in a row have begun no cause.
    pub(super) fruitless: u64,
    /// Only in format 1: the hits of each engine, by their constructs.
    #[cfg_attr(feature = "cli", serde(rename = "hits", skip_serializing))]
    old_hits: BTreeMap<String, BTreeMap<u32, u64>>,
}

impl Causes {
    /// The samples that can be of one cause with `finding` at all.
    pub(super) fn beside(&self, finding: &Finding) -> impl Iterator<Item = &Sample> {
        self.samples.iter().filter(|it| it.is_beside(&finding.mismatch))
    }

    pub(super) fn new_group(&self) -> usize {
        self.samples.iter().map(|sample| sample.group + 1).max().unwrap_or(0)
    }

    pub fn has_new(&self) -> bool {
        self.samples.iter().any(Sample::is_new)
    }

    /// Whether any expected finding has its program here; format 1 kept none.
    pub fn has_known(&self) -> bool {
        self.samples.iter().any(|sample| sample.known.is_some())
    }

    /// The hits of one expected finding; for `None`, those of all and of the baseline.
    pub fn excused_hits(&self, known: Option<usize>) -> u64 {
        let is_wanted = |it: &&Sample| !it.is_new() && (known.is_none() || it.known == known);
        self.samples.iter().filter(is_wanted).fold(0, |sum, it| sum.saturating_add(it.hits))
    }

    /// Whether the cause of `sample` is known to fail as `mismatch` does.
    pub(super) fn covers(&self, sample: &Sample, mismatch: &Mismatch) -> bool {
        let group = self.members(sample.group);
        sample.is_beside(mismatch)
            && (has_one_fault(sample.engine())
                || is_covered_by(mismatch, group.map(|it| &it.finding.mismatch)))
    }

    pub(super) fn members(&self, group: usize) -> impl Iterator<Item = &Sample> + Clone {
        self.samples.iter().filter(move |it| it.group == group)
    }

    /// A shrunk program hides a name only if its fault needs that. One of `group` must do so too.
    pub(super) fn hides_alike(&self, group: usize, traits: &Traits) -> bool {
        !traits.hide() || self.members(group).any(|it| it.traits().common(traits).hide())
    }

    /// An expected finding leads only to what it covers.
    pub(super) fn may_lead_to(&self, sample: &Sample, finding: &Finding) -> bool {
        match sample.known {
            Some(_) => self.covers(sample, &finding.mismatch),
            None => sample.is_beside(&finding.mismatch) && sample.may_lead_to(finding),
        }
    }

    /// Where failures like `mismatch` are counted. A report that `lists_all` needs an entry for
    /// each symptom, but for the hangs that come of any fault.
    pub fn account(&self, mismatch: &Mismatch, lists_all: bool) -> Accounted {
        // No counted case is excused here. A fault may need a batch in one program and not another.
        let alone = &Mismatch { company: None, ..mismatch.clone() };
        let covers = |it: &&Sample| self.covers(it, mismatch) || self.covers(it, alone);
        let mut covering = self.samples.iter().filter(covers);
        let sort = |it: &Mismatch| (it.symptom, it.flaky);
        let is_listed = |it: &Sample| {
            !lists_all
                || mismatch.symptom == Symptom::Timeout
                || sort(&it.finding.mismatch) == sort(mismatch)
        };
        match () {
            _ if covering.clone().any(Sample::is_new) => Accounted::Shown,
            _ if covering.next().is_some() => Accounted::Expected,
            _ if self.samples.iter().any(|it| it.is_new() && is_listed(it)) => Accounted::Shown,
            _ => Accounted::Nowhere,
        }
    }

    /// Takes in a sample that has been studied. `group` is its cause, if that is known.
    pub(super) fn file(&mut self, mut sample: Sample, group: Option<usize>) -> usize {
        let finding = &sample.finding;
        if let Some(twin) = self.samples.iter().position(|old| old.is_the_same_as(finding)) {
            self.samples[twin].hits += sample.hits;
            return twin;
        }
        let is_renamed = |old: &&Sample| {
            (old.known.is_none() || self.covers(old, &finding.mismatch))
                && old.finding.program == finding.program
                && old.traits() == sample.traits()
        };
        let mut group =
            group.or_else(|| self.beside(finding).find(is_renamed).map(|old| old.group));
        while let Some((at, both)) = self.unifying(&sample, group) {
            let theirs = self.samples[at].group;
            let ours = *group.get_or_insert(theirs);
            self.samples.iter_mut().filter(|it| it.group == theirs).for_each(|it| it.group = ours);
            (self.samples[at].trigger, sample.trigger) = (None, Some(both));
        }
        sample.group = group.unwrap_or_else(|| self.new_group());
        let fellow = self.samples.iter().find(|old| old.group == sample.group);
        sample.known = fellow.map_or(sample.known, |fellow| fellow.known);
        self.samples.push(sample);
        self.samples.len() - 1
    }

    /// A sample with which `sample` of `group` has a trigger in common, and that trigger.
    pub(super) fn unifying(
        &self,
        sample: &Sample,
        group: Option<usize>,
    ) -> Option<(usize, Trigger)> {
        let trigger = sample.trigger.as_ref()?;
        let is_known = |group| self.members(group).any(|it| it.known.is_some());
        let may_join = |old: &Sample| {
            group.is_none_or(|group| group == old.group || !is_known(group) && old.known.is_none())
        };
        let is_apart = |old: &Sample| match old.known {
            Some(_) => !self.hides_alike(old.group, &trigger.traits),
            None => {
                old.trigger.iter().any(|it| it.traits.hide_differently(&trigger.traits))
                    || old.rules_out(sample)
            }
        };
        let others = self.samples.iter().enumerate().filter(|(_, old)| !is_apart(old));
        let others =
            others.filter(|(_, old)| self.may_lead_to(old, &sample.finding) && may_join(old));
        let unified =
            others.filter_map(|(at, old)| Some((at, old.trigger.as_ref()?.unify(trigger)?)));
        unified.min_by_key(|(_, both)| std::cmp::Reverse(both.traits.len()))
    }

    /// The causes that fail the run, with those first that are least like any before them.
    pub fn entries(&self) -> Vec<Entry<'_>> {
        furthest_first(self.grouped(Sample::is_new))
    }

    /// Those that the baseline has too.
    pub fn inherited(&self) -> Vec<Entry<'_>> {
        self.grouped(|sample| sample.finding.mismatch.inherited)
    }

    pub fn grouped(&self, is_wanted: impl Fn(&Sample) -> bool) -> Vec<Entry<'_>> {
        let mut groups: BTreeMap<usize, Vec<&Sample>> = BTreeMap::new();
        for sample in self.samples.iter().filter(|sample| is_wanted(sample)) {
            groups.entry(sample.group).or_default().push(sample);
        }
        fold(groups.into_values().collect())
    }

    /// All that the `parts` hold, with the causes that they share as one.
    pub fn join<'c>(parts: impl Iterator<Item = &'c Causes>) -> Causes {
        let parts = parts.enumerate();
        let samples =
            parts.flat_map(|(part, causes)| causes.samples.iter().map(move |it| (part, it)));
        let mut samples: Vec<_> = samples.collect();
        samples.sort_by_key(|(_, sample)| (sample.known.is_none(), sample.case));
        let (mut whole, mut filed) = (Causes::default(), BTreeMap::new());
        for (part, sample) in samples {
            let is_twin = |old: &&mut Sample| match sample.known {
                Some(_) => old.known == sample.known,
                None => old.is_beside(&sample.finding.mismatch) && has_one_fault(old.engine()),
            };
            if let Some(twin) = whole.samples.iter_mut().find(is_twin) {
                twin.hits = twin.hits.saturating_add(sample.hits);
                continue;
            }
            // One shard's doubt is not settled by what another has learnt.
            let trigger = sample.trigger.clone().filter(|_| sample.known.is_none());
            let fellow = filed.get(&(part, sample.group));
            let group = fellow.map(|&at: &usize| whole.samples[at].group);
            let at = whole.file(Sample { trigger, ..sample.clone() }, group);
            whole.samples[at].known = sample.known;
            filed.insert((part, sample.group), at);
        }
        whole
    }

    /// Forgets all but the first failing case, as a campaign that stops there knows no other.
    pub fn keep_first(&mut self) -> Option<u64> {
        let first = self.samples.iter().filter(|it| it.is_new()).map(|it| it.case).min();
        self.samples.retain(|sample| !sample.is_new() || Some(sample.case) == first);
        self.samples.iter_mut().filter(|it| it.is_new()).for_each(|it| it.hits = it.hits.min(1));
        first
    }

    /// Takes over some samples of another run, whose causes stay apart from these.
    pub fn adopt(&mut self, other: Causes, is_wanted: impl Fn(&Sample) -> bool) {
        let (first, wanted) = (self.new_group(), other.samples.into_iter().filter(is_wanted));
        self.samples.extend(wanted.map(|it| Sample { group: first + it.group, ..it }));
    }

    /// The samples of the expected findings, with no hit counted.
    pub fn only_known(&self) -> Causes {
        let known = self.samples.iter().filter(|sample| sample.known.is_some());
        let samples = known.map(|sample| Sample { hits: 0, ..sample.clone() }).collect();
        Causes { samples, ..Causes::default() }
    }

    /// From an older `format`. The first has no groups, and counts hits by engine: each program is
    /// taken for a cause.
    pub fn migrate(&mut self, format: u32) {
        let waiting = self.waiting.iter_mut().map(|it| &mut it.finding);
        self.samples.iter_mut().map(|it| &mut it.finding).chain(waiting).for_each(Finding::migrate);
        if format > 1 {
            return;
        }
        for sample in std::mem::take(&mut self.samples) {
            self.file(Sample { hits: 1, ..sample }, None);
        }
        for (engine, shapes) in std::mem::take(&mut self.old_hits) {
            let all = shapes.into_values().fold(0, u64::saturating_add);
            let mut samples = self.samples.iter_mut().filter(|sample| sample.engine() == engine);
            if let Some(first) = samples.next() {
                first.hits = all.saturating_sub(samples.map(|sample| sample.hits).sum());
            }
        }
    }
}
