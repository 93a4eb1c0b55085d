//! Swarm testing: each case draws its own subset of the language and its own habits, because a
//! fault that needs one construct many times hides in an even mix of all.

use super::{Dice, Features, Settings};
use crate::syntax::Name;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Typed,
    Untyped,
    /// Operators on boundary integers and nothing else.
    Arithmetic,
    /// One function with small helpers, for optimizers.
    Helpers,
}

pub struct Swarm {
    pub features: Features,
    pub int_bits: u32,
    pub strong: bool,
    pub external: bool,
    pub typed: bool,
    pub kind: Kind,
    /// Roughly the number of nodes.
    pub size: u32,
    /// How many names binders draw from. The fewer, the more shadowing.
    pub names: u32,
    /// Percent of integer literals at the edge of some width.
    pub boundaries: u32,
    /// Percent of typed subterms that are made to get stuck or diverge.
    pub mischief: u32,
    /// Percent of bindings written as a redex instead of a `let`.
    pub redexes: u32,
    /// Percent of types that are functions.
    pub functions: u32,
    /// Weights, against 12 for using a variable.
    pub bindings: u32,
    pub conditionals: u32,
    pub matches: u32,
    /// The typed program is built around something that repeats.
    pub repeats: bool,
    /// Unless 0, the typed program binds so many variables in a row and closes over them.
    pub width: u32,
    /// Unless 0, the typed program's first loop turns so many times.
    pub turns: u32,
}

impl Swarm {
    pub fn draw(settings: &Settings, maturity: u64, dice: &mut Dice<'_>) -> Swarm {
        let Settings { strong, external, typed, .. } = *settings;
        let allowed = if strong { Features::PURE } else { settings.features };
        let untyped = if external { 6 } else { 12 };
        let kind = dice.weighted(&[
            (if strong { 5 } else { 84 }, Kind::Typed),
            (if typed { 0 } else { untyped }, Kind::Untyped),
            (if allowed.int { 4 } else { 0 }, Kind::Arithmetic),
            (if external && allowed.int { 70 } else { 0 }, Kind::Helpers),
        ]);
        let is_pure = dice.percent([3, 35, 0, 0][kind as usize]) && !typed;
        let mut keep = |feature: bool, chance| feature && !is_pure && dice.percent(chance);
        let features = Features {
            int: keep(allowed.int, if kind == Kind::Arithmetic { 100 } else { 96 })
                || typed && allowed.int,
            bool: keep(allowed.bool, 88),
            lets: keep(allowed.lets, 90),
            fix: keep(allowed.fix, 90) || typed && allowed.fix,
            data: keep(allowed.data, 60),
            ..allowed
        };
        let largest =
            20 + 2 * maturity.saturating_add(1).ilog2().min(8) + if external { 28 } else { 0 };
        let (rare, odds) = if external { (6, 50) } else { (2, 42) };
        let mut sometimes = |chance, value| if dice.percent(chance) { value } else { 0 };
        let (boundaries, mischief) =
            (sometimes(8, 40), sometimes(if external { 3 } else { 8 }, 12));
        let repeats = dice.percent(if external { 45 } else { 88 });
        // The rest of the program binds some variables too.
        let widest = settings.max_width.map_or(u32::MAX, |most| most - (most / 2).min(12));
        Swarm {
            features,
            int_bits: settings.int_bits,
            strong,
            external,
            typed,
            kind,
            size: dice.between(if strong { 20 } else { 10 }, largest + if strong { 20 } else { 0 }),
            names: dice.pick(&[1, 2, 2, 3, 4, 8]),
            boundaries,
            mischief: if typed { 0 } else { mischief },
            redexes: if features.lets { dice.pick(&[0, 20, 50, 90]) } else { 100 },
            functions: dice.pick(&[35, 55, 75]),
            bindings: dice.pick(&[4, 8, 20]),
            conditionals: if features.bool { dice.pick(&[0, 1, 3]) } else { 0 },
            matches: if features.data { dice.pick(&[1, 2, 5]) } else { 0 },
            repeats,
            width: if dice.percent(rare) {
                dice.heavy_tailed(4, 256, odds + 12).min(widest)
            } else {
                0
            },
            turns: if repeats && dice.percent(rare) {
                dice.heavy_tailed(16, 1024, odds)
            } else {
                0
            },
        }
    }

    /// Only a hint: where it would capture, printing picks the first name that does not.
    pub fn name(&self, dice: &mut Dice<'_>) -> Name {
        Name::nth(dice.below(self.names))
    }
}
