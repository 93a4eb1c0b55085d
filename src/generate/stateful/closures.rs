//! Closures, and the ways in which they outlive the variables that they capture.

use super::writer::{Goal, Local, Place, Sort, Writer};
use crate::syntax::{Arm, Kind, Name, Op, Term};

impl<'a> Writer<'_, '_, 'a> {
    /// A function from a number to a number. It reads a variable of its own turn or call, if there
    /// is one, and often one from further out.
    pub(super) fn closure(&mut self, rank: u32) -> Term<'a> {
        let (fresh, outside) = (self.place.fresh_from, self.scope.len());
        let may_be_long = self.dice.percent(12) && rank > 0;
        let captured = [fresh, 0].map(|from| self.choose(from, |local| local.sort.is_number()));
        let captured = [captured[0].or(captured[1]), captured[1].filter(|_| self.dice.percent(60))];
        self.function(Sort::Number, Goal::Number, rank, |this| {
            if may_be_long {
                let place = Place { fresh_from: outside, ..this.place };
                return this.at(place, |this| this.block(Goal::Number, 2, 0));
            }
            let from = if this.dice.percent(50) { fresh } else { 0 };
            let write = this.dice.percent(this.habits.writers);
            let write = write.then(|| this.assignment(from, Self::atom)).flatten();
            let value = this.reading(captured);
            write.map_or(value, |write| this.arena.sequence(write, value))
        })
    }

    /// A number that depends on the `captured` variables. Some reach them through an inner closure.
    fn reading(&mut self, captured: [Option<usize>; 2]) -> Term<'a> {
        if self.dice.percent(10) {
            let inner = self.function(Sort::Number, Goal::Number, self.place.ceiling, |this| {
                this.sum_of(captured)
            });
            return self.arena.app(inner, self.atom());
        }
        self.sum_of(captured)
    }

    fn sum_of(&mut self, captured: [Option<usize>; 2]) -> Term<'a> {
        let mut sum = self.dice.percent(25).then(|| self.call()).flatten();
        let parameter = self.dice.percent(35).then_some(self.scope.len() - 1);
        let second = captured[1].filter(|_| captured[0] != captured[1]);
        for level in [captured[0], second, parameter].into_iter().flatten() {
            let term = self.read(level);
            sum = Some(sum.map_or(term, |sum| self.combine(sum, term)));
        }
        sum.unwrap_or_else(|| self.atom())
    }

    /// A function of at most `rank`: mostly a new closure, else one that has a name or a maker.
    pub(super) fn function_value(&mut self, rank: u32) -> Term<'a> {
        let (fresh, ceiling) = (self.place.fresh_from, self.place.ceiling);
        let fits = |local: Local| match local.sort {
            Sort::Function(own) | Sort::Slot(own) => own <= rank && !local.is_seen,
            Sort::Maker(own) => own <= rank && own < ceiling,
            _ => false,
        };
        let own = self.choose(fresh, |it| fits(it) && !matches!(it.sort, Sort::Slot(_)));
        match own.or_else(|| self.choose(0, |it| fits(it) && matches!(it.sort, Sort::Maker(_)))) {
            Some(level) if self.dice.percent(60) => match self.scope[level].sort {
                Sort::Maker(_) => self.arena.app(self.read(level), self.atom()),
                _ => self.read(level),
            },
            _ => self.closure(rank),
        }
    }

    /// A statement that stores a closure further out. In a loop, it keeps those of several turns.
    pub(super) fn escape(&mut self) -> Option<Term<'a>> {
        let is_store =
            |it: Local| matches!(it.sort, Sort::Slot(_) | Sort::List(_) | Sort::Keeper(_));
        let level = self.choose(0, is_store)?;
        let (arena, sort) = (self.arena, self.scope[level].sort);
        let other = self.choose(0, |it| it.sort == sort).filter(|&other| other != level);
        let is_repeated = self.place.nesting > 0;
        Some(match (sort, other) {
            (Sort::Keeper(rank), _) => arena.app(self.read(level), self.function_value(rank)),
            (Sort::List(rank), _) => {
                let cons = arena.con(Name::CONS, &[self.function_value(rank), self.read(level)]);
                self.write(level, cons)
            }
            (Sort::Slot(rank), Some(other)) if is_repeated && self.dice.percent(70) => {
                let value = self.function_value(rank);
                if self.features.bool && self.place.counter.is_some() && self.dice.percent(50) {
                    let (test, alternative) = (self.test(), self.function_value(rank));
                    arena.term(Kind::If(
                        test,
                        self.write(level, value),
                        self.write(other, alternative),
                    ))
                } else {
                    let old = self.read(level);
                    arena.sequence(self.write(other, old), self.write(level, value))
                }
            }
            (Sort::Slot(rank), _) if self.dice.percent(if is_repeated { 80 } else { 15 }) => {
                self.chain(level, rank, None)
            }
            (Sort::Slot(rank), _) => {
                let value = self.function_value(rank);
                let store = self.write(level, value);
                match self.features.bool && is_repeated && self.dice.percent(50) {
                    true => arena.term(Kind::If(self.test(), store, arena.int(0))),
                    false => store,
                }
            }
            _ => unreachable!("it is a store"),
        })
    }

    /// `let old = slot in slot := \x. … - old x`, where `…` calls `link` if there is one.
    fn chain(&mut self, slot: usize, rank: u32, link: Option<usize>) -> Term<'a> {
        let (arena, current, old) = (self.arena, self.read(slot), self.scope.len());
        let captured = self.choose(self.place.fresh_from, |local| local.sort.is_number());
        self.bind(current, Sort::Spent, |this| {
            let closure = this.function(Sort::Number, Goal::Number, rank, |this| {
                let own = match link {
                    Some(link) => arena.app(this.read(link), arena.var(0)),
                    None => {
                        let outer = this.choose(0, |local| local.sort.is_number());
                        this.reading([captured, outer])
                    }
                };
                arena.op(Op::Sub, own, arena.app(this.read(old), arena.var(0)))
            });
            this.write(slot, closure)
        })
    }

    /// `\f. { slot := f; 0 }`, or the same with the old function kept.
    pub(super) fn keeper(&mut self, slot: usize, rank: u32) -> Term<'a> {
        self.function(Sort::Spent, Goal::Number, rank, |this| {
            let (arena, given) = (this.arena, this.scope.len() - 1);
            let store = match this.scope[slot].sort {
                Sort::List(_) => {
                    let cons = arena.con(Name::CONS, &[this.read(given), this.read(slot)]);
                    this.write(slot, cons)
                }
                _ if this.dice.percent(80) => this.chain(slot, rank, Some(given)),
                _ => this.write(slot, arena.var(0)),
            };
            arena.sequence(store, arena.int(0))
        })
    }

    /// A function whose variables live on in the closures that it gives, and two of its results.
    pub(super) fn maker(&mut self, rest: &dyn Fn(&mut Self) -> Term<'a>) -> Term<'a> {
        let (arena, level) = (self.arena, self.scope.len());
        let rank = self.dice.below(self.place.ceiling.min(Place::HIGHEST_RANK));
        let has_siblings = self.features.data && self.dice.percent(40);
        let goal = if has_siblings { Goal::Siblings(rank) } else { Goal::Closure(rank) };
        let maker = self.function(Sort::Number, goal, rank, |this| {
            let (place, size) = (Place { fresh_from: level, ..this.place }, this.dice.below(4));
            this.at(place, |this| this.block(goal, size, level))
        });
        let make = |this: &mut Self| arena.app(this.read(level), this.atom());
        let product = Sort::Function(rank);
        if !has_siblings {
            return self.bind(maker, Sort::Maker(rank), |this| {
                let elder = make(this);
                this.bind(elder, product, |this| {
                    let younger = make(this);
                    this.bind(younger, product, rest)
                })
            });
        }
        self.bind(maker, Sort::Spent, |this| {
            let pair = make(this);
            this.unpack(pair, [product; 2], rest)
        })
    }

    /// `match pair with Pair(a, b) -> rest`
    pub(super) fn unpack(
        &mut self,
        pair: Term<'a>,
        [first, second]: [Sort; 2],
        rest: &dyn Fn(&mut Self) -> Term<'a>,
    ) -> Term<'a> {
        let (a, (b, body)) = self.under(first, |this| this.under(second, rest));
        let arm = Arm { constructor: Name::PAIR, binders: self.arena.slice(&[a, b]), body };
        self.arena.term(Kind::Match(pair, self.arena.slice(&[arm])))
    }

    /// A call of a function that runs a block in each of a few activations, which are alive at once.
    pub(super) fn recursion(&mut self, size: u32) -> Term<'a> {
        let (arena, level, depth) = (self.arena, self.scope.len(), self.dice.pick(&[2, 2, 3]));
        let (nesting, counter) = (self.place.nesting + 1, Some((level + 1, 1)));
        let place =
            Place { returns: None, loops: 0, nesting, fresh_from: level, counter, ..self.place };
        let activation = |this: &mut Self| {
            let (before, fewer) = (this.turn(size), this.stepped(level + 1, -1));
            let after = this.escape().filter(|_| this.dice.percent(40)).unwrap_or(arena.int(0));
            let rest = arena.sequence(arena.app(arena.var(1), fewer), after);
            let body = this.tidy(this.join(this.tidy(before), rest));
            arena.term(Kind::If(arena.op(Op::Gt, arena.var(0), arena.int(0)), body, arena.int(0)))
        };
        let (f, (n, body)) = self.at(place, |this| {
            this.under(Sort::Spent, |this| this.under(Sort::Counter(0), activation))
        });
        arena.app(arena.term(Kind::Fix(f, n, body)), self.small(depth))
    }
}
