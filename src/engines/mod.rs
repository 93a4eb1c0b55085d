//! The [`Engine`] trait, and the four engines of a default campaign: `verified`, which is the
//! judge, `naive`, `env` and `trimmed`.

pub mod env;
pub mod lectures;
pub mod machinery;
pub mod naive;
mod registry;
#[cfg(test)]
mod tests;
pub mod trimmed;
pub mod verified;

pub use machinery::answer::Answer;
pub use machinery::outcome::{Halt, Outcome, Reason};
pub use machinery::panics::catch_panic;
pub use machinery::run::{Holding, Run};
pub use registry::{all, defaults, find, normalizers};

use crate::syntax::Term;

/// Calls allowed to a hand-written program when nobody says otherwise.
pub const DEFAULT_FUEL: u64 = 1_000_000;

/// One way to evaluate the language.
pub trait Engine: Sync {
    fn name(&self) -> &str;

    /// One line on what it is.
    fn about(&self) -> &str;

    fn strategy(&self) -> Strategy;

    /// Whether it takes assignment, loops and jumps.
    fn has_state(&self) -> bool {
        false
    }

    /// The value of a closed term, decoded to a closed term that keeps the value's sharing. If the
    /// value reaches variables, that term is a `Snapshot`.
    fn eval<'a>(&self, term: Term<'a>, run: &mut Run<'a>) -> Result<Term<'a>, Halt>;
}

/// Engines are held to plain agreement only with others of the same strategy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    /// The language's own: by value, left to right, weak.
    ByValue,
    RightToLeft,
    ByName,
    /// Full normal forms of pure terms.
    Strong,
}

pub type Eval = for<'a> fn(Term<'a>, &mut Run<'a>) -> Result<Term<'a>, Halt>;

/// An engine that is one function, for terms without state.
pub struct Semantics {
    pub name: &'static str,
    pub about: &'static str,
    pub strategy: Strategy,
    pub eval: Eval,
}

impl Engine for Semantics {
    fn name(&self) -> &str {
        self.name
    }

    fn about(&self) -> &str {
        self.about
    }

    fn strategy(&self) -> Strategy {
        self.strategy
    }

    fn eval<'a>(&self, term: Term<'a>, run: &mut Run<'a>) -> Result<Term<'a>, Halt> {
        // Callers ask `has_state` first. One that does not must still get no wrong answer.
        if term.is_stateful() { Err(Halt::Limit) } else { (self.eval)(term, run) }
    }
}

/// An engine for the whole language, by value.
pub struct WithState {
    pub name: &'static str,
    pub about: &'static str,
    pub stateless: Eval,
    pub stateful: Eval,
}

impl Engine for WithState {
    fn name(&self) -> &str {
        self.name
    }

    fn about(&self) -> &str {
        self.about
    }

    fn strategy(&self) -> Strategy {
        Strategy::ByValue
    }

    fn has_state(&self) -> bool {
        true
    }

    fn eval<'a>(&self, term: Term<'a>, run: &mut Run<'a>) -> Result<Term<'a>, Halt> {
        if term.is_stateful() { (self.stateful)(term, run) } else { (self.stateless)(term, run) }
    }
}
