//! Stored terms as a test.

use super::bench::Reheard;
use super::files;
use super::telling::Shown;
use super::tester::Tester;
use crate::engines::{Answer, DEFAULT_FUEL, Outcome, verified};
use crate::findings::stored::Stored;
use crate::judge::Unanswered;
use crate::judge::excuses::is_covered_by;
use crate::syntax::Arena;
use std::iter::once;
use std::path::Path;

impl Tester<'_> {
    /// Shows each term under `path` that fails as it is. Only the very program of an expected
    /// finding is excused, so that a mended fault cannot come back behind a known one.
    pub(super) fn replay(&mut self, path: &Path) -> Result<(), Unanswered> {
        let (all, mut has_compared) = (files::read_all(path)?, false);
        for filed in &all {
            let Reheard { findings, doubt } = self.bench.rehear(&filed.stored, &filed.name())?;
            has_compared |= doubt.is_none() || !findings.is_empty();
            if let Some(why) = doubt.filter(|_| findings.is_empty() && filed.is_a_failure) {
                self.ledger().doubt(format!("{} {why}", filed.name()));
            }
            if is_contradicted(&filed.stored) {
                self.ledger().doubt(format!(
                    "{} does not have the outcome that its `expect` note says; \
                     `lamdiff check --accept` rewrites that",
                    filed.name()
                ));
            }
            for finding in findings {
                let is_expected = self.known.iter().any(|it| {
                    it.finding.identity() == finding.identity()
                        && is_covered_by(&finding.mismatch, once(&it.finding.mismatch))
                });
                self.shown
                    .extend((!is_expected).then(|| Shown::stored_in(filed.path.clone(), finding)));
            }
        }
        if !has_compared && !all.is_empty() {
            self.ledger().doubt(format!("no term of {} was compared", path.display()));
        }
        if self.shown.is_empty() { self.settle() } else { Ok(()) }
    }
}

/// Whether the reference gives another outcome than the file expects.
fn is_contradicted(Stored { program, fuel, expectation, strong, .. }: &Stored) -> bool {
    expectation.as_ref().filter(|_| !strong).is_some_and(|expectation| {
        let (arena, fuel) = (&Arena::new(), fuel.unwrap_or(DEFAULT_FUEL));
        let right = Answer::of(verified::REFERENCE, program.term(arena), fuel, arena);
        right.outcome != Outcome::Limit && !expectation.is_met_by(&right)
    })
}
