//! The shell scripts, with stand-ins for the tools that they drive.
#![cfg(unix)]

mod common;

use common::{Finished, LAMDIFF, Sandbox, in_repository};
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

/// Runs `line`, a script and its arguments, where the command `tool` is the shell text `stand_in`.
fn run_with(tool: &str, stand_in: &str, line: &str) -> Finished {
    let sandbox = Sandbox::new();
    sandbox.write(tool, format!("#!/usr/bin/env bash\n{stand_in}\n"));
    std::fs::set_permissions(sandbox.path(tool), PermissionsExt::from_mode(0o755)).unwrap();
    let path = format!("{}:{}", sandbox.path("").display(), std::env::var("PATH").unwrap());
    let mut words = line.split(' ');
    let mut command = Command::new(in_repository(words.next().unwrap()));
    command.args(words).current_dir(sandbox.path("")).env("PATH", path).env("LAMDIFF", LAMDIFF);
    Finished::of(command.env_remove("GITHUB_ACTIONS").env_remove("GITHUB_STEP_SUMMARY"))
}

#[test]
fn a_seed_that_crashes_fails_a_run_with_several_jobs() {
    let passes_only_forked = r#"[[ $2 == --version || $* == *-fork=* ]] || exit 77"#;
    run_with("cargo", passes_only_forked, "scripts/fuzz --jobs 2").exits(77);
    let passed = run_with("cargo", r#"echo "$@""#, "scripts/fuzz --jobs 2").exits(0);
    assert!(passed.stdout.contains("-fork=2"), "{}", passed.stdout);
}

#[test]
fn a_job_that_fails_at_the_deadline_fails_the_run() {
    let sandbox = Sandbox::new();
    sandbox.write("crash-of-an-earlier-run", "");
    let folder = sandbox.path("").display().to_string();
    let line = format!("scripts/fuzz --jobs 2 -- -artifact_prefix={folder}");
    for (left, status) in [("slow-unit-1f", 0), ("crash-1f", 1), ("timeout-1f", 1), ("oom-1f", 1)] {
        let forked = format!("[[ $* != *-fork=* ]] || {{ sleep 0.1; touch '{folder}{left}'; }}");
        let finished = run_with("cargo", &forked, &line).exits(status);
        assert_eq!(finished.stderr.contains(left), status == 1, "{}", finished.stderr);
    }
}

#[test]
fn a_slurm_campaign_asks_for_a_cpu_for_each_worker() {
    let one_task =
        r#"echo "$@"; while [[ $1 == --* ]]; do shift; done; SLURM_ARRAY_TASK_ID=0 "$@""#;
    let run = |flag| {
        run_with("sbatch", one_task, &format!("scripts/slurm-campaign 1 out --cases 9 {flag}"))
    };
    for (flag, cpus) in [("--seed 1", 1), ("--jobs 2", 2), ("--jobs=3", 3), ("-j 4", 4), ("-j5", 5)]
    {
        let said = run(flag).exits(0).stderr;
        assert!(said.contains(&format!("--cpus-per-task={cpus} ")), "{said}");
    }
    run("--jobs all").exits(2);
}

#[test]
fn a_slurm_campaign_takes_the_flags_that_it_would_add() {
    let one_task = r#"while [[ $1 == --* ]]; do shift; done; SLURM_ARRAY_TASK_ID=0 "$@""#;
    for (flags, status) in [("--seed 1", 0), ("--keep-going --resume --jobs 1", 0), ("--out x", 2)]
    {
        let line = format!("scripts/slurm-campaign 1 out --cases 200 {flags}");
        run_with("sbatch", one_task, &line).exits(status);
    }
}
