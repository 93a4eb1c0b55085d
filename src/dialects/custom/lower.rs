//! From a term to one that the templates can write, and that the language computes as we do.

use super::syntax::{Division, Syntax};
use super::{Construct, state};
use crate::dialects::lower::{self, Guess};
use crate::dialects::operators::with_logic;
use crate::dialects::uplc::core::Tags;
use crate::dialects::{Unwritable, Written};
use crate::engines::Outcome;
use crate::syntax::{Arena, Arm, Index, Kind, Name, Op, Term, View, unclash};

/// A lowered term has no `match`, and two constructors: this one, whose first field is a number for
/// the constructor that it stands for, and [`ITEM`].
pub const TUPLE: Name = Name::TAGS[0];
/// Of a tuple and an index.
pub const ITEM: Name = Name::TAGS[1];

/// With the template `cell`, a variable that changes holds a cell, which this makes.
pub const CELL: Name = Name::TAGS[2];
/// What is in a cell. An assignment to this sets it.
pub const CONTENT: Name = Name::TAGS[3];

pub struct Lowered<'a> {
    pub term: Term<'a>,
    pub gives_boolean: bool,
}

const GIVES_DATA: Unwritable = Unwritable(
    "whose result is a constructor, which `print` cannot show; with both `data` and state that is \
     half of them, so take one out of `features`",
);
const GIVES_VARIABLES: Unwritable = Unwritable(
    "whose result is a function over variables that change, which `print` cannot show; take \
     `assign` out of `features` to have none",
);
const ROUNDS_OTHERWISE: Unwritable = Unwritable(
    "with a quotient that the language does not round toward zero; write a template for `/` that \
     does, and set `division = \"truncate\"`",
);
const JUMPS_IN_OPERAND: Unwritable = Unwritable(
    "with a jump inside an operand or a test, where no template has room for it; take `jump` out of \
     `features` to have none",
);
const NEEDS_ITS_LOOPS: Unwritable =
    Unwritable("whose loops run too long once they are rewritten for the templates");

/// `term` must reach a value that one line can show.
pub fn lower<'a>(term: Term<'a>, syntax: &Syntax, arena: &'a Arena) -> Written<Lowered<'a>> {
    // A finding holds the term with these names, and must print as it did when it was found.
    let term = unclash(term, arena);
    let right = lower::outcome(term, arena);
    let Outcome::Value(value) = right else { return Err(Unwritable::NO_VALUE) };
    // A value that reaches variables comes after a `let` and an assignment for each.
    let mut shown = value;
    while let View::Plain(Kind::Let(_, _, rest)) | View::Sequence(_, rest) = shown.view() {
        shown = rest;
    }
    match (value.kind(), shown.kind()) {
        (_, Kind::Con(name, _)) if !name.is_reserved() => return Err(GIVES_DATA),
        (Kind::Let(..) | Kind::Con(..), _) => return Err(GIVES_VARIABLES),
        _ if !divides_alike(term, &right, syntax, arena) => return Err(ROUNDS_OTHERWISE),
        _ => {}
    }
    let rewrite = |guess| arena.everywhere(term, &|node| simplify(node, guess, syntax, arena));
    let (simple, tags) = (lower::faithful_to(&right, arena, rewrite)?, Tags::of(term));
    let simple = match simple.is_stateful() {
        true => Some(state::rewrite(simple, syntax, arena).ok_or(JUMPS_IN_OPERAND)?)
            .filter(|&new| lower::ends_in(&right, new, arena))
            .ok_or(NEEDS_ITS_LOOPS)?,
        false => simple,
    };
    let mut term = arena.everywhere(simple, &|node| without_data(node, &tags, arena));
    if term.is_stateful() && syntax.has(Construct::Cell) {
        term = arena.everywhere(term, &|node| with_cell(node, arena));
    }
    Ok(Lowered { term, gives_boolean: matches!(value.kind(), Kind::Bool(_)) })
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

/// A binder whose variable changes, with a cell for it. A parameter is put into one on entry.
fn with_cell<'a>(node: Term<'a>, arena: &'a Arena) -> Term<'a> {
    let spelled = |kind| arena.spelled(kind, node.spelling());
    let bind = |hint, value, scope, added| {
        let content = arena.con(CONTENT, &[arena.var(0)]);
        let scope =
            arena.substitute(scope, &mut |n| if n == 0 { content } else { arena.var(n + added) });
        spelled(Kind::Let(hint, arena.con(CELL, &[value]), scope))
    };
    match node.kind() {
        Kind::Let(hint, value, rest) if rest.assigns(Index(0)) => bind(hint, value, rest, 0),
        Kind::Lam(hint, body) | Kind::Fix(_, hint, body) if body.assigns(Index(0)) => {
            arena.map(node, |body, _| bind(hint, arena.var(0), body, 1))
        }
        _ => node,
    }
}
