//! What unit tests share.

use crate::engines::{Answer, Engine};
use crate::generate::{Generator, Settings};
use crate::syntax::{Arena, Case, Program, Term};

pub fn term<'a>(text: &str, arena: &'a Arena) -> Term<'a> {
    text.parse::<Program>().unwrap_or_else(|error| panic!("{text}: {error}")).term(arena)
}

/// As in `3 after 1 call`.
pub fn answer(engine: &dyn Engine, text: &str, fuel: u64) -> String {
    let arena = Arena::new();
    Answer::of(engine, term(text, &arena), fuel, &arena).to_string()
}

/// Gives `test` the first `count` cases of seed 1.
pub fn for_cases(
    settings: Settings,
    count: u64,
    mut test: impl for<'a> FnMut(Case<'a>, &'a Arena),
) {
    let (generator, mut arena) = (Generator::new(1, settings), Arena::new());
    for number in 0..count {
        arena.reset();
        test(generator.case(number, &arena), &arena);
    }
}
