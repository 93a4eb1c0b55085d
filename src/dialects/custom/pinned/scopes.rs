//! Names for variables, reused as far as the language's scopes allow.

use crate::dialects::custom::Syntax;
use crate::dialects::custom::names::Supply;
use crate::dialects::custom::options::LetScope;
use crate::dialects::lower::free_names;
use crate::syntax::{Index, Name, Term};
use rustc_hash::FxHashSet;

pub struct Names<'s> {
    syntax: &'s Syntax,
    /// Outermost first.
    pub scope: Vec<Name>,
    pub frame: Frame,
}

/// The function that is being written.
#[derive(Default)]
pub struct Frame {
    /// Where its own names start in the scope.
    start: usize,
    captured: FxHashSet<Name>,
}

/// How a `let` is written.
#[derive(Clone, Copy)]
pub struct Binding {
    pub is_statement: bool,
    pub is_recursive: bool,
}

impl<'s> Names<'s> {
    pub fn new(syntax: &'s Syntax) -> Self {
        Names { syntax, scope: Vec::new(), frame: Frame::default() }
    }

    pub fn of(&self, Index(index): Index) -> Name {
        self.scope[self.scope.len() - 1 - index as usize]
    }

    /// Names a parameter, and begins its function. Gives back the frame around it.
    pub fn enter(&mut self, hint: Name, body: Term<'_>, supply: &mut Supply<'_>) -> (Name, Frame) {
        let (start, captured) = (self.scope.len(), free_names(body, 1, &self.scope));
        let name = supply.choose(hint, &captured);
        self.scope.push(name);
        (name, std::mem::replace(&mut self.frame, Frame { start, captured }))
    }

    pub fn leave(&mut self, outer: Frame) {
        self.scope.truncate(std::mem::replace(&mut self.frame, outer).start);
    }

    /// Begins a block, in which a `let` may have the name of one further out. Gives back where the
    /// block around it starts.
    pub fn enter_block(&mut self) -> usize {
        let is_apart = self.syntax.options.let_scope != LetScope::Function;
        let start = if is_apart { self.scope.len() } else { self.frame.start };
        std::mem::replace(&mut self.frame.start, start)
    }

    pub fn leave_block(&mut self, outer: usize) {
        self.frame.start = outer;
    }

    pub fn taken_from_let(&self, bound: Term<'_>, rest: Term<'_>, how: Binding) -> FxHashSet<Name> {
        let (mut taken, reach) = (free_names(rest, 1, &self.scope), self.syntax.options.let_scope);
        if how.is_recursive || reach != LetScope::After {
            taken.extend(free_names(bound, 0, &self.scope));
        }
        if how.is_statement && reach != LetScope::After {
            taken.extend(&self.scope[self.frame.start..]);
        }
        if how.is_statement && reach == LetScope::Function {
            taken.extend(&self.frame.captured);
        }
        taken
    }
}
