//! Agreement under closure decoding: equal outcome, reason, calls and decoded value.

use super::{Check, Mismatch, Skip, Symptom, Verdict};
use crate::engines::{Answer, Engine, Outcome};
use crate::syntax::{Arena, Brief, Case, Kind, Term, first_difference};

/// Holds an engine to plain agreement with the reference.
pub struct Agreement<'e>(pub &'e dyn Engine);

impl Check for Agreement<'_> {
    fn name(&self) -> &str {
        self.0.name()
    }

    fn check<'a>(&mut self, case: Case<'a>, expected: &Answer<'a>, arena: &'a Arena) -> Verdict {
        if case.term.is_stateful() && !self.0.has_state() {
            return Verdict::Skipped(Skip::Inapplicable);
        }
        compare(self.name(), expected, &Answer::of(self.0, case.term, case.fuel, arena))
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
    let caveat = if right == wrong { ", which prints alike but is not the same" } else { "" };
    Some(format!("the values first differ at {place}: expected `{right}`, got `{wrong}`{caveat}"))
}

fn name_child(parent: Term<'_>, n: usize) -> String {
    match parent.kind() {
        Kind::Con(name, _) if name.is_reserved() => format!("part {} of `{name}`", n + 1),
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engines::{Holding, Reason};
    use crate::testing::term;

    fn answer(outcome: Outcome<'_>, calls: u64) -> Answer<'_> {
        Answer { outcome, calls, holdings: Vec::new(), refused_call: None }
    }

    fn mismatch(expected: &Answer<'_>, got: &Answer<'_>) -> (Symptom, String) {
        let Verdict::Mismatch(mismatch) = compare("e", expected, got) else {
            panic!("{got} passes")
        };
        (mismatch.symptom, mismatch.detail.unwrap_or_default())
    }

    #[test]
    fn answers_agree_only_if_outcome_reason_value_and_calls_do() {
        let arena = &Arena::new();
        let outcomes = [
            Outcome::Value(term(r"\x. \y. x", arena)),
            Outcome::Value(term(r"\x. \y. y", arena)),
            Outcome::Stuck(Reason::Type),
            Outcome::Stuck(Reason::NoMatch),
            Outcome::OutOfFuel,
        ];
        let answers: Vec<_> =
            outcomes.iter().flat_map(|o| [1, 2].map(|n| answer(o.clone(), n))).collect();
        for (i, expected) in answers.iter().enumerate() {
            for (j, got) in answers.iter().enumerate() {
                match i == j {
                    true => assert_eq!(compare("e", expected, got), Verdict::Agree),
                    false => assert_eq!(mismatch(expected, got).0, Symptom::WrongAnswer),
                }
            }
        }
        assert!(mismatch(&answers[0], &answers[2]).1.starts_with("the values first differ at"));
    }

    #[test]
    fn a_limit_is_never_agreement_and_hides_no_failure_of_the_engine() {
        let arena = &Arena::new();
        let (limit, one) = (&answer(Outcome::Limit, 0), &answer(Outcome::Value(arena.int(1)), 0));
        for (expected, got) in [(limit, limit), (limit, one), (one, limit)] {
            assert_eq!(compare("e", expected, got), Verdict::Inconclusive);
        }
        assert_eq!(mismatch(limit, &answer(Outcome::Panic("oh".into()), 0)).0, Symptom::Panic);
        assert!(mismatch(limit, &answer(Outcome::Unbound, 0)).1.contains("lost a variable"));
        assert!(mismatch(limit, &answer(Outcome::Value(arena.var(0)), 0)).1.contains("not closed"));
    }

    #[test]
    fn a_closure_may_hold_its_free_variables_and_no_more() {
        let arena = &Arena::new();
        let function = term(r"\a. \b. \x. a a x", arena).site(2).term;
        let right = answer(Outcome::Value(arena.int(1)), 0);
        let holding =
            |slots| Answer { holdings: vec![Holding { function, slots }], ..right.clone() };
        assert_eq!(compare("e", &right, &holding(1)), Verdict::Agree);
        let detail = r"the closure of `\x. #1 #1 x` holds 2, but needs 1";
        assert_eq!(mismatch(&right, &holding(2)), (Symptom::SpaceLeak, detail.into()));
    }

    #[test]
    fn a_difference_is_placed_and_shown_with_its_names() {
        let arena = &Arena::new();
        let place = |template: &str| {
            let [right, wrong] = ["x", "2"].map(|hole| term(&template.replace('?', hole), arena));
            let text = describe_difference(right, wrong).unwrap();
            let place = text.strip_suffix(": expected `x`, got `2`").expect(&text);
            place.strip_prefix("the values first differ at ").unwrap().to_owned()
        };
        assert_eq!(
            place(r"Cons(1, \x. 1 + ?)"),
            "the right operand of the body of field 2 of Cons"
        );
        assert_eq!(
            place(r"\x. match ? 1 with A() -> 1"),
            "the function of the scrutinee of the body"
        );
        assert_eq!(
            place(r"\x. match 1 with A() -> let y = ? in 1"),
            "the definition of arm 1 of the body"
        );
        assert_eq!(place(r"let x = 1 in if 1 then 1 else ?"), "the else-branch of the body");
        let captured = describe_difference(term(r"\x. \y. x", arena), term(r"\y. \x. x", arena));
        assert!(captured.unwrap().ends_with("got `x`, which prints alike but is not the same"));
        let nested = |depth| place(&format!(r"\x. {}?", r"\y. ".repeat(depth)));
        assert!(nested(7).ends_with("the body") && nested(10).ends_with("of 3 more levels"));
        assert!(describe_difference(arena.int(1), arena.int(2)).unwrap().contains("at the top"));
    }
}
