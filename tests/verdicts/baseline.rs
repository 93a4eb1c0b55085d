//! A baseline excuses only what it was seen to get wrong in the same way.

use super::*;

const GATE: &str = "--baseline old.toml";
const WRONG_PRODUCT: &str = "if case.has('*'): return case.wrong()";

#[test]
fn a_slow_crash_is_excused_by_a_slow_crash_and_not_by_a_hang() {
    let sandbox = sandbox!();
    let slow_crash = "if case.has('/'): time.sleep(1); crash()";
    sandbox.mock("target", slow_crash, "timeout_ms = 500");
    for (old, status) in [(slow_crash, 0), ("if case.has('/'): hang()", 1)] {
        sandbox.mock("old", old, "timeout_ms = 500");
        sandbox.check("6 / 2\n1 + 1", "--baseline old.toml", status);
    }
}

#[test]
fn a_baseline_that_fails_in_another_way_excuses_nothing() {
    for failure in [
        "if case.has('lam'): raise Refusal('no functions')",
        "if case.has('lam'): time.sleep(0.6)",
        "if case.has('lam') and count('asked') % 2: raise Refusal('busy')",
    ] {
        let sandbox = sandbox!();
        sandbox.mock("target", WRONG_QUOTIENT, "timeout_ms = 300");
        sandbox.mock("old", failure, "timeout_ms = 300");
        sandbox.write("terms.lam", "1 + 2\n(\\x. x / 2) 8");
        let finished = sandbox.line(&format!("{CHECK} {GATE}"));
        assert!(matches!(finished.status, Some(1 | 3)), "{failure}: {finished:?}");
    }
}

#[test]
fn a_replay_in_which_both_builds_fail_every_case_does_not_pass() {
    let sandbox = sandbox!();
    for name in ["target", "old"] {
        sandbox.mock(name, "if not case.is_literal: raise Refusal('no module named vm')", "");
    }
    sandbox.check("1 + 2\n2 * 3\n(\\x. x) 4", GATE, 3);
}

#[test]
fn a_case_that_only_the_new_build_declines_is_a_finding() {
    const OVERFLOWS: &str = "if case.has('/'): raise Refusal('Maximum call stack')";
    const KEYS: &str = "skip_errors = ['Maximum call stack']";
    let sandbox = sandbox!();
    sandbox.mock("target", OVERFLOWS, KEYS);
    for (old, status) in [("", 1), (OVERFLOWS, 0)] {
        sandbox.mock("old", old, KEYS);
        sandbox.line(&format!("{FUZZ} --cases 100 {GATE}")).exits(status);
    }
}

#[test]
fn a_baseline_that_is_deleted_leaves_the_failure_undecided() {
    let sandbox = sandbox!();
    let deletes = "if case.has('/') and count('seen') == 1: os.remove('old.program')";
    let new = [WRONG_PRODUCT, deletes, WRONG_QUOTIENT].join("\n");
    sandbox.mock("target", &new, "mode = 'stdin'");
    sandbox.mock("old", WRONG_PRODUCT, "mode = 'stdin'");
    let summary = sandbox.check("1 + 2\n2 * 3\n6 / 2", &format!("{GATE} --out out"), 3);
    assert!(sandbox.path(text(&summary["undecided"][0]["file"])).is_file());
}

#[test]
fn a_baseline_that_fails_only_once_does_not_excuse_a_regression() {
    let sandbox = sandbox!();
    let regressed = "if case.term == json.load(open('regressed.json'))";
    sandbox.mock("target", &format!("{WRONG_PRODUCT}\n{regressed}: return case.wrong()"), "");
    let once = format!("{regressed} and count('asked') == 1: return case.wrong()");
    sandbox.mock("old", &format!("{WRONG_PRODUCT}\n{once}"), "");
    // It comes late, when the two have shared many failures.
    let cases = sandbox.line("gen --seed 1 --cases 60 --target target.toml --source").exits(0);
    let is_apt = |line: &&str| line.starts_with(r#"["app""#) && !line.contains('*');
    sandbox.write("regressed.json", cases.stdout.lines().rfind(is_apt).unwrap());
    let summary = sandbox.summary(&format!("{FUZZ} --cases 60 -j 1 {GATE}"), 1);
    assert!(sandbox.path("asked").exists() && number(&summary["excused"]) > 2, "{summary}");
}

#[test]
fn a_baseline_that_could_not_be_asked_every_case_is_refused() {
    let sandbox = Sandbox::new();
    for (new, old, difference) in [
        ("dialect = 'js'", "dialect = 'js'\nfeatures = ['int', 'bool', 'let', 'data']", "fix"),
        ("dialect = 'js'\nforms = ['classes']", "dialect = 'js'", "forms"),
        ("dialect = 'js'", "dialect = 'lua'", "dialect"),
    ] {
        sandbox.write("target.toml", format!("command = ['true']\n{new}"));
        sandbox.write("old.toml", format!("command = ['true']\n{old}"));
        assert_has(&sandbox.line(&format!("{FUZZ} --cases 20 {GATE}")).exits(2).stderr, difference);
    }
}
