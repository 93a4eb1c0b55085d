//! Faults of de Bruijn substitution: the ten of Etna's STLC workload.

use super::reduce::{self, Reduced, Substitution};
use crate::engines::{Halt, Run, Strategy};
use crate::syntax::{Index, Kind, Name, Term};

super::family::family! { evaluate;
    NeverReplaces ByValue "subst-never-replaces" "substitution replaces no variable (Etna)",
    ReplacesAll ByValue "subst-replaces-all" "substitution replaces every variable (Etna)",
    TargetNotRaised ByValue "subst-target-not-raised" "the index to replace is not raised under a binder (Etna)",
    ShiftsBound ByValue "shift-moves-bound" "shift moves bound variables too (Etna)",
    CutoffNotRaised ByValue "shift-cutoff-not-raised" "shift's cutoff is not raised under a binder (Etna)",
    ShiftsNothing Strong "shift-does-nothing" "shift moves no variable (Etna; under binders)",
    CutoffOffByOne Strong "shift-cutoff-off-by-one" "shift spares the variable at its cutoff (Etna; under binders)",
    ArgumentNotShifted Strong "subst-argument-not-shifted" "the argument is not shifted under a binder (Etna; under binders)",
    BetaNoShifts Strong "beta-omits-shifts" "beta omits both of its shifts (Etna; under binders)",
    BetaNoShiftBack Strong "beta-omits-shift-back" "beta omits the shift back (Etna; under binders)",
}

fn evaluate<'a>(
    mut fault: Fault,
    strategy: Strategy,
    term: Term<'a>,
    run: &mut Run<'a>,
) -> Reduced<'a> {
    reduce::by(strategy, &mut fault, term, run)
}

impl<'a> Substitution<'a> for Fault {
    /// ↑⁻¹([0 ↦ ↑¹v] b)
    fn instantiate(
        &mut self,
        _: Name,
        body: Term<'a>,
        value: Term<'a>,
        run: &mut Run<'a>,
    ) -> Reduced<'a> {
        let (up, down) = match self {
            Fault::BetaNoShifts => (0, 0),
            Fault::BetaNoShiftBack => (1, 0),
            _ => (1, -1),
        };
        let body = self.substitute(body, 0, self.shift(value, up, 0, run)?, run)?;
        self.shift(body, down, 0, run)
    }
}

impl Fault {
    fn shift<'a>(self, term: Term<'a>, by: i32, cutoff: u32, run: &mut Run<'a>) -> Reduced<'a> {
        run.step()?;
        let Kind::Var(Index(index)) = term.kind() else {
            return run.descend(|run| {
                run.arena.try_map(term, |child, bound| {
                    let raise = if self == Fault::CutoffNotRaised { 0 } else { bound };
                    self.shift(child, by, cutoff + raise, run)
                })
            });
        };
        let moves = match self {
            Fault::ShiftsBound => true,
            Fault::ShiftsNothing => false,
            Fault::CutoffOffByOne => index > cutoff,
            _ => index >= cutoff,
        };
        Ok(if moves {
            run.arena.var(index.checked_add_signed(by).ok_or(Halt::Unbound)?)
        } else {
            term
        })
    }

    fn substitute<'a>(
        self,
        term: Term<'a>,
        target: u32,
        value: Term<'a>,
        run: &mut Run<'a>,
    ) -> Reduced<'a> {
        run.step()?;
        match (term.kind(), self) {
            (Kind::Var(_), Fault::NeverReplaces) => Ok(term),
            (Kind::Var(_), Fault::ReplacesAll) => Ok(value),
            (Kind::Var(Index(index)), _) => Ok(if index == target { value } else { term }),
            _ => run.descend(|run| {
                run.arena.try_map(term, |child, bound| {
                    let raise = if self == Fault::TargetNotRaised { 0 } else { bound };
                    let value = match bound == 0 || self == Fault::ArgumentNotShifted {
                        true => value,
                        false => self.shift(value, bound as i32, 0, run)?,
                    };
                    self.substitute(child, target + raise, value, run)
                })
            }),
        }
    }
}
