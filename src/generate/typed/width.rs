//! Many variables at once, for faults that wait behind a capacity: a full array, mask or byte.

use super::Typed;
use super::scope::Level;
use super::types::{Type, Variant};
use crate::syntax::{Kind, Name, Op, Term};

/// A run of `let`s or parameters costs a substituting engine the square of its length.
const LONGEST_RUN: usize = 80;

impl<'a> Typed<'_, '_, 'a> {
    /// Binds `Swarm::width` distinct values, and closes over most of them.
    pub(super) fn wide(&mut self, goal: Type<'a>) -> Term<'a> {
        let (arena, width) = (self.arena, self.swarm.width as usize);
        let by_match = self.swarm.features.data && (width > LONGEST_RUN || self.dice.percent(30));
        let width = if by_match || self.dice.percent(20) { width } else { width.min(LONGEST_RUN) };
        let has_integers = self.swarm.features.int && self.swarm.int_bits > 16;
        let values = arena.slice_with(width, |n| match has_integers {
            true => arena.int(n as i64 + 1),
            false => self.literal(),
        });
        if by_match {
            let fields = arena.slice_with(width, |_| Type::Base);
            let variant = Variant { constructor: Name::TAGS[0], fields };
            let arm = self.arm(variant, |this, _| this.closure_over_all(goal));
            let scrutinee = arena.term(Kind::Con(variant.constructor, values));
            return arena.term(Kind::Match(scrutinee, arena.slice(&[arm])));
        }
        for _ in values {
            self.scope.push(Type::Base);
        }
        let body = self.closure_over_all(goal);
        self.scope.truncate(0);
        if self.dice.percent(30) {
            let function = values.iter().fold(body, |body, _| arena.lam(self.name(), body));
            return values.iter().fold(function, |function, &value| arena.app(function, value));
        }
        values.iter().rfold(body, |body, &value| {
            let name = self.name();
            self.binding(name, value, body)
        })
    }

    fn closure_over_all(&mut self, goal: Type<'a>) -> Term<'a> {
        let (arena, width) = (self.arena, self.scope.depth());
        let kept = self.dice.pick(&[100, 100, 100, 70]);
        let function = self.lambda(Type::Base, |this| {
            let mut levels = arena.vec(width as usize + 1);
            levels.extend((0..=width).filter(|&n| n == 0 || this.dice.percent(kept)).map(Level));
            if this.dice.percent(50) {
                levels.reverse();
            }
            this.combine_all(&levels)
        });
        let ty = Type::function(Type::Base, Type::Base, arena);
        let size = self.swarm.size / 2;
        self.bind(function, ty, goal, |this| this.consume_variable(Level(width), goal, size))
    }

    /// A balanced tree, which keeps the term shallow and its sum small.
    fn combine_all(&mut self, levels: &[Level]) -> Term<'a> {
        if let [only] = *levels {
            return self.scope.take(only).0;
        }
        let (left, right) = levels.split_at(levels.len() / 2);
        let (left, right) = (self.combine_all(left), self.combine_all(right));
        match self.swarm.features.int {
            true => self.arena.op(self.dice.pick(&[Op::Add, Op::Sub]), left, right),
            false => self.combine(left, right),
        }
    }
}
