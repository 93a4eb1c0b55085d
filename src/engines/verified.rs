//! The engine that judges the others: the interpreter proved correct in `reference/coq`.
//!
//! `interpreter` is translated from Coq. What is written by hand, here and in the two other
//! modules, is trusted; `docs/verification.md` says how it is tested.

#[path = "../../reference/generated/interpreter.rs"]
mod interpreter;
mod prelude;
mod terms;
#[cfg(test)]
mod tests;

use super::{Engine, Halt, Run, Semantics, Strategy};
use crate::syntax::Term;
use interpreter::{Answer, Reason, decode, eval_program};
use prelude::Machine;

pub static ENGINE: Semantics = Semantics {
    name: "verified",
    about: "the reference: proved correct in Coq, and translated from it",
    strategy: Strategy::ByValue,
    eval: interpret,
};

pub static REFERENCE: &dyn Engine = &ENGINE;

/// Coq needs a bound on recursion. The caps of a [`Run`] are met long before this one.
const GAS: u64 = u64::MAX;

/// Follows `report` in `Interpreter.v`, but decodes a refused call only on request.
fn interpret<'a>(term: Term<'a>, run: &mut Run<'a>) -> Result<Term<'a>, Halt> {
    let fuel = run.fuel();
    match Machine::on(run, |machine| eval_program(GAS, fuel, term, machine))? {
        Answer::Done(value, unused) => {
            run.set_calls(fuel - unused);
            Machine::on(run, |machine| decode(value, machine))
        }
        Answer::Failed(why, unused) => {
            run.set_calls(fuel - unused);
            Err(match why {
                Reason::TypeError => Halt::TYPE,
                Reason::NoMatch => Halt::NO_MATCH,
                Reason::DivisionByZero => Halt::DIVISION_BY_ZERO,
                Reason::Overflow => Halt::OVERFLOW,
            })
        }
        Answer::Refused(function, argument) => {
            run.set_calls(fuel);
            Err(run.refuse(|run| {
                Machine::on(run, |machine| {
                    Ok((decode(function, machine)?, decode(argument, machine)?))
                })
            }))
        }
        Answer::GaveUp if term.is_closed() => Err(Halt::Limit),
        Answer::GaveUp => Err(Halt::Unbound),
    }
}
