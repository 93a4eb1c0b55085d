//! Shrinks a sample, learns its trigger, and finds its cause.

use super::bench::{Bench, Stop, confirm};
use super::causes::{Causes, has_one_fault};
use super::essence::Essence;
use super::reduce::{Keep, care_for, reduce};
use super::sample::{Sample, Shrinking};
use super::traits::{Survey, Tag, Traits};
use super::trigger::Trigger;
use crate::findings::{Finding, write_passing};
use crate::judge::{Care, Request, Unanswered};
use crate::oracle::{Symptom, Verdict};
use crate::shrink::nearby::{neighbours, other_symptoms, rename, siblings, with_distinct_integers};
use crate::syntax::{Arena, Case, Program, Term};

/// What a sample counts for at least, so that hits which cannot be shrunk use the allowance up too.
const LEAST_COST: u64 = 100;
const SMALL: u32 = 20;

impl Causes {
    /// Files `sample`, which is not among the samples yet. If it `is_the_last` of its campaign,
    /// nothing need be learnt from it. One that could not be shrunk is filed all the same, and one
    /// that is paused stays pending.
    pub fn study(
        &mut self,
        sample: Sample,
        is_the_last: bool,
        bench: &mut dyn Bench,
    ) -> Result<(), Unanswered> {
        let (asked, groups) = (bench.asked(), self.new_group());
        let is_alone = self.beside(&sample.finding).next().is_none();
        let studied = match is_the_last && is_alone || has_one_fault(sample.engine()) {
            true => self.study_alone(sample.clone(), bench),
            false => self.study_among_others(sample.clone(), is_the_last, bench),
        };
        let studied = match studied {
            Err(Stop::Unanswered(why)) => Err(why),
            Err(_) => {
                self.samples.push(sample);
                return Ok(());
            }
            Ok(()) => Ok(()),
        };
        // The longer that only variants come out, the less is spent on looking.
        self.fruitless = if self.new_group() > groups { 0 } else { self.fruitless + 1 };
        let surcharge = (1 + self.fruitless / 5).min(4);
        self.spent_shrinking += LEAST_COST.max(bench.asked() - asked) * surcharge;
        studied.inspect_err(|why| {
            let is_late = matches!(why, Unanswered::OutOfTime);
            let shrinking = if is_late { Shrinking::OutOfTime } else { sample.shrinking };
            let sample = Sample { shrinking, ..sample };
            let like = self.group_of_the_like(&sample);
            let group = sample.known.map_or(like, |_| Some(sample.group));
            let is_a_hang = sample.finding.mismatch.symptom == Symptom::Timeout;
            match self.samples.iter_mut().find(|it| is_a_hang && Some(it.group) == like) {
                // It may have had only a short wait.
                Some(other) => other.hits += sample.hits,
                None => drop(self.file(sample, group)),
            }
        })
    }

    fn study_alone(&mut self, mut sample: Sample, bench: &mut dyn Bench) -> Result<(), Stop> {
        let original = sample.finding.clone();
        sample.shrinking = reduce(&mut sample.finding, Keep::Failure, &[], bench)?;
        let Some(confirmed) = confirm(sample.finding, &original, bench)? else { return Ok(()) };
        sample.finding = confirmed;
        if sample.has_a_trigger() && sample.finding.mismatch.source.is_some() {
            // Only for its `passes`, which it can do without.
            if let Err(Stop::Paused) = learn_trigger(&mut sample.finding, bench) {
                return Err(Stop::Paused);
            }
        }
        self.file(sample, None);
        Ok(())
    }

    fn study_among_others(
        &mut self,
        mut sample: Sample,
        is_the_last: bool,
        bench: &mut dyn Bench,
    ) -> Result<(), Stop> {
        let original = sample.finding.clone();
        let triggers: Vec<&Traits> = self.triggers(&original).map(|it| &it.traits).collect();
        sample.shrinking = reduce(&mut sample.finding, Keep::Signature, &triggers, bench)?;
        // One that was excused already is judged anew only if it could be shrunk.
        match (sample.known.take(), sample.shrinking) {
            (known @ Some(_), Shrinking::Pending) => self.samples.push(Sample { known, ..sample }),
            (known @ Some(_), shrinking)
                if shrinking != Shrinking::Done || self.is_still_like(&sample, bench) =>
            {
                let listed = self.samples.iter_mut().find(|it| it.known == known);
                listed.into_iter().for_each(|it| it.hits += sample.hits);
            }
            _ => self.file_with_its_core(sample, &original, is_the_last, bench)?,
        }
        Ok(())
    }

    /// Whether an excused `sample`, now shrunk, has kept much of what its group's fault needs.
    fn is_still_like(&self, Sample { finding, group, .. }: &Sample, bench: &dyn Bench) -> bool {
        const MUCH: f64 = 0.4;
        let traits = bench.traits_of(finding);
        let mut triggers = self.members(*group).filter_map(|it| it.trigger.as_ref());
        self.members(*group).take(1).any(|it| self.covers(it, &finding.mismatch))
            && self.hides_alike(*group, &traits)
            && triggers.any(|it| it.needs_met_by(&traits) >= MUCH)
    }

    fn file_with_its_core(
        &mut self,
        sample: Sample,
        original: &Finding,
        is_the_last: bool,
        bench: &mut dyn Bench,
    ) -> Result<(), Stop> {
        if self.samples.iter().any(|old| old.is_the_same_as(&sample.finding)) {
            self.file(sample, None);
            return Ok(());
        }
        // What is left when any failure will do, and known triggers may come back.
        let mut core = Sample { hits: 0, ..sample.clone() };
        if sample.shrinking == Shrinking::Done {
            core.shrinking = reduce(&mut core.finding, Keep::Parts, &[], bench)?;
        }
        let simplicity = |it: &Sample| (it.finding.size(), it.traits().hide());
        let has_core = core.shrinking == Shrinking::Done && simplicity(&core) < simplicity(&sample);
        if !has_core {
            return self.file_reduced(sample, original, None, is_the_last, bench).map(drop);
        }
        let Some(at) =
            self.file_reduced(core.clone(), &sample.finding, None, is_the_last, bench)?
        else {
            return Ok(());
        };
        let is_one_fault = core.finding.size() > 1 && self.accounts_for(at, &sample.finding, bench);
        let group = is_one_fault.then_some(self.samples[at].group);
        // It may have two faults, so an excuse learns from it only once shrinking its like is dear.
        let is_dear = original.mismatch.symptom.is_costly() || self.spent_shrinking > 20_000;
        let may_teach = is_dear && self.hides_alike(self.samples[at].group, &sample.traits());
        match if self.samples[at].is_new() { is_the_last } else { is_one_fault && !may_teach } {
            true => self.samples[at].hits += sample.hits,
            false => drop(self.file_reduced(sample, original, group, is_the_last, bench)?),
        }
        Ok(())
    }

    /// Whether the cause of sample number `core` is that of `finding`, from which it was pared.
    fn accounts_for(&self, core: usize, finding: &Finding, bench: &dyn Bench) -> bool {
        let (traits, core) = (bench.traits_of(finding), &self.samples[core]);
        let mut triggers = self.members(core.group).filter_map(|it| it.trigger.as_ref());
        let fires = |it: &Trigger| it.may_fire_in(&traits) && !it.traits.hide_differently(&traits);
        self.may_lead_to(core, finding)
            && match core.known {
                Some(_) => !core.traits().hide() || self.hides_alike(core.group, &traits),
                None => triggers.any(fires),
            }
    }

    /// Only a hang, or a sample that begins a cause, is worth a fresh process. If it does not fail there,
    /// `fallback` takes its place.
    fn file_reduced(
        &mut self,
        mut sample: Sample,
        fallback: &Finding,
        group: Option<usize>,
        is_the_last: bool,
        bench: &mut dyn Bench,
    ) -> Result<Option<usize>, Stop> {
        if self.samples.iter().any(|old| old.is_the_same_as(&sample.finding)) {
            return Ok(Some(self.file(sample, group)));
        }
        if sample.has_a_trigger() {
            sample.trigger = unless_cut_short(learn_trigger(&mut sample.finding, bench))?;
        }
        // One that is small says enough by itself, and may well be another fault.
        let is_small = sample.shrinking == Shrinking::OutOfTime && sample.finding.size() <= SMALL;
        let is_cut_short = sample.trigger.is_none() && !is_small;
        let group = group.or_else(|| self.known_to_fire_in(&sample));
        let is_excused = sample.finding.mismatch.inherited
            || group.is_some_and(|group| self.members(group).any(|it| it.known.is_some()));
        if sample.trigger.is_some() && !is_the_last && !is_excused {
            sample.essence = unless_cut_short(Essence::of(&sample.finding, bench))?.flatten();
        }
        // Paring may have slipped to another fault.
        let group = group.filter(|&group| !self.members(group).all(|it| it.rules_out(&sample)));
        let group = group.or_else(|| self.group_of_the_like(&sample).filter(|_| is_cut_short));
        // A hang has had only a short wait so far, so it may be a slow right answer.
        let is_a_hang = sample.finding.mismatch.symptom == Symptom::Timeout;
        if is_a_hang || group.is_none() && self.unifying(&sample, None).is_none() {
            let reduced = sample.finding.program.clone();
            let Some(confirmed) = confirm(sample.finding, fallback, bench)? else {
                return Ok(None);
            };
            sample.finding = confirmed;
            let is_sound = sample.finding.program == reduced && !sample.finding.mismatch.flaky;
            sample.trigger = sample.trigger.filter(|_| is_sound);
            sample.essence = sample.essence.filter(|_| is_sound);
        }
        Ok(Some(self.file(sample, group)))
    }

    /// The group of an expected finding of which `sample` has all that it needs.
    fn known_to_fire_in(&self, sample: &Sample) -> Option<usize> {
        let traits = &sample.trigger.as_ref()?.traits;
        // A listed one with no `passes` may never have been shrunk, and would then come to this.
        let is_raw = |it: &Finding| it.passes.is_empty() && it.size() > 2 * sample.finding.size();
        let fires = |it: &&Sample| {
            let listed = self.members(it.group).next().unwrap_or(it);
            it.trigger.iter().any(|it| it.is_likely_in(traits))
                || is_raw(&listed.finding) && traits.share_in(&listed.traits()) >= 0.5
        };
        let known = self.samples.iter().filter(|it| it.known.is_some()).filter(fires);
        let known = known.filter(|it| self.may_lead_to(it, &sample.finding));
        known.map(|it| it.group).find(|&group| self.hides_alike(group, traits))
    }

    /// That of a new cause which fails in the same way.
    fn group_of_the_like(&self, Sample { finding, .. }: &Sample) -> Option<usize> {
        let signature = finding.mismatch.signature();
        let mut others = self.beside(finding).filter(|old| old.known.is_none());
        others.find(|old| old.finding.mismatch.signature() == signature).map(|old| old.group)
    }
}

/// A sample can be filed without what was to be `learnt`, unless its study is to go on later.
fn unless_cut_short<T>(learnt: Result<T, Stop>) -> Result<Option<T>, Stop> {
    match learnt {
        Err(stop @ (Stop::Paused | Stop::Unanswered(Unanswered::Trouble(_)))) => Err(stop),
        learnt => Ok(learnt.ok()),
    }
}

/// The traits of a shrunk finding, with those of its neighbours that pass. The nearest of these
/// go into its `passes`, and its other forms into `also`.
pub(super) fn learn_trigger(finding: &mut Finding, bench: &mut dyn Bench) -> Result<Trigger, Stop> {
    const MAX_PROBES: usize = 60;
    const PASSES_KEPT: usize = 12;
    /// No deadline cuts these probes short, and each hang costs two whole time-outs.
    const MAX_HANGS: usize = 2;
    let (arena, engine) = (&Arena::new(), &finding.mismatch.engine);
    let term = finding.program.term(arena);
    let mut trigger = Trigger::new(bench.traits(engine, term));
    let apart = Program::new(rename(term, &Vec::from_iter(0..term.size()), arena));
    let near = [neighbours(&finding.program), vec![apart], siblings(&finding.program)];
    let near = near.iter().flatten().filter_map(|near| {
        let term = near.term(arena);
        let survey = Survey::as_printed(term, &|term| bench.source(engine, term));
        survey.has_value.then(|| (term, survey.traits()))
    });
    let mut near: Vec<_> = near.collect();
    near.sort_by_cached_key(|(_, traits)| std::cmp::Reverse(trigger.traits.common(traits).len()));
    // A hidden function must be applied, or it would seem to pass.
    let care = Some(care_for(&finding.mismatch)).filter(|&it| it == Care::Impatient);
    let (care, mut probes, mut hangs) = (care.unwrap_or(Care::Hasty), 0, 0);
    // Each is followed by its twin with distinct integers, which is asked if it passes.
    let twins = near.iter().flat_map(|&(term, _)| [term, with_distinct_integers(term, arena)]);
    let twins: Vec<_> = twins.map(Program::new).collect();
    for (at, (_, traits)) in near.iter().enumerate() {
        if probes == MAX_PROBES || hangs >= MAX_HANGS || !trigger.learns_from(traits) {
            continue;
        }
        probes += 1;
        let telling = (at..near.len()).filter(|&at| trigger.learns_from(&near[at].1));
        let coming = telling.flat_map(|at| &twins[2 * at..][..2]).take(2 + bench.lookahead(engine));
        let coming: Vec<_> = coming.cloned().collect();
        let mut ask = |at: usize| {
            let request =
                Request::new(Case { term: coming[at].term(arena), fuel: finding.fuel }, care);
            let verdict = bench.glance(engine, request, &coming[at + 1..]);
            let hung =
                matches!(&verdict, Ok(Verdict::Mismatch(it)) if it.symptom == Symptom::Timeout);
            hangs += usize::from(hung && care == Care::Hasty);
            verdict
        };
        if ask(0)? == Verdict::Agree && !matches!(ask(1)?, Verdict::Mismatch(_)) {
            trigger.learn(traits);
            if finding.passes.len() < PASSES_KEPT && finding.mismatch.source.is_some() {
                finding.passes.push(write_passing(&coming[0]));
            }
        }
    }
    let is_an_answer = matches!(finding.mismatch.symptom, Symptom::WrongAnswer | Symptom::Error);
    if is_an_answer && hangs == 0 && finding.mismatch.source.is_some() {
        finding.also = other_forms(finding, &trigger.traits, bench)?;
    }
    Ok(trigger)
}

/// Failing programs that are near `finding`: one with its other symptom; and, if it reads a
/// variable whose name was bound again, those that do that by another sort of binder.
fn other_forms(of: &Finding, traits: &Traits, bench: &mut dyn Bench) -> Result<Vec<String>, Stop> {
    let (arena, Finding { program, mismatch, fuel, also, .. }) = (&Arena::new(), of);
    let is_rebound = |it: &Term<'_>| {
        traits.has_any(Tag::ReadAfterRebinding)
            && traits.hide_differently(&Survey::of(*it, None).traits())
    };
    let rebound = siblings(program).into_iter().map(|it| it.term(arena)).filter(is_rebound);
    let rebound: Vec<_> = rebound.collect();
    let (mut same, mut other) = (Vec::new(), also.clone());
    let forms = rebound.iter().copied().chain(other_symptoms(program.term(arena), arena));
    let forms: Vec<_> = forms.map(Program::new).collect();
    for (at, form) in forms.iter().enumerate() {
        let request = Request::new(Case { term: form.term(arena), fuel: fuel + 1 }, Care::Hasty);
        let verdict = bench.glance(&mismatch.engine, request, &forms[at + 1..])?;
        let Some(it) = verdict.mismatch() else { continue };
        let note = write_passing(form);
        if at < rebound.len() && it.signature() == mismatch.signature() {
            same.push(note);
        } else if at >= rebound.len() && mismatch.is_the_other_symptom(&it) {
            other = vec![note];
            break;
        } else if it.symptom == Symptom::Timeout {
            break;
        }
    }
    Ok([other, same].concat())
}
