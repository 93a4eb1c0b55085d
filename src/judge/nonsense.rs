//! Code that would be stuck if it ever ran. A language that we know only by its templates may refuse
//! it beforehand, and that is no fault.

use crate::syntax::{Kind, Op, Term, View};

pub const ADVICE: &str = "code that never runs has a literal of the wrong type, as in `if 0` or \
    `3(4)`; if your language may refuse that, list this error in `skip_errors`";

pub fn occurs_in(term: Term<'_>) -> bool {
    let mut occurs = false;
    term.for_each(&mut |node, _| occurs |= misuses_a_literal(node));
    occurs
}

fn misuses_a_literal(node: Term<'_>) -> bool {
    use Kind::*;
    let literal = |term| match Term::view(term) {
        View::Plain(kind @ (Int(_) | Bool(_) | Lam(..) | Fix(..) | Con(..))) => Some(kind),
        _ => None,
    };
    match node.view() {
        View::Plain(If(test, ..))
        | View::While { test, .. }
        | View::DoWhile { test, .. }
        | View::For { test, .. } => !matches!(literal(test), None | Some(Bool(_))),
        View::Plain(App(callee, _)) => !matches!(literal(callee), None | Some(Lam(..) | Fix(..))),
        View::Plain(Match(scrutinee, _)) => !matches!(literal(scrutinee), None | Some(Con(..))),
        View::Plain(Op(op, a, b)) => match (literal(a), literal(b)) {
            (None | Some(Int(_)), None | Some(Int(_))) => false,
            (None | Some(Bool(_)), None | Some(Bool(_))) => !is_equality(op),
            _ => true,
        },
        _ => false,
    }
}

fn is_equality(op: Op) -> bool {
    matches!(op, Op::Eq | Op::Ne)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::Arena;
    use crate::testing::term;

    #[test]
    fn only_a_literal_that_cannot_stand_in_its_place_is_nonsense() {
        let has = |text| occurs_in(term(&format!(r"\x. {text}"), &Arena::new()));
        let loops = ["{ while (0) { x } }", "{ do { x } while (A()) }"];
        let wrong = ["if 0 then x else x", "3 4", "x + true", "1 == true", "match 1 with A() -> x"];
        assert_eq!(wrong.into_iter().chain(loops).find(|it| !has(*it)), None);
        let right = ["if x then 0 else true", r"(\y. y) 4", "x == true", "1 / 0", "(x := 1) + 1"];
        assert_eq!(right.into_iter().find(|it| has(*it)), None);
    }
}
