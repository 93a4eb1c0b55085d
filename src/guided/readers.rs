//! The `parse` target: no reader may panic or hang, and what one reads must print and read back.

use crate::syntax::{self, Arena, Program, json, l0, text};

/// Gives `input` to every reader.
pub fn parse(input: &[u8]) {
    let arena = Arena::new();
    if let Some(term) = Program::decode(input, &arena) {
        round_trip(&Program::new(term));
    }
    let Ok(text) = text::decode(input) else { return };
    for read in [syntax::read, json::read, l0::read] {
        match read(&text) {
            Ok(entries) => entries.iter().for_each(|entry| round_trip(&entry.program)),
            Err(error) => {
                assert!(text.get(error.span.clone()).is_some(), "{error} is outside the text")
            }
        }
    }
}

fn round_trip(program: &Program) {
    let printed = program.to_string();
    assert_eq!(printed.parse().as_ref(), Ok(program), "printed as {printed}");
    let line = program.with_term(|term| serde_json::to_string(&json::TermJson(term)));
    let line = line.expect("a term that was read can be written");
    let again = json::read(&line).map(|entries| entries[0].program.clone());
    assert_eq!(again.as_ref(), Ok(program), "written as {line}");
}
