//! The dialect `uplc`: Untyped Plutus Core.
//!
//! A program is lowered to the constructs that Plutus Core has, then encoded node by node. The
//! encoding commutes with substitution, so the term that a right machine reads back is the
//! encoding of the reference's value for the lowered program.

mod core;
mod reader;

pub use reader::read;

use super::NAME;
use super::dialect::{Dialect, Family, PYTHON_ADAPTER};
use super::lower::{self, not};
use crate::engines::naive::substitute;
use crate::engines::{Halt, Outcome, Run};
use crate::generate::Features;
use crate::oracle::foreign::Ruling;
use crate::oracle::{Mismatch, Symptom, Verdict};
use crate::syntax::{Arena, Arm, Kind, Name, Op, Term, first_difference};
use core::{Tags, text};

pub static DIALECT: Dialect = Dialect {
    name: "uplc",
    family: Family::Uplc,
    extension: "uplc",
    features: Features::ALL,
    max_int_bits: 64,
    print: |term, _| print(term),
    command: PYTHON_ADAPTER,
    adapter: ("adapter.py", include_str!("../adapters/uplc_adapter.py")),
};

fn print(term: Term<'_>) -> Option<String> {
    let arena = Arena::new();
    let (lowered, tags) = (lower(term, &arena), Tags::of(term));
    // `constr` and `case` came with 1.1.0; a program without them suits older machines too.
    let version = if tags.is_empty() { "1.0.0" } else { "1.1.0" };
    lower::is_sound(lowered, &arena)
        .then(|| format!("(program {version} {})", text(tags.encode(lowered, &arena), &arena)))
}

/// `term` with no `let`, `mu`, `>`, `>=` or `!=`.
pub fn lower<'a>(term: Term<'a>, arena: &'a Arena) -> Term<'a> {
    let tags = Tags::of(term);
    lower::everywhere(term, arena, &|node| {
        let spelling = node.spelling();
        match node.kind() {
            // A program that has data anyway may bind a value by taking it out of a constructor.
            Kind::Let(x, bound, body) if spelling % 4 == 3 && tags.unary().is_some() => {
                let constructor = tags.unary().unwrap_or(Name::PAIR);
                let arm = Arm { constructor, binders: arena.slice(&[x]), body };
                arena.term(Kind::Match(arena.con(constructor, &[bound]), arena.slice(&[arm])))
            }
            Kind::Let(x, bound, body) => arena.app(arena.lam(x, body), bound),
            Kind::Fix(f, x, body) => {
                arena.app(fixed_point(spelling, arena), arena.lam(f, arena.lam(x, body)))
            }
            Kind::Op(Op::Gt, a, b) => not(arena.op(Op::Le, a, b), spelling, arena),
            Kind::Op(Op::Ge, a, b) => not(arena.op(Op::Lt, a, b), spelling, arena),
            _ => lower::equality(node, arena),
        }
    })
}

/// `\f. (\x. x x) (\x. f (\y. x x y))`, or with the second function twice.
fn fixed_point(spelling: u8, arena: &Arena) -> Term<'_> {
    let itself = |index| arena.app(arena.var(index), arena.var(index));
    let again = arena.lam(Name::Y, arena.app(itself(1), arena.var(0)));
    let half = arena.lam(Name::X, arena.app(arena.var(1), again));
    let first = if spelling.is_multiple_of(2) { arena.lam(Name::X, itself(0)) } else { half };
    arena.lam(Name::F, arena.app(first, half))
}

/// The ruling on `got`, which a machine read back as the result of `program`.
pub fn weigh<'a>(program: Term<'a>, got: Term<'a>, arena: &'a Arena) -> Ruling {
    let shown = |term| format!("{:.2000}", text(term, arena));
    let wrong = |detail: String| {
        Mismatch::new(NAME, Symptom::WrongAnswer, shown(got)).detail(detail).into()
    };
    let Outcome::Value(value) = lower::outcome(lower(program, arena), arena) else {
        return match core::is_error(got) {
            true => Ruling::Settled(Verdict::Agree),
            false => wrong("expected an error".into()),
        };
    };
    let right = Tags::of(program).encode(value, arena);
    if !got.is_closed() {
        return wrong(format!(
            "the term is open: `#` marks its free variables\nexpected {}",
            shown(right)
        ));
    }
    let discharged = discharge(got, &mut Run::new(arena, got, 0)).unwrap_or(got);
    match first_difference(right, discharged) {
        None => Ruling::Settled(Verdict::Agree),
        Some(_) => wrong(format!("expected {}", shown(right))),
    }
}

/// Some machines print a closure as its function inside one `[(lam name …) value]` for each entry
/// of the environment. This puts the values in.
fn discharge<'a>(value: Term<'a>, run: &mut Run<'a>) -> Result<Term<'a>, Halt> {
    run.step()?;
    let (mut inner, mut environment) = (value, Vec::new());
    while let Kind::App(binder, entry) = inner.kind()
        && let Kind::Lam(_, body) = binder.kind()
        && entry.is_closed()
    {
        environment.push(run.descend(|run| discharge(entry, run))?);
        inner = body;
    }
    match inner.kind() {
        Kind::Lam(..) => substitute(inner, &environment, 0, run),
        _ if core::is_constr(value) => {
            run.arena.try_map(value, |field, _| run.descend(|run| discharge(field, run)))
        }
        _ => Ok(value),
    }
}

/// What a `VALUE` calls the constructor that has this tag.
pub fn numbered_constructor(tag: u32) -> Name {
    Name::new(&format!("Constr{tag}"))
}

/// An adapter knows only tags, so a name that ends in a number stands for the one with that tag.
pub fn name_constructors<'a>(value: Term<'a>, program: Term<'a>, arena: &'a Arena) -> Term<'a> {
    let tags = Tags::of(program);
    lower::everywhere(value, arena, &|node| {
        let Kind::Con(name, fields) = node.kind() else { return node };
        let tag = name.as_str().trim_start_matches(|c: char| !c.is_ascii_digit()).parse().ok();
        tag.and_then(|tag| tags.name(tag)).map_or(node, |name| arena.term(Kind::Con(name, fields)))
    })
}
