//! The fault of a machine with one growing environment.

use super::named_terms::{occurrence, rename, to_indices, to_names};
use super::reduce::{self, Reduced, Substitution};
use crate::engines::{Halt, Run, Strategy};
use crate::syntax::{Name, Term};

super::family::family! { evaluate;
    NotFresh ByValue "global-env-not-fresh" "the Cambridge machine binds a name without making it fresh",
}

struct Machine<'a> {
    fault: Fault,
    /// Variables and their values, the latest last.
    bindings: Vec<(Term<'a>, Term<'a>)>,
}

fn evaluate<'a>(fault: Fault, _: Strategy, term: Term<'a>, run: &mut Run<'a>) -> Reduced<'a> {
    let mut machine = Machine { fault, bindings: Vec::new() };
    let value = reduce::evaluate(&mut machine, to_names(term, run.arena), run)?;
    machine.read_back(value, run)
}

impl<'a> Substitution<'a> for Machine<'a> {
    fn instantiate(
        &mut self,
        x: Name,
        body: Term<'a>,
        value: Term<'a>,
        run: &mut Run<'a>,
    ) -> Reduced<'a> {
        let variable = match self.fault == Fault::NotFresh {
            true => occurrence(x, run.arena),
            // No name has so high a number.
            false => run.arena.var(u32::MAX - 1 - self.bindings.len() as u32),
        };
        self.bindings.push((variable, value));
        rename(body, x, variable, run)
    }

    fn lookup(&self, variable: Term<'a>, run: &mut Run<'a>) -> Reduced<'a> {
        Ok(find(&self.bindings, variable, run)?.0)
    }

    fn read_back(&mut self, value: Term<'a>, run: &mut Run<'a>) -> Reduced<'a> {
        decode(&self.bindings, value, run)
    }
}

type Bindings<'b, 'a> = &'b [(Term<'a>, Term<'a>)];

/// The latest value of `variable`, and the bindings before it.
fn find<'b, 'a>(
    bindings: Bindings<'b, 'a>,
    variable: Term<'a>,
    run: &mut Run<'a>,
) -> Result<(Term<'a>, Bindings<'b, 'a>), Halt> {
    let at = bindings.iter().rposition(|&(bound, _)| bound == variable).ok_or(Halt::Unbound)?;
    run.spend(bindings.len() - at)?;
    Ok((bindings[at].1, &bindings[..at]))
}

/// Iterated substitution.
fn decode<'a>(bindings: Bindings<'_, 'a>, value: Term<'a>, run: &mut Run<'a>) -> Reduced<'a> {
    to_indices(value, &mut Vec::new(), run, &mut |variable, run| {
        let (value, earlier) = find(bindings, variable, run)?;
        decode(earlier, value, run)
    })
}
