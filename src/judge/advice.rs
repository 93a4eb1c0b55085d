//! A failure on a program from templates may be the file's doing. This says how.

use super::nonsense;
use crate::dialects::Writer;
use crate::oracle::{Mismatch, Symptom};
use crate::syntax::{Arena, Term};

/// Lines for the report of `mismatch`, which is on `term`.
pub fn on_a_failure(writer: &Writer, term: Term<'_>, mismatch: &Mismatch) -> Vec<String> {
    let (Some(syntax), arena) = (&writer.syntax, &Arena::new()) else { return Vec::new() };
    let is_nonsense =
        mismatch.symptom == Symptom::Error && !syntax.is_typed() && nonsense::occurs_in(term);
    let nonsense = is_nonsense.then(|| nonsense::ADVICE.into());
    let untried = syntax.untried_in(
        writer.as_sent(term, arena),
        &writer.style,
        mismatch.symptom != Symptom::Error,
    );
    nonsense.into_iter().chain(remedies(writer, term, mismatch)).chain(untried).collect()
}

/// The keys that would keep programs from what the target may have refused.
pub fn remedies(writer: &Writer, term: Term<'_>, mismatch: &Mismatch) -> Vec<String> {
    let Mismatch { symptom, got, quotes, .. } = mismatch;
    let (Some(syntax), Symptom::Error) = (&writer.syntax, symptom) else { return Vec::new() };
    // Further down come the frames of a trace, which hold any word.
    let start = [&quotes.errors, &quotes.output].into_iter().flat_map(|text| text.lines().take(3));
    let said = start.fold(got.clone(), |said, line| said + " " + line);
    syntax.remedies(writer.as_sent(term, &Arena::new()), &writer.style, &said)
}
