//! Trouble with the machine, with time or with starting a program is not the target's fault.

use super::common::LAMDIFF;
use super::*;

#[test]
fn a_right_target_that_is_deleted_is_not_accused() {
    let sandbox = sandbox!();
    sandbox.mock("target", "if count('runs') == 9: os.remove('target.program')", "mode = 'stdin'");
    let summary = sandbox.summary(&format!("{FUZZ} --cases 40 -j 1"), 3);
    assert!(findings(&summary).is_empty(), "{summary}");
}

#[test]
fn a_time_out_in_a_batch_that_cannot_be_tried_again_is_undecided() {
    let sandbox = sandbox!();
    let vanishes = "if case.position == 6: os.remove('target.program'); hang()";
    sandbox.mock("target", vanishes, "mode = 'stdin'\nbatch = 10\ntimeout_ms = 1000");
    let summary = sandbox.summary(&format!("{FUZZ} --cases 40 -j 1"), 3);
    assert_eq!(summary["undecided"][0]["symptom"], "timeout");
}

#[test]
fn output_that_a_wrapper_passes_through_another_process_is_read_to_its_end() {
    if has(&["bash", "--version"]) {
        let sandbox = Sandbox::new();
        // The pause makes sure that the wrapper ends before its `tee`.
        let command = ["bash", "-c", r#"exec > >(sleep 0.02; tee -a log); "$0" eval -"#, LAMDIFF];
        let keys = "dialect = 'lam'\nmode = 'stdin'\ntimeout_ms = 20000";
        sandbox.write("target.toml", format!("command = {command:?}\n{keys}"));
        sandbox.line(&format!("{FUZZ} --cases 30")).exits(0);
    }
}

#[test]
fn a_slow_answer_is_told_from_a_hang() {
    let sandbox = sandbox!();
    let misbehaviour = "if case.has('/'): time.sleep(0.5)\nif case.has('*'): hang()";
    sandbox.mock("target", misbehaviour, "timeout_ms = 200");
    let slow = sandbox.check("6 / 2", "", 0);
    assert!(number(&slow["replies"]["excused"]["slow"]) > 0, "{slow}");
    assert_eq!(symptoms(&sandbox.check("2 * 3", "", 1)), ["timeout"]);
}

#[test]
fn the_time_of_a_campaign_starts_with_its_first_case() {
    let sandbox = sandbox!();
    sandbox.mock("target", "if count('runs') == 1: time.sleep(2)", "");
    let summary = sandbox.summary(&format!("{FUZZ} --time 1.5 --cases 50 -j 1"), 0);
    assert!(number(&summary["cases"]) >= 20, "{summary}");
}

#[test]
fn a_campaign_whose_time_ends_after_a_few_cases_does_not_pass() {
    let sandbox = sandbox!();
    sandbox.mock("target", "time.sleep(0.1)", "");
    sandbox.line(&format!("{FUZZ} --time 0.5 -j 1")).exits(3);
}

#[test]
fn a_want_of_open_files_is_not_blamed_on_the_templates() {
    let sandbox = sandbox!();
    sandbox.with_templates("exec(source, {})", "");
    // The first limit that lets a campaign begin is too low for a process with three pipes.
    let mut runs = (4..20)
        .map(|files| sandbox.shell(&format!("ulimit -n {files}; lamdiff {FUZZ} --cases 20 -j 1")));
    let Finished { stderr, .. } = runs.find(|it| it.status == Some(3)).expect("a run that exits 3");
    assert_has(&stderr, "open files");
    assert!(!stderr.contains("prelude") && !stderr.contains("`print`"), "{stderr}");
}
