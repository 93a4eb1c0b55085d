//! What a failure needs of its text: which spellings, and whether two binders must share a name.
//!
//! An optimizer often passes a near miss by luck, as any edit may switch a pass off. A respelling or
//! a renaming leaves the term as it is, so what it cures is much the same for each program of a fault.

use super::bench::{Bench, Stop};
use super::spellings::{spelled_nodes, writings};
use super::traits::words_and_signs;
use crate::findings::Finding;
use crate::judge::{Care, Request};
use crate::oracle::Symptom;
use crate::shrink::construct;
use crate::shrink::nearby::rename_uniquely;
use crate::syntax::{Arena, Case, Program, Term};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Essence {
    /// The rarest comes first.
    pub forms: Vec<Form>,
    /// The constructs whose binder cures the failure if it is renamed, parents first.
    pub clashes: Vec<u32>,
}

/// A node that does not fail in its plainest spelling.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Form {
    pub construct: u32,
    /// The spellings in which it does, in rising order.
    failing: Vec<u8>,
    /// The keywords and signs that its own spelling brings in.
    pub words: Vec<String>,
}

const SPELLINGS: usize = 256;

impl Form {
    /// So few spellings fail that two faults are unlikely to need the same ones.
    pub fn is_rare(&self) -> bool {
        self.failing.len() <= SPELLINGS / 10
    }

    /// So many fail that it says little more than that the plainest does not.
    pub fn is_common(&self) -> bool {
        self.failing.len() > SPELLINGS * 3 / 8
    }

    pub fn fails_as(&self, node: Term<'_>) -> bool {
        construct(node) == self.construct && self.failing.binary_search(&node.spelling()).is_ok()
    }

    /// How many spellings fail in both. Those of two constructs mean different things, and a few may
    /// fail for a second fault, so there the two must also be written alike.
    fn shared_with(&self, other: &Form) -> usize {
        let is_wordless = self.words.is_empty() && other.words.is_empty();
        let is_comparable = self.shares_a_word_with(other)
            || self.construct == other.construct
                && (is_wordless || !self.is_rare() && !other.is_rare());
        let shared = self.failing.iter().filter(|it| other.failing.binary_search(it).is_ok());
        if is_comparable { shared.count() } else { 0 }
    }

    /// How far the same spellings fail in both, from 0 for chance to 1 (Cohen's kappa).
    pub fn agreement(&self, other: &Form) -> f64 {
        let [ours, theirs, both] =
            [self.failing.len(), other.failing.len(), self.shared_with(other)]
                .map(|count| count as f64 / SPELLINGS as f64);
        2.0 * (both - ours * theirs) / (ours + theirs - 2.0 * ours * theirs)
    }

    /// Whether the two could be one form in other surroundings. A program with state is written
    /// by other rules, so there only the words can tell.
    pub fn is_akin_to(&self, other: &Form) -> bool {
        self.construct == other.construct
            && !self.is_rare()
            && !other.is_rare()
            && (self.overlaps(other) || self.shares_a_word_with(other))
    }

    fn shares_a_word_with(&self, other: &Form) -> bool {
        self.words.iter().any(|word| other.words.contains(word))
    }

    fn overlaps(&self, other: &Form) -> bool {
        2 * self.shared_with(other) >= self.failing.len().min(other.failing.len())
    }
}

impl Essence {
    /// Tries each other spelling of each node that has one, and a new name for each binder. `None`
    /// if that would be too dear.
    pub fn of(finding: &Finding, bench: &mut dyn Bench) -> Result<Option<Essence>, Stop> {
        let (arena, Finding { program, mismatch, .. }) = (&Arena::new(), finding);
        let (term, Some(spelled)) = (program.term(arena), spelled_nodes(finding)) else {
            return Ok(None);
        };
        let spelled =
            spelled.into_iter().map(|at| (at, writings(term, at, &mismatch.engine, bench)));
        let spelled: Vec<_> = spelled.collect();
        let binders = (0..term.size()).filter(|&at| {
            let node = term.site(at).term;
            node.children().any(|(_, bound)| bound > 0)
        });
        let binders: Vec<_> = binders.collect();
        let renamed = binders.iter().map(|&at| Program::new(rename_uniquely(term, at, arena)));
        let respelled = spelled.iter().flat_map(|(_, all)| all.iter().map(|it| it.program.clone()));
        let programs: Vec<_> = renamed.chain(respelled).collect();
        let Some(failures) = failures(&programs, finding, bench)? else { return Ok(None) };
        let mut failures = failures.into_iter();
        let cured = binders.into_iter().zip(&mut failures).filter(|(_, failure)| failure.is_none());
        let clashes = cured.map(|(at, _)| construct(term.site(at).term)).collect();
        let signature = Some(mismatch.signature());
        let forms = spelled.iter().filter_map(|(at, writings)| {
            let alike = writings.iter().zip(&mut failures).filter(|(_, it)| *it == signature);
            let mut failing: Vec<u8> = alike.flat_map(|(it, _)| it.spellings.clone()).collect();
            failing.sort_unstable();
            let node = term.site(*at).term;
            let own = writings.iter().find(|it| it.spellings.contains(&node.spelling()))?;
            let words = words_gained(&writings.first()?.text, &own.text);
            (*failing.first()? != 0).then(|| Form { construct: construct(node), failing, words })
        });
        let mut forms: Vec<_> = forms.collect();
        forms.sort_by_key(|form| form.failing.len());
        Ok(Some(Essence { forms, clashes }))
    }

    pub fn needs_a_clash(&self) -> bool {
        !self.clashes.is_empty()
    }

    /// Whether one of the two needs something that has no part in the other's failure.
    pub fn rules_out(&self, other: &Essence) -> bool {
        let lacks_its_form = |ours: &Essence, theirs: &Essence| {
            let rarest = ours.forms.first().filter(|it| !it.is_common());
            rarest.is_some_and(|ours| !theirs.forms.iter().any(|it| it.overlaps(ours)))
        };
        self.needs_a_clash() != other.needs_a_clash()
            || lacks_its_form(self, other)
            || lacks_its_form(other, self)
    }
}

/// The signature of each program that fails. `None` as soon as they take to hanging or crashing.
fn failures(
    programs: &[Program],
    Finding { fuel, mismatch, .. }: &Finding,
    bench: &mut dyn Bench,
) -> Result<Option<Vec<Option<String>>>, Stop> {
    const MOST_COSTLY: usize = 2;
    let (mut failures, mut costly, mut care) = (Vec::new(), 0, Care::Probe);
    for (at, program) in programs.iter().enumerate() {
        let arena = &Arena::new();
        let request = Request::new(Case { term: program.term(arena), fuel: *fuel }, care);
        let failure = bench.glance(&mismatch.engine, request, &programs[at + 1..])?.mismatch();
        if let Some(symptom) = failure.as_ref().map(|it| it.symptom).filter(|it| it.is_costly()) {
            costly += 1;
            care = if symptom == Symptom::Timeout { Care::Impatient } else { care };
        }
        if costly > MOST_COSTLY {
            return Ok(None);
        }
        failures.push(failure.map(|it| it.signature()));
    }
    Ok(Some(failures))
}

fn words_gained(plain: &str, spelled: &str) -> Vec<String> {
    let count = |text, word| words_and_signs(text).filter(|&it| it == word).count();
    let gained = words_and_signs(spelled).filter(|&word| count(spelled, word) > count(plain, word));
    gained.collect::<indexmap::IndexSet<_>>().into_iter().map(String::from).collect()
}
