//! The simple types that keep a generated program from getting stuck. Only the generator sees them.

use crate::generate::Dice;
use crate::generate::swarm::Swarm;
use crate::syntax::{Arena, Name};

#[derive(Clone, Copy, PartialEq)]
pub enum Type<'a> {
    /// An integer; where the case has none, some value that is never taken apart.
    Base,
    /// An integer small enough to count a loop. It can stand for a `Base`.
    Count,
    Bool,
    Function(&'a [Type<'a>; 2]),
    List(&'a Type<'a>),
    Data(&'a [Variant<'a>]),
}

#[derive(Clone, Copy, PartialEq)]
pub struct Variant<'a> {
    pub constructor: Name,
    pub fields: &'a [Type<'a>],
}

impl<'a> Type<'a> {
    pub fn function(parameter: Self, result: Self, arena: &'a Arena) -> Self {
        Type::Function(arena.alloc([parameter, result]))
    }

    #[inline]
    pub fn fits(self, goal: Self) -> bool {
        match (self, goal) {
            (Type::Base | Type::Count, Type::Base) => true,
            _ => self == goal,
        }
    }

    /// A type with at most `depth` levels of structure.
    pub fn random(depth: u32, swarm: &Swarm, dice: &mut Dice<'_>, arena: &'a Arena) -> Self {
        if depth > 0 && dice.percent(swarm.functions * depth.min(2) / 2) {
            return Type::random_function(depth, swarm, dice, arena);
        }
        let structured = if depth > 0 { swarm.matches } else { 0 };
        match dice.weighted(&[
            (12, 0),
            (swarm.conditionals.min(1), 1),
            (structured, 2),
            (structured / 2, 3),
        ]) {
            0 => Type::Base,
            1 => Type::Bool,
            2 => Type::random_data(depth, swarm, dice, arena),
            _ => Type::List(arena.alloc(Type::random(depth - 1, swarm, dice, arena))),
        }
    }

    pub fn random_function(
        depth: u32,
        swarm: &Swarm,
        dice: &mut Dice<'_>,
        arena: &'a Arena,
    ) -> Self {
        let parameter = Type::random(depth - 1, swarm, dice, arena);
        Type::function(parameter, Type::random(depth - 1, swarm, dice, arena), arena)
    }

    /// Variants may share a name or an arity, but not both.
    pub fn random_data(depth: u32, swarm: &Swarm, dice: &mut Dice<'_>, arena: &'a Arena) -> Self {
        let (count, first_arity) = (dice.pick(&[1, 1, 2, 2, 3]), dice.pick(&[2, 2, 1, 3, 0]));
        let (share_name, share_arity) = dice.pick(&[(false, false), (true, false), (false, true)]);
        Type::Data(arena.slice_with(count, |n| {
            let arity = if share_arity { first_arity } else { (first_arity + 3 * n) % 4 };
            let constructor = match (count, arity) {
                (1, 2) => Name::PAIR,
                _ => Name::TAGS[if share_name { 0 } else { n }],
            };
            let fields = arena.slice_with(arity, |_| Type::random(depth - 1, swarm, dice, arena));
            Variant { constructor, fields }
        }))
    }

    /// The ways to build a value of this type, if it is data.
    pub fn variants(self, arena: &'a Arena) -> &'a [Variant<'a>] {
        match self {
            Type::Data(variants) => variants,
            Type::List(&item) => arena.slice(&[
                Variant { constructor: Name::NIL, fields: &[] },
                Variant { constructor: Name::CONS, fields: arena.slice(&[item, self]) },
            ]),
            _ => &[],
        }
    }
}
