//! Coverage-guided search under libFuzzer: a user's target, and our own `differential`.
//!
//! libFuzzer keeps the loop, the corpus and the crashes. Which input comes next is decided here.

pub(crate) mod artifact;
mod constants;
mod differential;
mod frontier;
mod probes;
mod search;
#[cfg(test)]
mod tests;

pub use differential::differential;

use crate::judge::Ledger;
use crate::library::{self, Around, Patience, Plugged, Testable, conclude};
use crate::syntax::{Arena, Case};
use probes::Probes;
use search::Search;
use std::cell::RefCell;
use std::io::Write;
use std::mem::ManuallyDrop;

/// One process's search.
pub struct Guided {
    /// Panics on a mismatch, and else tells whether the case was compared.
    test: Box<dyn FnMut(Case<'_>) -> bool>,
    search: Search,
    patience: Patience,
    arena: Arena,
}

thread_local! {
    /// Never dropped: it alone points to the subject, and a sanitizer looks for leaks at exit.
    static GUIDED: RefCell<Option<ManuallyDrop<Guided>>> = const { RefCell::new(None) };
    static PROBES: RefCell<Probes> = RefCell::default();
}

/// Only what runs inside this gives feedback.
const WATCHED: Around = Around(|subject| {
    PROBES.with_borrow_mut(Probes::resume);
    subject();
    PROBES.with_borrow_mut(Probes::pause);
});

impl Guided {
    pub fn of(subject: impl Testable + 'static) -> Guided {
        let Plugged { mut judge, settings } = Box::leak(Box::new(subject)).plug(WATCHED);
        let mut ledger = Ledger::default();
        Guided::new(Search::new(settings), move |case| {
            conclude(|| library::test(&mut judge, &mut ledger, case))
        })
    }

    fn new(search: Search, test: impl FnMut(Case<'_>) -> bool + 'static) -> Guided {
        Guided { test: Box::new(test), search, patience: Patience::default(), arena: Arena::new() }
    }

    /// Generic, so that only a program that calls it must link with libFuzzer.
    pub fn install<Caller>(self) {
        PROBES.set(Probes::find::<Caller>());
        GUIDED.set(Some(ManuallyDrop::new(self)));
    }
}

fn with_guided<R>(body: impl FnOnce(&mut Guided) -> R) -> R {
    GUIDED.with_borrow_mut(|guided| body(guided.as_mut().expect("libFuzzer starts on this thread")))
}

/// Runs one input, and panics on a mismatch. Tells whether libFuzzer should look at its coverage,
/// which for a dull input would take longer than the run.
pub fn run_input(input: &[u8]) -> bool {
    with_guided(|Guided { test, search, patience, arena }| {
        arena.reset();
        PROBES.with_borrow_mut(Probes::clear);
        let cases = artifact::read(input, arena).unwrap_or_else(|why| {
            let _ = writeln!(std::io::stderr(), "lamdiff: not run: {why}");
            Vec::new()
        });
        for &case in &cases {
            patience.note(test(case));
        }
        PROBES.with_borrow_mut(|probes| {
            let is_dull = matches!(cases[..], [case] if !search.learn(case, input, probes, arena));
            if !is_dull {
                probes.resume();
            }
            !is_dull
        })
    })
}

/// Writes the next input to `child`, and gives its size: 0, a failure, if it has no room.
pub fn breed(parent: &[u8], donor: Option<&[u8]>, child: &mut [u8], seed: u32) -> usize {
    with_guided(|Guided { search, arena, .. }| {
        arena.reset();
        let bytes = search.next_input(parent, donor, child.len(), seed, arena);
        child[..bytes.len()].copy_from_slice(bytes);
        bytes.len()
    })
}
