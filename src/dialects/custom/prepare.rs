//! From a term to one that the language computes as we do, and that needs no `match`.

use super::options::Division;
use super::{Construct, Syntax};
use crate::dialects::lower::{self, Guess};
use crate::dialects::operators::with_logic;
use crate::dialects::uplc::core::Tags;
use crate::dialects::{Unwritable, Written};
use crate::engines::{Answer, DEFAULT_FUEL, Outcome, verified};
use crate::syntax::{Arena, Arm, Kind, Name, Op, Term, unclash};

/// A term without data has no `match`, and two constructors: this one, whose first field is a number for
/// the constructor that it stands for, and [`ITEM`].
pub const TUPLE: Name = Name::TAGS[0];
/// Of a tuple and an index.
pub const ITEM: Name = Name::TAGS[1];

pub struct Prepared<'a> {
    pub term: Term<'a>,
    pub right: Outcome<'a>,
    pub calls: u64,
    /// The outermost node of its value.
    pub shown: Kind<'a>,
    tags: Tags,
}

impl<'a> Prepared<'a> {
    /// `term`, which is this one or a rewriting of it, with tuples for its constructors.
    pub fn without_data(&self, term: Term<'a>, arena: &'a Arena) -> Term<'a> {
        arena.everywhere(term, &|node| without_data(node, &self.tags, arena))
    }

    /// The construct that prints its value.
    pub fn ending(&self, syntax: &Syntax) -> Construct {
        let is_special = matches!(self.shown, Kind::Bool(_)) && syntax.has(Construct::PrintBool);
        if is_special { Construct::PrintBool } else { Construct::Print }
    }
}

const ROUNDS_OTHERWISE: Unwritable = Unwritable(
    "with a quotient that the language does not round toward zero; write a template for `/` that \
     does, and set `division = \"truncate\"`",
);

/// `term` must reach a value that one line can show.
pub fn prepare<'a>(term: Term<'a>, syntax: &Syntax, arena: &'a Arena) -> Written<Prepared<'a>> {
    // A finding holds the term with these names, and must print as it did when it was found.
    let term = unclash(term, arena);
    let Answer { outcome: right, calls, .. } =
        Answer::of(verified::REFERENCE, term, DEFAULT_FUEL, arena);
    let Outcome::Value(value) = right else { return Err(Unwritable::NO_VALUE) };
    match value.kind() {
        // A value that reaches variables comes after a `let` and an assignment for each.
        Kind::Let(..) | Kind::Con(..) => return Err(Unwritable::NO_PRINT),
        Kind::Lam(..) | Kind::Fix(..) if syntax.is_typed() => return Err(Unwritable::NO_PRINT),
        _ if !divides_alike(term, &right, syntax, arena) => return Err(ROUNDS_OTHERWISE),
        _ => {}
    }
    let rewrite = |guess| arena.everywhere(term, &|node| simplify(node, guess, syntax, arena));
    let (simple, tags) = (lower::faithful_to(&right, arena, rewrite)?, Tags::of(term));
    Ok(Prepared { term: simple, right, calls, tags, shown: value.kind() })
}

fn simplify<'a>(node: Term<'a>, guess: Guess, syntax: &Syntax, arena: &'a Arena) -> Term<'a> {
    match node.kind() {
        Kind::Int(_) => literal(node, syntax, arena),
        // The template of `==` need only compare integers.
        Kind::Op(_, a, b) if guess.is_boolean(a) || guess.is_boolean(b) => {
            lower::equality(node, guess, arena)
        }
        _ if syntax.has(Construct::And) || syntax.has(Construct::Or) => with_logic(node, arena),
        _ => node,
    }
}

pub fn literal<'a>(integer: Term<'a>, syntax: &Syntax, arena: &'a Arena) -> Term<'a> {
    match integer.kind() {
        Kind::Int(n @ ..0) if lower::is_least(n) || !syntax.has(Construct::Negative) => {
            lower::by_subtraction(n, integer.spelling(), arena)
        }
        _ => integer,
    }
}

/// Whether the language's division gives our quotient each time that `term` divides.
fn divides_alike<'a>(
    term: Term<'a>,
    right: &Outcome<'a>,
    syntax: &Syntax,
    arena: &'a Arena,
) -> bool {
    let (a, b, zero) = (arena.var(1), arena.var(0), arena.int(0));
    let quotient = arena.op(Op::Div, a, b);
    let is_exact = arena.op(Op::Eq, arena.op(Op::Mul, quotient, b), a);
    let is_alike = match syntax.options.division {
        Division::Truncate => return true,
        Division::Float => is_exact,
        Division::Floor => {
            let signs = [a, b].map(|n| arena.op(Op::Lt, n, zero));
            arena.term(Kind::If(is_exact, arena.bool(true), arena.op(Op::Eq, signs[0], signs[1])))
        }
    };
    let or_stuck = arena.term(Kind::If(is_alike, quotient, arena.op(Op::Div, a, zero)));
    let divide = arena.lam(Name::X, arena.lam(Name::Y, or_stuck));
    let guarded = arena.everywhere(term, &|node| match node.kind() {
        Kind::Op(Op::Div, a, b) => arena.app(arena.app(divide, a), b),
        _ => node,
    });
    lower::ends_in(right, guarded, arena)
}

/// The term reaches a value, so the last arm of a `match` needs no test.
fn without_data<'a>(node: Term<'a>, tags: &Tags, arena: &'a Arena) -> Term<'a> {
    let spelled = |kind| arena.spelled(kind, node.spelling());
    let tag = |name, arity| arena.int(tags.tag(name, arity) as i64);
    let item = |tuple, index| arena.con(ITEM, &[arena.var(tuple), arena.int(index)]);
    // Under the binder of the scrutinee.
    let taken = |arm: &Arm<'a>| {
        let fields = arm.binders.len() as u32;
        let body = arena.substitute(arm.body, &mut |n| arena.var(n + u32::from(n >= fields)));
        (0..fields).rfold(body, |body, n| {
            spelled(Kind::Let(arm.binders[n as usize], item(n, i64::from(n) + 1), body))
        })
    };
    match node.kind() {
        Kind::Con(name, fields) if !name.is_reserved() => {
            spelled(Kind::Con(TUPLE, arena.slice(&[&[tag(name, fields.len())], fields].concat())))
        }
        Kind::Match(scrutinee, []) => scrutinee,
        Kind::Match(scrutinee, [others @ .., last]) => {
            let chain = others.iter().rfold(taken(last), |otherwise, arm| {
                let test = arena.op(Op::Eq, item(0, 0), tag(arm.constructor, arm.binders.len()));
                spelled(Kind::If(test, taken(arm), otherwise))
            });
            spelled(Kind::Let(Name::X, scrutinee, chain))
        }
        _ => node,
    }
}
