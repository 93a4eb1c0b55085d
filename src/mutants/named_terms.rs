//! Terms with named variables, in the same nodes: a variable's index is its name's number.

use super::reduce::Reduced;
use crate::engines::{Halt, Run};
use crate::syntax::{Arena, Index, Kind, Name, Term, unclash};
use rustc_hash::FxHashSet;

pub fn occurrence(name: Name, arena: &Arena) -> Term<'_> {
    arena.var(name.number())
}

pub fn to_names<'a>(term: Term<'a>, arena: &'a Arena) -> Term<'a> {
    fn convert<'a>(term: Term<'a>, scope: &mut Vec<Name>, arena: &'a Arena) -> Term<'a> {
        if let Kind::Var(Index(index)) = term.kind() {
            return occurrence(scope[scope.len() - 1 - index as usize], arena);
        }
        let Ok(named) =
            map_in_scope::<std::convert::Infallible>(term, scope, arena, |child, scope| {
                Ok(term.descend(|| convert(child, scope, arena)))
            });
        named
    }
    convert(unclash(term, arena), &mut Vec::new(), arena)
}

/// `free` gives the closed term for a variable that no binder in `scope` has.
pub fn to_indices<'a>(
    term: Term<'a>,
    scope: &mut Vec<Name>,
    run: &mut Run<'a>,
    free: &mut dyn FnMut(Term<'a>, &mut Run<'a>) -> Reduced<'a>,
) -> Reduced<'a> {
    run.spend(1 + scope.len())?;
    if let Kind::Var(Index(number)) = term.kind() {
        return match scope.iter().rev().position(|name| name.number() == number) {
            Some(index) => Ok(run.arena.var(index as u32)),
            None => free(term, run),
        };
    }
    map_in_scope(term, scope, run.arena, |child, scope| {
        run.descend(|run| to_indices(child, scope, run, free))
    })
}

fn map_in_scope<'a, E>(
    term: Term<'a>,
    scope: &mut Vec<Name>,
    arena: &'a Arena,
    mut replace: impl FnMut(Term<'a>, &mut Vec<Name>) -> Result<Term<'a>, E>,
) -> Result<Term<'a>, E> {
    let (outer, mut children) = (scope.len(), 0..);
    arena.try_map(term, |child, _| {
        scope.extend(children.next().into_iter().flat_map(|n| term.binders(n)));
        let child = replace(child, scope);
        scope.truncate(outer);
        child
    })
}

/// `term` with the variable `new` for each free `old`.
pub fn rename<'a>(term: Term<'a>, old: Name, new: Term<'a>, run: &mut Run<'a>) -> Reduced<'a> {
    run.step()?;
    if matches!(term.kind(), Kind::Var(Index(number)) if number == old.number()) {
        return Ok(new);
    }
    let mut children = 0..;
    run.arena.try_map(term, |child, _| {
        let is_hidden = children.next().is_some_and(|n| term.binders(n).any(|name| name == old));
        if is_hidden { Ok(child) } else { run.descend(|run| rename(child, old, new, run)) }
    })
}

/// The numbers of all names in `terms`, free or bound.
pub fn mentions(terms: &[Term<'_>], run: &mut Run<'_>) -> Result<FxHashSet<u32>, Halt> {
    let mut numbers = FxHashSet::default();
    for term in terms {
        run.spend(term.size() as usize)?;
        term.for_each(&mut |node, _| match node.kind() {
            Kind::Var(Index(number)) => numbers.extend([number]),
            _ => numbers.extend(
                (0..node.children().count()).flat_map(|n| node.binders(n)).map(Name::number),
            ),
        });
    }
    Ok(numbers)
}
