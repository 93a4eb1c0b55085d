//! Writes the reference's answers into a file's notes, and leaves the rest of its text alone.

use super::Expectation;
use super::notes::{FORMAT, spellings, write_note};
use super::stored::Stored;
use crate::engines::{Answer, DEFAULT_FUEL};
use crate::oracle::Lineup;
use crate::syntax::Arena;

/// `text` with each missing or wrong expectation of its `terms` set right, and how many those were.
/// `fuel` is for terms that state none, and is then stated.
pub fn accept(text: &str, terms: &[Stored], fuel: Option<u64>) -> (String, usize) {
    let (mut accepted, mut copied, mut changes) = (String::new(), 0, 0);
    let mut arena = Arena::new();
    for stored in terms {
        arena.reset();
        let lineup = if stored.strong { Lineup::strong() } else { Lineup::new() };
        let (reference, term) = (lineup.oracle().reference(), stored.program.term(&arena));
        let answer =
            Answer::of(reference, term, stored.fuel.or(fuel).unwrap_or(DEFAULT_FUEL), &arena);
        let is_met = stored.expectation.as_ref().is_some_and(|old| old.is_met_by(&answer));
        let Some(expectation) = Expectation::of(&answer).filter(|_| !is_met) else { continue };
        let span = &stored.expectation_span;
        accepted.push_str(&text[copied..span.start]);
        if let (None, Some(fuel)) = (stored.fuel, fuel) {
            write_note(&mut accepted, "fuel", fuel);
        }
        write_note(&mut accepted, "expect", expectation);
        // An old note's line goes with its end; it has one, as its term follows.
        copied = span.end + usize::from(!span.is_empty());
        changes += 1;
    }
    (accepted + &text[copied..], changes)
}

/// `.lam` text for terms that were read from something else.
pub fn write(terms: &[Stored]) -> String {
    let mut text = String::new();
    write_note(&mut text, "format", FORMAT);
    for Stored { program, fuel, engine, .. } in terms {
        text.push('\n');
        engine.iter().for_each(|engine| write_note(&mut text, "engine", engine));
        fuel.iter().for_each(|fuel| write_note(&mut text, "fuel", fuel));
        write_note(&mut text, "spellings", spellings(program));
        text.push_str(&format!("{program}\n"));
    }
    text
}
