//! What a test calls.

use super::patience::{NOTHING_COMPARED, Patience};
use super::subject::{Around, Testable};
use super::tester::Tester;
use crate::engines::DEFAULT_FUEL;
use crate::generate::{Dice, Generator, random_case, spell};
use crate::judge::excuses::Allowance;
use crate::judge::{Conclusion, Ledger, Unanswered};
use crate::syntax::stack::with_room;
use crate::syntax::{Arena, Case, Program};
use std::cell::RefCell;
use std::path::Path;

/// More stack than a test's thread has.
pub const STACK: usize = 4 << 20;

/// Runs 2,000 generated cases. The variables `LAMDIFF_CASES` and `LAMDIFF_SEED` (0 if unset)
/// choose others. With `LAMDIFF_KEEP_GOING=1` it runs them all, and shows each distinct fault.
///
/// Findings are saved in the folder `LAMDIFF_OUT`, or else in `lamdiff-out/findings`. A program that
/// overflows the stack, aborts or hangs is left there as `running-….lam`.
///
/// # Panics
/// With a minimized counterexample if `implementation` is wrong, or if under a quarter of the
/// cases could be compared.
#[track_caller]
pub fn assert_agrees(implementation: &mut impl Testable) {
    assert_agrees_on_cases(implementation, 0..setting("LAMDIFF_CASES", 2_000));
}

/// The same for the cases with these `numbers`, which a benchmark ends by the clock.
#[track_caller]
pub fn assert_agrees_on_cases(
    implementation: &mut impl Testable,
    numbers: impl Iterator<Item = u64>,
) {
    let mut tester = Tester::new(implementation.plug(Around::NOTHING), None);
    (tester.seed, tester.goes_on) = (setting("LAMDIFF_SEED", 0), is_to_keep_going());
    let (generator, mut arena) = (Generator::new(tester.seed, tester.settings), Arena::new());
    let (mut cases, mut has_compared) = (0, false);
    conclude(&mut tester, true, |tester| {
        for number in numbers {
            if tester.has_failed() && !tester.goes_on {
                break;
            }
            arena.reset();
            has_compared |= tester.test_or_dodge(generator.case(number, &arena))?.was_compared();
            cases += 1;
            tester.catch_up()?;
        }
        tester.settle().inspect(|()| eprintln!("lamdiff: {}", counts(tester.ledger())))
    });
    assert!(has_compared, "nothing was compared in {cases} cases: {NOTHING_COMPARED}");
    tester.ledger().close(Allowance::USUAL);
    assert_no_doubt(tester.ledger());
}

/// Runs one program, such as an earlier counterexample. A [`Source`](super::Source) gets it written
/// in many ways, unless it was read with the spellings of a finding.
///
/// # Panics
/// If `implementation` is wrong, or if nothing could be compared.
#[track_caller]
pub fn assert_agrees_on(implementation: &mut impl Testable, program: &Program) {
    let mut tester = Tester::new(implementation.plug(Around::NOTHING), Some("assert_agrees_on"));
    let arena = Arena::new();
    let term = program.term(&arena);
    let spellings = if tester.settings.spellings { 0..300 } else { 0..0 };
    let respelled = spellings.map(|n| spell(term, &mut Dice::seeded(0, n), &arena));
    let is_spelled = !crate::findings::spellings(program).is_empty();
    let has_compared = conclude(&mut tester, true, |tester| {
        let mut has_compared = tester.test(Case { term, fuel: DEFAULT_FUEL })?.was_compared();
        // Its own spellings are the ones that failed, and in others it may meet another fault.
        for term in respelled.filter(|_| !is_spelled) {
            if !tester.has_failed() {
                has_compared |= tester.test(Case { term, fuel: DEFAULT_FUEL })?.was_compared();
            }
        }
        Ok(has_compared)
    });
    assert!(has_compared, "not sent, or not compared: {program}\n{NOTHING_COMPARED}");
}

/// Replays a file or a folder of findings, `.lam` programs and cargo-fuzz artifacts, as
/// `lamdiff check` does. A folder may be empty.
///
/// # Panics
/// With each term that `implementation` gets wrong; or if a finding is no longer sent or compared,
/// as that does not show that it is mended.
#[track_caller]
pub fn assert_agrees_on_files(implementation: &mut impl Testable, path: impl AsRef<Path>) {
    let mut tester = Tester::new(implementation.plug(Around::NOTHING), Some("a replay"));
    conclude(&mut tester, true, |tester| tester.replay(path.as_ref()));
    assert_no_doubt(tester.ledger());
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
    let mut tester = Tester::new(implementation.plug(Around::NOTHING), Some("fuzz_one"));
    let (dice, arena) = (&mut Dice::from_bytes(bytes), Arena::new());
    let mut case = random_case(&tester.settings, u64::MAX, dice, &arena);
    if tester.settings.spellings {
        case.term = spell(case.term, dice, &arena);
    }
    // A panic leaves the ledger behind, and with it the failure.
    *tester.ledger() = LEDGER.take();
    let tested = conclude(&mut tester, false, |tester| tester.test(case));
    LEDGER.set(std::mem::take(tester.ledger()));
    PATIENCE.with_borrow_mut(|patience| patience.note(tested.was_compared()));
}

/// Runs `tests`, and panics with what they find. A fuzzer that keeps its input needs no trail.
#[track_caller]
fn conclude<'i, T>(
    tester: &mut Tester<'i>,
    needs_a_trail: bool,
    tests: impl FnOnce(&mut Tester<'i>) -> Result<T, Unanswered>,
) -> T {
    let all = |tester: &mut Tester<'i>| tester.open().and_then(|()| tests(tester));
    let result =
        with_room(STACK, || if needs_a_trail { tester.with_a_trail(all) } else { all(tester) });
    let told: Vec<_> = tester.shown.iter().map(|it| it.told("subject()")).collect();
    match result {
        _ if !told.is_empty() => panic!("\n\n{}", told.join("\n")),
        Ok(result) => result,
        Err(why) => panic!("inconclusive: {why}"),
    }
}

#[track_caller]
fn assert_no_doubt(ledger: &Ledger) {
    assert!(ledger.doubts.is_empty(), "inconclusive: {}", ledger.doubts.join("\n"));
    assert!(ledger.conclusion() == Conclusion::Agree, "a failure was neither shown nor excused");
}

pub fn counts(Ledger { tally, .. }: &Ledger) -> String {
    let skips = tally.skips().into_iter().map(|(_, why, count)| format!("\n  {count} {why}"));
    let (agreed, failed, skipped) = (tally.agreed(), tally.failed, tally.skipped);
    format!(
        "{agreed} cases agreed, {failed} failed, {skipped} were skipped{}",
        skips.collect::<String>()
    )
}

pub fn is_to_keep_going() -> bool {
    std::env::var_os("LAMDIFF_KEEP_GOING").is_some_and(|it| !it.is_empty() && it != "0")
}

#[track_caller]
fn setting(variable: &str, default: u64) -> u64 {
    match std::env::var(variable) {
        Ok(text) => text.parse().unwrap_or_else(|_| panic!("{variable} is not a number: {text:?}")),
        Err(_) => default,
    }
}
