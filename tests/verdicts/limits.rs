//! What a target may decline, and what it may not.

use super::*;

const TERMS: &str = "1 + 2\n6 / 2";

#[test]
fn a_limit_that_a_small_program_meets_is_a_finding() {
    let sandbox = sandbox!();
    let overflows_if = |condition| {
        let misbehaviour = format!("if {condition}: raise Refusal('stack overflow')");
        sandbox.mock("target", &misbehaviour, "limit_errors = ['stack overflow']");
    };
    let campaign = format!("{FUZZ} --cases 300");
    overflows_if("case.text.count('[') > 100");
    assert!(number(&sandbox.summary(&campaign, 0)["skipped_for"]["limit"]) > 0);

    // The cases that have all of these are large, so it takes shrinking to find a small one.
    overflows_if("all(map(case.has, ['fix', 'let', 'if', '/', '*']))");
    let summary = sandbox.summary(&campaign, 1);
    assert!(number(&summary["findings"][0]["size"]) <= 30, "{summary}");
}

#[test]
fn only_the_text_of_an_error_can_decline_a_case() {
    for (misdeed, symptom, keys) in [
        ("log('too deep'); crash()", "crash", ""),
        ("log('too deep'); hang()", "timeout", "timeout_ms = 200"),
        ("raise Refusal('no such name', source='// too deep')", "error", ""),
    ] {
        let sandbox = sandbox!();
        let keys = format!("skip_errors = ['too deep']\n{keys}");
        sandbox.mock("target", &format!("if case.has('/'): {misdeed}"), &keys);
        assert_eq!(symptoms(&sandbox.check(TERMS, "", 1)), [symptom]);
    }
}

#[test]
fn a_skipped_text_may_hold_what_json_escapes() {
    let sandbox = sandbox!();
    let misbehaviour = r#"if case.has('/'): raise Refusal('"/" is missing')"#;
    sandbox.mock("target", misbehaviour, r#"skip_errors = ['"/" is missing']"#);
    assert_eq!(sandbox.check(TERMS, "", 0)["skipped_for"]["declined"], 1);
}

#[test]
fn a_skipped_text_is_found_in_the_middle_of_a_long_trace() {
    let sandbox = sandbox!();
    let misbehaviour = r"trace = '  at eval\n' * 600
        if case.has('/'): raise Refusal(trace + 'too deep\n' + trace)";
    sandbox.mock("target", misbehaviour, "mode = 'stdin'\nskip_errors = ['too deep']");
    assert_eq!(sandbox.check(TERMS, "", 0)["skipped_for"]["declined"], 1);
}

/// While the file `broken` exists, the target declines all but the trivial program.
fn decline_when_broken(sandbox: &Sandbox) {
    let misbehaviour = "if counted('broken') and not case.is_literal: raise Refusal('too deep')";
    sandbox.mock("target", misbehaviour, "skip_errors = ['too deep']");
}

#[test]
fn a_resume_does_not_vouch_for_a_target_that_now_declines_everything() {
    let sandbox = sandbox!();
    decline_when_broken(&sandbox);
    let campaign = format!("{FUZZ} --cases 100 --resume");
    sandbox.line(&campaign).exits(0);
    sandbox.write("broken", "yes");
    sandbox.line(&campaign).exits(3);
}

#[test]
fn a_merge_names_the_shard_that_declined_everything() {
    let sandbox = sandbox!();
    decline_when_broken(&sandbox);
    sandbox.line(&format!("{FUZZ} --cases 100 --shard 0/2 --out shards")).exits(0);
    sandbox.write("broken", "yes");
    sandbox.line(&format!("{FUZZ} --cases 100 --shard 1/2 --out shards")).exits(3);
    let doubts = sandbox.summary("merge shards --out all", 3)["doubts"].to_string();
    assert!(["1/2", "shard 1", "shard-1"].iter().any(|name| doubts.contains(name)), "{doubts}");
}
