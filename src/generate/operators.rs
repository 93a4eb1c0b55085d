//! Cases for an implementation that lacks some operators.

use crate::syntax::{Arena, Kind, Op, Term};

/// A set of operators.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Operators(u16);

impl FromIterator<Op> for Operators {
    fn from_iter<I: IntoIterator<Item = Op>>(ops: I) -> Operators {
        Operators(ops.into_iter().fold(0, |set, op| set | 1 << op as u16))
    }
}

impl Operators {
    pub fn is_empty(&self) -> bool {
        self.0 == 0
    }

    pub fn has(self, op: Op) -> bool {
        self.0 & 1 << op as u16 != 0
    }

    pub fn occur_in(self, term: Term<'_>) -> bool {
        let mut occur = false;
        if !self.is_empty() {
            term.for_each(&mut |node, _| {
                occur |= matches!(node.kind(), Kind::Op(op, ..) if self.has(op));
            });
        }
        occur
    }

    /// `term` with none of these. Where others can say the same they do, so that loops still end.
    pub(crate) fn avoid<'a>(self, term: Term<'a>, arena: &'a Arena) -> Term<'a> {
        if self.is_empty() {
            return term;
        }
        arena.everywhere(term, &|node| match node.kind() {
            Kind::Op(op, a, b) if self.has(op) => self.replacement(op, a, b, arena),
            _ => node,
        })
    }

    fn replacement<'a>(self, op: Op, a: Term<'a>, b: Term<'a>, arena: &'a Arena) -> Term<'a> {
        use Op::*;
        let with = |op, a, b| (!self.has(op)).then(|| arena.op(op, a, b));
        let not = |test| arena.term(Kind::If(test, arena.bool(false), arena.bool(true)));
        let less = |a, b| {
            let at_least = || with(Ge, a, b).or_else(|| with(Le, b, a));
            with(Lt, a, b).or_else(|| with(Gt, b, a)).or_else(|| at_least().map(not))
        };
        let at_most =
            |a, b| with(Le, a, b).or_else(|| with(Ge, b, a)).or_else(|| less(b, a).map(not));
        let opposite = match b.kind() {
            Kind::Int(n) => n.checked_neg().map(|n| arena.int(n)),
            _ => None,
        };
        // An order serves for equality where a counter goes down to its bound.
        let replacement = match op {
            Add | Mul | Div => None,
            Sub => opposite.and_then(|b| with(Add, a, b)),
            Lt => less(a, b),
            Gt => less(b, a),
            Le => at_most(a, b),
            Ge => at_most(b, a),
            Eq => with(Ne, a, b).map(not).or_else(|| at_most(a, b)),
            Ne => with(Eq, a, b).map(not).or_else(|| less(b, a)),
        };
        let (alike, otherwise) = match op.is_comparison() {
            true => (&[Eq, Ne][..], arena.bool(true)),
            false => (&[Add, Sub, Mul][..], a),
        };
        replacement.or_else(|| alike.iter().find_map(|&op| with(op, a, b))).unwrap_or(otherwise)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engines::{Answer, Outcome, env};
    use crate::generate::Settings;
    use crate::testing::for_cases;

    /// How many of 500 cases reach a value after ten calls or more.
    fn long_runs(without_operators: Operators) -> u32 {
        let mut count = 0;
        for_cases(Settings { without_operators, ..Settings::default() }, 500, |case, arena| {
            assert!(!without_operators.occur_in(case.term), "{}", case.term);
            let answer = Answer::of(&env::ENGINE, case.term, case.fuel, arena);
            count += u32::from(matches!(answer.outcome, Outcome::Value(_)) && answer.calls >= 10);
        });
        count
    }

    #[test]
    fn cases_do_without_operators_and_still_run_long() {
        let usual = long_runs(Operators::default());
        for kept in [&[Op::Add, Op::Lt][..], &[Op::Sub, Op::Mul, Op::Ge, Op::Ne]] {
            let runs = long_runs(Op::ALL.into_iter().filter(|op| !kept.contains(op)).collect());
            assert!(runs > usual * 8 / 10, "{kept:?}: {runs} against {usual}");
        }
        assert!(long_runs(Op::ALL.into_iter().collect()) > 0);
    }
}
