//! Terms with no discipline but scope. They get stuck, diverge and apply themselves.

use super::swarm::Swarm;
use super::{Dice, literals};
use crate::syntax::{Arena, Arm, Kind, Name, Op, Term};

pub fn program<'a>(swarm: &Swarm, dice: &mut Dice<'_>, arena: &'a Arena) -> Term<'a> {
    let mut untyped = Untyped { swarm, dice, arena };
    // A normalizer's faults need variables that are free in the redex.
    let binders = if swarm.strong { untyped.dice.between(0, 3) } else { 0 };
    let body = untyped.redex(binders, swarm.size);
    (0..binders).fold(body, |body, _| arena.lam(untyped.name(), body))
}

/// A term of about `size` nodes under `scope` binders.
pub fn subterm<'a>(
    swarm: &Swarm,
    scope: u32,
    size: u32,
    dice: &mut Dice<'_>,
    arena: &'a Arena,
) -> Term<'a> {
    Untyped { swarm, dice, arena }.term(scope, size)
}

struct Untyped<'g, 't, 'a> {
    swarm: &'g Swarm,
    dice: &'g mut Dice<'t>,
    arena: &'a Arena,
}

#[derive(Clone, Copy)]
enum Form {
    Function,
    Redex,
    Apply,
    Operate,
    If,
    Construct,
    Match,
}

impl<'a> Untyped<'_, '_, 'a> {
    fn term(&mut self, scope: u32, size: u32) -> Term<'a> {
        if size <= 1 {
            return self.leaf(scope);
        }
        let (arena, features) = (self.arena, self.swarm.features);
        let (first, second) = self.dice.split(size - 1);
        let form = self.dice.weighted(&[
            (6, Form::Function),
            (if size > 3 { 6 } else { 0 }, Form::Redex),
            (5, Form::Apply),
            (2 * u32::from(features.int || features.bool), Form::Operate),
            (self.swarm.conditionals.min(1), Form::If),
            (self.swarm.matches.min(2), Form::Construct),
            (self.swarm.matches.min(2), Form::Match),
        ]);
        match form {
            Form::Function => self.function(scope, size),
            Form::Redex => self.redex(scope, size),
            Form::Apply if self.dice.percent(50) => {
                arena.app(self.leaf(scope), self.term(scope, size - 2))
            }
            Form::Apply => arena.app(self.term(scope, first), self.term(scope, second)),
            Form::Operate => self.operation(scope, first, second),
            Form::If => {
                let condition = match self.dice.percent(70) {
                    true => arena.bool(self.dice.percent(50)),
                    false => self.term(scope, first / 2),
                };
                arena.term(Kind::If(condition, self.term(scope, first), self.term(scope, second)))
            }
            Form::Construct => self.constructor(scope, size),
            Form::Match => self.case_analysis(scope, first, second),
        }
    }

    fn leaf(&mut self, scope: u32) -> Term<'a> {
        let features = self.swarm.features;
        match self.dice.below(if scope == 0 { 3 } else { 12 }) {
            0 | 1 if features.int => self.arena.int(literals::integer(self.swarm, self.dice)),
            2 if features.bool => self.arena.bool(self.dice.percent(50)),
            _ if scope > 0 => self.arena.var(self.dice.below(scope)),
            _ => self.arena.lam(self.name(), self.arena.var(0)),
        }
    }

    fn function(&mut self, scope: u32, size: u32) -> Term<'a> {
        let size = size.saturating_sub(1);
        if self.swarm.features.fix && self.dice.percent(15) {
            return self.arena.term(Kind::Fix(
                self.name(),
                self.name(),
                self.term(scope + 2, size),
            ));
        }
        self.arena.lam(self.name(), self.term(scope + 1, size))
    }

    fn redex(&mut self, scope: u32, size: u32) -> Term<'a> {
        let argument_size = self.dice.between(1, size / 2);
        let rest = size.saturating_sub(argument_size + 1);
        let argument = match argument_size > 1 && self.dice.percent(60) {
            true => self.function(scope, argument_size),
            false => self.term(scope, argument_size),
        };
        if self.dice.percent(self.swarm.redexes.max(50)) {
            return self.arena.app(self.function(scope, rest), argument);
        }
        self.arena.term(Kind::Let(self.name(), argument, self.term(scope + 1, rest)))
    }

    fn operation(&mut self, scope: u32, first: u32, second: u32) -> Term<'a> {
        let features = self.swarm.features;
        let ops = &Op::ALL[if features.int { 0 } else { 8 }..if features.bool { 10 } else { 4 }];
        let op = self.dice.pick(ops);
        let mut operand = |size| match self.dice.percent(50) {
            true => self.leaf(0),
            false => self.term(scope, size),
        };
        let (left, right) = (operand(first), operand(second));
        self.arena.op(op, left, right)
    }

    fn constructor(&mut self, scope: u32, size: u32) -> Term<'a> {
        let (name, arity) = self.pattern();
        let fields = self.arena.slice_with(arity, |_| self.term(scope, size / (arity as u32 + 1)));
        self.arena.term(Kind::Con(name, fields))
    }

    fn case_analysis(&mut self, scope: u32, first: u32, second: u32) -> Term<'a> {
        let arena = self.arena;
        let scrutinee = match self.dice.percent(70) {
            true => self.constructor(scope, first),
            false => self.term(scope, first),
        };
        let count = self.dice.between(1, 4);
        let arms = arena.slice_with(count as usize, |_| {
            let (constructor, arity) = match scrutinee.kind() {
                Kind::Con(name, fields) if self.dice.percent(40) => (name, fields.len()),
                _ => self.pattern(),
            };
            let binders = arena.slice_with(arity, |_| self.name());
            Arm { constructor, binders, body: self.term(scope + arity as u32, second / count) }
        });
        arena.term(Kind::Match(scrutinee, arms))
    }

    /// Few names and arities, so that patterns nearly match.
    fn pattern(&mut self) -> (Name, usize) {
        (self.dice.pick(&Name::TAGS[..2]), self.dice.below(3) as usize)
    }

    fn name(&mut self) -> Name {
        self.swarm.name(self.dice)
    }
}
