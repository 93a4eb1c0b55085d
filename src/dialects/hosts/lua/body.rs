//! What is known of a function while it is being written.

use crate::dialects::hosts::code::Code;
use crate::dialects::hosts::context::Context;
use crate::dialects::hosts::expr::Var;

/// The chunk, or the body of one function, while it is being written.
pub struct Body<'c> {
    pub context: &'c Context,
    /// Each statement starts with a line break.
    pub text: Code,
    /// Of the blocks and scopes that are open, outermost first.
    pub endings: Vec<Ending>,
    /// Nothing may follow a `return` in its block.
    pub has_returned: bool,
    /// The expression in hand cannot be computed ahead of its statement.
    pub is_guarded: bool,
    /// Only the chunk assigns to globals, as only it runs just once.
    pub globals: Option<Vec<Var>>,
}

impl<'c> Body<'c> {
    pub fn new(context: &'c Context) -> Self {
        let (text, endings, globals) = Default::default();
        Body { context, text, endings, has_returned: false, is_guarded: false, globals }
    }
}

pub enum Ending {
    Scope,
    /// With `end`.
    Block,
    /// The same for a loop that must not turn again.
    Loop,
    /// With this line.
    Line(Code),
}
