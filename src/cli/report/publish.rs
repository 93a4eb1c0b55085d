//! The flags of a gate, and how `fuzz`, `check`, `shrink` and `merge` tell their results.

use crate::campaign::{Replay, Results};
use crate::cli::check::files;
use crate::cli::output::{Output, Status, note, print_error};
use crate::findings::saving::write_atomically;
use crate::judge::Conclusion;
use crate::judge::excuses::Allowance;
use crate::oracle::Plain;
use crate::report::{github, json, junit, terminal};
use anyhow::Context;
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::{env, io};

#[derive(clap::Args)]
pub struct GateArgs {
    /// A finding, or a folder of them, that is known: only new ones fail. May be repeated.
    #[arg(long, value_name = "PATH")]
    pub expected: Vec<PathBuf>,
    /// The target file of an older build: only what that gets right fails the run.
    #[arg(long, value_name = "FILE", requires = "target")]
    pub baseline: Option<PathBuf>,
    /// The share of cases that may end in `limit` in a run that passes [default: 5]
    #[arg(long, value_name = "PERCENT", value_parser = percentage)]
    pub max_inconclusive: Option<f64>,
    /// The share of cases that a target may be spared in a run that passes [default: 75]
    #[arg(long, value_name = "PERCENT", value_parser = percentage)]
    pub max_skipped: Option<f64>,
}

fn percentage(text: &str) -> Result<f64, &'static str> {
    let number = text.trim_end_matches('%').parse().ok();
    number.filter(|number| (0.0..=100.0).contains(number)).ok_or("not a number from 0 to 100")
}

impl GateArgs {
    pub fn allowance(&self) -> Allowance {
        let max_inconclusive = self.max_inconclusive.unwrap_or(Allowance::USUAL_MAX_INCONCLUSIVE);
        let max_skipped = self.max_skipped.or(Allowance::USUAL.max_skipped);
        Allowance { max_inconclusive, max_skipped, ..Allowance::USUAL }
    }
}

pub fn expect(paths: &[PathBuf], replay: &mut Replay<'_>) -> anyhow::Result<()> {
    files::read_all(paths)?.iter().try_for_each(|loaded| replay.expect(&loaded.file))
}

#[derive(Default, clap::Args)]
pub struct PublishArgs {
    /// Also write the results as JUnit XML.
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Print every finding in full, and the variants folded beneath each.
    #[arg(long)]
    all: bool,
}

impl PublishArgs {
    /// Prints the results whether or not they were `saved`. No failure to write hides a mismatch.
    pub fn publish(
        &self,
        results: &Results,
        saved: anyhow::Result<()>,
        out: &mut Output,
    ) -> anyhow::Result<Status> {
        let on_github = env::var_os("GITHUB_ACTIONS").is_some_and(|value| value == "true");
        let writes = [
            saved,
            print(results, self.all, on_github, out),
            self.write_junit(results),
            write_job_summary(results),
        ];
        let mut errors: Vec<_> = writes.into_iter().filter_map(Result::err).collect();
        let fatal = errors.pop_if(|_| results.ledger.conclusion() != Conclusion::Mismatch);
        errors.iter().for_each(print_error);
        fatal.map_or(Ok(Status::of(results.ledger.conclusion())), Err)
    }

    fn write_junit(&self, results: &Results) -> anyhow::Result<()> {
        self.junit
            .as_ref()
            .map_or(Ok(()), |path| Ok(write_atomically(path, &junit::render(results)?)?))
    }
}

impl Status {
    fn of(verdict: Conclusion) -> Status {
        match verdict {
            Conclusion::Agree => Status::Success,
            Conclusion::Mismatch => Status::Mismatch,
            Conclusion::Inconclusive => Status::Inconclusive,
        }
    }
}

fn print(results: &Results, all: bool, on_github: bool, out: &mut Output) -> anyhow::Result<()> {
    let harmless = |text: String| if on_github { github::defuse(&text) } else { text };
    let text = if out.json {
        json::render(results)? + "\n"
    } else {
        terminal::render(results, all, out.has_color())
    };
    let printed = out.write_all(harmless(text).as_bytes()).and_then(|()| out.flush());
    for doubt in &results.ledger.doubts {
        note(harmless(format!("inconclusive: {}", Plain(doubt.trim_end()))));
    }
    if on_github {
        // The runner reads both streams, and a reader of JSON wants nothing else.
        let annotations = github::annotations(results);
        match out.json {
            true => drop(io::stderr().write_all(annotations.as_bytes())),
            false => out.write_all(annotations.as_bytes())?,
        }
    }
    Ok(printed?)
}

fn write_job_summary(results: &Results) -> anyhow::Result<()> {
    let Some(path) = env::var_os("GITHUB_STEP_SUMMARY").filter(|path| !path.is_empty()) else {
        return Ok(());
    };
    let file = File::options().create(true).append(true).open(&path);
    let written = file.and_then(|mut file| file.write_all(github::summary(results).as_bytes()));
    written.with_context(|| format!("cannot write the job summary {}", path.display()))
}

/// Names a file that a command wrote.
pub fn print_path(path: &Path, out: &mut Output) -> io::Result<()> {
    let file = path.to_string_lossy();
    match out.json {
        true => out.json_line(&serde_json::json!({ "file": file })),
        false => writeln!(out, "{}", Plain(&file)),
    }
}
