//! The functions in a value, which someone else's implementation need not show.

use crate::engines::Outcome;
use crate::syntax::{Arena, Kind, Name, Snapshot, Term};

/// Without the variables that a value reaches, which no subject shows. Its functions may then be open.
pub fn outwardly<'a>(outcome: &Outcome<'a>) -> Outcome<'a> {
    match *outcome {
        Outcome::Value(result) => Outcome::Value(Snapshot::of(result).value),
        _ => outcome.clone(),
    }
}

/// Stands for a function whose body is not shown. Prints as `\x. …`.
pub fn hidden_function(arena: &Arena) -> Term<'_> {
    arena.lam(Name::X, arena.con(Name::ELLIPSIS, &[]))
}

pub fn hide_functions<'a>(value: Term<'a>, arena: &'a Arena) -> Term<'a> {
    match is_function(value) {
        true => hidden_function(arena),
        false => value.descend(|| arena.map(value, |field, _| hide_functions(field, arena))),
    }
}

pub fn is_function(term: Term<'_>) -> bool {
    matches!(term.kind(), Kind::Lam(..) | Kind::Fix(..))
}

/// `value` must be small enough to walk as a tree.
pub fn holds_function(value: Term<'_>) -> bool {
    is_function(value) || value.descend(|| value.children().any(|(field, _)| holds_function(field)))
}

/// `got`, with the function that `right` has in the place of each hidden one. One that reaches
/// variables counts as hidden, whatever is shown of it.
pub fn reveal<'a>(got: Term<'a>, right: Term<'a>, hides: &mut bool, arena: &'a Arena) -> Term<'a> {
    match (got.kind(), right.kind()) {
        (Kind::Lam(_, body) | Kind::Fix(_, _, body), Kind::Lam(..) | Kind::Fix(..))
            if matches!(body.kind(), Kind::Con(Name::ELLIPSIS, _)) || !right.is_closed() =>
        {
            *hides = true;
            right
        }
        (Kind::Con(name, fields), Kind::Con(_, rights)) if fields.len() == rights.len() => {
            let field = |n| right.descend(|| reveal(fields[n], rights[n], hides, arena));
            arena.term(Kind::Con(name, arena.slice_with(fields.len(), field)))
        }
        _ => got,
    }
}
