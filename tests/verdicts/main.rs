//! Verdicts on targets that misbehave in the ways that real ones were seen to.
#![cfg(unix)]

mod baseline;
mod batches;
#[path = "../common/mod.rs"]
mod common;
mod expected;
mod limits;
mod lost;
mod pace;
mod replays;
mod reports;
mod templates;
mod trouble;

use common::{Finished, Sandbox, assert_has, findings, has, number, text};
use serde_json::Value;
use std::process::Command;
use std::sync::OnceLock;

const FUZZ: &str = "fuzz --seed 1 --target target.toml";
const CHECK: &str = "check terms.lam --target target.toml";

/// Misbehaviour for [`Sandbox::mock`].
const WRONG_QUOTIENT: &str = "if case.has('/'): return case.wrong()";

/// A sandbox for mocks. Without a Python to run them, the test returns.
macro_rules! sandbox {
    () => {
        match has_python() {
            true => Sandbox::new(),
            false => return,
        }
    };
}
use sandbox;

fn has_python() -> bool {
    has(&["python3", "-c", "import sys; assert sys.version_info >= (3, 10)"])
}

impl Sandbox {
    /// Writes `NAME.toml`, whose target runs the lines of Python in `misbehaviour` on each `case`.
    /// They may use all of `mock.py`.
    fn mock(&self, name: &str, misbehaviour: &str, keys: &str) {
        self.write("mock.py", include_str!("mock.py"));
        self.write("planted.py", include_str!("../../benches/triage/planted.py"));
        let body: String = misbehaviour.lines().map(|it| format!("    {}\n", it.trim())).collect();
        let script = format!("from mock import *\ndef act(case):\n{body}    pass\nserve(act)\n");
        self.python_target(name, &script, &format!("dialect = 'json'\n{keys}"));
    }

    /// The target's program is `NAME.program`, a link that a test may delete.
    fn python_target(&self, name: &str, script: &str, keys: &str) {
        // A version manager's shim takes ten times as long to start.
        static PYTHON: OnceLock<Finished> = OnceLock::new();
        let python = PYTHON.get_or_init(|| {
            Finished::of(Command::new("python3").args(["-c", "import sys; print(sys.executable)"]))
        });
        let (program, file) = (format!("./{name}.program"), format!("{name}.py"));
        if !self.path(&program).exists() {
            std::os::unix::fs::symlink(python.stdout.trim(), self.path(&program)).unwrap();
        }
        self.write(&file, script);
        // On a busy machine the default would cut right answers off.
        let patience = if keys.contains("timeout_ms") { "" } else { "timeout_ms = 20000\n" };
        let command = [&program, "-S", &file];
        self.write(&format!("{name}.toml"), format!("command = {command:?}\n{patience}{keys}\n"));
    }

    /// Replays `terms` on the target.
    #[track_caller]
    fn check(&self, terms: &str, flags: &str, status: i32) -> Value {
        self.write("terms.lam", terms);
        self.summary(&format!("{CHECK} {flags}"), status)
    }

    /// Runs a line of shell in which `lamdiff` is the command.
    fn shell(&self, line: &str) -> Finished {
        let script = line.replace("lamdiff", r#""$0""#);
        let mut command = Command::new("sh");
        Finished::of(command.args(["-c", &script, common::LAMDIFF]).current_dir(self.path("")))
    }
}

fn symptoms(summary: &Value) -> Vec<&str> {
    findings(summary).iter().map(|finding| text(&finding["symptom"])).collect()
}
