//! Agreement under closure decoding: equal outcome, reason, calls and decoded value.

use super::{Check, Mismatch, Symptom, Unanswered, Verdict};
use crate::engines::{Answer, Engine, Outcome};
use crate::syntax::{Arena, Brief, Case, Kind, Term, first_difference};

/// Holds an engine to plain agreement with the reference.
pub struct Agreement<'e>(pub &'e dyn Engine);

impl Check for Agreement<'_> {
    fn name(&self) -> &str {
        self.0.name()
    }

    fn check<'a>(
        &mut self,
        case: Case<'a>,
        expected: &Answer<'a>,
        arena: &'a Arena,
    ) -> Result<Verdict, Unanswered> {
        Ok(compare(self.name(), expected, &Answer::of(self.0, case.term, case.fuel, arena)))
    }

    fn agreement(&self, expected: &str) -> String {
        expected.into()
    }
}

/// The verdict on the answer that `engine` gave.
pub fn compare(engine: &str, expected: &Answer<'_>, got: &Answer<'_>) -> Verdict {
    let mismatch = |symptom| Mismatch::new(engine, symptom, got);
    let wrong = || mismatch(Symptom::WrongAnswer);
    match (&expected.outcome, &got.outcome) {
        (_, Outcome::Panic(_)) => return mismatch(Symptom::Panic).into(),
        (_, Outcome::Unbound) => return wrong().detail("the engine lost a variable").into(),
        (_, Outcome::Value(value)) if !value.is_closed() => {
            return wrong().detail("the value is not closed: `#` marks its free variables").into();
        }
        (Outcome::Limit, _) | (_, Outcome::Limit) => return Verdict::Inconclusive,
        (Outcome::Value(right), Outcome::Value(value)) => {
            if let Some(detail) = describe_difference(*right, *value) {
                return wrong().detail(detail).into();
            }
        }
        (right, outcome) if right != outcome => return wrong().into(),
        _ => {}
    }
    if expected.calls != got.calls {
        return wrong().detail("only the number of calls differs").into();
    }
    let leak = got.holdings.iter().find(|held| held.slots > held.function.count_free());
    leak.map_or(Verdict::Agree, |held| {
        let (function, free) = (Brief(held.function, 40), held.function.count_free());
        let detail = format!("the closure of `{function}` holds {}, but needs {free}", held.slots);
        mismatch(Symptom::SpaceLeak).detail(detail).into()
    })
}

/// Where `got` first differs from `expected`, in words; `None` if they are equal.
pub fn describe_difference(expected: Term<'_>, got: Term<'_>) -> Option<String> {
    const STEPS_SHOWN: usize = 8;
    let path = first_difference(expected, got)?;
    let mut steps: Vec<String> =
        path.iter().rev().take(STEPS_SHOWN).map(|&(parent, n)| name_child(parent, n)).collect();
    if path.len() > STEPS_SHOWN {
        steps.push(format!("{} more levels", path.len() - STEPS_SHOWN));
    }
    let place = if path.is_empty() { "the top".into() } else { steps.join(" of ") };
    let route = || path.iter().map(|&(_, n)| n);
    let (right, wrong) = (Brief(expected, 30).at(route()), Brief(got, 30).at(route()));
    Some(format!("the values first differ at {place}: expected `{right}`, got `{wrong}`"))
}

fn name_child(parent: Term<'_>, n: usize) -> String {
    match parent.kind() {
        Kind::Con(name, _) => format!("field {} of {name}", n + 1),
        Kind::Match(..) if n > 0 => format!("arm {n}"),
        Kind::Match(..) => "the scrutinee".into(),
        Kind::App(..) => ["the function", "the argument"][n].into(),
        Kind::Op(..) => ["the left operand", "the right operand"][n].into(),
        Kind::If(..) => ["the condition", "the then-branch", "the else-branch"][n].into(),
        Kind::Let(..) if n == 0 => "the definition".into(),
        _ => "the body".into(),
    }
}
