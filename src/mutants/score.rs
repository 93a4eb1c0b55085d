//! How soon a campaign finds a mutant, and how well the finding shrinks.

use super::campaign;
use crate::engines::Engine;
use crate::generate::{Enumeration, Generator, Settings};
use crate::oracle::{Lineup, Mismatch, Oracle};
use crate::shrink::shrink;
use crate::syntax::{Arena, Case, Program};
use std::convert::Infallible;
use std::time::{Duration, Instant};

/// One campaign on one thread, up to its first finding.
pub struct Trial {
    /// The failing one included.
    pub cases: u64,
    /// Without shrinking.
    pub time: Duration,
    pub shrunk: Program,
    pub size: u32,
    pub oracle_calls: u64,
}

impl Trial {
    /// `None` if the mutant survives `most` cases.
    pub fn run(mutant: &'static dyn Engine, seed: u64, most: u64) -> Option<Trial> {
        let (lineup, settings) = campaign(mutant);
        let (mut oracle, start) = (lineup.oracle(), Instant::now());
        let (number, program, fuel, mismatch) =
            first_finding(&mut oracle, mutant, &Generator::new(seed, settings), most)?;
        let (time, mut oracle_calls) = (start.elapsed(), 0);
        let Ok(shrunk) = shrink::<Infallible>(&program, |term| {
            oracle_calls += 1;
            let again = oracle.verdict_of(&mismatch.engine, Case { term, fuel }).mismatch();
            Ok(again.is_some_and(|again| again.symptom == mismatch.symptom))
        });
        let size = shrunk.with_term(|term| term.size());
        Some(Trial { cases: number + 1, time, shrunk, size, oracle_calls })
    }
}

/// The size of the smallest term that shows `mutant`, among the first `reach` enumerated.
pub fn enumerated_minimum(mutant: &'static dyn Engine, reach: u64) -> Option<u32> {
    // No enumerated term has state.
    let lineup =
        Lineup::chosen([], Some(mutant), false, false).ok().filter(|_| !mutant.has_state())?;
    let (mut oracle, strong) = (lineup.oracle(), lineup.is_strong());
    let settings =
        Settings { strong, exhaustive: Enumeration::MAX_SIZE / 3, ..Settings::default() };
    let (_, program, ..) = first_finding(&mut oracle, mutant, &Generator::new(0, settings), reach)?;
    Some(program.with_term(|term| term.size()))
}

/// The case's number, program and fuel.
fn first_finding(
    oracle: &mut Oracle,
    mutant: &dyn Engine,
    generator: &Generator,
    most: u64,
) -> Option<(u64, Program, u64, Mismatch)> {
    let mut arena = Arena::new();
    (0..most).find_map(|number| {
        arena.reset();
        let case = generator.case(number, &arena);
        let mismatches = oracle.judge(case).mismatches;
        let mismatch = mismatches.into_iter().find(|mismatch| mismatch.engine == mutant.name())?;
        Some((number, Program::new(case.term), case.fuel, mismatch))
    })
}
