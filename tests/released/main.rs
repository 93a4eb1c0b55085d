//! What users wrote and stored with a release keeps working. The binary of that commit wrote the
//! files in its folder; they are never written again.
#![cfg(unix)]

mod campaigns;
#[path = "../common/mod.rs"]
mod common;
mod findings;
mod interface;

use common::{Finished, LAMDIFF, Sandbox, has, in_repository};
use serde_json::Value;
use std::io::Read;
use std::process::Command;

const FIRST: &str = "10fbe53";
const SECOND: &str = "2409b9c";

/// A copy of all that the release wrote, with this build as `./lamdiff`.
fn released(commit: &str) -> Sandbox {
    // The harness shows this if the test fails.
    println!("release {commit}");
    let sandbox = Sandbox::new();
    let files =
        [&format!("tests/released/{commit}/."), "tests/released/memory.py"].map(in_repository);
    Finished::of(Command::new("cp").arg("-R").args(files).arg(sandbox.path(""))).exits(0);
    std::os::unix::fs::symlink(LAMDIFF, sandbox.path("lamdiff")).unwrap();
    sandbox
}

fn releases() -> impl Iterator<Item = Sandbox> {
    [FIRST, SECOND].into_iter().map(released)
}

/// The text of a file that may be stored with gzip.
fn unpacked(sandbox: &Sandbox, name: &str) -> String {
    let Ok(packed) = std::fs::File::open(sandbox.path(&format!("{name}.gz"))) else {
        return sandbox.read(name);
    };
    let mut text = String::new();
    flate2::read::GzDecoder::new(packed).read_to_string(&mut text).unwrap();
    text
}

fn run(sandbox: &Sandbox, line: &str) -> Finished {
    sandbox.run(&line.split_whitespace().collect::<Vec<_>>())
}

#[track_caller]
fn summary(sandbox: &Sandbox, line: &str, status: i32) -> Value {
    run(sandbox, &format!("{line} --json")).exits(status).json()
}
