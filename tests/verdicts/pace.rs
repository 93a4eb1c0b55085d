//! What a campaign spends its target's time on. Only counts are checked, and that waits which
//! would outlast the test are cut short.

use super::*;
use std::collections::BTreeSet;

/// Keeps each program that is sent, and counts the processes.
const LOGGED: &str = "if case.position == 0: count('processes')
    if not case.is_literal: open('sent', 'a').write(case.text + chr(10))";

fn count_of(sandbox: &Sandbox, name: &str) -> usize {
    std::fs::read(sandbox.path(name)).unwrap_or_default().len()
}

fn terms(summary: &Value) -> Vec<String> {
    findings(summary).iter().map(|it| it["term"].to_string()).collect()
}

#[test]
fn a_finding_is_the_same_for_any_batch_and_any_jobs_and_batches_spare_processes() {
    let shrunk = |batch: u32, jobs: u32| {
        let sandbox = sandbox_or_none()?;
        let keys = format!("mode = 'stdin'\nbatch = {batch}");
        sandbox.mock("target", &format!("{LOGGED}\n{WRONG_QUOTIENT}"), &keys);
        let summary =
            sandbox.summary(&format!("{FUZZ} --cases 300 -j {jobs} --shrink-time 600"), 1);
        Some((terms(&summary), count_of(&sandbox, "processes")))
    };
    let Some((alone, many)) = shrunk(1, 1) else { return };
    let (batched, few) = shrunk(50, 1).unwrap();
    assert!(batched == alone && 2 * few < many, "{batched:?} in {few}, {alone:?} in {many}");
    for (batch, jobs) in [(1, 3), (7, 3)] {
        assert_eq!(shrunk(batch, jobs).unwrap().0, alone);
    }
}

fn sandbox_or_none() -> Option<Sandbox> {
    has_python().then(Sandbox::new)
}

#[test]
fn triage_runs_no_text_twice_but_to_confirm_it() {
    let sandbox = sandbox!();
    sandbox.mock("target", &format!("{LOGGED}\n{WRONG_QUOTIENT}"), "");
    let summary = sandbox.summary(&format!("{FUZZ} --cases 300 -j 1 --keep-going"), 1);
    let sent = std::fs::read_to_string(sandbox.path("sent")).unwrap();
    let mut seen = BTreeSet::new();
    let again: BTreeSet<_> = sent.lines().filter(|&it| !seen.insert(it)).collect();
    // A small case may also be generated twice.
    assert!(seen.len() > 400 && again.len() < 25, "{again:#?} of {}: {summary}", seen.len());
}

#[test]
fn a_batch_that_misleads_the_shrinker_does_not_leave_a_finding_that_passes_alone() {
    let sandbox = sandbox!();
    let misleads = "if case.has('/'): count('found'); return case.wrong()
        if counted('found') and case.position > 0 and not case.is_literal: return case.wrong()";
    sandbox.mock("target", misleads, "mode = 'stdin'\nbatch = 20");
    sandbox.write("big.lam", r"(\x. (\y. y / 2 + x) (x + 3)) (4 * 2)");
    let summary = sandbox.summary("shrink big.lam --target target.toml", 1);
    assert_eq!(terms(&summary), [r#"["op","/",["int",0],["int",1]]"#]);
}

#[test]
fn a_batch_that_fails_as_a_whole_is_cut_down_in_few_runs() {
    let sandbox = sandbox!();
    let script = "from mock import *
import io
lines = sys.stdin.readlines()
count('processes')
if len(lines) > 90 and not counted('poison'):
    open('poison', 'w').write(max(lines[60:], key=len))
if counted('poison') and open('poison').read() in lines:
    count('refusals')
    sys.exit('SyntaxError: no')
sys.stdin = io.StringIO(''.join(lines))
serve(lambda case: None)
";
    sandbox.mock("target", "", "");
    sandbox.python_target("target", script, "dialect = 'json'\nmode = 'stdin'\nbatch = 64");
    let summary = sandbox.summary(&format!("{FUZZ} --cases 200 -j 1 --shrink-time 0"), 1);
    assert_eq!(symptoms(&summary), ["error"]);
    assert_eq!(summary["findings"][0]["only_in_a_batch"], false);
    assert!(count_of(&sandbox, "processes") < 32, "{}", count_of(&sandbox, "processes"));
}

#[test]
fn the_other_program_of_a_failure_that_needs_its_batch_is_shrunk_too() {
    let sandbox = sandbox!();
    let poisoned = "global poison
        if case.position == 0: poison = False
        if poison and case.has('-') and case.is_integer(): return case.wrong()
        poison = poison or case.has('*')";
    sandbox.mock("target", poisoned, "mode = 'stdin'\nbatch = 20");
    let summary = sandbox.summary(&format!("{FUZZ} --cases 40 -j 1 --shrink-time 600"), 1);
    let file =
        std::fs::read_to_string(sandbox.path(text(&summary["findings"][0]["file"]))).unwrap();
    let batch: Vec<_> = file.lines().filter(|it| it.contains("batch:")).collect();
    assert!(batch.len() == 2 && batch[0].ends_with("0 * 0"), "{file}");
}

#[test]
fn the_trials_of_templates_share_processes() {
    let processes = |keys| {
        let sandbox = sandbox_or_none()?;
        sandbox.with_templates("open('processes', 'a').write('.'); exec(source, {})", keys);
        sandbox.check("1 + 2", "", 0);
        Some(count_of(&sandbox, "processes"))
    };
    let Some(alone) = processes("") else { return };
    let together = processes("batch = 50").unwrap();
    assert!(together <= 4 && alone >= 8, "{together} and {alone}");
}

#[test]
fn a_start_that_outlasts_the_time_vouches_for_nothing() {
    let sandbox = sandbox!();
    sandbox.mock("target", "hang()", "timeout_ms = 500\nstartup_ms = 86400000");
    let finished = sandbox.line(&format!("{FUZZ} --time 0.5"));
    assert_has(&finished.exits(3).stderr, "did not start within --time");
}

#[test]
fn a_hang_that_the_time_does_not_let_us_confirm_is_undecided() {
    let sandbox = sandbox!();
    let late_hang = "if count('runs') > 30 and not case.is_literal: hang()";
    sandbox.mock("target", late_hang, "timeout_ms = 2000");
    let summary = sandbox.summary(&format!("{FUZZ} --time 2 -j 1"), 3);
    assert_eq!(summary["undecided"][0]["symptom"], "timeout", "{summary}");
}

#[test]
fn a_fault_of_the_baseline_that_there_is_no_time_to_shrink_casts_no_doubt() {
    let sandbox = sandbox!();
    let only_when_large =
        "if case.is_integer() and len(case.text) > 900: time.sleep(0.05); return case.wrong()";
    for name in ["target", "old"] {
        sandbox.mock(name, only_when_large, "timeout_ms = 6000");
    }
    let summary = sandbox.summary(&format!("{FUZZ} --time 8 --baseline old.toml"), 0);
    assert!(number(&summary["excused"]) > 0, "{summary}");
}

#[test]
fn a_candidate_that_hangs_does_not_get_the_whole_time_out() {
    let sandbox = sandbox!();
    let hangs_when_smaller = format!("{WRONG_QUOTIENT}\nif case.has('+'): hang()");
    sandbox.mock("target", &hangs_when_smaller, "timeout_ms = 86400000");
    sandbox.write("big.lam", "(1 + 2) / 3");
    let summary = sandbox.summary("shrink big.lam --target target.toml --time 600", 1);
    assert_eq!(terms(&summary), [r#"["op","/",["int",0],["int",1]]"#]);
}

#[test]
fn a_slow_right_answer_is_no_finding_beside_a_hang() {
    let sandbox = sandbox!();
    let both = "if case.has('/'): hang()\nif case.has('<='): time.sleep(0.4)";
    sandbox.mock("target", both, "timeout_ms = 1000");
    let summary = sandbox.summary(&format!("{FUZZ} --cases 150 --keep-going --shrink-time 600"), 1);
    let listed = findings(&summary).iter().flat_map(|it| {
        std::iter::once(it)
            .chain(it["variants"].as_array().unwrap())
            .map(|it| it["term"].to_string())
    });
    let listed: Vec<_> = listed.collect();
    assert!(listed.iter().all(|it| it.contains(r#""/""#)), "{listed:?}");
    assert!(summary["time"]["hanging"].as_f64() > Some(0.0), "{summary}");
}

#[test]
fn a_failure_that_is_never_shrunk_does_not_starve_the_search_and_says_how_to_go_on() {
    let sandbox = sandbox!();
    // Few candidates are large enough to fail, so shrinking has no end in sight.
    let only_when_large = "time.sleep(0.02)
        if case.is_integer() and len(case.text) > 900: return case.wrong()";
    sandbox.mock("target", only_when_large, "timeout_ms = 3000");
    let summary = sandbox.summary(&format!("{FUZZ} --time 6 -j 1 --keep-going"), 1);
    let first = findings(&summary).iter().map(|it| number(&it["case"])).min().unwrap();
    assert!(number(&summary["cases"]) + number(&summary["skipped"]) > first + 1, "{summary}");
    assert_has(&sandbox.line("merge lamdiff-out --out merged").stdout, "lamdiff shrink");
}

#[test]
fn the_summary_names_what_would_spare_a_process_for_each_case() {
    let sandbox = sandbox!();
    sandbox.mock("target", "time.sleep(0.1)", "mode = 'stdin'");
    let finished = sandbox.line(&format!("{FUZZ} --cases 30"));
    assert_has(&finished.exits(0).stdout, "try `batch = 50`");
}

#[test]
fn a_candidate_that_hangs_in_its_place_in_a_batch_is_not_waited_for_again() {
    let sandbox = sandbox!();
    let hangs = "if case.has('/'): open('hung', 'a').write(case.text + chr(10)); hang()";
    sandbox.mock("target", hangs, "mode = 'stdin'\nbatch = 20\ntimeout_ms = 300");
    sandbox.write("big.lam", r"(\x. (\y. 1 + (x + y / 2) * 3) (x + 3)) (4 * 2)");
    let summary = sandbox.summary("shrink big.lam --target target.toml --time 600", 1);
    assert_eq!(terms(&summary), [r#"["op","/",["int",0],["int",1]]"#]);
    // Only the program that was given, and the finding, are confirmed.
    let (hung, mut seen) = (sandbox.read("hung"), BTreeSet::new());
    let again: BTreeSet<_> = hung.lines().filter(|&it| !seen.insert(it)).collect();
    assert!(seen.len() > 5 && again.len() <= 3, "{hung}");
}
