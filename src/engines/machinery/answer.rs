//! A run of an engine, and what it tells.

use crate::engines::{Engine, Halt, Holding, Outcome, Run, catch_panic};
use crate::syntax::{Arena, Term, stack};
use std::fmt;

/// All that one run of one engine tells.
#[derive(Clone, Debug)]
pub struct Answer<'a> {
    pub outcome: Outcome<'a>,
    pub calls: u64,
    /// The closures in the value, for an engine that claims to trim them.
    pub holdings: Vec<Holding<'a>>,
    /// The function and argument of the call that found no fuel; see `Run::probing`.
    pub refused_call: Option<(Term<'a>, Term<'a>)>,
}

impl<'a> Answer<'a> {
    /// Runs `engine` on a closed term.
    pub fn of(engine: &dyn Engine, term: Term<'a>, fuel: u64, arena: &'a Arena) -> Self {
        Answer::of_run(Run::new(arena, term, fuel), |run| engine.eval(term, run))
    }

    /// What `eval` makes of `run`. A panic becomes the outcome, unless the machine is its cause.
    pub fn of_run(
        mut run: Run<'a>,
        eval: impl FnOnce(&mut Run<'a>) -> Result<Term<'a>, Halt>,
    ) -> Self {
        let outcome = match catch_panic(|| eval(&mut run)) {
            Ok(result) => result.into(),
            Err(_) if stack::was_refused() => Outcome::Limit,
            Err(message) => Outcome::Panic(message),
        };
        let (calls, Run { holdings, refused_call, .. }) = (run.calls(), run);
        Answer { outcome, calls, holdings, refused_call }
    }
}

/// `Cons(1, Nil()) after 3 calls`
impl fmt::Display for Answer<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.outcome.fmt(out)?;
        write!(out, " after {} call{}", self.calls, if self.calls == 1 { "" } else { "s" })
    }
}
