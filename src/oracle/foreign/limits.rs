//! What it is fair to ask of an implementation. Shrinking and replay bring arbitrary terms, so
//! these guards, not the generator, are what prevents a false accusation.

use super::rehearsal::{self, rehearse};
use crate::engines::{Outcome, Reason};
use crate::generate::{Features, Operators};
use crate::oracle::Skip;
use crate::syntax::{Arena, Case, Kind, Term};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Limits {
    pub features: Features,
    /// Every literal and every computed integer fits a signed integer this wide.
    pub int_bits: u32,
    /// Of the program and of its value. An arm counts as a level of its own, as it does in JSON.
    pub max_nesting: u32,
    /// How deep a recursive interpreter without tail calls goes: the height of the derivation.
    pub max_depth: u32,
    /// How many nodes such an interpreter evaluates.
    pub max_steps: u64,
    /// The reasons for which a case may be stuck, and still be asked.
    pub stuck: Vec<Reason>,
    pub out_of_fuel: bool,
    pub without_operators: Operators,
    /// How many variables may be in scope, and fields in a constructor.
    pub max_width: Option<u32>,
}

impl Default for Limits {
    /// What a plain recursive interpreter takes, in Python or behind a JSON parser with a cap of 128.
    fn default() -> Limits {
        Limits {
            features: Features::STATELESS,
            int_bits: 32,
            max_nesting: 120,
            max_depth: 250,
            max_steps: 20_000,
            stuck: Vec::new(),
            out_of_fuel: false,
            without_operators: Operators::default(),
            max_width: None,
        }
    }
}

impl Limits {
    /// Of a program, and of its value or any data on the way, written out with no sharing.
    pub const MAX_NODES: u32 = rehearsal::MAX_NODES;

    /// Why `case`, which the reference takes to `outcome`, may not be asked.
    pub fn objection(&self, case: Case<'_>, outcome: &Outcome<'_>, arena: &Arena) -> Option<Skip> {
        Some(match outcome {
            _ if !self.features.allow(case.term) => Skip::Feature,
            _ if self.without_operators.occur_in(case.term) => Skip::Feature,
            Outcome::Stuck(reason) if !self.stuck.contains(reason) => Skip::NoValue,
            Outcome::OutOfFuel if !self.out_of_fuel => Skip::NoValue,
            Outcome::Limit | Outcome::Unbound | Outcome::Panic(_) => Skip::Work,
            Outcome::Value(value) if !self.can_write(*value) => Skip::Size,
            _ if !self.can_write(case.term) => Skip::Size,
            _ if self.max_width.is_some_and(|most| width(case.term) > most) => Skip::Size,
            _ => match rehearse(case, self.max_depth, self.max_steps, arena) {
                None => Skip::Work,
                Some(int_bits) if int_bits > self.int_bits => Skip::Integers,
                Some(_) => return None,
            },
        })
    }

    fn can_write(&self, term: Term<'_>) -> bool {
        term.size() <= Limits::MAX_NODES && nesting(term) <= self.max_nesting
    }

    pub(crate) fn is_light(&self, case: Case<'_>, arena: &Arena) -> bool {
        rehearse(case, self.max_depth, self.max_steps, arena).is_some()
    }
}

fn nesting(term: Term<'_>) -> u32 {
    let levels = if matches!(term.kind(), Kind::Match(..)) { 2 } else { 1 };
    levels + term.descend(|| term.children().map(|(child, _)| nesting(child)).max().unwrap_or(0))
}

fn width(term: Term<'_>) -> u32 {
    let mut widest = 0;
    term.for_each(&mut |node, variables| {
        let fields = if let Kind::Con(_, fields) = node.kind() { fields.len() as u32 } else { 0 };
        widest = widest.max(variables).max(fields);
    });
    widest
}
