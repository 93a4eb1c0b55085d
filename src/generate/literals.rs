//! Integer literals.

use super::Dice;
use super::swarm::Swarm;

/// Mostly small and unlike each other, so that a value from the wrong place shows.
pub fn integer(swarm: &Swarm, dice: &mut Dice<'_>) -> i64 {
    let greatest = i64::MAX >> (64 - swarm.int_bits.clamp(2, 64));
    let n = if swarm.boundaries > 0 && dice.percent(swarm.boundaries) {
        boundary(greatest, dice)
    } else {
        let n = i64::from(dice.below(24));
        if n < 21 { n } else { 20 - n }
    };
    n.clamp(-greatest - 1, greatest)
}

/// Within one of where the whole range ends, or a byte, a word, a tagged word or a double does.
fn boundary(greatest: i64, dice: &mut Dice<'_>) -> i64 {
    let edge = match dice.below(4) {
        0 => 0,
        1 => 1 << dice.pick(&[7, 8, 15, 16, 24, 30, 31, 32, 53, 62]),
        _ => i128::from(greatest) + 1,
    };
    let n = edge * dice.pick(&[1, -1]) + dice.pick(&[0, -1, 1]);
    n.clamp(i64::MIN.into(), i64::MAX.into()) as i64
}
