//! Coverage-guided search under libFuzzer: a user's target, and our own `differential`.
//!
//! libFuzzer keeps the loop, the corpus and the crashes. Which input comes next is decided here.

mod constants;
mod differential;
mod examinee;
mod flags;
mod frontier;
mod logbook;
mod probes;
mod process;
mod search;
#[cfg(test)]
mod tests;
mod user;

pub use differential::differential;

use crate::findings::artifact;
use crate::library::{Around, Patience, Testable, Tested, Tester};
use crate::oracle::Plain;
use crate::syntax::Arena;
use examinee::Examinee;
use probes::Probes;
use search::Search;
use std::cell::RefCell;
use std::fmt;
use std::io::Write;
use std::mem::ManuallyDrop;
use user::User;

/// One process's search.
pub struct Guided {
    examinee: Box<dyn Examinee>,
    search: Search,
    patience: Patience,
    arena: Arena,
}

/// An input, which `cargo fuzz fmt` shows as its program.
pub struct Input<'b>(pub &'b [u8]);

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
    /// `expression` is how the subject was made.
    pub fn of(subject: impl Testable + 'static, expression: &'static str) -> Guided {
        let tester = Tester::new(Box::leak(Box::new(subject)).plug(WATCHED), Some("cargo-fuzz"));
        Guided::new(Search::new(tester.settings), User::new(tester, expression))
    }

    fn new(search: Search, examinee: impl Examinee + 'static) -> Guided {
        Guided {
            examinee: Box::new(examinee),
            search,
            patience: Patience::default(),
            arena: Arena::new(),
        }
    }

    /// Generic, so that only a program that calls it must link with libFuzzer.
    pub fn install<Caller>(mut self) {
        PROBES.set(Probes::find::<Caller>());
        // That is how `cargo fuzz fmt` asks for an input to be shown, and not run.
        if std::env::var_os("RUST_LIBFUZZER_DEBUG_PATH").is_none() {
            process::survive_an_overflow();
            self.examinee.start();
            process::prepare_a_rescue();
            process::at_exit(finish);
        }
        GUIDED.set(Some(ManuallyDrop::new(self)));
    }
}

extern "C" fn finish() {
    let status = GUIDED.with(|guided| guided.try_borrow_mut().ok()?.as_mut()?.examinee.finish());
    status.into_iter().for_each(process::end_at_once);
}

impl<'b> arbitrary::Arbitrary<'b> for Input<'b> {
    fn arbitrary(bytes: &mut arbitrary::Unstructured<'b>) -> arbitrary::Result<Self> {
        bytes.bytes(bytes.len()).map(Input)
    }
}

impl fmt::Debug for Input<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let arena = Arena::new();
        let cases = match artifact::read(self.0, &arena) {
            Ok(cases) => cases,
            Err(why) => return out.write_str(&why),
        };
        cases.iter().try_for_each(|case| match with_guided(|it| it.examinee.text_of(case.term)) {
            Some(text) => writeln!(out, "{}\n\nas .lam: {}", Plain(text.trim_end()), case.term),
            None => writeln!(out, "{}", case.term),
        })
    }
}

fn with_guided<R>(body: impl FnOnce(&mut Guided) -> R) -> R {
    GUIDED.with_borrow_mut(|guided| body(guided.as_mut().expect("libFuzzer starts on this thread")))
}

/// Runs one input, and panics on a mismatch. Tells whether libFuzzer should look at its coverage,
/// which for a dull input would take longer than the run.
pub fn run_input(input: &[u8]) -> bool {
    process::stand_by_for_a_rescue();
    with_guided(|Guided { examinee, search, patience, arena }| {
        arena.reset();
        PROBES.with_borrow_mut(Probes::clear);
        let cases = artifact::read(input, arena).unwrap_or_else(|why| {
            let _ = writeln!(std::io::stderr(), "lamdiff: not run: {why}");
            Vec::new()
        });
        let mut is_in_the_way = false;
        for &case in &cases {
            let tested = examinee.test(case, search.is_fresh(input));
            patience.note(tested.was_compared());
            is_in_the_way |= matches!(tested, Tested::Failed | Tested::Declined);
        }
        // The offspring of such an input would mostly fail or be declined as it was.
        let is_dull = is_in_the_way
            || matches!(cases[..], [case] if !PROBES.with_borrow_mut(|it| search.learn(case, input, it, &mut **examinee, arena)));
        match is_dull {
            true => examinee.catch_up(),
            false => PROBES.with_borrow_mut(Probes::resume),
        }
        !is_dull
    })
}

/// Writes the next input to `child`, and gives its size: 0, a failure, if it has no room.
pub fn breed(parent: &[u8], donor: Option<&[u8]>, child: &mut [u8], seed: u32) -> usize {
    with_guided(|Guided { examinee, search, arena, .. }| {
        arena.reset();
        let bytes = search.next_input((parent, donor), child.len(), seed, &mut **examinee, arena);
        child[..bytes.len()].copy_from_slice(bytes);
        bytes.len()
    })
}
