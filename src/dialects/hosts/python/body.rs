//! What is known of a function while it is being written.

use crate::dialects::hosts::code::Code;
use crate::dialects::hosts::context::Context;
use crate::dialects::hosts::expr::Var;

/// What may be moved from the expression in hand to a statement ahead of it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Place {
    /// Anything.
    Statement,
    /// Only definitions that compute nothing, as the expression may not be evaluated.
    Branch,
    /// Nothing.
    Lambda,
}

/// The script, or the body of one function, while it is being written.
pub struct Body<'c> {
    pub context: &'c Context,
    pub lines: Vec<Code>,
    pub locals: Vec<Var>,
    pub place: Place,
    pub is_script: bool,
    /// In a comprehension or a class, `:=` is refused or binds somewhere else.
    pub bars_walrus: bool,
    /// How many loops and `try`s are around the next statement.
    pub open_blocks: u32,
}

impl<'c> Body<'c> {
    pub fn new(context: &'c Context, place: Place) -> Self {
        let (lines, locals) = Default::default();
        Body { context, lines, locals, place, is_script: false, bars_walrus: false, open_blocks: 0 }
    }

    /// The body of a function in this one.
    pub fn inner(&self, place: Place) -> Self {
        Body { bars_walrus: self.bars_walrus, ..Body::new(self.context, place) }
    }
}
