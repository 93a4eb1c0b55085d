use super::*;
use crate::engines::{Halt, Run, Semantics, Strategy};
use crate::generate::Settings;
use crate::syntax::{Arena, Case, Name, Term};
use crate::testing::{for_cases, term};

#[test]
fn the_core_engines_agree() {
    let mut oracle = Lineup::defaults().oracle();
    for_cases(Settings::default(), 20_000, |case, _| {
        assert_eq!(oracle.judge(case).mismatches, [], "{}", case.term);
    });
}

#[test]
fn the_normalizers_agree() {
    let (mut oracle, mut compared, mut limits) = (Lineup::strong().oracle(), 0, 0);
    for_cases(Settings { strong: true, ..Settings::default() }, 10_000, |case, _| {
        let judgement = oracle.judge(case);
        assert_eq!(judgement.mismatches, [], "{}", case.term);
        assert!(
            judgement.skipped.is_some() || judgement.ending != Ending::OutOfFuel,
            "{}",
            case.term
        );
        compared += u32::from(judgement.ending == Ending::Value);
        limits += u32::from(judgement.ending == Ending::Limit);
    });
    assert!(compared > 5_000 && limits <= 10, "{compared} compared, {limits} limits");
}

#[test]
fn every_weak_engine_agrees_or_keeps_its_law() {
    const CASES: u64 = 3_000;
    let (mut oracle, mut limits) = (Lineup::new().with_named("all").unwrap().oracle(), 0);
    for_cases(Settings::default(), CASES, |case, _| {
        let judgement = oracle.judge(case);
        assert_eq!(
            (judgement.mismatches, judgement.skipped.is_some()),
            (vec![], false),
            "{}",
            case.term
        );
        limits += u64::from(judgement.ending == Ending::Limit);
    });
    assert!(limits * 200 < CASES, "{limits} limits");
}

type Eval = for<'a> fn(Term<'a>, &mut Run<'a>) -> Result<Term<'a>, Halt>;

/// The verdict on an engine that is `eval`, in the lineup that its strategy belongs to.
fn judge(strategy: Strategy, eval: Eval, program: &str) -> Judgement {
    let engine = Box::leak(Box::new(Semantics { name: "tested", about: "", strategy, eval }));
    let lineup = if strategy == Strategy::Strong { Lineup::strong() } else { Lineup::new() };
    let arena = Arena::new();
    lineup.with(engine).oracle().judge(Case { term: term(program, &arena), fuel: 20 })
}

fn symptoms(judgement: &Judgement) -> Vec<(&str, Symptom)> {
    judgement.mismatches.iter().map(|it| (it.engine.as_str(), it.symptom)).collect()
}

#[test]
fn a_normalizer_is_held_to_normal_forms_alone() {
    let (redex, omega) = (r"\y. (\x. x) y", r"(\x. x x) (\x. x x)");
    let wrong = [("tested", Symptom::WrongAnswer)];
    let strong = |eval, program| judge(Strategy::Strong, eval, program);

    let without_steps = strong(|_, run| Ok(run.arena.lam(Name::X, run.arena.var(0))), redex);
    assert_eq!((symptoms(&without_steps), without_steps.ending), (vec![], Ending::Value));
    assert_eq!(symptoms(&strong(|term, _| Ok(term), redex)), wrong);

    let too_slow = strong(|_, _| Err(Halt::OutOfFuel), redex);
    assert_eq!((symptoms(&too_slow), too_slow.ending), (vec![], Ending::Limit));
    assert!(strong(|_, _| Err(Halt::OutOfFuel), omega).skipped.is_some());
    assert!(strong(|_, _| Err(Halt::Unbound), r"(\x. \y. y) 1").skipped.is_some());

    for program in [redex, omega] {
        assert_eq!(symptoms(&strong(|_, _| Err(Halt::Unbound), program)), wrong);
        assert_eq!(symptoms(&strong(|_, _| Err(Halt::TYPE), program)), wrong);
        assert_eq!(symptoms(&strong(|_, run| Ok(run.arena.var(0)), program)), wrong);
        assert_eq!(symptoms(&strong(|_, _| panic!(), program)), [("tested", Symptom::Panic)]);
    }
}

#[test]
fn an_engine_of_another_strategy_is_held_to_its_law_under_its_own_name() {
    let broken = [("tested", Symptom::BrokenLaw)];
    for strategy in [Strategy::RightToLeft, Strategy::ByName] {
        assert_eq!(symptoms(&judge(strategy, |_, run| Ok(run.arena.int(3)), "1 + 2")), []);
        assert_eq!(symptoms(&judge(strategy, |_, run| Ok(run.arena.int(4)), "1 + 2")), broken);
        assert_eq!(symptoms(&judge(strategy, |_, run| Ok(run.arena.int(4)), "1 / 0")), broken);
        assert_eq!(symptoms(&judge(strategy, |_, _| Err(Halt::OutOfFuel), "1 + 2")), broken);
        assert_eq!(judge(strategy, |_, _| Err(Halt::Limit), "1 + 2").ending, Ending::Limit);
    }
}
