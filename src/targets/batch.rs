//! Many cases in one program, for a target that starts a process for each program.
//!
//! After each case comes a program that prints one integer, the *mark*, so that whatever a case
//! prints can be told from what the next does.

use super::Target;
use super::client::{Attempt, Client};
use super::judge::{Question, mismatch_of};
use super::reply::{self, Said};
use super::session::Transcript;
use crate::dialects::Layout;
use crate::engines::{Answer, DEFAULT_FUEL, Outcome, verified};
use crate::oracle::foreign::Ruling;
use crate::oracle::{Care, Company, Mismatch, Skip, Unanswered, Verdict};
use crate::syntax::{Arena, Case, Name, Program, Term};
use std::collections::{HashMap, VecDeque};

/// A case that reaches a value.
#[derive(Clone)]
pub struct Item {
    pub program: Program,
    pub fuel: u64,
    /// As it is sent alone.
    pub source: String,
}

/// The cases that were announced, and what is known of them.
#[derive(Default)]
pub struct Queue {
    announced: Vec<Item>,
    batches: VecDeque<Vec<Item>>,
    /// By source.
    answers: HashMap<String, Attempt>,
}

impl Queue {
    pub fn announce(&mut self, item: Item) {
        if self.announced.is_empty() {
            *self = Queue::default();
        }
        self.announced.push(item);
    }
}

impl Target {
    pub fn batch_size(&self) -> usize {
        self.batch
    }
}

impl Client {
    /// What came of an announced case, once as many batches have run as that takes.
    pub(super) fn answer_from_a_batch(
        &mut self,
        source: &str,
    ) -> Result<Option<Attempt>, Unanswered> {
        let Queue { announced, batches, .. } = &mut self.queue;
        let size = announced.len().div_ceil(announced.len().div_ceil(self.target.batch).max(1));
        batches.extend(std::mem::take(announced).chunks(size.max(1)).map(<[Item]>::to_vec));
        while let Some(at) =
            self.queue.batches.iter().position(|it| it.iter().any(|it| it.source == source))
        {
            let batch = self.queue.batches.remove(at).unwrap_or_default();
            self.settle(batch)?;
        }
        Ok(self.queue.answers.remove(source))
    }

    /// Runs `batch`, and each case that fails in it alone. What it did not reach is queued again.
    fn settle(&mut self, batch: Vec<Item>) -> Result<(), Unanswered> {
        let rulings = self.run_batch(&batch, false)?;
        let (mut rest, mut puzzle) = (Vec::new(), None);
        let mut passed = Vec::new();
        for (at, item) in batch.into_iter().enumerate() {
            match rulings.get(at) {
                None => rest.push(item),
                Some(ruling) if is_sound(ruling) => passed.push((item, ruling.clone())),
                Some(_) if self.fails_alone(&item)? => {}
                Some(ruling) => {
                    puzzle.get_or_insert_with(|| (item.clone(), ruling.clone()));
                    passed.push((item, Ruling::Settled(Verdict::Inconclusive)));
                }
            }
        }
        let others: Vec<_> = passed.iter().map(|(item, _)| item.clone()).collect();
        for (item, ruling) in passed {
            self.queue.answers.entry(item.source).or_insert(Attempt { ruling, stop: None });
        }
        if let Some(first) = puzzle {
            // With a fault of batches in sight, the rest is quicker run alone.
            let Some(culprit) = self.explain([others, rest.clone()].concat(), first)? else {
                return Ok(());
            };
            rest.retain(|item| item.source != culprit);
        }
        self.queue.batches.extend((!rest.is_empty()).then_some(rest));
        Ok(())
    }

    /// Finds out why `first` failed in `batch` but not alone. Gives the source of a case that fails
    /// alone if that is why: its error may come before any output.
    fn explain(
        &mut self,
        batch: Vec<Item>,
        first: (Item, Ruling),
    ) -> Result<Option<String>, Unanswered> {
        let least = self.least_failing(batch)?;
        for item in least.iter().filter(|_| least.len() <= FEW) {
            if !self.queue.answers.contains_key(&item.source) && self.fails_alone(item)? {
                return Ok(Some(item.source.clone()));
            }
        }
        let rulings = self.run_batch(&least, true)?;
        let failure =
            rulings.iter().enumerate().find_map(|(at, it)| Some((at, mismatch_of(it)?.clone())));
        let (source, mismatch) = match (failure, mismatch_of(&first.1)) {
            (Some((at, _)), _) if self.fails_alone(&least[at])? => {
                return Ok(Some(least[at].source.clone()));
            }
            (Some((at, mismatch)), _) => (least[at].source.clone(), mismatch),
            (None, Some(once)) if !once.symptom.is_costly() && least.is_empty() => {
                (first.0.source, Mismatch { flaky: true, ..once.clone() })
            }
            _ => return Ok(None),
        };
        self.queue.answers.insert(source, Attempt { ruling: mismatch.into(), stop: None });
        Ok(None)
    }

    /// As few of `batch` as a bounded search finds to fail together; none if all of it passes.
    fn least_failing(&mut self, mut batch: Vec<Item>) -> Result<Vec<Item>, Unanswered> {
        const MAX_RUNS: usize = 60;
        let mut runs = 0;
        let mut fails = |items: &[Item]| {
            runs += 1;
            Ok(runs <= MAX_RUNS
                && !items.is_empty()
                && !self.run_batch(items, false)?.iter().all(is_sound))
        };
        if !fails(&batch)? {
            return Ok(Vec::new());
        }
        let mut size = batch.len();
        while size > 1 {
            size = size.min(batch.len()).div_ceil(2);
            for start in (0..batch.len()).step_by(size).rev() {
                let fewer = [&batch[..start], &batch[batch.len().min(start + size)..]].concat();
                if fails(&fewer)? {
                    batch = fewer;
                }
            }
        }
        Ok(batch)
    }

    /// Keeps what came of it, too.
    fn fails_alone(&mut self, Item { program, fuel, source }: &Item) -> Result<bool, Unanswered> {
        let arena = &Arena::new();
        let case = Case { term: program.term(arena), fuel: *fuel };
        let expected = &Answer::of(verified::REFERENCE, case.term, case.fuel, arena).outcome;
        let attempt = self.ask_once(&Question { case, source, expected }, Care::Hasty, arena)?;
        let fails = !is_sound(&attempt.ruling);
        self.queue.answers.insert(source.clone(), attempt);
        Ok(fails)
    }

    /// The ruling on `case` in its `company`, which must be fair to ask too.
    pub(super) fn ask_in_company(
        &mut self,
        case: Case<'_>,
        Company { before, after }: &Company,
    ) -> Result<Ruling, Unanswered> {
        let arena = &Arena::new();
        let item = |term| {
            let case = Case { term, fuel: case.fuel.max(DEFAULT_FUEL) };
            let expected = Answer::of(verified::REFERENCE, term, case.fuel, arena).outcome;
            let is_fair = matches!(expected, Outcome::Value(_))
                && self.target.limits.objection(case, &expected, arena).is_none();
            is_fair.then(|| Item {
                program: Program::new(term),
                fuel: case.fuel,
                source: String::new(),
            })
        };
        let decoded = |bytes: &Vec<u8>| Program::decode(bytes, arena);
        let own = Some(Program::new(case.term).term(arena));
        let terms = before.iter().map(decoded).chain([own]).chain(after.iter().map(decoded));
        let batch: Option<Vec<_>> = terms.map(|term| item(term?)).collect();
        let Some(batch) = batch.filter(|_| self.target.batch > 1) else {
            return Ok(Ruling::Settled(Verdict::Skipped(Skip::Dialect)));
        };
        let mut rulings = self.run_batch(&batch, true)?.into_iter();
        Ok(rulings.nth(before.len()).unwrap_or(Ruling::Settled(Verdict::Inconclusive)))
    }

    /// The rulings up to that on the first case that did not finish. Unless it `is_patient`, a batch
    /// gets little more time than one case, as a false time-out costs only further runs.
    fn run_batch(&mut self, batch: &[Item], is_patient: bool) -> Result<Vec<Ruling>, Unanswered> {
        let (arena, timeout) = (&Arena::new(), self.target.launch.timeout);
        let terms: Vec<_> = batch.iter().map(|item| item.program.term(arena)).collect();
        let right = |(&term, item): (_, &Item)| {
            Answer::of(verified::REFERENCE, term, item.fuel, arena).outcome
        };
        let expected: Vec<_> = terms.iter().zip(batch).map(right).collect();
        let mut marks = (0..128).rev().map(|n| arena.int(n));
        let mark = marks.find(|&mark| !expected.contains(&Outcome::Value(mark)));
        let source =
            mark.and_then(|mark| self.target.writer().join(&terms, mark, Layout::Enclosed));
        let (Some(mark), Some(source), false) = (mark, source, batch.is_empty()) else {
            return Ok(vec![Ruling::Settled(Verdict::Skipped(Skip::Dialect)); batch.len()]);
        };
        let time = timeout + timeout * batch.len() as u32 / if is_patient { 1 } else { 100 };
        let Transcript { output, errors, stop, .. } = self.exchange(&source, time)?;
        let mut outputs = self.split(&output, mark, arena);
        // Whatever ended the process after the last mark is held against the last case.
        outputs.truncate(batch.len() + usize::from(stop.is_none()));
        let unfinished = outputs.len() - 1;
        let rulings = outputs.into_iter().enumerate().take(batch.len()).map(|(at, output)| {
            let (errors, stop) =
                if at == unfinished { (errors.clone(), stop) } else { Default::default() };
            let transcript = Transcript { output, passed_over: String::new(), errors, stop };
            let case = Case { term: terms[at], fuel: batch[at].fuel };
            let question = Question { case, source: &source, expected: &expected[at] };
            let mut ruling = self.target.judge(&question, &transcript, 0, time, arena);
            if let Ruling::Settled(Verdict::Mismatch(mismatch)) = &mut ruling {
                let bytes =
                    |items: &[Item]| items.iter().map(|it| it.program.bytes().into()).collect();
                mismatch.company =
                    Some(Company { before: bytes(&batch[..at]), after: bytes(&batch[at + 1..]) });
            }
            ruling
        });
        Ok(rulings.collect())
    }

    /// What came before each mark, and then the rest.
    fn split<'a>(&self, output: &str, mark: Term<'a>, arena: &'a Arena) -> Vec<String> {
        let (family, prompt) = (self.target.dialect.family, self.target.launch.prompt.as_deref());
        let mut outputs = vec![String::new()];
        for line in output.split_inclusive('\n') {
            match (reply::printed(line, family, prompt, arena), outputs.last_mut()) {
                (Said::Printed(got) | Said::Value(got), _) if got == mark => {
                    outputs.push(String::new())
                }
                (_, last) => last.into_iter().for_each(|last| *last += line),
            }
        }
        outputs
    }

    /// A target that cannot take programs in a row is not at fault: its file is.
    pub(super) fn try_a_batch(&mut self) -> Result<(), Unanswered> {
        let arena = &Arena::new();
        let item = |n| {
            let term = arena.app(arena.lam(Name::X, arena.int(n)), arena.int(0));
            Item {
                program: Program::new(term),
                fuel: 1,
                source: self.target.source(term).unwrap_or_default(),
            }
        };
        let batch = [item(2), item(3)];
        let rulings = self.run_batch(&batch, true)?;
        let works = rulings.len() == batch.len() && rulings.iter().all(is_sound);
        if works || self.fails_alone(&batch[0])? {
            return Ok(());
        }
        let failure = rulings.iter().find_map(mismatch_of);
        let what = failure.map_or(String::new(), |it| {
            format!("\n{}\n{}: {}", it.source.as_deref().unwrap_or_default(), it.symptom, it.got)
        });
        Err(Unanswered(format!(
            "the target cannot run two programs as one: take `batch` out of its file{what}"
        )))
    }
}

/// So few cases are each worth a run alone.
const FEW: usize = 4;

fn is_sound(ruling: &Ruling) -> bool {
    matches!(ruling, Ruling::Settled(Verdict::Agree) | Ruling::PartlySeen | Ruling::Unseen)
}
