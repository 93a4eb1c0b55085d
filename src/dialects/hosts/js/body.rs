//! What is known of a function while it is being written.

use crate::dialects::hosts::code::Code;
use crate::dialects::hosts::context::Context;
use crate::dialects::hosts::expr::Var;

/// The script, or the body of one function, while it is being written.
pub struct Body<'c> {
    pub context: &'c Context,
    pub es5: bool,
    pub is_script: bool,
    /// As all code in a class is.
    pub is_strict: bool,
    /// The block that takes the next statement, and those around it, outermost first.
    pub block: Block,
    pub outer_blocks: Vec<Block>,
    /// The variables whose scope is the whole body, wherever they are declared.
    pub hoisted: Vec<Var>,
    /// The expression in hand cannot be computed ahead of its statement.
    pub is_guarded: bool,
}

impl<'c> Body<'c> {
    pub fn new(context: &'c Context, es5: bool) -> Self {
        let (block, outer_blocks, hoisted) = Default::default();
        let (is_script, is_strict, is_guarded) = (false, false, false);
        Body { context, es5, is_script, is_strict, block, outer_blocks, hoisted, is_guarded }
    }

    /// The body of a function in this one.
    pub fn inner(&self) -> Self {
        Body { is_strict: self.is_strict, ..Body::new(self.context, self.es5) }
    }

    pub fn strict_inner(&self) -> Self {
        Body { is_strict: true, ..self.inner() }
    }

    /// The weight of a form that ES5 does not have.
    pub fn modern(&self, weight: u32) -> u32 {
        if self.es5 { 0 } else { weight }
    }
}

#[derive(Default)]
pub struct Block {
    pub frame: Frame,
    pub statements: Vec<Code>,
    /// Function declarations that come after everything else.
    pub trailing: Vec<Code>,
    /// Declared by `let`, `const` or `catch`. Their scope includes the dead zone before that.
    pub lexical: Vec<Var>,
}

/// What stands around a block's own statements.
#[derive(Default)]
pub struct Frame {
    pub header: Code,
    /// The rest of what precedes the opening brace, which sees `bound`.
    pub head: Code,
    pub bound: Vec<Var>,
    /// The block may not declare the names of `bound` again.
    pub is_exclusive: bool,
    pub first_line: Option<Code>,
    pub last_line: Option<Code>,
    pub footer: Code,
}

impl Frame {
    pub fn after(header: impl Into<Code>) -> Frame {
        Frame { header: header.into(), ..Frame::default() }
    }

    pub fn breaking(self) -> Frame {
        Frame { last_line: Some("break;".into()), ..self }
    }
}
