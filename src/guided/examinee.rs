//! Whoever the inputs are for.

use crate::engines::{Answer, env};
use crate::library::Tested;
use crate::syntax::{Arena, Case, Term};

pub trait Examinee {
    /// Before the first input.
    fn start(&mut self) {}

    /// The run that a search steers by, and whether `case` would be sent at all.
    fn preview<'a>(&mut self, case: Case<'a>, arena: &'a Arena) -> (Answer<'a>, bool) {
        (Answer::of(&env::ENGINE, case.term, case.fuel, arena), true)
    }

    /// Panics on a mismatch that is to end the run. A case `is_fresh` if it is as the generator
    /// made it, with no steering.
    fn test(&mut self, case: Case<'_>, is_fresh: bool) -> Tested;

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
    fn test(&mut self, case: Case<'_>, _: bool) -> Tested {
        self(case)
    }
}
