//! A batch hides nothing that its cases would show alone.

use super::*;

#[test]
fn a_failure_in_a_batch_that_does_not_recur_is_a_flaky_finding() {
    for (misdeed, symptom) in [("crash()", "crash"), ("return case.wrong()", "wrong-answer")] {
        let sandbox = sandbox!();
        let once = format!(
            "if case.position > 9 and not case.is_literal and case.is_integer() \
             and count('seen') == 9: {misdeed}"
        );
        sandbox.mock("target", &once, "mode = 'stdin'\nbatch = 50");
        let summary = sandbox.summary(&format!("{FUZZ} --cases 200 -j 1 --shrink-time 0"), 1);
        assert_eq!(symptoms(&summary), [symptom]);
        assert_eq!(summary["findings"][0]["flaky"], true);
    }
}

#[test]
fn an_error_in_a_batch_is_not_excused_by_declining_the_program_afterwards() {
    let sandbox = sandbox!();
    let errs_then_declines = "if counted('erred') == 1 and not case.is_literal: \
         count('erred'); raise Refusal('unsupported')
         if case.position == 4 and not counted('erred'): count('erred'); raise Refusal('corrupt')";
    let keys = "mode = 'stdin'\nbatch = 10\nskip_errors = ['unsupported']";
    sandbox.mock("target", errs_then_declines, keys);
    let summary = sandbox.summary(&format!("{FUZZ} --cases 60 -j 1 --shrink-time 0"), 1);
    assert_eq!(symptoms(&summary), ["error"]);
}

/// The time runs out deep in a batch, and from then on each integer's program does `misdeed`.
fn run_out_of_time(sandbox: &Sandbox, misdeed: &str, keys: &str) -> Finished {
    let late = format!(
        "if case.position == 12 and count('late') == 1: time.sleep(2)
         if counted('late') and not case.is_literal and case.is_integer(): count('done'); {misdeed}"
    );
    sandbox.mock("target", &late, &format!("mode = 'stdin'\nbatch = 500\n{keys}"));
    let finished = sandbox.line(&format!("{FUZZ} --time 2 -j 1 --shrink-time 0 --json"));
    assert!(sandbox.path("done").exists(), "{finished:?}");
    finished
}

#[test]
fn a_wrong_value_in_the_batch_that_outlasts_the_time_is_a_finding() {
    let finished = run_out_of_time(&sandbox!(), "return case.wrong()", "");
    assert_eq!(symptoms(&finished.exits(1).json()), ["wrong-answer"]);
}

#[test]
fn a_hang_in_the_batch_that_outlasts_the_time_does_not_pass() {
    let finished = run_out_of_time(&sandbox!(), "hang()", "timeout_ms = 4000");
    assert!(matches!(finished.status, Some(1 | 3)), "{finished:?}");
}

#[test]
fn a_fault_that_needs_its_place_in_a_batch_is_shared_with_the_baseline() {
    let sandbox = sandbox!();
    let by_place = |places| {
        format!("if case.position in {places} and not case.is_literal: return case.wrong()")
    };
    let gate = format!("{FUZZ} --cases 40 -j 1 --shrink-time 1 --baseline old.toml");
    for name in ["target", "old"] {
        sandbox.mock(name, &by_place("(4, 10)"), "mode = 'stdin'\nbatch = 10");
    }
    assert!(number(&sandbox.summary(&gate, 0)["replies"]["excused"]["baseline"]) > 0);
    sandbox.mock("target", &by_place("(4, 10, 14)"), "mode = 'stdin'\nbatch = 10");
    assert_eq!(symptoms(&sandbox.summary(&gate, 1)), ["wrong-answer"]);
}
