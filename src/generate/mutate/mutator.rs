//! Edits that keep the sort of the node they change, so that most programs still reach a value.

use super::edited;
use super::fragments::{Fragments, PATTERNS, integer};
use super::sorts::{Place, Sort};
use crate::generate::{Dice, Settings, spell};
use crate::syntax::{Arena, Arm, Kind, Name, Op, Term};

pub struct Mutator<'m, 'a> {
    pub settings: &'m Settings,
    /// Integers that the subject is known to look for.
    pub constants: &'m [i64],
    pub arena: &'a Arena,
}

impl<'m, 'a> Mutator<'m, 'a> {
    /// Puts a small new term in one place. It often holds the old one.
    pub fn regrow(&'m self, term: Term<'a>, dice: &mut Dice<'_>) -> Term<'a> {
        let mut here = self.somewhere(term, dice);
        let keeps_sort = here.dice.percent(if here.place.needed.is_some() { 95 } else { 70 });
        let sort = here.place.sort().filter(|_| keeps_sort).unwrap_or_else(|| here.any_sort());
        // A new variable around the whole program is closed, so no index in it changes.
        let mut value = None;
        if here.dice.percent(if here.depth == 0 { 35 } else { 15 }) {
            let sort = if here.dice.percent(60) { sort } else { here.any_sort() };
            let old = Some(here.place.term).filter(|old| old.is_closed() && here.dice.percent(40));
            value = Some(old.unwrap_or_else(|| here.literal(sort)));
            here.place.scope.insert(0, Some(sort));
            here.place.ancestors.iter_mut().for_each(|(_, depth)| *depth += 1);
            (here.depth, here.favourite) = (here.depth + 1, Some(0));
        }
        let new = if here.dice.percent(30) { here.leaf(sort) } else { here.construct(sort, 2) };
        let whole = self.arena.replace(term, here.place.position, new);
        let whole = value
            .filter(|_| !whole.is_closed())
            .map_or(whole, |it| self.bind(it, whole, &mut here));
        edited(term, 0, whole, self.arena)
    }

    /// Changes one node and keeps its children.
    pub fn adjust(&'m self, term: Term<'a>, dice: &mut Dice<'_>) -> Term<'a> {
        let (arena, features) = (self.arena, self.settings.features);
        let position = dice.below(term.size());
        let site = term.site(position);
        let kind = match site.term.kind() {
            Kind::Var(_) => arena.var(dice.below(site.depth)).kind(),
            Kind::Int(_) => Kind::Int(integer(self.settings.int_bits, self.constants, dice)),
            Kind::Bool(b) => Kind::Bool(!b),
            Kind::Op(op, left, right) if dice.percent(25) => Kind::Op(op, right, left),
            Kind::Op(op, left, right) => {
                let ops = if op.is_comparison() {
                    &Op::ALL[if features.int { 4 } else { 8 }..]
                } else {
                    &Op::ALL[..4]
                };
                Kind::Op(dice.pick(ops), left, right)
            }
            Kind::If(test, then, otherwise) => Kind::If(test, otherwise, then),
            Kind::Let(x, value, body) => Kind::App(arena.lam(x, body), value),
            Kind::App(function, value)
                if let (Kind::Lam(x, body), true) = (function.kind(), features.lets) =>
            {
                Kind::Let(x, value, body)
            }
            Kind::Lam(x, body) if features.fix => {
                let body =
                    arena.substitute(body, &mut |index| arena.var(index + u32::from(index > 0)));
                Kind::Fix(x, x, body)
            }
            Kind::Con(name, fields) if !name.is_reserved() => {
                let (name, arity) = dice.pick(&PATTERNS);
                let field =
                    |n: usize| fields.get(n).or(fields.first()).copied().unwrap_or(site.term);
                Kind::Con(name, arena.slice_with(arity, field))
            }
            Kind::Match(scrutinee, arms @ [first, ..]) => {
                let (constructor, arity) = dice.pick(&PATTERNS);
                let outside = arena.unbind(first.body, first.binders.len() as u32, |_| scrutinee);
                let binders = arena.slice_with(arity, |n| Name::nth(n as u32));
                let new = Arm { constructor, binders, body: arena.lift(outside, arity as u32) };
                let (mut arms, at) = (arms.to_vec(), dice.below(arms.len() as u32) as usize);
                match dice.below(3) {
                    0 if arms.len() > 1 => drop(arms.remove(at)),
                    1 => arms.push(new),
                    _ => arms.insert(at, new),
                }
                Kind::Match(scrutinee, arena.slice(&arms))
            }
            _ => return self.regrow(term, dice),
        };
        edited(term, position, arena.spelled(kind, site.term.spelling()), arena)
    }

    /// A smaller program: one part on its own, or one node replaced by a part of it or by a literal.
    pub fn cut(&'m self, term: Term<'a>, dice: &mut Dice<'_>) -> Term<'a> {
        let mut here = self.somewhere(term, dice);
        let (position, old) = (here.place.position, here.place.term);
        match here.dice.below(4) {
            0 => edited(term, 0, self.standalone(&mut here), self.arena),
            1 => {
                let sort = here.place.sort().unwrap_or_else(|| here.any_sort());
                edited(term, position, here.literal(sort), self.arena)
            }
            _ => {
                let inner = old.site(here.dice.below(old.size()));
                let sort = here.any_sort();
                let stand_in = here.literal(sort);
                edited(
                    term,
                    position,
                    self.arena.unbind(inner.term, inner.depth, |_| stand_in),
                    self.arena,
                )
            }
        }
    }

    /// Puts `graft`, or a part of it, in a place of `host`.
    pub fn splice(&'m self, host: Term<'a>, graft: Term<'a>, dice: &mut Dice<'_>) -> Term<'a> {
        if dice.percent(40) {
            return super::cross(host, graft, dice, self.arena);
        }
        let sort = Place::at(graft, 0, self.arena).sort();
        let mut places = (0..4).map(|_| Place::at(host, dice.below(host.size()), self.arena));
        let position =
            places.find_map(|mut place| (place.sort() == sort).then_some(place.position));
        position.map_or(host, |position| edited(host, position, graft, self.arena))
    }

    /// Writes one node, or all below it, in another way.
    pub fn respell(&self, term: Term<'a>, dice: &mut Dice<'_>) -> Term<'a> {
        let position = dice.below(term.size());
        let old = term.site(position).term;
        let new = match dice.percent(70) {
            true => self.arena.spelled(old.kind(), dice.below(256) as u8),
            false => spell(old, dice, self.arena),
        };
        self.arena.replace(term, position, new)
    }

    fn somewhere<'d, 't>(
        &'m self,
        term: Term<'a>,
        dice: &'d mut Dice<'t>,
    ) -> Fragments<'m, 'a, 'd, 't> {
        let place = Place::at(term, dice.below(term.size()), self.arena);
        let (&Mutator { settings, constants, arena }, depth) = (self, place.scope.len() as u32);
        Fragments { settings, constants, arena, depth, place, dice, favourite: None }
    }

    /// The node as a program, with a literal bound to each variable that it uses.
    fn standalone(&self, here: &mut Fragments<'m, 'a, '_, '_>) -> Term<'a> {
        let mut free = Vec::new();
        here.place
            .term
            .for_each_free(&mut |index| free.extend((!free.contains(&index.0)).then_some(index.0)));
        let renumber = |index| free.iter().position(|&it| it == index).unwrap_or(0) as u32;
        let body =
            self.arena.substitute(here.place.term, &mut |index| self.arena.var(renumber(index)));
        free.iter().fold(body, |body, index| {
            let known: Option<Sort> = here.place.scope[(here.depth - 1 - index) as usize];
            let sort = known.unwrap_or_else(|| here.any_sort());
            let value = here.literal(sort);
            self.bind(value, body, here)
        })
    }

    fn bind(
        &self,
        value: Term<'a>,
        body: Term<'a>,
        here: &mut Fragments<'m, 'a, '_, '_>,
    ) -> Term<'a> {
        match self.settings.features.lets && here.dice.percent(75) {
            true => self.arena.term(Kind::Let(here.name(), value, body)),
            false => self.arena.app(self.arena.lam(here.name(), body), value),
        }
    }
}
