//! One run of a case as a plain recursive interpreter does it: how deep it goes, how long it takes,
//! and how wide its integers grow.

use crate::engines::env::stateful::{self, Locations, Value, Witness};
use crate::engines::machinery::observer::Observer;
use crate::engines::naive::{operate, substitute};
use crate::engines::{Halt, Run};
use crate::syntax::stack::deep;
use crate::syntax::{Arena, Case, Kind, Term};
use std::cell::Cell;

pub const MAX_NODES: u32 = 20_000;

/// The width of the narrowest signed type that holds each literal and each computed integer.
/// `None` if the `levels` or the `steps` do not last.
pub fn rehearse(case: Case<'_>, levels: u32, steps: u64, arena: &Arena) -> Option<u32> {
    let left = &Allowance { levels: levels.into(), steps: steps.into(), magnitudes: 0.into() };
    let run = &mut Run::new(arena, case.term, case.fuel);
    let ending = match case.term.is_stateful() {
        true => stateful::evaluate(case.term, left, run),
        false => evaluate(case.term, levels, left, run),
    };
    case.term.for_each(&mut |node, _| {
        if let Kind::Int(n) = node.kind() {
            left.note(n);
        }
    });
    let int_bits = u64::BITS + 1 - left.magnitudes.get().leading_zeros();
    (!matches!(ending, Err(Halt::Limit))).then_some(int_bits)
}

/// What a run has left. The turns of a loop do not nest.
struct Allowance {
    levels: Cell<u32>,
    steps: Cell<u64>,
    /// Every integer so far, complemented if negative, or-ed together.
    magnitudes: Cell<u64>,
}

impl Allowance {
    fn note(&self, n: i64) {
        self.magnitudes.set(self.magnitudes.get() | (n ^ (n >> 63)) as u64);
    }
}

impl<'a> Witness<'a> for &Allowance {}

impl<'a> Observer<(Locations<'a>, Term<'a>), Value<'a>> for &Allowance {
    fn derive(
        self,
        derivation: impl FnOnce() -> Result<Value<'a>, Halt>,
    ) -> Result<Value<'a>, Halt> {
        let levels = self.levels.get();
        let ending = if self.steps.get() == 0 { Err(Halt::Limit) } else { derivation() };
        self.levels.set(levels);
        if let Ok(Value::Int(n)) = ending {
            self.note(n);
        } else if let Ok(data @ Value::Data(_)) = ending {
            // Only large data is paid for, which also bounds the time that counting it takes.
            let mut left = MAX_NODES;
            count_down(data, &mut left);
            let cost = if left == 0 { u32::MAX } else { (MAX_NODES - left) / 64 };
            self.steps.set(self.steps.get().saturating_sub(cost.into()));
        }
        if self.steps.get() == 0 { Err(Halt::Limit) } else { ending }
    }

    /// Running out of levels uses up the steps, which is what `derive` looks at.
    fn goal(self, _: (Locations<'a>, Term<'a>)) {
        let levels = self.levels.get().checked_sub(1);
        self.levels.set(levels.unwrap_or(0));
        self.steps.set(levels.map_or(0, |_| self.steps.get().saturating_sub(1)));
    }
}

/// Takes one from `left` for each node of `value` as a tree, a function being one.
fn count_down(value: Value<'_>, left: &mut u32) {
    *left = left.saturating_sub(1);
    if let (Value::Data(&(_, fields)), 1..) = (value, *left) {
        deep(|| fields.iter().for_each(|&field| count_down(field, left)));
    }
}

/// The same by substitution, for a term without state.
fn evaluate<'a>(
    term: Term<'a>,
    levels: u32,
    left: &Allowance,
    run: &mut Run<'a>,
) -> Result<Term<'a>, Halt> {
    let levels = levels.checked_sub(1).ok_or(Halt::Limit)?;
    left.steps.set(left.steps.get().checked_sub(1).ok_or(Halt::Limit)?);
    let arena = run.arena;
    let eval = |term, run: &mut Run<'a>| deep(|| evaluate(term, levels, left, run));
    let rest = match term.kind() {
        Kind::Var(_) => return Err(Halt::Unbound),
        Kind::Int(_) | Kind::Bool(_) | Kind::Lam(..) | Kind::Fix(..) => return Ok(term),
        // An implementation may copy data, and then what is shared here is exponential there.
        Kind::Con(..) => {
            let data = match term.is_value() {
                true => term,
                false => arena.try_map(term, |field, _| eval(field, run))?,
            };
            return if data.size() <= MAX_NODES { Ok(data) } else { Err(Halt::Limit) };
        }
        Kind::Op(op, a, b) => {
            let result = operate(op, eval(a, run)?, eval(b, run)?)?;
            if let Kind::Int(n) = result {
                left.note(n);
            }
            return Ok(arena.term(result));
        }
        Kind::Let(_, bound, body) => substitute(body, &[eval(bound, run)?], 0, run)?,
        Kind::If(condition, then, otherwise) => {
            let Kind::Bool(holds) = eval(condition, run)?.kind() else { return Err(Halt::TYPE) };
            if holds { then } else { otherwise }
        }
        Kind::App(function, argument) => {
            let call = [eval(function, run)?, eval(argument, run)?];
            let (Kind::Lam(_, body) | Kind::Fix(_, _, body)) = call[0].kind() else {
                return Err(Halt::TYPE);
            };
            run.call(|_| Ok(call.into()))?;
            substitute(body, &call, 0, run)?
        }
        Kind::Match(scrutinee, arms) => {
            let Kind::Con(name, fields) = eval(scrutinee, run)?.kind() else {
                return Err(Halt::TYPE);
            };
            let arm =
                arms.iter().find(|a| (a.constructor, a.binders.len()) == (name, fields.len()));
            substitute(arm.ok_or(Halt::NO_MATCH)?.body, fields, 0, run)?
        }
    };
    eval(rest, run)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::term;

    #[test]
    fn the_width_counts_every_literal_and_every_integer_on_the_way() {
        for (text, bits) in [
            ("127", 8),
            ("-128", 8),
            ("128", 9),
            ("100 + 28 - 100", 9),
            ("if true then 0 else 128", 9),
            ("if true then 0 else 100 + 100", 8),
            ("(100 + 28) 1", 9),
            ("let x = 100 in { x := x + x; 0 }", 9),
            (r"(\x. { return x * x; 0 }) 12 / 2", 9),
        ] {
            let arena = &Arena::new();
            let case = Case { term: term(text, arena), fuel: 9 };
            assert_eq!(rehearse(case, 99, 99, arena), Some(bits), "{text}");
        }
    }
}
