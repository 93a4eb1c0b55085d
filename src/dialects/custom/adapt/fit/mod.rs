//! Moves code between statements and expressions, until each part has a template.
//!
//! A block that has no statement for its head goes on as an expression, and an expression that
//! needs statements gets a function around it. A function with no expression is declared before
//! the statement that uses it. Afterwards:
//! - a `Scope` has only declarations, effects and loops, and then one `Return`;
//! - a function that is to be written by a declaration has that variable as its `own`.

mod expressions;
mod functions;
mod statements;

use crate::dialects::custom::Syntax;
use crate::dialects::hosts::Variables;

pub struct Fitter<'s> {
    pub syntax: &'s Syntax,
    pub variables: &'s Variables,
    /// A function may be put around statements that do not need one. It would capture variables.
    pub may_enclose: bool,
}
