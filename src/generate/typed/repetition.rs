//! Recursion that ends: counting down, folding a list, and Church's numerals.

use super::Typed;
use super::scope::{Level, Use};
use super::types::Type;
use crate::generate::literals;
use crate::syntax::{Kind, Name, Op, Term};

impl<'a> Typed<'_, '_, 'a> {
    /// A term of type `goal` that makes many calls for its size.
    pub(super) fn repeat(&mut self, goal: Type<'a>, size: u32) -> Term<'a> {
        let (arena, features) = (self.arena, self.swarm.features);
        // Without `fix`, a function must be applied to itself, which has no simple type.
        let can_count = features.int && features.bool && (features.fix || !self.swarm.typed);
        if !can_count || (self.turns == 0 && self.dice.percent(40)) {
            return self.iterate(goal, size);
        }
        // `naive` pays for the depth of the stack at every step, so a long loop gets a short body,
        // and a very long one is a tail call.
        let is_costly = |turns| self.turns > turns && !self.swarm.external;
        let (size, must_be_tail) = (if is_costly(32) { 6 } else { size }, is_costly(270));
        if features.fix && (must_be_tail || (self.turns > 32 && self.dice.percent(70))) {
            let function = if must_be_tail { self.tail_sum() } else { self.deep_sum() };
            let total = arena.app(function, self.count());
            let total = if must_be_tail { arena.app(total, self.atom()) } else { total };
            return self.consume(total, Type::Base, goal, 3);
        }
        let result = match self.dice.below(10) {
            0..4 => goal,
            // With an accumulator, the recursive call can be a tail call.
            4..8 => Type::function(goal, goal, arena),
            8 if features.data => Type::List(arena.alloc(self.random_type(1))),
            _ => self.random_type(2),
        };
        let (inner, outer) = (size * 2 / 3, size / 3);
        let function = self.count_down(result, inner);
        let ty = Type::function(Type::Count, result, arena);
        if self.dice.percent(50) {
            return self.consume(function, ty, goal, outer);
        }
        let level = Level(self.scope.depth());
        self.bind(function, ty, goal, |this| this.consume_variable(level, goal, outer))
    }

    /// `mu f. \n. \a. if n < 1 then a else f (n - 1) (a + …)`
    fn tail_sum(&mut self) -> Term<'a> {
        let arena = self.arena;
        self.fix(Type::Count, |this, function, counter| {
            this.lambda(Type::Base, |this| {
                let (total, call) = (arena.var(0), this.call_with_less(function, counter));
                let call = arena.app(call, arena.op(Op::Add, total, this.leaf(Type::Base)));
                this.test(counter, total, call)
            })
        })
    }

    /// `mu f. \n. if n < 1 then … else f (n - 1) + …`: every frame waits, and is used again.
    fn deep_sum(&mut self) -> Term<'a> {
        self.fix(Type::Count, |this, function, counter| {
            let (call, part) = (this.call_with_less(function, counter), this.leaf(Type::Base));
            let (left, right) = if this.dice.percent(65) { (call, part) } else { (part, call) };
            let (base, op) = (this.literal(), this.dice.pick(&[Op::Add, Op::Sub]));
            this.test(counter, base, this.arena.op(op, left, right))
        })
    }

    fn call_with_less(&mut self, function: Level, counter: Level) -> Term<'a> {
        self.scope.get(function).written = Use::CountDown { counter, self_applied: false };
        self.scope.take(function).0
    }

    /// How often a loop turns.
    pub(super) fn count(&mut self) -> Term<'a> {
        self.loops += 1;
        let turns = match std::mem::take(&mut self.turns) {
            0 if self.loops == 1 => self.dice.between(5, 9),
            0 => self.dice.between(0, 2),
            many => many,
        };
        self.arena.int(literals::clamp(turns.into(), self.swarm))
    }

    /// `mu f. \n. if n < 1 then … else … f (n - 1) …`
    fn count_down(&mut self, result: Type<'a>, size: u32) -> Term<'a> {
        let arena = self.arena;
        let self_applied = !self.swarm.features.fix || self.dice.percent(8) && !self.swarm.typed;
        let body = |this: &mut Self, function, counter| {
            this.scope.get(counter).is_used = this.dice.percent(40);
            let written = Use::CountDown { counter, self_applied };
            match result {
                Type::Function(&[parameter, rest]) if this.dice.percent(70) => this
                    .lambda(parameter, |this| {
                        this.guarded(function, counter, written, result, rest, size)
                    }),
                _ => this.guarded(function, counter, written, result, result, size),
            }
        };
        if !self_applied {
            return self.fix(Type::Count, body);
        }
        // `(\s. s s) (\f. \n. … f f (n - 1) …)`
        let function = Level(self.scope.depth());
        let open = self.lambda(Type::Base, |this| {
            this.scope.get(function).written = Use::Never;
            this.lambda(Type::Count, |this| body(this, function, Level(function.0 + 1)))
        });
        arena.app(arena.lam(self.name(), arena.app(arena.var(0), arena.var(0))), open)
    }

    /// The test of `counter`, with the recursive call, of type `result`, in one branch.
    fn guarded(
        &mut self,
        function: Level,
        counter: Level,
        written: Use,
        result: Type<'a>,
        goal: Type<'a>,
        size: u32,
    ) -> Term<'a> {
        let base = self.term(goal, size / 5);
        let step = self.recursive_step(function, written, result, goal, size - size / 5);
        self.test(counter, base, step)
    }

    /// `if counter < 1 then base else step`, in one of its spellings.
    fn test(&mut self, counter: Level, base: Term<'a>, step: Term<'a>) -> Term<'a> {
        let arena = self.arena;
        let (op, bound, ends_if_true) = self.dice.pick(&[
            (Op::Lt, 1, true),
            (Op::Le, 0, true),
            (Op::Eq, 0, true),
            (Op::Gt, 0, false),
            (Op::Ge, 1, false),
            (Op::Ne, 0, false),
        ]);
        let test = arena.op(op, self.scope.var(counter), arena.int(bound));
        arena.term(if ends_if_true {
            Kind::If(test, base, step)
        } else {
            Kind::If(test, step, base)
        })
    }

    /// A term of type `goal` that makes the recursive call.
    fn recursive_step(
        &mut self,
        function: Level,
        written: Use,
        result: Type<'a>,
        goal: Type<'a>,
        size: u32,
    ) -> Term<'a> {
        let variable = self.scope.get(function);
        (variable.ty, variable.written, variable.is_used) = (result, written, false);
        let step = match goal {
            Type::List(&item) if goal == result => {
                let head = self.term(item, size);
                self.arena.con(Name::CONS, &[head, self.after_head(function, goal)])
            }
            // The call may end up anywhere: in an argument, under a `let`, inside a closure.
            Type::Base if self.dice.percent(35) => {
                let body = self.term(goal, size);
                match self.scope.get(function).is_used {
                    true => body,
                    false => {
                        let call = self.consume_variable(function, goal, 0);
                        self.combine(body, call)
                    }
                }
            }
            _ => self.consume_variable(function, goal, size + 4),
        };
        self.scope.get(function).written = Use::Never;
        step
    }

    /// The tail of a list that a loop builds: the recursive call, unless the head took it.
    fn after_head(&mut self, function: Level, list: Type<'a>) -> Term<'a> {
        match self.scope.get(function).is_used {
            true => self.leaf(list),
            false => self.scope.take(function).0,
        }
    }

    /// `mu f. \l. match l with Nil() -> … | Cons(h, t) -> … f t …`
    pub(super) fn fold(&mut self, item: Type<'a>, goal: Type<'a>, size: u32) -> Term<'a> {
        self.loops += 1;
        let arena = self.arena;
        let list = Type::List(arena.alloc(item));
        let variants = list.variants(arena);
        self.fix(list, |this, function, parameter| {
            this.scope.get(parameter).written = Use::Never;
            let empty = this.arm(variants[0], |this, _| this.leaf(goal));
            let cell = this.arm(variants[1], |this, _| {
                let tail = Level(this.scope.depth() - 1);
                this.scope.get(tail).written = Use::Never;
                let written = Use::Recurse { tail };
                this.settled(goal, 2, |this| {
                    this.recursive_step(function, written, goal, goal, size / 2)
                })
            });
            arena.term(Kind::Match(this.scope.var(parameter), arena.slice(&[empty, cell])))
        })
    }

    /// `mu f. \x. body`; `body` is given both levels, and may not use `f` until it says how.
    pub(super) fn fix(
        &mut self,
        parameter: Type<'a>,
        body: impl FnOnce(&mut Self, Level, Level) -> Term<'a>,
    ) -> Term<'a> {
        let (function, parameter) = (self.scope.push(Type::Base), self.scope.push(parameter));
        self.scope.get(function).written = Use::Never;
        let body = body(self, function, parameter);
        self.scope.truncate(function.0);
        self.arena.term(Kind::Fix(self.name(), self.name(), body))
    }

    /// A Church numeral, or a power of one, applied to a step and a start.
    fn iterate(&mut self, goal: Type<'a>, size: u32) -> Term<'a> {
        self.loops += 1;
        let arena = self.arena;
        let state = if self.dice.percent(70) { goal } else { self.random_type(2) };
        let numeral = match if self.loops == 1 { self.dice.between(1, 3) } else { 0 } {
            0 => self.numeral(2),
            1 if !self.swarm.typed => {
                let twice = self.numeral(2);
                let name = self.name();
                self.binding(name, twice, arena.app(arena.var(0), arena.var(0)))
            }
            1 | 2 => arena.app(self.numeral(2), self.numeral(2)),
            _ => arena.app(self.numeral(3), self.numeral(2)),
        };
        let step = self.term(Type::function(state, state, arena), size / 2);
        let iterated = arena.app(arena.app(numeral, step), self.term(state, size / 5));
        self.consume(iterated, state, goal, size / 5)
    }

    /// `\f. \x. f (f … x)`
    fn numeral(&mut self, times: u32) -> Term<'a> {
        let arena = self.arena;
        let body = (0..times).fold(arena.var(0), |body, _| arena.app(arena.var(1), body));
        arena.lam(self.name(), arena.lam(self.name(), body))
    }
}
