//! Faults of substitution on named variables: the five of PLT Redex's stlc-sub, and the L0 lecture's.

use super::named_terms::{mentions, occurrence, rename, to_indices, to_names};
use super::reduce::{self, Reduced, Substitution};
use crate::engines::{Halt, Run, Strategy};
use crate::syntax::{Kind, Name, Term};

super::family::family! { evaluate;
    NoVariableCase ByValue "named-no-variable-case" "substitution has no case for variables (Redex)",
    RenamingReversed ByValue "named-renaming-reversed" "renaming a binder has its arguments reversed (Redex)",
    ApplicationSwapped ByValue "named-application-swapped" "substitution swaps function and argument (Redex)",
    FreshIsTarget ByValue "named-fresh-is-target" "a binder's fresh name can equal the variable replaced (Redex)",
    ReplacesAll ByValue "named-replaces-all" "substitution replaces every variable (Redex)",
    IgnoresShadowing ByValue "named-ignores-shadowing" "substitution goes under a binder of the same name (a slip in the L0 lecture)",
    Captures Strong "named-captures" "a binder captures free variables of the term put in (a slip in the L0 lecture; under binders)",
}

fn evaluate<'a>(
    mut fault: Fault,
    strategy: Strategy,
    term: Term<'a>,
    run: &mut Run<'a>,
) -> Reduced<'a> {
    let term = to_names(term, run.arena);
    let result = reduce::by(strategy, &mut fault, term, run);
    fault.read_back(result?, run)
}

impl<'a> Substitution<'a> for Fault {
    /// As in Redex's model, every binder on the way gets a fresh name.
    fn instantiate(
        &mut self,
        x: Name,
        term: Term<'a>,
        value: Term<'a>,
        run: &mut Run<'a>,
    ) -> Reduced<'a> {
        run.step()?;
        let (fault, arena) = (*self, run.arena);
        if let Kind::Var(_) = term.kind() {
            let is_target = term == occurrence(x, arena) || fault == Fault::ReplacesAll;
            return Ok(if is_target && fault != Fault::NoVariableCase { value } else { term });
        }
        let (mut names, mut children) = (Vec::new(), 0..);
        let mapped = arena.try_map(term, |mut child, _| {
            let first = names.len();
            names.extend(children.next().into_iter().flat_map(|n| term.binders(n)));
            let binders = &mut names[first..];
            if binders.contains(&x) && fault != Fault::IgnoresShadowing {
                return Ok(child);
            }
            if !matches!(fault, Fault::IgnoresShadowing | Fault::Captures) {
                child = fault.freshen(binders, child, x, value, run)?;
            }
            run.descend(|run| self.instantiate(x, child, value, run))
        })?;
        let mut names = names.into_iter();
        Ok(match mapped.kind() {
            Kind::App(f, a) if fault == Fault::ApplicationSwapped => arena.app(a, f),
            _ => arena.rename(mapped, |old| names.next().unwrap_or(old)),
        })
    }

    fn read_back(&mut self, value: Term<'a>, run: &mut Run<'a>) -> Reduced<'a> {
        to_indices(value, &mut Vec::new(), run, &mut |_, _| Err(Halt::Unbound))
    }
}

impl Fault {
    /// Gives each of `binders` the first name that nothing in sight has.
    fn freshen<'a>(
        self,
        binders: &mut [Name],
        mut body: Term<'a>,
        target: Name,
        value: Term<'a>,
        run: &mut Run<'a>,
    ) -> Reduced<'a> {
        if binders.is_empty() {
            return Ok(body);
        }
        let mut taken = mentions(&[body, value], run)?;
        taken.extend(binders.iter().map(|name| name.number()));
        if self != Fault::FreshIsTarget {
            taken.insert(target.number());
        }
        let fresh = (0..).map(Name::nth).filter(|name| !taken.contains(&name.number()));
        for (binder, fresh) in binders.iter_mut().rev().zip(fresh) {
            let (old, new) =
                if self == Fault::RenamingReversed { (fresh, *binder) } else { (*binder, fresh) };
            body = rename(body, old, occurrence(new, run.arena), run)?;
            *binder = fresh;
        }
        Ok(body)
    }
}
