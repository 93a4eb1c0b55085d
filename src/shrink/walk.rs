//! The order in which simpler programs are tried.

use super::order::Complexity;
use super::rewrites::{self, Effort};
use super::sweeps;
use super::vocabulary::vocabulary;
use crate::syntax::{Arena, Program, Term, unclash};
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::hash::BuildHasher;

/// `term` with each rewrite of the node at `position`.
pub fn variations<'a>(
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

/// A node in one pass over the program.
#[derive(Clone, Copy, Default)]
pub struct Cursor {
    /// The number of the pass's effort.
    effort: usize,
    position: u32,
    /// Then the cheapest effort comes next.
    has_improved: bool,
}

/// The untried candidates for one program, from a cursor on.
pub struct Walk<'w> {
    best: &'w Program,
    complexity: Complexity,
    efforts: &'w [Effort],
    /// The only vocabulary that a candidate may have.
    allowed: Option<u64>,
    /// Hashes of the candidates that were given out.
    tried: &'w mut FxHashSet<u64>,
    cursor: Cursor,
    /// Some of the cursor's node, the last first; and how many of its rewrites have been looked at,
    /// unless that is all. Those of a large program are too many to hold.
    at_hand: Vec<Program>,
    seen: Option<usize>,
    given: Vec<(Program, Cursor)>,
    arena: Arena,
}

impl<'w> Walk<'w> {
    pub fn new(
        best: &'w Program,
        efforts: &'w [Effort],
        allowed: Option<u64>,
        cursor: Cursor,
        tried: &'w mut FxHashSet<u64>,
    ) -> Self {
        let (complexity, (at_hand, given)) = (best.with_term(Complexity::of), Default::default());
        let (arena, seen) = (Arena::new(), Some(0));
        Walk { best, complexity, efforts, allowed, tried, cursor, at_hand, seen, given, arena }
    }

    /// Candidate number `at`, and where to go on with it. Those after it count as untried.
    pub fn take_the(mut self, at: usize) -> (Program, Cursor) {
        for (program, _) in self.given.drain(at + 1..) {
            self.tried.remove(&FxBuildHasher.hash_one(program.bytes()));
        }
        let (program, cursor) = self.given.swap_remove(at);
        match self.efforts[cursor.effort] {
            Effort::Search => (program, Cursor::default()),
            _ => (program, Cursor { has_improved: true, ..cursor }),
        }
    }

    /// Takes more candidates in hand. The cursor may lie past the end of its pass.
    fn gather(&mut self) {
        let seen = self.seen.unwrap_or_else(|| {
            self.cursor.position += 1;
            0
        });
        if self.cursor.position >= self.complexity.size {
            let effort = if self.cursor.has_improved { 0 } else { self.cursor.effort + 1 };
            self.cursor = Cursor { effort, ..Cursor::default() };
        }
        let Some(&effort) = self.efforts.get(self.cursor.effort) else { return };
        self.arena.reset();
        let (arena, term) = (&self.arena, self.best.term(&self.arena));
        let most = 1 + (1 << 16) / self.complexity.size as usize;
        let most = most.max(seen.min(64));
        let all = variations(term, self.cursor.position, effort, arena);
        let some: Vec<_> = all.skip(seen).take(most).collect();
        self.seen = (some.len() == most).then_some(seen + most);
        let simpler = some.into_iter().rev().filter(|&it| {
            it.size() <= self.complexity.size
                && Complexity::of(it) < self.complexity
                && self.allowed.is_none_or(|allowed| vocabulary(it) & !allowed == 0)
        });
        self.at_hand = simpler.map(|it| Program::new(unclash(it, arena))).collect();
    }
}

impl Iterator for Walk<'_> {
    type Item = Program;

    fn next(&mut self) -> Option<Program> {
        while self.cursor.effort < self.efforts.len() {
            match self.at_hand.pop() {
                Some(program) if self.tried.insert(FxBuildHasher.hash_one(program.bytes())) => {
                    self.given.push((program.clone(), self.cursor));
                    return Some(program);
                }
                Some(_) => {}
                None => self.gather(),
            }
        }
        None
    }
}
