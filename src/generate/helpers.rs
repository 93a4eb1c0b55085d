//! Programs as people write them: a function whose body defines values and small helpers, most of
//! them used once, and whose binders often hide a name. That is what an optimizer inlines and moves.

use super::swarm::Swarm;
use super::{Dice, literals};
use crate::syntax::{Arena, ArenaVec, Kind, Name, Op, Term};

/// `let main = \x. … in main 1 + main 2`, as a parameter is a value that cannot be folded away.
pub fn program<'a>(swarm: &Swarm, dice: &mut Dice<'_>, arena: &'a Arena) -> Term<'a> {
    let hiding = dice.pick(&[30, 60, 90]);
    let mut writer = Writer { swarm, dice, arena, hiding, scope: arena.vec(16) };
    let arity = writer.dice.pick(&[1, 1, 1, 2]);
    let main = writer.function(arity, swarm.size + 16);
    writer.bind(main, arity, |this| {
        let first = this.use_of(0);
        if this.dice.percent(40) { first } else { arena.op(Op::Sub, first, this.use_of(0)) }
    })
}

#[derive(Clone, Copy)]
struct Local {
    name: Name,
    /// How many integers it takes to give one.
    arity: u32,
    is_used: bool,
}

struct Writer<'g, 't, 'a> {
    swarm: &'g Swarm,
    dice: &'g mut Dice<'t>,
    arena: &'a Arena,
    /// Percent of binders that take the name of a variable in scope.
    hiding: u32,
    scope: ArenaVec<'a, Local>,
}

impl<'a> Writer<'_, '_, 'a> {
    /// Definitions of about `size` nodes in all, then a result of this `arity`.
    fn block(&mut self, arity: u32, size: u32) -> Term<'a> {
        if size < 6 {
            return if arity == 0 { self.formula() } else { self.function(arity, size) };
        }
        let Swarm { functions, conditionals, .. } = *self.swarm;
        if self.dice.percent(3 * conditionals) {
            let test = self.arena.op(self.dice.pick(&Op::ALL[4..]), self.atom(), self.atom());
            let (then, otherwise) = (self.block(arity, size / 3), self.block(arity, size / 2));
            return self.arena.term(Kind::If(test, then, otherwise));
        }
        let own_size = if self.dice.percent(60) { 4 } else { self.dice.between(6, size) };
        let own_arity = self.dice.weighted(&[(85 - functions, 0), (functions, 1), (6, 2)]);
        let bound = match own_arity {
            0 => self.block(0, own_size / 2),
            _ => self.function(own_arity, own_size),
        };
        self.bind(bound, own_arity, |this| this.block(arity, size.saturating_sub(own_size + 4)))
    }

    fn function(&mut self, arity: u32, size: u32) -> Term<'a> {
        let name = self.declare(0, |local| local.arity == 0 || local.is_used);
        let body = self.block(arity - 1, size);
        self.scope.pop();
        self.arena.lam(name, body)
    }

    fn bind(
        &mut self,
        bound: Term<'a>,
        arity: u32,
        body: impl FnOnce(&mut Self) -> Term<'a>,
    ) -> Term<'a> {
        let name = self.declare(arity, |local| local.is_used);
        let body = body(self);
        self.scope.pop();
        match self.dice.percent(self.swarm.redexes) {
            true => self.arena.app(self.arena.lam(name, body), bound),
            false => self.arena.term(Kind::Let(name, bound, body)),
        }
    }

    fn declare(&mut self, arity: u32, can_be_hidden: impl Fn(Local) -> bool) -> Name {
        // Moving code goes wrong when it reads the hidden variable, so hide what has been read.
        let is_read_integer = |local: Local| local.arity == 0 && local.is_used;
        let likely = self.choose(is_read_integer).filter(|_| self.dice.percent(75));
        let hidden = likely.or_else(|| self.choose(can_be_hidden));
        let hidden = hidden.filter(|_| self.dice.percent(self.hiding));
        let name = hidden.map_or(Name::nth(self.scope.len() as u32), |n| self.scope[n].name);
        self.scope.push(Local { name, arity, is_used: false });
        name
    }

    /// A few operands: mostly what nothing has used yet, then any integer, however far out.
    fn formula(&mut self) -> Term<'a> {
        let mut formula = self.operand();
        while formula.size() < 16 {
            let has_unused = self.scope.iter().any(|local| !local.is_used);
            if self.dice.percent(if has_unused { 35 } else { 65 }) {
                break;
            }
            let op = self.dice.weighted(&[(4, Op::Add), (4, Op::Sub), (1, Op::Mul)]);
            formula = self.arena.op(op, formula, self.operand());
        }
        formula
    }

    fn operand(&mut self) -> Term<'a> {
        // Each helper tends to call the one before it, which makes chains.
        let uncalled = self.scope.iter().rposition(|local| local.arity > 0 && !local.is_used);
        if let Some(level) = uncalled.filter(|_| self.dice.percent(60)) {
            return self.use_of(level);
        }
        let may_be_used = self.dice.percent(15);
        match self.choose(|local| may_be_used || !local.is_used) {
            Some(level) if self.dice.percent(85) => self.use_of(level),
            _ => self.atom(),
        }
    }

    fn atom(&mut self) -> Term<'a> {
        match self.choose(|local| local.arity == 0) {
            Some(level) if self.dice.percent(75) => self.use_of(level),
            _ => self.arena.int(literals::integer(self.swarm, self.dice)),
        }
    }

    /// The variable, with all its arguments.
    fn use_of(&mut self, level: usize) -> Term<'a> {
        self.scope[level].is_used = true;
        let variable = self.arena.var((self.scope.len() - 1 - level) as u32);
        (0..self.scope[level].arity).fold(variable, |call, _| self.arena.app(call, self.atom()))
    }

    /// One of the `wanted` variables that no later one hides.
    fn choose(&mut self, wanted: impl Fn(Local) -> bool) -> Option<usize> {
        let scope = &self.scope;
        let is_visible = |n: usize| scope[n + 1..].iter().all(|later| later.name != scope[n].name);
        let mut levels = (0..scope.len()).filter(|&n| wanted(scope[n]) && is_visible(n));
        let count = levels.clone().count().max(1);
        levels.nth(self.dice.below(count as u32) as usize)
    }
}
