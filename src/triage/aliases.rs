//! Reads of a variable that may hand on the variable itself, where they should hand on its value.
//!
//! Such a fault shows through any later write, so its shrunk programs have little in common. But
//! each is cured by a copy at the same sort of place.

use crate::shrink::construct;
use crate::syntax::{Arena, Kind, Name, Term, View};

/// Where a value that was read goes. Campaigns store it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "cli", serde(rename_all = "kebab-case"))]
pub enum Place {
    /// To a new variable. A `let` is often written as a call, so the two are not told apart.
    Binding,
    /// It waits there, while the later parts of this construct run.
    Operand(u32),
}

impl Place {
    fn of(parent: Term<'_>, child: usize) -> Option<Place> {
        let is_last = parent.child(child + 1).is_none();
        match (parent.view(), child) {
            (View::Plain(Kind::App(..)), 1)
            | (View::Plain(Kind::Let(..)) | View::For { .. }, 0) => Some(Place::Binding),
            (View::Plain(Kind::App(..) | Kind::Op(..) | Kind::Con(..)), _) if !is_last => {
                Some(Place::Operand(construct(parent)))
            }
            _ => None,
        }
    }
}

/// Each with its position, in rising order. Without state there are none.
pub fn reads(term: Term<'_>) -> Vec<(u32, Place)> {
    let (mut reads, mut position) = (Vec::new(), 0);
    if term.is_stateful() {
        term.for_each(&mut |parent, _| {
            position += 1;
            let mut at = position;
            for (n, (child, _)) in parent.children().enumerate() {
                if matches!(child.kind(), Kind::Var(_)) {
                    reads.extend(Place::of(parent, n).map(|place| (at, place)));
                }
                at += child.size();
            }
        });
    }
    reads.sort_by_key(|&(at, _)| at);
    reads
}

/// `term` with `let z = x in z` for the read `x` at each of the `positions`, which rise.
pub fn copied<'a>(term: Term<'a>, positions: &[u32], arena: &'a Arena) -> Term<'a> {
    // From the end, so that the positions of the rest stay as they are.
    positions.iter().rfold(term, |term, &at| {
        let copy = Kind::Let(Name::nth(Name::LETTERS - 1), term.site(at).term, arena.var(0));
        arena.replace(term, at, arena.term(copy))
    })
}

/// `term` with a copy for each read at one of the `places`, if there is such a read.
pub fn copied_at<'a>(term: Term<'a>, places: &[Place], arena: &'a Arena) -> Option<Term<'a>> {
    let reads = reads(term).into_iter().filter(|(_, place)| places.contains(place));
    let positions: Vec<_> = reads.map(|(at, _)| at).collect();
    (!positions.is_empty()).then(|| copied(term, &positions, arena))
}
