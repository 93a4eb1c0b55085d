//! Puts one case to the reference and to each of our own checks.

use super::{Check, Mismatch, Skip, Verdict, compare};
use crate::engines::{Answer, Engine, Outcome};
use crate::syntax::{Arena, Case};

/// How a case counts in a campaign's summary.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Value,
    Stuck,
    OutOfFuel,
    /// The reference or any check reached a cap.
    Limit,
}

#[derive(Clone, Debug)]
pub struct Judgement {
    pub ending: Ending,
    /// By the reference.
    pub calls: u64,
    /// Nothing was tested, and why.
    pub skipped: Option<Skip>,
    /// Bit `n` is set if check number `n` compared something.
    pub compared: u64,
    pub mismatches: Vec<Mismatch>,
}

/// The reference, and those who are held to it. Each worker has its own.
pub struct Oracle {
    reference: &'static dyn Engine,
    checks: Vec<Box<dyn Check>>,
    /// The reference's answer outlives each check's, so memory is that of two runs at most.
    reference_arena: Arena,
    check_arena: Arena,
}

impl Oracle {
    pub fn new(reference: &'static dyn Engine) -> Self {
        let (reference_arena, check_arena) = (Arena::new(), Arena::new());
        Oracle { reference, checks: Vec::new(), reference_arena, check_arena }
    }

    pub fn with(mut self, check: Box<dyn Check>) -> Self {
        self.checks.push(check);
        self
    }

    pub fn reference(&self) -> &'static dyn Engine {
        self.reference
    }

    /// The reference, then each check.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        std::iter::once(self.reference.name()).chain(self.checks.iter().map(|check| check.name()))
    }

    pub fn judge(&mut self, case: Case<'_>) -> Judgement {
        self.judge_and_tell(case).0
    }

    /// With the reference's answer.
    pub fn judge_and_tell<'a>(&'a mut self, case: Case<'a>) -> (Judgement, Answer<'a>) {
        let (mut mismatches, mut inconclusive, mut any_ran) = (Vec::new(), false, false);
        let (mut compared, mut bit) = (0, 1u64);
        let expected = self.consult(case, None, |_, _, verdict| {
            any_ran |= !matches!(verdict, Verdict::Skipped(_));
            inconclusive |= matches!(verdict, Verdict::Inconclusive);
            if matches!(verdict, Verdict::Agree | Verdict::Mismatch(_)) {
                compared |= bit;
            }
            bit = bit.rotate_left(1);
            if let Verdict::Mismatch(mismatch) = verdict {
                mismatches.push(*mismatch);
            }
        });
        let ending = match expected.outcome {
            _ if inconclusive => Ending::Limit,
            Outcome::Value(_) => Ending::Value,
            Outcome::Stuck(_) => Ending::Stuck,
            Outcome::OutOfFuel => Ending::OutOfFuel,
            Outcome::Limit | Outcome::Unbound | Outcome::Panic(_) => Ending::Limit,
        };
        let skipped = (!any_ran).then_some(Skip::Inapplicable);
        (Judgement { ending, calls: expected.calls, skipped, compared, mismatches }, expected)
    }

    /// The verdict on the one that is called `name`. Runs no other check.
    pub fn verdict_of(&mut self, name: &str, case: Case<'_>) -> Verdict {
        let mut found = Verdict::Inconclusive;
        self.consult(case, Some(name), |_, _, verdict| match verdict {
            Verdict::Mismatch(mismatch) if mismatch.engine != name => {}
            verdict => found = verdict,
        });
        found
    }

    /// Each name with its answer in words, the reference's first.
    pub fn answers(&mut self, case: Case<'_>) -> Vec<(String, String)> {
        let (reference, mut answers) = (self.reference, Vec::new());
        let expected = self.consult(case, None, |check, expected, verdict| {
            let Some(check) = check else { return };
            let answer = match verdict {
                Verdict::Agree => check.agreement(&expected.to_string()),
                Verdict::Inconclusive => "inconclusive (limit)".into(),
                Verdict::Skipped(_) => "not asked".into(),
                Verdict::Mismatch(mismatch) => mismatch.got,
            };
            answers.push((check.name().to_owned(), answer));
        });
        answers.insert(0, (reference.name().to_owned(), expected.to_string()));
        answers
    }

    /// Tells `hear` each check's verdict, or just that of `only`. If the reference itself
    /// misbehaves, `hear` is told that alone, with no check.
    fn consult<'a>(
        &'a mut self,
        case: Case<'a>,
        only: Option<&str>,
        mut hear: impl FnMut(Option<&dyn Check>, &Answer<'_>, Verdict),
    ) -> Answer<'a> {
        self.reference_arena.reset();
        let expected = Answer::of(self.reference, case.term, case.fuel, &self.reference_arena);
        if let fault @ Verdict::Mismatch(_) = compare(self.reference.name(), &expected, &expected) {
            hear(None, &expected, fault);
            return expected;
        }
        for check in &mut self.checks {
            if only.is_none_or(|name| name == check.name()) {
                self.check_arena.reset();
                let verdict = check.check(case, &expected, &self.check_arena);
                hear(Some(&**check), &expected, verdict);
            }
        }
        expected
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engines::{Halt, Semantics, Strategy, env, naive};
    use crate::oracle::{Agreement, Symptom};
    use crate::testing::term;

    /// Always gives its verdict.
    struct Fixed(&'static str, Verdict);

    impl Check for Fixed {
        fn name(&self) -> &str {
            self.0
        }

        fn check<'a>(&mut self, _: Case<'a>, _: &Answer<'a>, _: &'a Arena) -> Verdict {
            self.1.clone()
        }
    }

    static PANICS: Semantics = Semantics {
        name: "panics",
        about: "",
        strategy: Strategy::ByValue,
        eval: |_, _| panic!("oh no"),
    };
    static GIVES_UP: Semantics = Semantics {
        name: "gives-up",
        about: "",
        strategy: Strategy::ByValue,
        eval: |_, _| Err(Halt::Limit),
    };

    fn judge(mut oracle: Oracle, text: &str) -> Judgement {
        oracle.judge(Case { term: term(text, &Arena::new()), fuel: 3 })
    }

    fn with(checks: impl IntoIterator<Item = Fixed>) -> Oracle {
        checks
            .into_iter()
            .fold(Oracle::new(&env::ENGINE), |oracle, check| oracle.with(Box::new(check)))
    }

    #[test]
    fn a_case_ends_as_the_reference_says_unless_anyone_reaches_a_limit() {
        let agrees = || Fixed("a", Verdict::Agree);
        for (text, ending, calls) in [
            (r"(\x. x) 1", Ending::Value, 1),
            ("1 1", Ending::Stuck, 0),
            (r"(\x. x x) (\x. x x)", Ending::OutOfFuel, 3),
        ] {
            let judgement = judge(with([agrees()]), text);
            assert_eq!(
                (judgement.ending, judgement.calls, judgement.skipped),
                (ending, calls, None)
            );
        }
        let limited = with([Fixed("b", Verdict::Inconclusive), agrees()]);
        assert_eq!(judge(limited, "1").ending, Ending::Limit);
        assert_eq!(
            judge(Oracle::new(&GIVES_UP).with(Box::new(agrees())), "1").ending,
            Ending::Limit
        );
    }

    #[test]
    fn a_case_is_skipped_if_everyone_skips_it() {
        let skips = || Fixed("s", Verdict::Skipped(Skip::NoValue));
        assert!(judge(with([skips()]), "1").skipped.is_some());
        assert!(judge(with([Fixed("a", Verdict::Agree), skips()]), "1").skipped.is_none());
    }

    #[test]
    fn a_panic_is_a_finding_against_the_engine_that_panics() {
        let as_check = Oracle::new(&env::ENGINE).with(Box::new(Agreement(&PANICS)));
        let as_reference = Oracle::new(&PANICS).with(Box::new(Agreement(&env::ENGINE)));
        for oracle in [as_check, as_reference] {
            let [mismatch] = &judge(oracle, "1").mismatches[..] else { panic!("one mismatch") };
            assert_eq!((mismatch.engine.as_str(), mismatch.symptom), ("panics", Symptom::Panic));
            assert!(mismatch.got.starts_with("panic: oh no (at src"), "{}", mismatch.got);
        }
    }

    #[test]
    fn one_engine_can_be_asked_alone_and_every_answer_is_listed() {
        let error = Mismatch::new("f", Symptom::Error, "no");
        let checks = [
            Fixed("a", Verdict::Agree),
            Fixed("f", error.clone().into()),
            Fixed("s", Verdict::Skipped(Skip::NoValue)),
        ];
        let (mut oracle, arena) = (with(checks).with(Box::new(Agreement(&GIVES_UP))), Arena::new());
        oracle = oracle.with(Box::new(Agreement(&naive::ENGINE)));
        let case = Case { term: arena.int(1), fuel: 0 };
        assert_eq!(oracle.verdict_of("f", case), error.into());
        assert_eq!(oracle.verdict_of("a", case), Verdict::Agree);
        let (names, answers): (Vec<_>, Vec<_>) = oracle.answers(case).into_iter().unzip();
        assert_eq!(names, oracle.names().collect::<Vec<_>>());
        let one = "1 after 0 calls";
        assert_eq!(answers, [one, "agrees", "no", "not asked", "inconclusive (limit)", one]);
    }
}
