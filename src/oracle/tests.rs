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
