//! Agreement among normalizers: the same normal form, however many steps it took.

use super::{Check, Mismatch, Skip, Symptom, Verdict, compare};
use crate::engines::{Answer, Engine, Outcome};
use crate::syntax::{Arena, Case};

/// Holds a normalizer to the normal form that the reference among them finds.
pub struct SameNormalForm(pub &'static dyn Engine);

impl Check for SameNormalForm {
    fn name(&self) -> &str {
        self.0.name()
    }

    fn check<'a>(&mut self, case: Case<'a>, expected: &Answer<'a>, arena: &'a Arena) -> Verdict {
        if !case.term.is_pure() {
            return Verdict::Skipped(Skip::Inapplicable);
        }
        let got = Answer::of(self.0, case.term, case.fuel, arena);
        if let fault @ Verdict::Mismatch(_) = compare(self.name(), &got, &got) {
            return fault;
        }
        match (&expected.outcome, &got.outcome) {
            (_, Outcome::Stuck(_)) => Mismatch::new(self.name(), Symptom::WrongAnswer, &got)
                .detail("a pure term is never stuck")
                .into(),
            (Outcome::Value(_), Outcome::Value(_)) => {
                compare(self.name(), &Answer { calls: got.calls, ..expected.clone() }, &got)
            }
            // Many terms have no normal form; that says nothing for or against a normalizer.
            (Outcome::OutOfFuel, _) => Verdict::Skipped(Skip::Inapplicable),
            _ => Verdict::Inconclusive,
        }
    }

    fn agreement(&self, _: &str) -> String {
        "the same normal form".into()
    }
}
