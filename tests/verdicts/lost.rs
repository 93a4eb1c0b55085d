//! A mismatch that was seen is not lost, whatever happens next.

use super::expected::GATE;
use super::*;
use std::process::Stdio;
use std::time::Duration;

#[test]
fn a_new_mismatch_beside_an_expected_one_is_saved_before_it_is_shrunk() {
    for signal in ["-TERM", "-KILL"] {
        let sandbox = sandbox!();
        sandbox.expect_failure(WRONG_QUOTIENT, "6 / 2");
        let misbehaviour = format!(
            "{WRONG_QUOTIENT}
             if case.has('-') and count('failures') == 6: count('shrinking'); wait_for('signalled')
             if case.has('-'): return case.wrong()"
        );
        sandbox.mock("target", &misbehaviour, "");
        let line = format!("{FUZZ} --cases 500 -j 1 {GATE}");
        let mut command = sandbox.command(&line.split(' ').collect::<Vec<_>>());
        let mut campaign = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        while !sandbox.path("shrinking").exists() {
            assert_eq!(campaign.try_wait().unwrap(), None, "it ended before it shrank anything");
            std::thread::sleep(Duration::from_millis(10));
        }
        sandbox.shell(&format!("kill {signal} {}", campaign.id())).exits(0);
        sandbox.write("signalled", "yes");
        campaign.wait().unwrap();
        assert!(!sandbox.files("lamdiff-out/findings").is_empty(), "nothing saved after {signal}");
    }
}

/// Sets a target up for which `is_first` tells the campaign's first case from all others.
fn knowing_the_first_case(sandbox: &Sandbox, misbehaviour: &str) {
    let is_first = "is_first = case.term == json.load(open('first.json'))";
    sandbox.mock("target", &format!("{is_first}\n{misbehaviour}"), "features = ['int']");
    let first = sandbox.line("gen --seed 1 --cases 1 --target target.toml --json").exits(0);
    sandbox.write("first.json", first.stdout);
}

#[test]
fn a_wrong_value_is_a_finding_though_the_target_then_dies_on_an_earlier_case() {
    let sandbox = sandbox!();
    knowing_the_first_case(
        &sandbox,
        "if counted('dead'): crash()
         if is_first: wait_for('wrong', 2); time.sleep(0.2); count('dead'); crash()
         if not case.is_literal: count('wrong'); return case.wrong()",
    );
    let summary = sandbox.summary(&format!("{FUZZ} --cases 500 -j 2 --shrink-time 0"), 1);
    assert!(sandbox.path("dead").exists());
    assert!(symptoms(&summary).contains(&"wrong-answer"), "{summary}");
}

#[test]
fn a_wrong_value_that_one_worker_saw_once_is_listed_beside_another_s_crash() {
    let sandbox = sandbox!();
    knowing_the_first_case(
        &sandbox,
        "if is_first: wait_for('wrong'); crash()
         if case.has('-') and count('wrong') == 1: return case.wrong()
         if case.has('-') and counted('wrong') > 2: crash()",
    );
    let summary = sandbox.summary(&format!("{FUZZ} --cases 60 -j 2 --keep-going"), 1);
    let symptoms = symptoms(&summary);
    assert!(symptoms.contains(&"crash") && symptoms.contains(&"wrong-answer"), "{symptoms:?}");
}

#[test]
#[cfg(target_os = "linux")]
fn a_mismatch_is_status_1_though_the_report_cannot_be_written() {
    let sandbox = Sandbox::new();
    sandbox.shell("lamdiff fuzz --seed 1 --cases 2000 --mutant dynamic-scope >/dev/full").exits(1);
    sandbox.shell("lamdiff fuzz --seed 1 --cases 20 >/dev/full").exits(2);
}
