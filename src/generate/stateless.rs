//! Programs without state, of whichever kind the swarm has drawn.

use super::swarm::{Kind, Swarm};
use super::{Dice, Settings, helpers, literals, typed, untyped};
use crate::syntax::{Arena, Case};

/// Most untyped terms end within a few calls or never, and a diverging one grows as it goes.
pub const UNTYPED_FUEL: u64 = 40;
const HELPERS_FUEL: u64 = 150;
const STRONG_FUEL: u64 = 60;

pub fn case<'a>(
    settings: &Settings,
    maturity: u64,
    dice: &mut Dice<'_>,
    arena: &'a Arena,
) -> Case<'a> {
    let swarm = Swarm::draw(settings, maturity, dice);
    let case = match swarm.kind {
        Kind::Typed => typed::program(&swarm, dice, arena),
        Kind::Untyped => Case { term: untyped::program(&swarm, dice, arena), fuel: UNTYPED_FUEL },
        Kind::Helpers => Case { term: helpers::program(&swarm, dice, arena), fuel: HELPERS_FUEL },
        Kind::Arithmetic => {
            Case { term: literals::arithmetic(&swarm, dice, arena), fuel: UNTYPED_FUEL }
        }
    };
    let case = Case { term: settings.without_operators.avoid(case.term, arena), ..case };
    if settings.strong { Case { fuel: STRONG_FUEL, ..case } } else { case }
}
