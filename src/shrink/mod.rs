//! Smaller terms under a predicate.
//!
//! The search is greedy. It goes down the term, tries each [`rewrites`] of a node, and keeps the
//! first that is simpler and still fails. Cheap rewrites run until none helps before dearer ones do.
//! Candidates come as a stream, in the order that holds as long as none fails, so whoever tests
//! them may look as far ahead as it likes and get the same result.

pub mod nearby;
mod order;
mod rewrites;
mod statements;
mod sweeps;
#[cfg(test)]
mod tests;
mod vocabulary;
mod walk;

pub use vocabulary::construct;

use crate::syntax::{Arena, Name, Program, Term, unclash};
use order::Complexity;
use rewrites::Effort;
use rustc_hash::FxHashSet;
use vocabulary::vocabulary;
use walk::{Cursor, Walk, variations};

/// The candidates that come next, for as long as none is taken.
pub type Stream<'s> = &'s mut dyn Iterator<Item = Program>;

/// The simplest program found for which `still_fails` holds. Every candidate is a program. To stop
/// early, have the predicate say no from then on; an error ends the search at once.
pub fn shrink<E>(
    program: &Program,
    mut still_fails: impl FnMut(Term<'_>) -> Result<bool, E>,
) -> Result<Program, E> {
    shrink_by(program, Reach::Anywhere, |stream| {
        let mut answers = stream.map(|it| it.with_term(&mut still_fails)).enumerate();
        let first = answers.find(|(_, answer)| !matches!(answer, Ok(false)));
        first.map(|(at, answer)| answer.map(|_| at)).transpose()
    })
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    Anywhere,
    /// It only takes from the program: it brings in no construct or operator, and searches among
    /// no other programs.
    Parts,
}

/// As [`shrink`], where `first_failing` gives the place in a stream of the first that still fails.
pub fn shrink_by<E>(
    program: &Program,
    reach: Reach,
    mut first_failing: impl FnMut(Stream<'_>) -> Result<Option<usize>, E>,
) -> Result<Program, E> {
    // With hints that are the printed names, an edit in one place renames nothing elsewhere.
    let arena = Arena::new();
    let mut best = Program::new(unclash(program.term(&arena), &arena));
    let (efforts, allowed): (&[_], _) = match reach {
        Reach::Anywhere => (&Effort::ALL, None),
        Reach::Parts => (&[Effort::Cut, Effort::Reshape], Some(program.with_term(vocabulary))),
    };
    let (mut cursor, mut tried) = (Cursor::default(), FxHashSet::default());
    loop {
        let mut walk = Walk::new(&best, efforts, allowed, cursor, &mut tried);
        let Some(at) = first_failing(&mut walk)? else { break };
        (best, cursor) = walk.take_the(at);
    }
    let plain = with_plain_names(&best);
    Ok(first_failing(&mut std::iter::once(plain.clone()))?.map_or(best, |_| plain))
}

/// Gives each binder a name of its own. Where the fault allows that, any shadowing left matters.
fn with_plain_names(program: &Program) -> Program {
    fn rename<'a>(term: Term<'a>, next: &mut u32, arena: &'a Arena) -> Term<'a> {
        let renamed = arena.rename(term, |_| Name::nth(std::mem::replace(next, *next + 1)));
        term.descend(|| arena.map(renamed, |child, _| rename(child, next, arena)))
    }
    let arena = Arena::new();
    Program::new(rename(program.term(&arena), &mut 0, &arena))
}

/// The programs one simplification away, bolder ones first.
pub fn candidates(program: Program) -> impl Iterator<Item = Program> {
    let size = program.with_term(|term| term.size());
    let sites = [Effort::Cut, Effort::Reshape]
        .into_iter()
        .flat_map(move |e| (0..size).map(move |p| (e, p)));
    sites.flat_map(move |(effort, position)| {
        let arena = Arena::new();
        let term = program.term(&arena);
        let complexity = Complexity::of(term);
        let simpler =
            variations(term, position, effort, &arena).filter(|&t| Complexity::of(t) < complexity);
        simpler.map(Program::new).collect::<Vec<_>>()
    })
}
