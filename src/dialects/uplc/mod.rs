//! The dialect `uplc`: Untyped Plutus Core.
//!
//! A program is lowered to the constructs that Plutus Core has, then encoded node by node. The
//! encoding commutes with substitution, so the term that a right machine reads back is the
//! encoding of the reference's value for the lowered program.

pub mod core;
mod reader;

pub use reader::read;

use super::lower::{self, Guess, not};
use super::{Dialect, Family, Written};
use crate::generate::Features;
use crate::syntax::{Arena, Arm, Kind, Name, Op, Term};
use core::{Tags, text};

pub static DIALECT: Dialect = Dialect {
    name: "uplc",
    family: Family::Uplc,
    extension: "uplc",
    features: Features::STATELESS,
    max_int_bits: 64,
    print: |term, _| print(term),
};

fn print(term: Term<'_>) -> Written {
    let (arena, tags) = (&Arena::new(), Tags::of(term));
    let lowered = lower::faithful(term, arena, |guess| rewrite(term, guess, arena))?;
    // `constr` and `case` came with 1.1.0; a program without them suits older machines too.
    let version = if tags.is_empty() { "1.0.0" } else { "1.1.0" };
    Ok(format!("(program {version} {})", text(tags.encode(lowered, arena), arena)))
}

/// The term whose encoding was sent for `term`.
pub fn lower<'a>(term: Term<'a>, arena: &'a Arena) -> Term<'a> {
    let rewrite = |guess| rewrite(term, guess, arena);
    lower::faithful(term, arena, rewrite).unwrap_or_else(|_| rewrite(Guess::ByEveryBranch))
}

/// `term` with no `let`, `mu`, `>`, `>=` or `!=`.
fn rewrite<'a>(term: Term<'a>, guess: Guess, arena: &'a Arena) -> Term<'a> {
    let tags = Tags::of(term);
    arena.everywhere(term, &|node| {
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
            _ => lower::equality(node, guess, arena),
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
