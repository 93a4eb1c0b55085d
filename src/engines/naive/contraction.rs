//! What a redex steps to.

use crate::engines::{Halt, Run};
use crate::syntax::{Index, Kind, Op, Term};

/// The step of a term whose operands are all values.
#[cfg_attr(any(fuzzing, not(debug_assertions)), inline(always))]
pub fn contract<'a>(redex: Term<'a>, run: &mut Run<'a>) -> Result<Term<'a>, Halt> {
    match redex.kind() {
        // (λx.b) v → b[v/x]        (μf.λx.b) v → b[μf.λx.b/f, v/x]
        Kind::App(function, argument) => {
            let (Kind::Lam(_, body) | Kind::Fix(_, _, body)) = function.kind() else {
                return Err(Halt::TYPE);
            };
            run.call(|_| Ok((function, argument)))?;
            substitute(body, &[function, argument], 0, run)
        }
        // let x = v in b → b[v/x]
        Kind::Let(_, value, body) => substitute(body, &[value], 0, run),
        // if true then a else b → a        if false then a else b → b
        Kind::If(condition, then, otherwise) => match condition.kind() {
            Kind::Bool(true) => Ok(then),
            Kind::Bool(false) => Ok(otherwise),
            _ => Err(Halt::TYPE),
        },
        // match C(vs) with … | C(xs) -> b | … → b[vs/xs]
        Kind::Match(value, arms) => {
            let Kind::Con(name, fields) = value.kind() else { return Err(Halt::TYPE) };
            run.spend(arms.len())?;
            let arm =
                arms.iter().find(|a| a.constructor == name && a.binders.len() == fields.len());
            substitute(arm.ok_or(Halt::NO_MATCH)?.body, fields, 0, run)
        }
        Kind::Op(op, left, right) => Ok(run.arena.term(operate(op, left, right)?)),
        _ => Err(Halt::Unbound),
    }
}

/// Puts `values`, the last for index 0, in place of the variables that are free under `depth`
/// binders. The values are closed, so nothing needs lifting.
#[cfg_attr(any(fuzzing, not(debug_assertions)), inline(always))]
pub fn substitute<'a>(
    term: Term<'a>,
    values: &[Term<'a>],
    depth: u32,
    run: &mut Run<'a>,
) -> Result<Term<'a>, Halt> {
    match term.kind() {
        _ if term.scope() <= depth => Ok(term),
        Kind::Var(Index(index)) => {
            values.iter().rev().nth((index - depth) as usize).copied().ok_or(Halt::Unbound)
        }
        _ => substitute_in_parts(term, values, depth, run),
    }
}

/// Apart, so that the leaves above cost no call.
fn substitute_in_parts<'a>(
    term: Term<'a>,
    values: &[Term<'a>],
    depth: u32,
    run: &mut Run<'a>,
) -> Result<Term<'a>, Halt> {
    run.step()?;
    term.descend(|| {
        run.arena.try_map(term, |child, bound| substitute(child, values, depth + bound, run))
    })
}

/// An operator on two values. Integers are widened, so that the range is checked in one place.
pub fn operate<'a>(op: Op, left: Term<'_>, right: Term<'_>) -> Result<Kind<'a>, Halt> {
    let (a, b) = match (left.kind(), right.kind()) {
        (Kind::Int(a), Kind::Int(b)) => (i128::from(a), i128::from(b)),
        (Kind::Bool(a), Kind::Bool(b)) if matches!(op, Op::Eq | Op::Ne) => (a.into(), b.into()),
        _ => return Err(Halt::TYPE),
    };
    let int = |n: i128| n.try_into().map(Kind::Int).or(Err(Halt::OVERFLOW));
    match op {
        Op::Add => int(a + b),
        Op::Sub => int(a - b),
        Op::Mul => int(a * b),
        Op::Div if b == 0 => Err(Halt::DIVISION_BY_ZERO),
        Op::Div => int(a / b),
        Op::Lt => Ok(Kind::Bool(a < b)),
        Op::Le => Ok(Kind::Bool(a <= b)),
        Op::Gt => Ok(Kind::Bool(a > b)),
        Op::Ge => Ok(Kind::Bool(a >= b)),
        Op::Eq => Ok(Kind::Bool(a == b)),
        Op::Ne => Ok(Kind::Bool(a != b)),
    }
}
