//! The traits that a program's text has.

use super::facts::{Node, Survey, Tag, Trait, plain_construct};
use crate::shrink::construct;
use crate::syntax::{Arena, Index, Kind, Name, Term, unclash};
use rustc_hash::FxHashSet;

struct Binder {
    name: Name,
    position: u32,
    /// The construct that binds it; the name of a recursive function is a sort of its own.
    sort: u32,
    /// Its place among the fields of a pattern, and how many there are.
    field: Option<(usize, usize)>,
    /// How many functions are around its scope.
    functions: usize,
    hides: bool,
    uses: u32,
}

struct Walk<'s> {
    survey: &'s mut Survey,
    scope: Vec<Binder>,
    names: FxHashSet<Name>,
}

pub fn survey(term: Term<'_>, survey: &mut Survey) {
    let arena = Arena::new();
    let mut walk = Walk { survey, scope: Vec::new(), names: FxHashSet::default() };
    walk.visit(unclash(term, &arena), None, 0);
}

impl Walk<'_> {
    fn note(&mut self, at: u32, traits: impl IntoIterator<Item = Trait>) {
        self.survey.written.extend(traits.into_iter().map(|one| (one, at, at)));
    }

    fn visit(&mut self, term: Term<'_>, parent: Option<u32>, functions: usize) {
        let at = self.survey.nodes.len() as u32;
        self.survey.nodes.push(Node { parent, ..Node::default() });
        let is_function = matches!(construct(term), 1 | 2);
        match term.kind() {
            Kind::Var(Index(index)) => self.variable(at, index as usize, functions),
            // Nearly every program has one, so it tells nothing.
            Kind::Int(0..128) => {}
            Kind::Int(n) => {
                self.note(at, (n < 0).then(|| Trait::new(Tag::NegativeLiteral, 0)));
                let bits = 65 - (n ^ (n >> 63)).leading_zeros() as usize;
                self.note(at, Trait::at_least(Tag::BitsAtLeast, bits).skip(7));
            }
            Kind::Op(op, ..) => self.note(at, [Trait::new(Tag::Operator, op as u32)]),
            Kind::Con(name, _) if let Some((_, outer)) = name.mark() => {
                self.note(at, (outer > 0).then(|| Trait::new(Tag::Construct, 1 << 8)));
            }
            Kind::Con(_, fields) => self.note(at, Trait::at_least(Tag::ArityAtLeast, fields.len())),
            Kind::Match(_, arms) => {
                self.note(at, Trait::at_least(Tag::ArmsAtLeast, arms.len()).skip(1))
            }
            _ if is_function => {
                self.note(at, Trait::at_least(Tag::CapturesAtLeast, term.count_free()))
            }
            _ => {}
        }
        if !matches!(term.kind(), Kind::Int(_)) {
            self.note(
                at,
                [construct(term), plain_construct(term)].map(|it| Trait::new(Tag::Construct, it)),
            );
        }
        let functions = functions + usize::from(is_function);
        for (n, (child, _)) in term.children().enumerate() {
            if child.size() > 1 {
                let detail =
                    plain_construct(term) << 16 | (n.min(2) as u32) << 8 | plain_construct(child);
                self.note(self.survey.nodes.len() as u32, [Trait::new(Tag::Nesting, detail)]);
            }
            let outer = self.scope.len();
            self.bind(term, n, at, functions);
            term.descend(|| self.visit(child, Some(at), functions));
            for binder in self.scope.split_off(outer) {
                // Shrinking leaves unused parameters and `let`s about, but only for a reason.
                self.note(at, (binder.uses == 0).then(|| Trait::new(Tag::Unused, binder.sort)));
            }
        }
    }

    /// Takes in the names that `term` binds for its child `n`.
    fn bind(&mut self, term: Term<'_>, n: usize, at: u32, functions: usize) {
        const OWN_NAME: u32 = 15;
        let count = term.binders(n).count();
        for (place, name) in term.binders(n).enumerate() {
            let is_own_name = matches!(term.kind(), Kind::Fix(..)) && place == 0;
            let sort = if is_own_name { OWN_NAME } else { plain_construct(term) };
            let mut traits = Vec::new();
            if !self.names.insert(name) {
                traits.push(Trait::new(Tag::NameReused, 0));
            }
            let hidden = self.scope.iter().rposition(|outer| outer.name == name);
            if let Some(level) = hidden {
                let outer = &self.scope[level];
                let details = [0, sort << 8, outer.sort, sort << 8 | outer.sort];
                traits.extend(details.map(|detail| Trait::new(Tag::Hides, detail)));
                traits.push(Trait::new(
                    Tag::HidesAcrossFunctions,
                    (outer.functions < functions).into(),
                ));
                let index = Index((self.scope.len() - 1 - level) as u32);
                if matches!(term.kind(), Kind::Let(_, bound, _) if bound.uses(index)) {
                    traits.push(Trait::new(Tag::HidesWhatItReads, 0));
                }
            }
            self.note(at, traits);
            let field = matches!(term.kind(), Kind::Match(..)).then_some((place, count));
            let hides = hidden.is_some();
            self.scope.push(Binder { name, position: at, sort, field, functions, hides, uses: 0 });
        }
        if count > 0 {
            self.note(at, Trait::at_least(Tag::ScopeAtLeast, self.scope.len()).skip(1));
        }
    }

    fn variable(&mut self, at: u32, index: usize, functions: usize) {
        let Some(binder) = self.scope.iter_mut().rev().nth(index) else { return };
        binder.uses += 1;
        self.survey.nodes[at as usize].binder = binder.position;
        if binder.hides {
            self.survey.written.push((Trait::new(Tag::ReadsHider, 0), at, binder.position));
        }
        let crossed = functions - binder.functions;
        let mut traits = vec![Trait::new(Tag::BoundBy, binder.sort)];
        traits.extend((index > 0).then(|| Trait::new(Tag::Index, index as u32)));
        traits.extend(Trait::at_least(Tag::IndexAtLeast, index));
        traits.extend(Trait::at_least(Tag::CapturedThrough, crossed));
        traits.extend((crossed > 0).then(|| Trait::new(Tag::CapturedFrom, binder.sort)));
        traits.extend((binder.uses > 1).then(|| Trait::new(Tag::UsedAgain, 0)));
        if let Some((place, count @ 2..)) = binder.field {
            traits.extend(
                [0, 1 + place.min(3) as u32 + 4 * u32::from(place + 1 == count)]
                    .map(|n| Trait::new(Tag::Field, n)),
            );
        }
        self.note(at, traits);
    }
}
