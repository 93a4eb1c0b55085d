//! The public interface: a user's own interpreter, held to the reference in the same process.

mod counterexample;
mod implementation;
mod instances;
mod source;
mod subject;
mod value;

pub use counterexample::{Patience, conclude, test};
pub use implementation::Implementation;
pub use source::Source;
pub use subject::{Around, Plugged, Testable};
pub use value::Value;

use crate::engines::DEFAULT_FUEL;
use crate::generate::{Dice, Generator, random_case, spell};
use crate::judge::Ledger;
use crate::judge::excuses::Allowance;
use crate::syntax::{Arena, Case, Program};
use counterexample::NOTHING_COMPARED;
use std::cell::RefCell;

/// Runs 2,000 generated cases. The variables `LAMDIFF_CASES` and `LAMDIFF_SEED` (0 if unset)
/// choose others.
///
/// # Panics
/// With a minimized counterexample if `implementation` is wrong, or if under a quarter of the
/// cases could be compared.
#[track_caller]
pub fn assert_agrees(implementation: &mut impl Testable) {
    let (cases, seed) = (setting("LAMDIFF_CASES", 2_000), setting("LAMDIFF_SEED", 0));
    let Plugged { mut judge, settings } = implementation.plug(Around::NOTHING);
    let (generator, mut arena) = (Generator::new(seed, settings), Arena::new());
    let ledger = &mut Ledger::default();
    let tested = conclude(|| {
        (0..cases).try_fold(false, |tested, number| {
            arena.reset();
            Ok(tested | test(&mut judge, ledger, generator.case(number, &arena))?)
        })
    });
    assert!(tested, "nothing was compared in {cases} cases: {NOTHING_COMPARED}");
    ledger.close(Allowance::USUAL);
    assert!(ledger.doubts.is_empty(), "inconclusive: {}", ledger.doubts.join("; "));
}

/// Runs one program, such as an earlier counterexample. A [`Source`] gets it written in many ways.
///
/// # Panics
/// If `implementation` is wrong, or if nothing could be compared.
#[track_caller]
pub fn assert_agrees_on(implementation: &mut impl Testable, program: &Program) {
    let (Plugged { mut judge, settings }, arena) =
        (implementation.plug(Around::NOTHING), Arena::new());
    let term = program.term(&arena);
    let spellings = if settings.spellings { 0..300 } else { 0..0 };
    let respelled = spellings.map(|n| spell(term, &mut Dice::seeded(0, n), &arena));
    let ledger = &mut Ledger::default();
    let tested = conclude(|| {
        std::iter::once(term).chain(respelled).try_fold(false, |tested, term| {
            Ok(tested | test(&mut judge, ledger, Case { term, fuel: DEFAULT_FUEL })?)
        })
    });
    assert!(tested, "not sent, or not compared: {program}\n{NOTHING_COMPARED}");
}

/// Runs the case that any fuzzer's `bytes` stand for. With cargo-fuzz,
/// `fuzz_target!` searches far better.
///
/// # Panics
/// With a minimized counterexample if `implementation` is wrong, or if nothing could be compared
/// in a thread's first 10,000 inputs.
#[track_caller]
pub fn fuzz_one(implementation: &mut impl Testable, bytes: &[u8]) {
    thread_local! {
        static PATIENCE: RefCell<Patience> = RefCell::default();
        static LEDGER: RefCell<Ledger> = RefCell::default();
    }
    let (Plugged { mut judge, settings }, arena) =
        (implementation.plug(Around::NOTHING), Arena::new());
    let dice = &mut Dice::from_bytes(bytes);
    let mut case = random_case(&settings, u64::MAX, dice, &arena);
    if settings.spellings {
        case.term = spell(case.term, dice, &arena);
    }
    // A panic leaves the ledger behind, and with it the failure.
    let mut ledger = LEDGER.take();
    let tested = conclude(|| test(&mut judge, &mut ledger, case));
    LEDGER.set(ledger);
    PATIENCE.with_borrow_mut(|patience| patience.note(tested));
}

#[track_caller]
fn setting(variable: &str, default: u64) -> u64 {
    match std::env::var(variable) {
        Ok(text) => text.parse().unwrap_or_else(|_| panic!("{variable} is not a number: {text:?}")),
        Err(_) => default,
    }
}
