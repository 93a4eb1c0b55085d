//! A report says what happened.

use super::*;

#[test]
fn a_function_printed_for_an_integer_is_a_wrong_answer() {
    for function in ["<fn f>", "<function f at 0x7f3a>", "#<procedure f (x)>", "[Function: f]"] {
        let sandbox = sandbox!();
        let prints = format!("if case.has('/'): print('{function}'); sys.exit()");
        sandbox.mock("target", &prints, "mode = 'stdin'");
        assert_eq!(symptoms(&sandbox.check("6 / 2", "", 1)), ["wrong-answer"], "{function}");
    }
}

#[test]
fn the_headline_counts_the_skipped_cases_before_a_finding() {
    let sandbox = sandbox!();
    let misbehaviour = "if case.has('/'): raise Refusal('no division')
        if case.has('fix') and case.has('match') and case.has('>='): return case.wrong()";
    sandbox.mock("target", misbehaviour, "skip_errors = ['no division']");
    let campaign = format!("{FUZZ} --cases 2000 --shrink-time 0");
    let skipped = number(&sandbox.summary(&campaign, 1)["skipped"]);
    assert!(skipped > 0);
    let report = sandbox.line(&campaign).exits(1).stdout;
    let headline = report.lines().find(|line| line.contains("1 finding")).expect(&report);
    assert_has(headline, "skipped");
    assert_has(headline, &skipped.to_string());
}

#[test]
fn a_feature_that_all_failures_share_is_named_with_its_key() {
    let sandbox = sandbox!();
    sandbox.mock("target", "if case.has('fix'): raise Refusal('not implemented')", "");
    let Finished { stdout, stderr, .. } =
        sandbox.line(&format!("{FUZZ} --cases 300 --keep-going")).exits(1);
    // The program of the finding has the word `fix` too, but in quotes.
    let report = format!("{stderr}{stdout}").replace(r#"["fix","#, "");
    assert_has(&report, "features");
    assert_has(&report, "fix");
}
