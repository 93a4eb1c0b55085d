//! What is known of a function while it is being written.

use crate::dialects::hosts::code::Code;
use crate::dialects::hosts::context::Context;
use crate::dialects::hosts::expr::Var;
use crate::dialects::hosts::state::program::Label;

/// The script, or the body of one function, while it is being written.
pub struct Body<'c> {
    pub context: &'c Context,
    pub es5: bool,
    /// The variables whose scope is the whole body, wherever they are declared.
    pub hoisted: Vec<Var>,
    /// How many blocks are around the next statement.
    pub depth: usize,
    /// The statements around it that a `break` can leave, outermost first.
    pub breakable: Vec<Breakable>,
}

#[derive(Default)]
pub struct Breakable {
    /// A `switch` has none.
    pub label: Option<Label>,
    pub is_always_named: bool,
    pub is_named: bool,
}

/// What a block holds.
#[derive(Default)]
pub struct Lines {
    pub statements: Vec<Code>,
    /// Declared by `let` or `const`. Their scope includes the dead zone before that.
    pub lexical: Vec<Var>,
}

impl<'c> Body<'c> {
    pub fn new(context: &'c Context, es5: bool) -> Self {
        Body { context, es5, hoisted: Vec::new(), depth: 0, breakable: Vec::new() }
    }

    /// The weight of a form that ES5 does not have.
    pub fn modern(&self, weight: u32) -> u32 {
        if self.es5 { 0 } else { weight }
    }
}
