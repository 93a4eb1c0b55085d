//! Whoever the inputs are for.

use crate::library::Tested;
use crate::syntax::{Case, Term};

pub trait Examinee {
    /// Before the first input.
    fn start(&mut self) {}

    /// Panics on a mismatch that is to end the run.
    fn test(&mut self, case: Case<'_>) -> Tested;

    /// After an input whose coverage nobody will look at.
    fn catch_up(&mut self) {}

    /// What it is sent for `term`, if that is in another language.
    fn text_of(&self, _term: Term<'_>) -> Option<String> {
        None
    }

    /// When libFuzzer has ended well. Gives the status, if that is not to be 0.
    fn finish(&mut self) -> Option<i32> {
        None
    }
}

impl<Test: FnMut(Case<'_>) -> Tested> Examinee for Test {
    fn test(&mut self, case: Case<'_>) -> Tested {
        self(case)
    }
}
