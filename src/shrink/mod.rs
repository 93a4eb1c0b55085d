//! Smaller terms under a predicate.
//!
//! The search is greedy. It goes down the term, tries each [`rewrites`] of a node, and keeps the
//! first that is simpler and still fails. Cheap rewrites run until none helps before dearer ones do.

pub mod nearby;
mod order;
mod rewrites;
mod statements;
mod sweeps;
#[cfg(test)]
mod tests;
mod vocabulary;

pub use vocabulary::construct;

use crate::syntax::{Arena, Name, Program, Term, unclash};
use order::Complexity;
use rewrites::Effort;
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::hash::BuildHasher;
use vocabulary::vocabulary;

/// The simplest program found for which `still_fails` holds. Every candidate is a program. To stop
/// early, have the predicate say no from then on; an error ends the search at once.
pub fn shrink<E>(
    program: &Program,
    still_fails: impl FnMut(Term<'_>) -> Result<bool, E>,
) -> Result<Program, E> {
    with_efforts(&Effort::ALL, program, still_fails)
}

/// As [`shrink`], but it only takes from the program: it brings in no construct or operator, and
/// searches among no other programs.
pub fn pare<E>(
    program: &Program,
    mut still_fails: impl FnMut(Term<'_>) -> Result<bool, E>,
) -> Result<Program, E> {
    let own = program.with_term(vocabulary);
    with_efforts(&[Effort::Cut, Effort::Reshape], program, |term| {
        Ok(vocabulary(term) & !own == 0 && still_fails(term)?)
    })
}

fn with_efforts<E>(
    efforts: &[Effort],
    program: &Program,
    still_fails: impl FnMut(Term<'_>) -> Result<bool, E>,
) -> Result<Program, E> {
    // With hints that are the printed names, an edit in one place renames nothing elsewhere.
    let arena = Arena::new();
    let term = unclash(program.term(&arena), &arena);
    let (best, complexity) = (Program::new(term), Complexity::of(term));
    let mut search = Search { best, complexity, tried: FxHashSet::default(), still_fails };
    'search: loop {
        for &effort in efforts {
            if search.round(effort)? {
                continue 'search;
            }
        }
        return search.with_plain_names();
    }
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

/// `term` with each rewrite of the node at `position`.
fn variations<'a>(
    term: Term<'a>,
    position: u32,
    effort: Effort,
    arena: &'a Arena,
) -> impl Iterator<Item = Term<'a>> {
    let sweeps = if position == 0 { sweeps::of(term, effort, arena) } else { Vec::new() };
    let rewrites = rewrites::of(term.site(position), term, effort, arena);
    let edited = rewrites.into_iter().map(move |new| arena.replace(term, position, new));
    edited.chain(sweeps).filter(|candidate| candidate.misuse().is_none())
}

struct Search<P> {
    best: Program,
    complexity: Complexity,
    /// Hashes of the candidates put to the predicate.
    tried: FxHashSet<u64>,
    still_fails: P,
}

impl<E, P: FnMut(Term<'_>) -> Result<bool, E>> Search<P> {
    /// One pass over the term. Tells whether it got simpler.
    fn round(&mut self, effort: Effort) -> Result<bool, E> {
        let (mut arena, mut position, mut improved) = (Arena::new(), 0, false);
        while position < self.complexity.size {
            arena.reset();
            let term = self.best.term(&arena);
            if !self.take_first(variations(term, position, effort, &arena), &arena)? {
                position += 1;
            } else if effort == Effort::Search {
                return Ok(true);
            } else {
                improved = true;
            }
        }
        Ok(improved)
    }

    fn take_first<'a>(
        &mut self,
        candidates: impl Iterator<Item = Term<'a>>,
        arena: &'a Arena,
    ) -> Result<bool, E> {
        for candidate in candidates
            .filter(|candidate| candidate.size() <= self.complexity.size)
            .collect::<Vec<_>>()
        {
            let complexity = Complexity::of(candidate);
            if complexity >= self.complexity {
                continue;
            }
            let candidate = unclash(candidate, arena);
            let program = Program::new(candidate);
            if self.tried.insert(FxBuildHasher.hash_one(program.bytes()))
                && (self.still_fails)(candidate)?
            {
                (self.best, self.complexity) = (program, complexity);
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Gives each binder a name of its own where the fault allows, so that any shadowing left matters.
    fn with_plain_names(mut self) -> Result<Program, E> {
        fn rename<'a>(term: Term<'a>, next: &mut u32, arena: &'a Arena) -> Term<'a> {
            let renamed = arena.rename(term, |_| Name::nth(std::mem::replace(next, *next + 1)));
            term.descend(|| arena.map(renamed, |child, _| rename(child, next, arena)))
        }
        let arena = Arena::new();
        let plain = rename(self.best.term(&arena), &mut 0, &arena);
        Ok(if (self.still_fails)(plain)? { Program::new(plain) } else { self.best })
    }
}
