use super::*;
use crate::generate::Settings;
use crate::testing::for_cases;

#[test]
fn the_core_engines_agree() {
    let mut oracle = Lineup::defaults().oracle();
    for_cases(Settings::default(), 20_000, |case, _| {
        assert_eq!(oracle.judge(case).unwrap().mismatches, [], "{}", case.term);
    });
}

#[test]
fn the_normalizers_agree() {
    let (mut oracle, mut compared, mut limits) = (Lineup::strong().oracle(), 0, 0);
    for_cases(Settings { strong: true, ..Settings::default() }, 10_000, |case, _| {
        let judgement = oracle.judge(case).unwrap();
        assert_eq!(judgement.mismatches, [], "{}", case.term);
        assert!(judgement.skipped || judgement.ending != Ending::OutOfFuel, "{}", case.term);
        compared += u32::from(judgement.ending == Ending::Value);
        limits += u32::from(judgement.ending == Ending::Limit);
    });
    assert!(compared > 5_000 && limits <= 10, "{compared} compared, {limits} limits");
}
