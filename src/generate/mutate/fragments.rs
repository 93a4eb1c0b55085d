//! Terms of a few nodes and a given sort, built from what is at hand in one place of a program.

use super::sorts::{Place, Sort, guess};
use crate::generate::{Dice, Settings};
use crate::syntax::{Arena, Arm, Kind, Name, Op, Term};

/// Constructors, with their arities.
pub const PATTERNS: [(Name, usize); 6] = [
    (Name::NIL, 0),
    (Name::CONS, 2),
    (Name::PAIR, 2),
    (Name::TAGS[0], 1),
    (Name::TAGS[1], 0),
    (Name::TAGS[2], 3),
];

pub struct Fragments<'m, 'a, 'd, 't> {
    pub settings: &'m Settings,
    pub constants: &'m [i64],
    pub arena: &'a Arena,
    pub place: Place<'a>,
    /// How many variables are in scope at the place itself.
    pub depth: u32,
    pub dice: &'d mut Dice<'t>,
    /// A variable, counted from the outside, that was bound for this fragment to use.
    pub favourite: Option<usize>,
}

#[derive(Clone, Copy)]
enum Construct {
    /// One that makes the sort itself: an operator, a function or a constructor.
    Own,
    If,
    Let,
    Redex,
    Call,
    Match,
    Effect,
}

impl<'a> Fragments<'_, 'a, '_, '_> {
    pub fn any_sort(&mut self) -> Sort {
        let features = self.settings.features;
        let data = self.dice.pick(&PATTERNS);
        self.dice.weighted(&[
            (3, Sort::Function),
            (12 * u32::from(features.int), Sort::Int),
            (3 * u32::from(features.bool), Sort::Bool),
            (2 * u32::from(features.data), Sort::Data(data.0, data.1)),
        ])
    }

    /// Mostly a leaf, as a larger step seldom passes more of a subject's tests.
    pub fn part(&mut self, sort: Sort, levels: u32) -> Term<'a> {
        if levels > 0 && self.dice.percent(22) {
            self.construct(sort, levels - 1)
        } else {
            self.leaf(sort)
        }
    }

    pub fn construct(&mut self, sort: Sort, levels: u32) -> Term<'a> {
        let (arena, features) = (self.arena, self.settings.features);
        let construct = self.dice.weighted(&[
            (if sort == Sort::Function { 14 } else { 10 }, Construct::Own),
            (3 * u32::from(features.bool), Construct::If),
            (3 * u32::from(features.lets), Construct::Let),
            (3, Construct::Redex),
            (2, Construct::Call),
            (2 * u32::from(features.data), Construct::Match),
            (10 * u32::from(features.has_state()), Construct::Effect),
        ]);
        let (name, other) = (self.name(), self.any_sort());
        match construct {
            Construct::Own => self.own(sort, levels),
            Construct::If => {
                let (test, then) = (self.part(Sort::Bool, levels), self.part(sort, levels));
                arena.term(Kind::If(test, then, self.twin(then, sort, levels)))
            }
            Construct::Let => {
                let value = self.part(other, levels);
                arena.term(Kind::Let(name, value, self.under(&[Some(other)], sort, levels)))
            }
            Construct::Redex => {
                arena.app(self.function(Some(other), sort, levels), self.part(other, levels))
            }
            Construct::Call => {
                arena.app(self.part(Sort::Function, levels), self.part(sort, levels))
            }
            Construct::Match => self.analysis(sort, levels),
            Construct::Effect => self.with_an_effect(sort, levels),
        }
    }

    fn own(&mut self, sort: Sort, levels: u32) -> Term<'a> {
        let (arena, has_int) = (self.arena, self.settings.features.int);
        let (ops, operand): (&[Op], _) = match sort {
            Sort::Int => (&Op::ALL[..4], Sort::Int),
            Sort::Bool if has_int && self.dice.percent(80) => (&Op::ALL[4..], Sort::Int),
            Sort::Bool => (&[Op::Eq, Op::Ne], Sort::Bool),
            Sort::Function => {
                let result = self.any_sort();
                return self.function(None, result, levels);
            }
            Sort::Data(name, arity) => {
                let fields = arena.slice_with(arity, |_| {
                    let sort = self.any_sort();
                    self.part(sort, levels)
                });
                return arena.term(Kind::Con(name, fields));
            }
        };
        let left = self.part(operand, levels);
        arena.op(self.dice.pick(ops), left, self.twin(left, operand, levels))
    }

    /// Optimizers look for equal operands and equal branches.
    fn twin(&mut self, first: Term<'a>, sort: Sort, levels: u32) -> Term<'a> {
        if self.dice.percent(12) { first } else { self.part(sort, levels) }
    }

    fn function(&mut self, parameter: Option<Sort>, result: Sort, levels: u32) -> Term<'a> {
        let (arena, name) = (self.arena, self.name());
        if self.settings.features.fix && self.dice.percent(25) {
            let body = self.under(&[Some(Sort::Function), parameter], result, levels);
            return arena.term(Kind::Fix(Name::F, name, body));
        }
        arena.lam(name, self.under(&[parameter], result, levels))
    }

    fn analysis(&mut self, sort: Sort, levels: u32) -> Term<'a> {
        let arena = self.arena;
        let known = self.place.scope.iter().rev().find_map(|sort| match sort {
            Some(Sort::Data(name, arity)) => Some((*name, *arity)),
            _ => None,
        });
        let taken = known.filter(|_| self.dice.percent(50)).unwrap_or(self.dice.pick(&PATTERNS));
        let scrutinee = self.part(Sort::Data(taken.0, taken.1), levels);
        let count = self.dice.pick(&[1, 1, 2, 2, 3]);
        let place_of_taken = self.dice.below(count) as usize;
        let arms = arena.slice_with(count as usize, |n| {
            let (constructor, arity) =
                if n == place_of_taken { taken } else { self.dice.pick(&PATTERNS) };
            let binders = arena.slice_with(arity, |n| Name::nth(n as u32));
            Arm {
                constructor,
                binders,
                body: self.under(arena.slice_with(arity, |_| None), sort, levels),
            }
        });
        arena.term(Kind::Match(scrutinee, arms))
    }

    fn under(&mut self, binders: &[Option<Sort>], sort: Sort, levels: u32) -> Term<'a> {
        self.within(binders, |it| it.part(sort, levels))
    }

    pub fn within(
        &mut self,
        binders: &[Option<Sort>],
        make: impl FnOnce(&mut Self) -> Term<'a>,
    ) -> Term<'a> {
        let outer = self.place.scope.len();
        self.place.scope.extend_from_slice(binders);
        let body = make(self);
        self.place.scope.truncate(outer);
        body
    }

    /// The node that is being replaced, something near it, a variable or a literal.
    pub fn leaf(&mut self, sort: Sort) -> Term<'a> {
        let found = match self.dice.below(if self.favourite.is_some() { 16 } else { 10 }) {
            0 | 1 => self.suiting(self.place.term, self.depth, sort),
            2 | 3 => self.neighbour(sort),
            4..=6 => self.variable(sort),
            7..=9 => None,
            _ => self
                .favourite
                .filter(|&level| self.place.scope[level] == Some(sort))
                .map(|level| self.var(level)),
        };
        found.unwrap_or_else(|| self.literal(sort))
    }

    fn neighbour(&mut self, sort: Sort) -> Option<Term<'a>> {
        let up = self.dice.pick(&[0, 1, 1, 2, 2, 3]).min(self.place.ancestors.len());
        let ancestors = &self.place.ancestors;
        let (root, depth) =
            ancestors.get(ancestors.len() - up).copied().unwrap_or((self.place.term, self.depth));
        let site = root.site(self.dice.below(root.size()));
        // Under other binders its indices name other variables, which makes as good a leaf.
        let depth = depth + site.depth;
        (site.term.size() <= 12).then(|| self.suiting(site.term, depth, sort))?
    }

    /// `term`, which stood under `depth` binders, if it can stand here and may be of `sort`.
    fn suiting(&mut self, term: Term<'a>, depth: u32, sort: Sort) -> Option<Term<'a>> {
        let here = self.place.scope.len() as u32;
        let term = self.arena.lift(term, here.saturating_sub(depth));
        let suits =
            term.scope() <= here && guess(term, &mut self.place.scope).is_none_or(|it| it == sort);
        suits.then_some(term)
    }

    pub fn variable(&mut self, sort: Sort) -> Option<Term<'a>> {
        let count = self.place.scope.len();
        let start =
            if self.dice.percent(40) { count } else { self.dice.below(count as u32) as usize + 1 };
        let mut levels = (0..start.min(count)).rev().chain((start..count).rev());
        levels
            .find(|&level| self.place.scope[level].is_none_or(|it| it == sort))
            .map(|level| self.var(level))
    }

    fn var(&self, level: usize) -> Term<'a> {
        self.arena.var((self.place.scope.len() - 1 - level) as u32)
    }

    /// A closed value.
    pub fn literal(&mut self, sort: Sort) -> Term<'a> {
        let arena = self.arena;
        match sort {
            Sort::Int => arena.int(integer(self.settings.int_bits, self.constants, self.dice)),
            Sort::Bool => arena.bool(self.dice.percent(50)),
            Sort::Function => arena.lam(self.name(), arena.var(0)),
            Sort::Data(name, arity) => {
                let field = if self.settings.features.int { Sort::Int } else { Sort::Function };
                arena.term(Kind::Con(name, arena.slice_with(arity, |_| self.literal(field))))
            }
        }
    }

    pub fn name(&mut self) -> Name {
        Name::nth(self.dice.below(3))
    }
}

pub fn integer(int_bits: u32, constants: &[i64], dice: &mut Dice<'_>) -> i64 {
    let n = match dice.below(if constants.is_empty() { 10 } else { 12 }) {
        0..=3 => dice.pick(&[0, 1, 2, -1, 0, 1]),
        4..=6 => dice.below(17).into(),
        7 | 8 => i64::from(dice.below(300)) - 32,
        9 => (1i64 << dice.below(int_bits - 1)) * dice.pick(&[1, 1, -1]) - dice.pick(&[0, 0, 1]),
        _ => dice.pick(constants),
    };
    let greatest = i64::MAX >> (64 - int_bits);
    n.clamp(-greatest - 1, greatest)
}
