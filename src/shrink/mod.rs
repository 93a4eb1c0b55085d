//! Smaller terms under a predicate.

use crate::syntax::{Arena, Program, Term};

/// The simplest program found for which `still_fails` holds. Every candidate is closed. To stop
/// early, have the predicate say no from then on; an error ends the search at once.
pub fn shrink<E>(
    program: &Program,
    mut still_fails: impl FnMut(Term<'_>) -> Result<bool, E>,
) -> Result<Program, E> {
    let mut best = program.clone();
    'search: loop {
        for candidate in candidates(best.clone()) {
            if candidate.with_term(&mut still_fails)? {
                best = candidate;
                continue 'search;
            }
        }
        return Ok(best);
    }
}

/// The programs one simplification away.
pub fn candidates(program: Program) -> impl Iterator<Item = Program> {
    fn simpler<'a>(term: Term<'a>, arena: &'a Arena) -> Vec<Term<'a>> {
        let mut found: Vec<_> = (term.size() > 1).then(|| arena.int(0)).into_iter().collect();
        found.extend(term.children().filter(|(c, n)| *n == 0 || c.is_closed()).map(|(c, _)| c));
        for (n, (child, _)) in term.children().enumerate() {
            for new in simpler(child, arena) {
                let mut at = 0..;
                found.push(arena.map(term, |old, _| if at.next() == Some(n) { new } else { old }));
            }
        }
        found
    }
    let arena = Arena::new();
    let programs: Vec<_> =
        simpler(program.term(&arena), &arena).into_iter().map(Program::new).collect();
    programs.into_iter()
}
