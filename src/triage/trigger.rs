//! The traits that a fault seems to need, and the passing programs that show that it needs them.

use super::traits::{Trait, Traits};
use crate::shrink;
use crate::syntax::{Arena, Arm, Kind, Name, Op, Program, Term};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Trigger {
    pub traits: Traits,
    /// What each of some passing programs has of `traits`. None has all, or less than another.
    near_misses: Vec<Traits>,
}

impl Trigger {
    pub fn new(traits: Traits) -> Trigger {
        Trigger { traits, near_misses: Vec::new() }
    }

    /// Whether a passing program with these traits would tell anything new.
    pub fn learns_from(&self, passing: &Traits) -> bool {
        let common = self.traits.common(passing);
        common != self.traits && !self.near_misses.iter().any(|known| common.is_within(known))
    }

    pub fn learn(&mut self, passing: &Traits) {
        if self.learns_from(passing) {
            let common = self.traits.common(passing);
            self.near_misses.retain(|known| !known.is_within(&common));
            self.near_misses.push(common);
        }
    }

    /// The trigger of one fault behind both: what they have in common, if no near miss has that.
    pub fn unify(&self, other: &Trigger) -> Option<Trigger> {
        /// With less in common, the lack of a near miss is more likely chance.
        const LEAST_SHARE: f64 = 0.25;
        let common = self.traits.common(&other.traits);
        let near_misses = || self.near_misses.iter().chain(&other.near_misses);
        let share = common.len() as f64 / self.traits.len().min(other.traits.len()).max(1) as f64;
        let is_trigger = share >= LEAST_SHARE && !near_misses().any(|miss| common.is_within(miss));
        let mut both = is_trigger.then(|| Trigger::new(common))?;
        near_misses().for_each(|miss| both.learn(miss));
        Some(both)
    }

    /// Whether a program with these traits has something of each that the near misses lack.
    pub fn may_fire_in(&self, traits: &Traits) -> bool {
        let common = self.traits.common(traits);
        !self.near_misses.iter().any(|miss| common.is_within(miss))
    }

    /// As [`Trigger::may_fire_in`], for a program that has much of it. Where the near misses say
    /// enough else, one that differs only in layout is taken to have passed by luck.
    pub fn is_likely_in(&self, traits: &Traits) -> bool {
        let (common, share) = (self.traits.common(traits), self.traits.share_in(traits));
        let mut alike = self.near_misses.iter().filter(|miss| common.is_within(miss));
        match (alike.next(), alike.next()) {
            (None, _) => share >= 0.3,
            (Some(miss), None) if share >= 0.7 && self.near_misses.len() > 2 => {
                self.traits.iter().all(|one| miss.has(one) || one.is_layout())
            }
            _ => false,
        }
    }

    /// The traits, with those first whose lack is the likeliest reason why a near miss passes.
    pub fn by_need(&self) -> Vec<Trait> {
        let need = |one: Trait| -> usize {
            let lacking = self.near_misses.iter().filter(|miss| !miss.has(one));
            lacking.map(|miss| 100_000 / (self.traits.len() - miss.len()).max(1).pow(2)).sum()
        };
        let mut traits: Vec<_> = self.traits.iter().collect();
        traits.sort_by_cached_key(|&one| std::cmp::Reverse(need(one)));
        traits
    }
}

/// Programs one small step from `program`: simpler ones, and those with another operator.
pub fn neighbours(program: &Program) -> Vec<Program> {
    const LARGEST: u32 = 150;
    let arena = &Arena::new();
    let term = program.term(arena);
    if term.size() > LARGEST {
        return Vec::new();
    }
    let mut found: Vec<_> = shrink::candidates(program.clone()).collect();
    for position in 0..term.size() {
        let node = term.site(position).term;
        if let Kind::Op(op, a, b) = node.kind() {
            let others =
                Op::ALL.into_iter().filter(|new| new.is_comparison() == op.is_comparison());
            let others = others.map(|new| arena.spelled(Kind::Op(new, a, b), node.spelling()));
            found.extend(others.map(|new| Program::new(arena.replace(term, position, new))));
        }
    }
    found
}

/// Programs beside `program` that shrinking does not try: with one binder of another sort, or one
/// integer greater.
pub fn siblings(program: &Program) -> Vec<Program> {
    const LARGEST: u32 = 40;
    let (arena, mut found) = (&Arena::new(), Vec::new());
    let term = program.term(arena);
    for position in (0..term.size()).filter(|_| term.size() <= LARGEST) {
        let node = term.site(position).term;
        let bindings = |x, bound, body| {
            let arm = Arm { constructor: Name::TAGS[0], binders: arena.slice(&[x]), body };
            let unpacking = Kind::Match(arena.con(arm.constructor, &[bound]), arena.slice(&[arm]));
            vec![Kind::Let(x, bound, body), Kind::App(arena.lam(x, body), bound), unpacking]
        };
        let kinds = match (node.kind(), node.child(0).map(|(first, _)| first.kind())) {
            (Kind::Let(x, bound, body), _) | (Kind::App(_, bound), Some(Kind::Lam(x, body))) => {
                bindings(x, bound, body)
            }
            (Kind::Match(_, &[Arm { binders: &[x], body, .. }]), Some(Kind::Con(_, &[bound]))) => {
                bindings(x, bound, body)
            }
            (Kind::Int(n), _) => vec![Kind::Int(n.saturating_add(1))],
            _ => Vec::new(),
        };
        let others = kinds.into_iter().map(|kind| arena.replace(term, position, arena.term(kind)));
        found.extend(others.filter(|&other| other != term && other.is_program()).map(Program::new));
    }
    found
}

/// Programs in which a fault that reads the wrong variable in `term` may show otherwise: with a
/// function for one value, which is then used; or with one of its names bound further out too.
pub fn other_symptoms<'a>(term: Term<'a>, arena: &'a Arena) -> Vec<Term<'a>> {
    const LARGEST: u32 = 30;
    let (mut found, one) = (Vec::new(), arena.int(1));
    for position in (0..term.size()).filter(|_| term.size() <= LARGEST) {
        let node = term.site(position).term;
        if matches!(node.kind(), Kind::Int(_) | Kind::Bool(_)) {
            let other = arena.replace(term, position, arena.lam(Name::X, one));
            found.extend([arena.app(other, one), arena.op(Op::Add, other, one)]);
        }
        let names = (0..node.children().count()).flat_map(|n| node.binders(n));
        found.extend(names.map(|name| arena.term(Kind::Let(name, arena.int(7), term))));
    }
    found.extend([arena.app(term, one), arena.op(Op::Add, term, one)]);
    found.retain(|it| it.is_program());
    found
}

/// `term` with each integer made another by `change`.
pub fn with_integers<'a>(
    term: Term<'a>,
    change: &impl Fn(i64) -> i64,
    arena: &'a Arena,
) -> Term<'a> {
    arena.everywhere(term, &|node| match node.kind() {
        Kind::Int(n) => arena.spelled(Kind::Int(change(n)), node.spelling()),
        _ => node,
    })
}
