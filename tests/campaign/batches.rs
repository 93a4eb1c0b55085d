//! Many cases in one program give the verdicts that they give alone, and a fault of batches shows.

use super::common::LAMDIFF;
use super::*;

const CAMPAIGN: &str = "fuzz --seed 1 --cases 120 --target target.toml";

/// `script` gets the program on standard input, and lamdiff as `$0`.
fn set_target(sandbox: &Sandbox, script: &str, batch: u32) {
    let command = ["sh", "-c", &format!("echo >>starts.log; {script}"), LAMDIFF];
    let keys = format!("dialect = 'lam'\nmode = 'stdin'\ntimeout_ms = 20000\nbatch = {batch}");
    sandbox.write("target.toml", format!("command = {command:?}\n{keys}"));
    sandbox.write("starts.log", "");
}

#[test]
fn a_batch_gives_the_same_results_with_far_fewer_processes() {
    for (script, flags, status) in [
        (r#""$0" eval -"#, "", 0),
        (r#""$0" eval - --engine dynamic-scope"#, "--keep-going --shrink-time 0", 1),
        // It refuses the whole text before it runs any of it.
        (
            r#"p=$(cat); case $p in *'>='*) exit 1;; esac; printf '%s\n' "$p" | "$0" eval -"#,
            "--shrink-time 0",
            1,
        ),
    ] {
        let sandbox = Sandbox::new();
        let [alone, batched, in_parallel] = [(1, 1), (40, 1), (40, 2)].map(|(batch, jobs)| {
            set_target(&sandbox, script, batch);
            let summary = sandbox.summary(&format!("{CAMPAIGN} --jobs {jobs} {flags}"), status);
            (essence(summary), sandbox.read("starts.log").len())
        });
        assert_eq!(alone.0, batched.0);
        assert_eq!(alone.0, in_parallel.0);
        assert!(status == 1 || 10 * batched.1 < alone.1, "{} against {}", batched.1, alone.1);
    }
}

#[test]
fn a_failure_that_needs_another_case_is_a_finding_that_replays() {
    let sandbox = Sandbox::new();
    // Once it has printed 0, it prints that for 1 too.
    set_target(
        &sandbox,
        r#""$0" eval - | awk '/^0 / { seen = 1 } seen { sub(/^1 /, "0 ") } 1'"#,
        120,
    );
    // The first batches are small.
    let summary = sandbox.summary(&CAMPAIGN.replace("120", "600"), 1);
    let [finding] = findings(&summary) else { panic!("{summary}") };
    assert_eq!((&finding["only_in_a_batch"], number(&finding["size"])), (&Value::Bool(true), 1));
    assert_eq!(sandbox.read(text(&finding["file"])).matches("--@ batch:").count(), 2);
    let replay = "check lamdiff-out --target target.toml";
    assert_eq!(sandbox.summary(replay, 1)["findings"][0]["source"], finding["source"]);
    set_target(&sandbox, r#""$0" eval -"#, 120);
    sandbox.line(replay).exits(0);
    set_target(&sandbox, r#""$0" eval -"#, 1);
    sandbox.line(replay).exits(3);
}

#[test]
fn a_target_that_reads_one_program_is_not_accused() {
    let sandbox = Sandbox::new();
    set_target(&sandbox, r#"head -n 1 | "$0" eval -"#, 10);
    assert_has(&sandbox.line(CAMPAIGN).exits(3).stderr, "take `batch` out");
    sandbox.write("target.toml", "command = ['x']\ndialect = 'js'\nbatch = 10");
    assert_has(&sandbox.line(CAMPAIGN).exits(2).stderr, "target.toml:3:9: `batch` is for");
}
