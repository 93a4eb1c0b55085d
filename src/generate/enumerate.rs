//! Every closed term of a size, each reachable by its number.
//!
//! The alphabet is finite: the integers 0 and 1, both booleans, every operator, the constructors
//! `A()`, `B()`, `A(_)` and `A(_, _)`, and matches with one or two arms for those.

use super::Features;
use crate::syntax::{Arena, Arm, Kind, Name, Op, Term};

const PATTERNS: [(Name, usize); 4] =
    [(Name::TAGS[0], 0), (Name::TAGS[1], 0), (Name::TAGS[0], 1), (Name::TAGS[0], 2)];

/// A count that reaches this stands for "too many to count".
const TOO_MANY: u128 = u128::MAX;

pub struct Enumeration {
    /// All but the variable.
    constructs: Vec<Construct>,
    /// `counts[size][scope]`: the terms of that size under that many binders.
    counts: Vec<Vec<u128>>,
}

struct Construct {
    shape: Shape,
    /// The names bound on the way to each child.
    children: Vec<usize>,
}

#[derive(Clone, Copy)]
enum Shape {
    Leaf(Kind<'static>),
    Lam,
    Fix,
    App,
    Let,
    Op(Op),
    If,
    Con(usize),
    Match(usize, Option<usize>),
}

impl Shape {
    fn all() -> impl Iterator<Item = Shape> {
        let leaves = [Kind::Int(0), Kind::Int(1), Kind::Bool(false), Kind::Bool(true)];
        let patterns = || 0..PATTERNS.len();
        let seconds = move || std::iter::once(None).chain(patterns().map(Some));
        (leaves.into_iter().map(Shape::Leaf))
            .chain([Shape::Lam, Shape::App, Shape::Let, Shape::Fix, Shape::If])
            .chain(Op::ALL.map(Shape::Op))
            .chain(patterns().map(Shape::Con))
            .chain(patterns().flat_map(move |a| seconds().map(move |b| Shape::Match(a, b))))
    }

    /// The node, with `child(n)` for each child. Names are alike, to be reused as far as they can.
    fn build<'a>(self, child: impl Fn(usize) -> Term<'a>, arena: &'a Arena) -> Term<'a> {
        arena.term(match self {
            Shape::Leaf(kind) => kind,
            Shape::Lam => Kind::Lam(Name::X, child(0)),
            Shape::Fix => Kind::Fix(Name::X, Name::X, child(0)),
            Shape::App => Kind::App(child(0), child(1)),
            Shape::Let => Kind::Let(Name::X, child(0), child(1)),
            Shape::Op(op) => Kind::Op(op, child(0), child(1)),
            Shape::If => Kind::If(child(0), child(1), child(2)),
            Shape::Con(n) => Kind::Con(PATTERNS[n].0, arena.slice_with(PATTERNS[n].1, child)),
            Shape::Match(first, second) => {
                let arms = arena.slice_with(1 + usize::from(second.is_some()), |n| {
                    let (constructor, arity) = PATTERNS[second.filter(|_| n == 1).unwrap_or(first)];
                    Arm {
                        constructor,
                        binders: arena.slice_with(arity, |_| Name::X),
                        body: child(n + 1),
                    }
                });
                Kind::Match(child(0), arms)
            }
        })
    }
}

impl Enumeration {
    /// Even pure terms of more nodes number over 2^128.
    pub const MAX_SIZE: u32 = 60;

    /// Covers sizes up to `largest`, or [`Self::MAX_SIZE`] if that is less.
    pub fn new(features: Features, largest: u32) -> Enumeration {
        let (arena, largest) = (Arena::new(), largest.min(Self::MAX_SIZE) as usize);
        let constructs = Shape::all().filter_map(|shape| {
            let sample = shape.build(|_| arena.var(0), &arena);
            let children = sample.children().map(|(_, bound)| bound as usize).collect();
            features.allow_node(sample.kind()).then_some(Construct { shape, children })
        });
        let mut this = Enumeration { constructs: constructs.collect(), counts: vec![Vec::new()] };
        for size in 1..=largest {
            // Each node above binds two names at most.
            let row = (0..=2 * (largest - size)).map(|scope| {
                let variables = if size == 1 { scope as u128 } else { 0 };
                let others =
                    this.constructs.iter().map(|c| this.ways(&c.children, size - 1, scope));
                others.fold(variables, u128::saturating_add)
            });
            let row = row.collect();
            this.counts.push(row);
        }
        this
    }

    /// The closed terms of exactly `size` nodes; `None` if there are too many to count.
    pub fn count(&self, size: u32) -> Option<u128> {
        let count = *self.counts.get(size as usize)?.first().unwrap_or(&0);
        (count != TOO_MANY).then_some(count)
    }

    /// Closed term number `rank` of `size` nodes. `rank` must be below [`Self::count`].
    pub fn nth<'a>(&self, size: u32, rank: u128, arena: &'a Arena) -> Term<'a> {
        self.term(size as usize, 0, rank, arena)
    }

    /// Closed term number `rank` of all sizes covered, smaller ones first.
    pub fn nth_smallest<'a>(&self, mut rank: u128, arena: &'a Arena) -> Option<Term<'a>> {
        for size in 1.. {
            match rank.checked_sub(self.count(size)?) {
                Some(rest) => rank = rest,
                None => return Some(self.nth(size, rank, arena)),
            }
        }
        None
    }

    /// The greatest size whose terms are all among the `terms` smallest.
    pub fn size_covered_by(&self, terms: u128) -> u32 {
        let left = (1..).scan(terms, |left, size| {
            *left = left.checked_sub(self.count(size)?)?;
            Some(())
        });
        left.count() as u32
    }

    /// The ways to fill `children` with `size` nodes in all.
    fn ways(&self, children: &[usize], size: usize, scope: usize) -> u128 {
        match *children {
            [] => u128::from(size == 0),
            [_] if size == 0 => 0,
            [bound] => self.counts[size][scope + bound],
            [bound, ref rest @ ..] => (1..size).fold(0, |ways: u128, first| {
                let others = self.ways(rest, size - first, scope);
                ways.saturating_add(self.counts[first][scope + bound].saturating_mul(others))
            }),
        }
    }

    fn term<'a>(&self, size: usize, scope: usize, mut rank: u128, arena: &'a Arena) -> Term<'a> {
        let variables = if size == 1 { scope as u128 } else { 0 };
        if !pass(&mut rank, variables) {
            return arena.var(rank as u32);
        }
        let mut size = size - 1;
        let construct = (self.constructs.iter())
            .find(|construct| !pass(&mut rank, self.ways(&construct.children, size, scope)))
            .expect("the rank is below the count");
        let children = arena.slice_with(construct.children.len(), |n| {
            let (inner, rest) = (scope + construct.children[n], &construct.children[n + 1..]);
            let others = |first| self.ways(rest, size - first, scope);
            let first = (1..=size)
                .find(|&first| !pass(&mut rank, self.counts[first][inner] * others(first)))
                .expect("the rank is below the count");
            let others = others(first);
            let child = self.term(first, inner, rank / others, arena);
            (rank, size) = (rank % others, size - first);
            child
        });
        construct.shape.build(|n| children[n], arena)
    }
}

/// Moves `rank` past a block of `count` terms, unless it lies within the block.
fn pass(rank: &mut u128, count: u128) -> bool {
    rank.checked_sub(count).map(|rest| *rank = rest).is_some()
}
