//! From a term to one with only the constructs that have templates.

use super::loops;
use crate::dialects::custom::prepare::Prepared;
use crate::dialects::custom::{Construct, Syntax};
use crate::dialects::lower::ends_in;
use crate::dialects::{Unwritable, Written};
use crate::syntax::{Arena, Index, Kind, Name, Term};

/// With the template `cell`, a variable that changes holds a cell, which this makes.
pub const CELL: Name = Name::TAGS[2];
/// What is in a cell. An assignment to this sets it.
pub const CONTENT: Name = Name::TAGS[3];

const JUMPS_IN_OPERAND: Unwritable = Unwritable(
    "with a jump inside an operand or a test, where no template has room for it; take `jump` out of \
     `features` to have none",
);
const NEEDS_ITS_LOOPS: Unwritable =
    Unwritable("whose loops run too long once they are rewritten for the templates");

pub fn lower<'a>(prepared: &Prepared<'a>, syntax: &Syntax, arena: &'a Arena) -> Written<Term<'a>> {
    let simple = match prepared.term.is_stateful() {
        true => Some(loops::rewrite(prepared.term, syntax, arena).ok_or(JUMPS_IN_OPERAND)?)
            .filter(|&new| ends_in(&prepared.right, new, arena))
            .ok_or(NEEDS_ITS_LOOPS)?,
        false => prepared.term,
    };
    let term = prepared.without_data(simple, arena);
    Ok(match term.is_stateful() && syntax.has(Construct::Cell) {
        true => arena.everywhere(term, &|node| with_cell(node, arena)),
        false => term,
    })
}

/// A binder whose variable changes, with a cell for it. A parameter is put into one on entry.
fn with_cell<'a>(node: Term<'a>, arena: &'a Arena) -> Term<'a> {
    let spelled = |kind| arena.spelled(kind, node.spelling());
    let bind = |hint, value, scope, added| {
        let content = arena.con(CONTENT, &[arena.var(0)]);
        let scope =
            arena.substitute(scope, &mut |n| if n == 0 { content } else { arena.var(n + added) });
        spelled(Kind::Let(hint, arena.con(CELL, &[value]), scope))
    };
    match node.kind() {
        Kind::Let(hint, value, rest) if rest.assigns(Index(0)) => bind(hint, value, rest, 0),
        Kind::Lam(hint, body) | Kind::Fix(_, hint, body) if body.assigns(Index(0)) => {
            arena.map(node, |body, _| bind(hint, arena.var(0), body, 1))
        }
        _ => node,
    }
}
