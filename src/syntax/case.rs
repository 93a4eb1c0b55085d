//! What is put to the engines.

use super::Term;

/// A closed term, and how many calls it may make.
#[derive(Clone, Copy, Debug)]
pub struct Case<'a> {
    pub term: Term<'a>,
    pub fuel: u64,
}
