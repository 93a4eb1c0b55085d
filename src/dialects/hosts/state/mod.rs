//! From a term with state to the [`program`] of a host that has statements.
//!
//! Nothing is moved, repeated or left out here, as it is in a pure term. What a host lacks is built
//! from what it has, so a printer only has to choose among the host's forms.

mod abilities;
mod functions;
mod loops;
mod lowering;
mod operands;
pub mod program;
mod statements;

pub use abilities::{Abilities, Ranges};

use super::expr::Variables;
use crate::syntax::{Arena, Term, unclash};
use lowering::Lowering;
use program::Block;
use statements::Sink;

/// `term` reaches a value, so some arm of each `match` applies.
pub fn lower(term: Term<'_>, host: Abilities, variables: &Variables) -> Block {
    let (arena, mut script) = (Arena::new(), Block::new());
    let (scope, enclosing, exits) = Default::default();
    let mut lowering = Lowering { host, variables, scope, enclosing, exits, labels: 0 };
    // A finding holds the term with these names, and must print as it did when it was found.
    lowering.send(unclash(term, &arena), Sink::Report, &mut script);
    script
}
