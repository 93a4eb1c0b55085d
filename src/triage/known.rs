//! Causes that are known from the start: expected findings, and those of an earlier run.

use super::bench::Bench;
use super::causes::{Causes, signature};
use super::sample::{Sample, Shrinking};
use super::traits::Survey;
use super::trigger::Trigger;
use crate::engines::{Answer, Outcome, verified};
use crate::findings::stored::Stored;
use crate::findings::{Finding, write_passing};
use crate::judge::TARGET;
use crate::oracle::Mismatch;
use crate::oracle::complaint::follows_a_wrong_value;
use crate::shrink::nearby::{neighbours, relying_on};
use crate::syntax::{Arena, Program};

/// An expected finding that fails as its file says.
pub struct StillFailing {
    /// Among all that are listed.
    pub number: usize,
    pub name: String,
    /// As it fails now.
    pub finding: Finding,
    pub stored: Stored,
}

/// Whoever puts stored terms to the subject.
pub trait Replayer {
    type Error;

    fn failures(&mut self, stored: &Stored, origin: &str) -> Result<Vec<Finding>, Self::Error>;

    /// One that writes programs as `stored` was written.
    fn with_a_bench_for(&mut self, stored: &Stored, body: impl FnOnce(&dyn Bench));
}

impl Causes {
    /// What passed beside an expected finding must still pass: that tells its fault from a like one.
    pub fn expecting<R: Replayer>(
        listed: &[StillFailing],
        replayer: &mut R,
    ) -> Result<Causes, R::Error> {
        let mut causes = Causes::default();
        for StillFailing { number, finding, stored, .. } in listed {
            let passes = stored.seen.passes.iter().map(write_passing).collect();
            let both =
                (Finding { passes, ..finding.clone() }, other_forms(finding, stored, replayer)?);
            replayer.with_a_bench_for(stored, |it| {
                causes.expect(*number, both, &stored.seen.passes, it)
            });
        }
        for StillFailing { number, name, stored, .. } in listed {
            let origin = format!("beside {name}, where it passed");
            for program in &stored.seen.passes {
                for finding in beside(stored, program, &origin, replayer)? {
                    replayer.with_a_bench_for(stored, |it| causes.regress(*number, finding, it));
                }
            }
        }
        Ok(causes)
    }

    /// Takes in a shrunk `finding` of another process, which fails now too. It excuses nothing.
    pub fn recall(&mut self, finding: Finding, passes: &[Program], bench: &dyn Bench) {
        let trigger = Some(stored_trigger(&finding, passes, bench));
        let sample = self.sample(0, finding);
        self.file(Sample { shrinking: Shrinking::Done, trigger, ..sample }, None);
    }

    /// Lists `finding`, which fails now, as the expected finding number `known`; and the
    /// forms that it `also` has.
    fn expect(
        &mut self,
        known: usize,
        (finding, also): (Finding, Vec<Finding>),
        passes: &[Program],
        bench: &dyn Bench,
    ) {
        let trigger = stored_trigger(&finding, passes, bench);
        self.signatures.insert(signature(&finding));
        let sample = Sample::new(0, finding, self.new_group());
        let trigger = sample.finding.mismatch.company.is_none().then_some(trigger);
        let (shrinking, known) = (Shrinking::Done, Some(known));
        let (group, first) = (sample.group, sample.finding.mismatch.clone());
        let is_a_form =
            |it: &Mismatch| it.signature() == first.signature() || first.is_the_other_symptom(it);
        self.samples.push(Sample { shrinking, trigger, known, ..sample });
        let also = also.into_iter().filter(|it| is_a_form(&it.mismatch));
        self.samples.extend(also.map(|it| Sample {
            shrinking,
            known,
            ..Sample::new(0, it, group)
        }));
    }

    /// Takes `finding`, which passed when the expected finding number `beside` was saved, for a new
    /// cause, unless another expected finding accounts for it.
    fn regress(&mut self, beside: usize, finding: Finding, bench: &dyn Bench) {
        let traits = bench.traits_of(&finding);
        let accounts =
            |it: &Sample| self.covers(it, &finding.mismatch) && it.has_its_trigger_in(&traits);
        let mut others = self.samples.iter().filter(|it| it.known != Some(beside));
        if !others.any(|it| it.is_new() || accounts(it)) {
            let sample = Sample::new(0, finding, self.new_group());
            self.samples.push(Sample { shrinking: Shrinking::Done, ..sample });
        }
    }
}

fn stored_trigger(finding: &Finding, passes: &[Program], bench: &dyn Bench) -> Trigger {
    let mut trigger = Trigger::new(bench.traits_of(finding));
    // If its file names none, it was shrunk, so these passed then. To try them now would be
    // to take another fault for this one.
    let presumed = if passes.is_empty() { neighbours(&finding.program) } else { Vec::new() };
    for near in presumed.iter().chain(passes) {
        if near.with_term(|term| Survey::of(term, None).has_value) {
            trigger.learn(&near.with_term(|it| bench.traits(&finding.mismatch.engine, it)));
        }
    }
    trigger
}

/// The failures in its `also` notes, and an error that its wrong value is bound to cause.
fn other_forms<R: Replayer>(
    now: &Finding,
    stored: &Stored,
    replayer: &mut R,
) -> Result<Vec<Finding>, R::Error> {
    let (arena, mut forms) = (&Arena::new(), Vec::new());
    for also in &stored.seen.also {
        forms.extend(beside(stored, also, &now.origin, replayer)?);
    }
    let term = now.program.term(arena);
    let right = Answer::of(verified::REFERENCE, term, now.fuel, arena).outcome;
    let wrong = now.mismatch.value.as_ref().filter(|_| now.mismatch.engine == TARGET);
    let (Outcome::Value(right), Some(wrong)) = (right, wrong) else {
        return Ok(forms);
    };
    for relying in relying_on(term, (right, wrong.0.term(arena)), arena) {
        let found = beside(stored, &Program::new(relying), &now.origin, replayer)?;
        forms.extend(found.into_iter().filter(|it| follows_a_wrong_value(&it.mismatch.got)));
    }
    Ok(forms)
}

/// The new mismatches of `program`, which is put as `stored` was. It may make one more call.
fn beside<R: Replayer>(
    stored: &Stored,
    program: &Program,
    origin: &str,
    replayer: &mut R,
) -> Result<Vec<Finding>, R::Error> {
    let mut near = Stored::new(program.clone(), stored.fuel.map(|it| it.saturating_add(1)));
    (near.engine, near.style) = (stored.engine.clone(), stored.style.clone());
    let findings = replayer.failures(&near, origin)?.into_iter();
    Ok(findings.filter(|it| !it.mismatch.inherited).collect())
}
