//! Small steps with substitution: a term is rewritten, one redex at a time, until it is a value.

mod contraction;
pub mod stateful;

pub use contraction::{operate, substitute};

use super::{Halt, Run, WithState};
use crate::syntax::{Kind, Term};
use contraction::contract;

pub static ENGINE: WithState = WithState {
    name: "naive",
    about: "small steps with substitution",
    stateless: eval,
    stateful: |term, run| stateful::evaluate(term, run, |_| {}),
};

fn eval<'a>(mut term: Term<'a>, run: &mut Run<'a>) -> Result<Term<'a>, Halt> {
    while !term.is_value() {
        term = rewrite(term, eval, run)?;
    }
    Ok(term)
}

/// One step of a closed term that has no state, and is not a value.
pub fn step<'a>(term: Term<'a>, run: &mut Run<'a>) -> Result<Term<'a>, Halt> {
    rewrite(term, step, run)
}

/// Contracts `term` if it is a redex. If not, `reduce` takes an operand some steps further.
#[cfg_attr(any(fuzzing, not(debug_assertions)), inline(always))]
fn rewrite<'a>(
    term: Term<'a>,
    reduce: impl Fn(Term<'a>, &mut Run<'a>) -> Result<Term<'a>, Halt>,
    run: &mut Run<'a>,
) -> Result<Term<'a>, Halt> {
    run.step()?;
    let arena = run.arena;
    let mut inside = |operand| run.descend(|run| reduce(operand, run));
    Ok(match term.kind() {
        // a →* a' gives E[a] →* E[a'], for the leftmost operand that is not a value.
        Kind::App(f, a) if !f.is_value() => arena.app(inside(f)?, a),
        Kind::App(f, a) if !a.is_value() => arena.app(f, inside(a)?),
        Kind::Op(op, a, b) if !a.is_value() => arena.op(op, inside(a)?, b),
        Kind::Op(op, a, b) if !b.is_value() => arena.op(op, a, inside(b)?),
        Kind::Let(x, a, b) if !a.is_value() => arena.term(Kind::Let(x, inside(a)?, b)),
        Kind::If(c, a, b) if !c.is_value() => arena.term(Kind::If(inside(c)?, a, b)),
        Kind::Match(e, arms) if !e.is_value() => arena.term(Kind::Match(inside(e)?, arms)),
        Kind::Con(..) => {
            let mut first = true;
            arena.try_map(term, |field, _| {
                let is_next = !field.is_value() && std::mem::take(&mut first);
                if is_next { inside(field) } else { Ok(field) }
            })?
        }
        _ => contract(term, run)?,
    })
}
