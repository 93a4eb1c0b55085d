use super::avoid::avoid;
use super::reduce::{Keep, reduce};
use super::study::learn_trigger;
use super::traits::Survey;
use super::trigger::Trigger;
use super::{Bench, Causes, Hit, Sample, Shrinking, Stop};
use crate::findings::Finding;
use crate::generate::Settings;
use crate::judge::{Care, Request};
use crate::oracle::{Mismatch, Symptom, Verdict};
use crate::syntax::{Arena, Case, Term};
use crate::testing::{for_cases, term};

fn trigger(failing: &str, passing: &[&str]) -> Trigger {
    let traits = |text| Survey::of(term(text, &Arena::new()), None).traits();
    let mut trigger = Trigger::new(traits(failing));
    passing.iter().for_each(|text| trigger.learn(&traits(text)));
    trigger
}

fn third_variable() -> Trigger {
    let passing = ["let x = 0 in let y = 1 in x", "let x = 0 in let y = 1 in let z = 0 in y"];
    trigger("let x = 0 in let y = 1 in let z = 0 in x", &passing)
}

#[test]
fn two_programs_are_one_fault_only_if_no_near_miss_has_what_they_share() {
    let by_fields = trigger(
        "match A(0, 1, 0) with A(x, y, z) -> x",
        &["match A(0, 1, 0) with A(x, y, z) -> y"],
    );
    assert!(third_variable().unify(&by_fields).is_some());
    let hiding = trigger("let x = 0 in let x = 1 in x", &["let x = 0 in let y = 1 in y"]);
    assert!(third_variable().unify(&hiding).is_none());
    assert!(trigger("0 <= 0", &["0 < 0"]).unify(&trigger("0 >= 0", &["0 > 0"])).is_none());
}

#[test]
fn most_programs_can_do_without_a_trigger_and_keep_much_of_themselves() {
    let hiding = trigger("let x = 0 in let x = 1 in x", &["let x = 0 in let y = 1 in y"]);
    let hiding = hiding.unify(&trigger(r"(\x. let x = 1 in x) 0", &[])).unwrap();
    let third = third_variable().unify(&trigger(r"(\x. \y. \z. x) 0 1 0", &[])).unwrap();
    let triggers = [&third, &hiding];
    let (mut had_one, mut lost_it, mut before, mut after) = (0, 0, 0, 0);
    for_cases(Settings { external: true, ..Settings::default() }, 400, |case, arena| {
        let has_one =
            |survey: &Survey| triggers.iter().any(|it| it.traits.is_within(&survey.traits()));
        let survey = Survey::of(case.term, None);
        if survey.has_value && has_one(&survey) {
            had_one += 1;
            let Some(other) = avoid(case.term, &triggers, &|_| None, arena) else { return };
            let survey = Survey::of(other, None);
            assert!(other.is_closed() && survey.has_value && !has_one(&survey), "{other}");
            (lost_it, before, after) =
                (lost_it + 1, before + case.term.size(), after + other.size());
        }
    });
    assert!(had_one > 100 && 4 * lost_it > 3 * had_one, "{lost_it} of {had_one}");
    assert!(2 * after > before, "{after} of {before} nodes");
}

/// Is wrong about programs with a 7, and hangs on all others. Keeps the care taken over each hang.
struct Hanging(Vec<Care>);

impl Bench for Hanging {
    fn ask(&mut self, engine: &str, request: Request<'_>) -> Result<Verdict, Stop> {
        if request.case.term.to_string().contains('7') {
            return Ok(Mismatch::new(engine, Symptom::WrongAnswer, 0).into());
        }
        self.0.push(request.care);
        Ok(Mismatch::new(engine, Symptom::Timeout, "no answer").into())
    }

    fn finding(&self, case: Case<'_>, mismatch: Mismatch, origin: &str) -> Finding {
        Finding::new(case, mismatch, origin)
    }

    fn source(&self, _: &str, _: Term<'_>) -> Option<String> {
        None
    }

    fn asked(&self) -> u64 {
        0
    }
}

fn wrong_answer(text: &str) -> (Hanging, Finding) {
    let (bench, arena) = (Hanging(Vec::new()), Arena::new());
    let case = Case { term: term(text, &arena), fuel: 10 };
    let finding = bench.finding(case, Mismatch::new("target", Symptom::WrongAnswer, 0), "");
    (bench, finding)
}

#[test]
fn the_search_for_near_misses_ends_when_they_hang() {
    let (mut bench, mut finding) = wrong_answer("let x = 1 + 2 in A(x * 3, x - 4, x < 5)");
    assert!(learn_trigger(&mut finding, &mut bench).is_ok());
    assert_eq!(bench.0.len(), 2);
}

#[test]
fn shrinking_a_wrong_answer_waits_in_full_for_one_hang_only() {
    let (mut bench, mut finding) = wrong_answer("A(1 + 2, 3 * 7, 4 - 5)");
    assert!(reduce(&mut finding, Keep::Signature, &[], &mut bench).is_ok());
    let patient = bench.0.iter().filter(|&&care| care != Care::Impatient).count();
    assert!(finding.size() == 1 && patient == 1 && bench.0.len() > 1, "{patient}");
}

#[test]
fn an_endless_loop_is_not_printed_for_its_traits() {
    let traits = |text, source: &str| {
        Survey::as_printed(term(text, &Arena::new()), &|_| Some(source.into())).traits()
    };
    assert_ne!(traits("{ while (false) { 0 } }", "while"), traits("{ while (false) { 0 } }", ""));
    assert_eq!(traits("{ while (true) { 0 } }", "while"), traits("{ while (true) { 0 } }", ""));
}

#[test]
fn a_hang_that_stayed_large_stands_for_larger_ones_only() {
    let (mut bench, arena, mut causes) = (Hanging(Vec::new()), Arena::new(), Causes::default());
    let hit = |text| Hit {
        seed: 0,
        number: 0,
        case: Case { term: term(text, &arena), fuel: 10 },
        mismatch: Mismatch::new("target", Symptom::Timeout, "no answer"),
        is_hurried: false,
    };
    let first = causes.sort(hit("1 + 2 + 3"), 0, &mut bench).unwrap().unwrap();
    causes.samples.push(Sample { shrinking: Shrinking::OutOfTime, ..first });
    for (text, waiting) in [("1 * 2 * 3 * 4", 0), ("1 * 2", 1)] {
        assert!(causes.sort(hit(text), 0, &mut bench).unwrap().is_none());
        assert_eq!(causes.waiting(), waiting, "{text}");
    }
}

#[test]
fn a_hang_whose_time_ends_while_it_is_shrunk_is_kept_as_far_as_it_got() {
    struct Late(bool);
    impl Bench for Late {
        fn ask(&mut self, engine: &str, _: Request<'_>) -> Result<Verdict, Stop> {
            match std::mem::replace(&mut self.0, true) {
                true => Err(Stop::OutOfTime),
                false => Ok(Mismatch::new(engine, Symptom::Timeout, "no answer").into()),
            }
        }

        fn finding(&self, case: Case<'_>, mismatch: Mismatch, origin: &str) -> Finding {
            Finding::new(case, mismatch, origin)
        }

        fn source(&self, _: &str, _: Term<'_>) -> Option<String> {
            None
        }

        fn asked(&self) -> u64 {
            0
        }
    }
    let (_, mut finding) = wrong_answer("A(1 + 2, 3 * 4)");
    finding.mismatch.symptom = Symptom::Timeout;
    let shrinking = reduce(&mut finding, Keep::Signature, &[], &mut Late(false));
    assert!(matches!(shrinking, Ok(Shrinking::OutOfTime)) && finding.size() < 7);
}
