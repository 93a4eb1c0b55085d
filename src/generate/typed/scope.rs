//! The variables in scope, and which of them the program has yet to use.

use super::types::Type;
use crate::generate::Dice;
use crate::syntax::{Arena, ArenaVec, Op, Term};

/// A binder, counted from the outside.
#[derive(Clone, Copy, PartialEq)]
pub struct Level(pub u32);

/// How a use of a variable is written.
#[derive(Clone, Copy)]
pub enum Use {
    Plain,
    /// Not at all: a free hand with a recursive function would diverge.
    Never,
    /// `f (n - 1)`, or `f f (n - 1)` if the function is passed to itself.
    CountDown {
        counter: Level,
        self_applied: bool,
    },
    /// `f tail`
    Recurse {
        tail: Level,
    },
}

#[derive(Clone, Copy)]
pub struct Variable<'a> {
    /// Of the use, so for a recursive function, of its result.
    pub ty: Type<'a>,
    pub written: Use,
    pub is_used: bool,
}

pub struct Scope<'a> {
    variables: ArenaVec<'a, Variable<'a>>,
    arena: &'a Arena,
}

impl<'a> Scope<'a> {
    pub fn new(arena: &'a Arena) -> Self {
        Scope { variables: arena.vec(24), arena }
    }

    pub fn depth(&self) -> u32 {
        self.variables.len() as u32
    }

    pub fn push(&mut self, ty: Type<'a>) -> Level {
        self.variables.push(Variable { ty, written: Use::Plain, is_used: false });
        Level(self.depth() - 1)
    }

    pub fn truncate(&mut self, depth: u32) {
        self.variables.truncate(depth as usize);
    }

    pub fn get(&mut self, Level(level): Level) -> &mut Variable<'a> {
        &mut self.variables[level as usize]
    }

    /// The bare variable.
    pub fn var(&self, Level(level): Level) -> Term<'a> {
        self.arena.var(self.depth() - 1 - level)
    }

    /// A use of the variable. A recursive call is offered once, which keeps loops linear.
    pub fn take(&mut self, level: Level) -> (Term<'a>, Type<'a>) {
        let (arena, var) = (self.arena, self.var(level));
        let Variable { ty, written, .. } = *self.get(level);
        self.get(level).is_used = true;
        let (function, argument) = match written {
            Use::Plain | Use::Never => return (var, ty),
            Use::Recurse { tail } => (var, self.var(tail)),
            Use::CountDown { counter, self_applied } => (
                if self_applied { arena.app(var, var) } else { var },
                arena.op(Op::Sub, self.var(counter), arena.int(1)),
            ),
        };
        self.get(level).written = Use::Never;
        (arena.app(function, argument), ty)
    }

    /// The innermost of the last `reach` variables that nothing has used.
    pub fn unused(&self, reach: u32) -> Option<Level> {
        self.levels(self.depth()).take(reach as usize).find(|&Level(level)| {
            let variable = &self.variables[level as usize];
            !variable.is_used && !matches!(variable.written, Use::Never)
        })
    }

    /// A variable whose type is `wanted`: most often an unused one, else any.
    pub fn choose(&self, dice: &mut Dice<'_>, wanted: impl Fn(Type<'a>) -> bool) -> Option<Level> {
        let suits = |level: Level, must_be_unused: bool| {
            let variable = &self.variables[level.0 as usize];
            let is_excluded =
                matches!(variable.written, Use::Never) || (must_be_unused && variable.is_used);
            !is_excluded && wanted(variable.ty)
        };
        let prefers_unused = dice.percent(75);
        let unused = || self.levels(self.depth()).find(|&level| suits(level, true));
        (if prefers_unused { unused() } else { None }).or_else(|| {
            let start = dice.between(0, self.depth());
            self.levels(start).find(|&level| suits(level, false))
        })
    }

    /// Every level, outwards from just below `start`, and round again.
    fn levels(&self, start: u32) -> impl Iterator<Item = Level> {
        (0..start).rev().chain((start..self.depth()).rev()).map(Level)
    }
}
