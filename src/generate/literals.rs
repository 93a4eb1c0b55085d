//! Integer literals, and the arithmetic that is delicate on them.

use super::Dice;
use super::swarm::Swarm;
use crate::syntax::{Arena, Name, Op, Term};

/// Mostly small and unlike each other, so that a value from the wrong place shows.
pub fn integer(swarm: &Swarm, dice: &mut Dice<'_>) -> i64 {
    if swarm.boundaries > 0 && dice.percent(swarm.boundaries) {
        return boundary(swarm, dice);
    }
    let n = i128::from(dice.below(24));
    clamp(if n < 21 { n } else { 20 - n }, swarm)
}

/// The nearest integer of the case's width.
pub fn clamp(n: i128, swarm: &Swarm) -> i64 {
    let greatest = i128::from(i64::MAX >> (64 - swarm.int_bits.clamp(2, 64)));
    n.clamp(-greatest - 1, greatest) as i64
}

/// Within one of zero or of where the range ends, or a byte, a word, a tagged word or a double does.
pub fn boundary(swarm: &Swarm, dice: &mut Dice<'_>) -> i64 {
    let edge: i128 = match dice.below(5) {
        0 | 1 => 0,
        2 => 1 << dice.pick(&[1, 7, 8, 15, 16, 24, 30, 31, 32, 53, 62]),
        _ => 1 << (swarm.int_bits.clamp(2, 64) - 1),
    };
    clamp(edge * dice.pick(&[1, -1]) + dice.pick(&[0, -1, 1]), swarm)
}

/// A few operations on boundary integers or on booleans, side by side if the case has data.
pub fn arithmetic<'a>(swarm: &Swarm, dice: &mut Dice<'_>, arena: &'a Arena) -> Term<'a> {
    let count = if swarm.features.data { dice.between(2, 5) } else { 1 };
    let operations = arena.slice_with(count as usize, |_| {
        let ops =
            if swarm.features.bool && dice.percent(50) { &Op::ALL[4..] } else { &Op::ALL[..4] };
        let booleans = if swarm.features.bool && dice.percent(10) { 70 } else { 0 };
        let mut operand = || match dice.percent(booleans) {
            true => arena.bool(dice.percent(50)),
            false => arena.int(boundary(swarm, dice)),
        };
        let (left, right) = (operand(), operand());
        arena.op(dice.pick(ops), left, right)
    });
    if let [only] = *operations { only } else { arena.con(Name::TAGS[0], operations) }
}
