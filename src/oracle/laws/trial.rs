//! What the statements of the laws are made of.

use crate::engines::{Answer, Engine, Halt, Outcome, Run, catch_panic};
use crate::oracle::{Check, Mismatch, Skip, Symptom, Verdict, compare};
use crate::syntax::{Arena, Brief, Case, Kind, Name, Term};
use rustc_hash::FxHashSet;
use std::fmt::Display;

/// One case that a law is tried on.
pub struct Trial<'e, 'a> {
    pub case: Case<'a>,
    /// The reference's answer. It is not `limit`.
    pub expected: &'e Answer<'a>,
    pub arena: &'a Arena,
}

pub type Held = Result<(), Miss>;

/// Why a law did not hold.
pub enum Miss {
    /// It says nothing of this case.
    Inapplicable,
    Limit,
    /// The mismatch has no name yet.
    Broken(Box<Mismatch>),
}

pub fn broken(got: impl Display, detail: impl Into<String>) -> Miss {
    Miss::Broken(Box::new(Mismatch::new("", Symptom::BrokenLaw, got).detail(detail)))
}

pub fn applies_if(condition: bool) -> Held {
    if condition { Ok(()) } else { Err(Miss::Inapplicable) }
}

/// For the law's own work on terms, which can only reach a cap.
impl From<Halt> for Miss {
    fn from(halt: Halt) -> Miss {
        match halt {
            Halt::Limit => Miss::Limit,
            _ => broken(Outcome::from(Err(halt)), "a term was left ill-formed"),
        }
    }
}

impl<'a> Trial<'_, 'a> {
    /// A budget for the case, or for work on it.
    pub fn run(&self) -> Run<'a> {
        Run::new(self.arena, self.case.term, self.case.fuel)
    }

    /// One of the four outcomes, but not `limit`.
    pub fn ask(&self, engine: &dyn Engine, term: Term<'a>, fuel: u64) -> Result<Answer<'a>, Miss> {
        conclusive(Answer::of(engine, term, fuel, self.arena))
    }

    /// Whether `wanted` holds of any node of the program.
    pub fn has(&self, wanted: impl Fn(Kind<'a>) -> bool) -> bool {
        let mut found = false;
        self.case.term.for_each(&mut |node, _| found |= wanted(node.kind()));
        found
    }
}

pub fn conclusive(answer: Answer<'_>) -> Result<Answer<'_>, Miss> {
    match compare("", &answer, &answer) {
        Verdict::Mismatch(fault) => Err(Miss::Broken(fault)),
        Verdict::Inconclusive => Err(Miss::Limit),
        Verdict::Agree | Verdict::Skipped(_) => Ok(answer),
    }
}

/// Plain agreement. `context` says what was run, if they differ.
pub fn agree(expected: &Answer<'_>, got: &Answer<'_>, context: impl Display) -> Held {
    let Verdict::Mismatch(mismatch) = compare("", expected, got) else { return Ok(()) };
    let difference = mismatch.detail.map(|detail| format!("\n{detail}")).unwrap_or_default();
    Err(broken(got, format!("{context} should give {expected}{difference}")))
}

/// The fields of a value, if it stands for the constructor with this name and arity.
pub type Fields<'f, 'a> = &'f dyn Fn(Term<'a>, Name, usize) -> Option<Vec<Term<'a>>>;

/// [`Fields`] for constructors that stand for themselves.
pub fn plain_fields(value: Term<'_>, name: Name, arity: usize) -> Option<Vec<Term<'_>>> {
    let Kind::Con(found, fields) = value.kind() else { return None };
    ((found, fields.len()) == (name, arity)).then(|| fields.to_vec())
}

/// The same outcome, where any function is as good as another and calls do not count.
pub fn look_alike<'a>(
    expected: &Answer<'a>,
    got: &Answer<'a>,
    fields_of: Fields<'_, 'a>,
    context: impl Display,
) -> Held {
    let unlike = |place: String| {
        Err(broken(got, format!("{context} should give the like of {}{place}", expected.outcome)))
    };
    let mut pending = match (&expected.outcome, &got.outcome) {
        (&Outcome::Value(right), &Outcome::Value(value)) => vec![(right, value)],
        (right, outcome) if right == outcome => return Ok(()),
        _ => return unlike(String::new()),
    };
    let is_function = |value: Term<'_>| matches!(value.kind(), Kind::Lam(..) | Kind::Fix(..));
    let mut seen = FxHashSet::default();
    while let Some((right, value)) = pending.pop() {
        let is_alike = match right.kind() {
            Kind::Con(..) if !seen.insert((right.address(), value.address())) => true,
            Kind::Con(name, rights) => fields_of(value, name, rights.len())
                .map(|fields| pending.extend(rights.iter().copied().zip(fields)))
                .is_some(),
            _ if is_function(right) => is_function(value),
            _ => right == value,
        };
        if !is_alike {
            return unlike(format!("\n`{}` stands for `{}`", Brief(value, 30), Brief(right, 30)));
        }
    }
    Ok(())
}

/// A law as a [`Check`]. It bears its own name, or that of the engine which it holds.
pub struct Lawful<F> {
    pub name: &'static str,
    pub law: F,
}

impl<F: Fn(&Trial<'_, '_>) -> Held> Check for Lawful<F> {
    fn name(&self) -> &str {
        self.name
    }

    fn agreement(&self, _: &str) -> String {
        if self.name.starts_with("law:") { "holds" } else { "keeps its law" }.into()
    }

    fn check<'a>(&mut self, case: Case<'a>, expected: &Answer<'a>, arena: &'a Arena) -> Verdict {
        if case.term.is_stateful() {
            return Verdict::Skipped(Skip::Inapplicable);
        }
        if expected.outcome == Outcome::Limit {
            return Verdict::Inconclusive;
        }
        match catch_panic(|| (self.law)(&Trial { case, expected, arena })) {
            Ok(Ok(())) => Verdict::Agree,
            Ok(Err(Miss::Inapplicable)) => Verdict::Skipped(Skip::Inapplicable),
            Ok(Err(Miss::Limit)) => Verdict::Inconclusive,
            Ok(Err(Miss::Broken(it))) => Mismatch { engine: self.name.into(), ..*it }.into(),
            Err(message) => {
                Mismatch::new(self.name, Symptom::Panic, Outcome::Panic(message)).into()
            }
        }
    }
}
