//! Rewriting that the dialects with fewer constructs share. It goes from terms to terms, so the
//! reference can say what the rewritten program gives.

use super::{Unwritable, Written};
use crate::engines::{Answer, DEFAULT_FUEL, Outcome, verified};
use crate::generate::Operators;
use crate::oracle::census::{Census, Rule};
use crate::oracle::foreign::{Limits, is_function};
use crate::syntax::{Arena, Index, Kind, Name, Op, Term};
use rustc_hash::FxHashSet;

const TOO_LARGE: Unwritable = Unwritable("whose result is too large to print");
const COMPARES_BOOLEANS: Unwritable = Unwritable(
    "in which the text does not show whether `==` compares integers or booleans; write one side \
     as `true` or `false`",
);

pub fn not<'a>(operand: Term<'a>, spelling: u8, arena: &'a Arena) -> Term<'a> {
    arena.spelled(Kind::If(operand, arena.bool(false), arena.bool(true)), spelling)
}

/// Whether `n` is the least integer of some width, and so has no positive twin.
pub fn is_least(n: i64) -> bool {
    n <= -128 && n.unsigned_abs().is_power_of_two()
}

/// The negative `n`, with no negative literal.
pub fn by_subtraction(n: i64, spelling: u8, arena: &Arena) -> Term<'_> {
    let minus = |n| arena.spelled(Kind::Op(Op::Sub, arena.int(0), arena.int(n)), spelling);
    if is_least(n) { arena.op(Op::Sub, minus(-(n + 1)), arena.int(1)) } else { minus(-n) }
}

/// How to tell from the text of an operand that it is a boolean. Terms have no types, so either
/// way may be wrong for one term and right for the next.
#[derive(Clone, Copy)]
pub enum Guess {
    ByFirstBranch,
    ByEveryBranch,
}

impl Guess {
    pub fn is_boolean(self, term: Term<'_>) -> bool {
        term.descend(|| match (term.kind(), self) {
            (Kind::Bool(_), _) => true,
            (Kind::Op(op, ..), _) => op.is_comparison(),
            (Kind::If(_, a, b), Guess::ByEveryBranch) => self.is_boolean(a) && self.is_boolean(b),
            (Kind::If(_, last, _) | Kind::Let(_, _, last), _) => self.is_boolean(last),
            _ => false,
        })
    }
}

/// The node without `!=`, and without `==` where an operand is taken for a boolean.
pub fn equality<'a>(term: Term<'a>, guess: Guess, arena: &'a Arena) -> Term<'a> {
    let Kind::Op(op @ (Op::Eq | Op::Ne), left, right) = term.kind() else { return term };
    let equal = if guess.is_boolean(left) || guess.is_boolean(right) {
        let (p, q) = (arena.var(1), arena.var(0));
        let q_itself = arena.term(Kind::If(q, arena.bool(true), arena.bool(false)));
        let body = arena.term(Kind::If(p, q_itself, not(q, 0, arena)));
        arena.app(arena.app(arena.lam(Name::X, arena.lam(Name::Y, body)), left), right)
    } else {
        arena.spelled(Kind::Op(Op::Eq, left, right), term.spelling())
    };
    if op == Op::Eq { equal } else { not(equal, term.spelling(), arena) }
}

/// The first rewriting of `term` that may be sent in its place: it ends as `term` does, and each
/// `==` that it reaches compares integers. Findings depend on the order of the guesses.
pub fn faithful<'a>(
    term: Term<'a>,
    arena: &'a Arena,
    rewrite: impl Fn(Guess) -> Term<'a>,
) -> Written<Term<'a>> {
    faithful_to(&outcome(term, arena), arena, rewrite)
}

/// The same, for a term that is known to end in `right`.
pub fn faithful_to<'a>(
    right: &Outcome<'a>,
    arena: &'a Arena,
    rewrite: impl Fn(Guess) -> Term<'a>,
) -> Written<Term<'a>> {
    let mut rewritings = [Guess::ByFirstBranch, Guess::ByEveryBranch].into_iter().map(rewrite);
    rewritings
        .find(|&lowered| ends_in(right, lowered, arena) && !compares_booleans(lowered, arena))
        .ok_or_else(|| match right {
            Outcome::Value(value) if value.size() > Limits::MAX_NODES => TOO_LARGE,
            Outcome::Value(_) | Outcome::Stuck(_) => COMPARES_BOOLEANS,
            _ => Unwritable::NO_VALUE,
        })
}

/// Whether the reference takes `lowered` to what looks like `right`, and can be written out.
pub fn ends_in<'a>(right: &Outcome<'a>, lowered: Term<'a>, arena: &'a Arena) -> bool {
    match *right {
        Outcome::Value(right) => matches!(outcome(lowered, arena), Outcome::Value(value)
            if value.size() <= Limits::MAX_NODES && look_alike(right, value)),
        Outcome::Stuck(_) => outcome(lowered, arena) == *right,
        _ => false,
    }
}

/// Rewriting changes the bodies of functions. To apply one takes a new program, checked in its turn.
fn look_alike<'a>(a: Term<'a>, b: Term<'a>) -> bool {
    match (a.kind(), b.kind()) {
        (Kind::Con(this, these), Kind::Con(that, those)) => {
            (this, these.len()) == (that, those.len())
                && b.descend(|| these.iter().zip(those).all(|(&a, &b)| look_alike(a, b)))
        }
        _ => is_function(a) && is_function(b) || a == b,
    }
}

fn compares_booleans(term: Term<'_>, arena: &Arena) -> bool {
    Operators::from_iter([Op::Eq, Op::Ne]).occur_in(term)
        && Census::of(term, DEFAULT_FUEL, arena)
            .is_none_or(|census| census.has(Rule::CompareBooleans))
}

/// Rewriting adds calls, so the case's own fuel would not do.
pub fn outcome<'a>(lowered: Term<'a>, arena: &'a Arena) -> Outcome<'a> {
    Answer::of(verified::REFERENCE, lowered, DEFAULT_FUEL, arena).outcome
}

/// `hint` if it is a lowercase letter and digits, which no language reserves.
pub fn portable(hint: Name) -> Name {
    match hint.as_str().as_bytes() {
        [b'a'..=b'z', digits @ ..] if digits.iter().all(u8::is_ascii_digit) => hint,
        _ => Name::X,
    }
}

/// Those of `scope` that `term` uses. Its `unnamed` innermost variables are not yet in the scope.
pub fn free_names(term: Term<'_>, unnamed: u32, scope: &[Name]) -> FxHashSet<Name> {
    let mut names = FxHashSet::default();
    term.for_each_free(&mut |Index(index)| {
        names.extend(index.checked_sub(unnamed).map(|n| scope[scope.len() - 1 - n as usize]));
    });
    names
}
