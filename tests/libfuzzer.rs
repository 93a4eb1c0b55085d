//! The libFuzzer targets, end to end. Building them takes a minute, so these run only on request.

mod common;

use common::{Finished, Sandbox, assert_has, has, in_repository, skip};
use std::process::Command;

fn is_requested() -> bool {
    if std::env::var_os("LAMDIFF_TEST_LIBFUZZER").is_none() {
        skip("cargo-fuzz, and LAMDIFF_TEST_LIBFUZZER=1");
        return false;
    }
    has(&["cargo", "fuzz", "--version"])
}

/// Leaves artifacts in the sandbox, and starts from nothing.
fn fuzz(sandbox: &Sandbox, mutant: &str, runs: u32) -> Finished {
    Finished::of(cargo_fuzz(sandbox, "differential", runs).env("LAMDIFF_MUTANT", mutant))
}

fn cargo_fuzz(sandbox: &Sandbox, target: &str, runs: u32) -> Command {
    std::fs::create_dir_all(sandbox.path("corpus")).unwrap();
    let mut command = Command::new("cargo");
    command.args(["fuzz", "run", "-s", "none", target]).current_dir(in_repository(""));
    command.arg(sandbox.path("corpus")).args(["--", "-seed=1", &format!("-runs={runs}")]);
    command.arg(format!("-artifact_prefix={}", sandbox.path("").display()));
    command.env("LAMDIFF_OUT", sandbox.path("out"));
    command
}

/// The target `planted`, with the `faults` of tests/own_language/planted.rs.
fn planted(sandbox: &Sandbox, faults: &str, runs: u32) -> Command {
    std::fs::create_dir_all(sandbox.path("known")).unwrap();
    let mut command = cargo_fuzz(sandbox, "planted", runs);
    command.env("FAULTS", faults).env("KNOWN", sandbox.path("known"));
    command
}

/// Another command of cargo-fuzz, on one input.
fn on_an_artifact(sandbox: &Sandbox, faults: &str, action: &str, name: &str) -> Command {
    let mut command = Command::new("cargo");
    command.args(["fuzz", action, "-s", "none", "planted"]).arg(sandbox.path(name));
    command.current_dir(in_repository("")).env("LAMDIFF_OUT", sandbox.path("out"));
    command.env("FAULTS", faults).env("KNOWN", sandbox.path("known"));
    command
}

fn artifact(sandbox: &Sandbox, start: &str) -> String {
    let names = sandbox.files("");
    names.iter().find(|it| it.starts_with(start)).unwrap_or_else(|| panic!("{names:?}")).clone()
}

#[test]
fn an_artifact_is_shown_and_is_taken_by_every_command() {
    if !is_requested() {
        return;
    }
    let sandbox = Sandbox::new();
    let crash = Finished::of(&mut planted(&sandbox, "quotient", 100_000)).exits(1);
    assert_has(&crash.stderr, "lamdiff::assert_agrees_on(&mut Expecting::new(");
    assert_eq!(sandbox.files("out").len(), 1);
    let name = artifact(&sandbox, "crash-");
    let shown = Finished::of(&mut on_an_artifact(&sandbox, "", "fmt", &name)).exits(0);
    assert_has(&(shown.stdout + &shown.stderr), "as .lam: ");
    Finished::of(&mut on_an_artifact(&sandbox, "", "run", &name)).exits(0);
    let declined = Finished::of(&mut on_an_artifact(&sandbox, "decline", "run", &name)).exits(1);
    assert_has(&declined.stderr, "does not show that it is mended");
    std::fs::rename(sandbox.path(&name), sandbox.path("renamed")).unwrap();
    for line in ["eval", "explain", "certify", "report --markdown", "promote --corpus kept"] {
        sandbox.line(&format!("{line} renamed")).exits(0);
    }
    for line in [
        "check renamed",
        "check renamed --engines env",
        "shrink renamed",
        "check kept",
        "check out",
    ] {
        assert_has(&sandbox.line(line).exits(3).stderr, "give --target");
    }
}

#[test]
fn a_run_that_keeps_going_shows_each_fault_and_fails_at_its_end_in_any_number_of_processes() {
    if !is_requested() {
        return;
    }
    for flags in [&[][..], &["-fork=2", "-max_total_time=3"], &["-jobs=2", "-workers=2"]] {
        let sandbox = Sandbox::new();
        let run = |faults| {
            // `-jobs` leaves its logs where it is run.
            let mut command = planted(
                &sandbox,
                faults,
                if flags.contains(&"-fork=2") { u32::MAX / 2 } else { 20_000 },
            );
            let finished = Finished::of(command.args(flags).env("LAMDIFF_KEEP_GOING", "1"));
            for job in 0..2 {
                let _ = std::fs::remove_file(in_repository(&format!("fuzz-{job}.log")));
            }
            finished
        };
        let told = run("sum,panic").exits(1).stderr;
        let (_, at_the_end) = told.split_once("lamdiff: the run found").expect(&told);
        assert!(
            at_the_end.contains("yours: panic") && at_the_end.contains("yours: wrong"),
            "{told}"
        );
        assert!(!sandbox.files("").iter().any(|it| it.starts_with("crash-")), "{told}");
        run("").exits(0);
    }
}

#[test]
fn an_expected_finding_ends_no_run_and_a_subject_that_declines_most_does_not_pass() {
    if !is_requested() {
        return;
    }
    let sandbox = Sandbox::new();
    Finished::of(planted(&sandbox, "sum", 20_000).env("LAMDIFF_OUT", sandbox.path("known")))
        .exits(1);
    Finished::of(&mut planted(&sandbox, "sum", 10_000)).exits(0);
    assert_has(
        &Finished::of(&mut planted(&sandbox, "sum,panic", 100_000)).exits(1).stderr,
        "yours: panic",
    );
    let declined = Finished::of(&mut planted(&Sandbox::new(), "decline-most", 5_000)).exits(1);
    assert_has(&declined.stderr, "that were sent were declined");
}

#[test]
fn whatever_ends_the_process_leaves_its_program() {
    if !is_requested() {
        return;
    }
    for (fault, start) in
        [("overflow", "crash-"), ("abort", "crash-"), ("hang", "timeout-"), ("hoard", "oom-")]
    {
        let sandbox = Sandbox::new();
        Finished::of(planted(&sandbox, fault, 1_000_000).args(["-timeout=2", "-rss_limit_mb=400"]))
            .exits(1);
        let program =
            sandbox.line(&format!("explain {}", artifact(&sandbox, start))).exits(0).stdout;
        assert!(program.contains(" / ") && program.contains(" * "), "{fault}: {program}");
    }
    // By itself, libFuzzer would pass over this hang and end as its last process did.
    let sandbox = Sandbox::new();
    let mut forked = planted(&sandbox, "hang", u32::MAX / 2);
    forked.args(["-timeout=1", "-fork=1", "-max_total_time=2"]);
    assert_has(
        &Finished::of(&mut forked).exits(1).stderr,
        "these crashed, hung or ran out of memory",
    );
}

#[test]
fn a_user_s_target_meets_rare_shapes_and_constants_and_its_corpus_keeps_them() {
    if !is_requested() {
        return;
    }
    let sandbox = Sandbox::new();
    let searched = Finished::of(&mut cargo_fuzz(&sandbox, "shapes", 300_000)).exits(0);
    let met = searched.stdout.lines().count();
    assert!(met >= 16 && searched.stdout.contains("x == 65537"), "{}", searched.stdout);
    // Our own code has many thousands of edges, and the interpreter some hundreds.
    let edges = searched.stderr.rsplit("cov: ").next().unwrap().split(' ').next().unwrap();
    assert!((200..1500).contains(&edges.parse::<u32>().unwrap()), "{edges}");
    let replayed = Finished::of(&mut cargo_fuzz(&sandbox, "shapes", 0)).exits(0);
    assert_eq!(replayed.stdout.lines().count(), met);
    sandbox.run(&["check", "corpus"]).exits(0);
}

#[test]
fn each_first_mutant_is_found_and_its_artifact_fails_only_with_the_mutant() {
    if !is_requested() {
        return;
    }
    for mutant in ["dynamic-scope", "trim-needed", "keep-needless"] {
        let sandbox = Sandbox::new();
        let crash = fuzz(&sandbox, mutant, 100_000);
        assert_ne!(crash.status, Some(0), "{mutant} survives");
        for answer in ["verified ", "naive ", "env ", "trimmed ", &format!("> {mutant} ")] {
            assert!(crash.stderr.contains(answer), "no {answer}in {}", crash.stderr);
        }
        let names = sandbox.path("").read_dir().unwrap().map(|entry| entry.unwrap().file_name());
        let names: Vec<_> = names.map(|name| name.into_string().unwrap()).collect();
        let artifact = names.iter().find(|name| name.starts_with("crash-")).unwrap();
        // The empty input, which libFuzzer tries first, bears no mark of whose it is.
        sandbox.run(&["check", artifact, "--engines", "naive,env,trimmed"]).exits(0);
        sandbox.run(&["check", artifact, "--mutant", mutant]).exits(1);

        let shrunk = sandbox.run(&["shrink", artifact, "--mutant", mutant, "--json"]).json();
        let finding = &shrunk["findings"][0];
        assert!(finding["size"].as_u64().unwrap() <= 10, "{finding}");
        let file = finding["file"].as_str().unwrap();
        sandbox.run(&["check", file]).exits(0);
        sandbox.run(&["check", file, "--mutant", mutant]).exits(1);
    }
}

#[test]
fn honest_engines_pass_and_an_unknown_mutant_does_not() {
    if is_requested() {
        let passed = fuzz(&Sandbox::new(), "", 5_000).exits(0);
        assert!(passed.stderr.contains("Done 5000 runs"), "{}", passed.stderr);
        let refused = fuzz(&Sandbox::new(), "no-such-fault", 10);
        assert!(refused.status != Some(0) && refused.stderr.contains("no mutant is named"));
    }
}

#[test]
fn the_targets_written_for_a_release_still_run() {
    if !is_requested() {
        return;
    }
    for target in ["released-implementation", "released-source"] {
        let passed = Finished::of(&mut cargo_fuzz(&Sandbox::new(), target, 2_000)).exits(0);
        assert!(passed.stderr.contains("Done 2000 runs"), "{}", passed.stderr);
    }
    let sandbox = Sandbox::new();
    let crash =
        Finished::of(cargo_fuzz(&sandbox, "released-implementation", 20_000).env("WRONG", "1"));
    assert!(crash.status != Some(0) && crash.stderr.contains("> yours"), "{}", crash.stderr);
}

/// The default sanitizer has this check too, but needs nightly Rust and a build of its own.
#[test]
#[cfg(target_os = "linux")]
fn a_right_interpreter_is_not_accused_of_a_leak() {
    if !is_requested() {
        return;
    }
    let ask =
        |tool, flag| Finished::of(Command::new(tool).arg(flag)).exits(0).stdout.trim().to_owned();
    let checker = ask("cc", "-print-file-name=liblsan.so");
    if !checker.starts_with('/') {
        return skip("GCC's LeakSanitizer");
    }
    let host = ask("rustc", "--print=host-tuple").to_uppercase().replace('-', "_");
    let runner = format!("env LD_PRELOAD={checker} LSAN_OPTIONS=log_threads=1");
    let sandbox = Sandbox::new();
    let mut command = cargo_fuzz(&sandbox, "released-implementation", 300);
    let passed = Finished::of(command.env(format!("CARGO_TARGET_{host}_RUNNER"), runner)).exits(0);
    assert!(passed.stderr.contains("Processing thread"), "no check ran: {}", passed.stderr);
}
