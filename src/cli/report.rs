//! `lamdiff report`

pub mod publish;

use super::check::files::{self, Loaded};
use super::output::{Output, Status, note};
use crate::campaign::{Choice, Folder, Listed, Replay, Results, Subjects, Surroundings};
use crate::engines::{DEFAULT_FUEL, verified};
use crate::findings::Finding;
use crate::findings::saving::write_atomically;
use crate::findings::stored::Stored;
use crate::judge::TARGET;
use crate::judge::excuses::Allowance;
use crate::oracle::{Mismatch, Plain, Symptom};
use crate::report::{html, markdown};
use crate::syntax::Case;
use anyhow::{Context, ensure};
use indexmap::IndexMap;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  lamdiff report                        writes lamdiff-out/report.html
  lamdiff report nightly --out index.html
  lamdiff report --markdown             prints a bug report for each distinct fault
  lamdiff report --markdown lamdiff-out/findings/target-0123456789.lam
  lamdiff report --markdown fuzz/artifacts/closures --target tests/closures/target.toml

The exit status is 0 once the report is written, whatever the campaign's verdict.")]
pub struct Args {
    /// The output folder of `fuzz` or `merge`; with --markdown, also a finding or a folder of them.
    #[arg(value_name = "PATH", default_value = Folder::DEFAULT)]
    path: PathBuf,
    /// Print each finding as a bug report, with a program that runs without lamdiff.
    #[arg(long)]
    markdown: bool,
    /// With --markdown: replay PATH on this target, and report what fails now, shrunk. An artifact
    /// of cargo-fuzz needs that to be shown in your language.
    #[arg(long, value_name = "FILE", requires = "markdown")]
    target: Option<PathBuf>,
    /// The file to write [default: PATH/report.html; with --markdown, standard output]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

pub fn run(args: Args, surroundings: &Surroundings, out: &mut Output) -> anyhow::Result<Status> {
    let Args { path, markdown, target, out: file } = args;
    let (text, file) = match markdown {
        true if target.is_some() => {
            let subjects = Choice { target, ..Choice::default() }.load(surroundings)?;
            (bug_reports(replayed_findings(&path, &subjects)?), file)
        }
        true => (bug_reports(saved_findings(&path)?), file),
        false => (page(&path)?, file.or(Some(path.join("report.html")))),
    };
    match file {
        Some(file) => {
            write_atomically(&file, text.as_bytes())?;
            publish::print_path(&file, out)?;
        }
        None if out.json => out.json_line(&serde_json::json!({ "markdown": text }))?,
        None => out.write_all(text.as_bytes())?,
    }
    Ok(Status::Success)
}

fn campaign(path: &Path) -> anyhow::Result<Option<Results>> {
    let folder = Folder(path.into());
    Ok(folder.load_only()?.map(|state| Results::of(&state, &folder)))
}

fn no_campaign(path: &Path) -> String {
    format!("{} holds no campaign: run `lamdiff fuzz` first", path.display())
}

fn page(path: &Path) -> anyhow::Result<String> {
    ensure!(!path.is_file(), "{} is a file: for one finding, add --markdown", path.display());
    Ok(html::render(&campaign(path)?.with_context(|| no_campaign(path))?)?)
}

fn bug_reports(findings: Vec<Finding>) -> String {
    findings.iter().map(markdown::render).collect::<Vec<_>>().join("\n")
}

fn saved_findings(path: &Path) -> anyhow::Result<Vec<Finding>> {
    ensure!(path.exists() || path != Folder::DEFAULT, no_campaign(path));
    if let Some(results) = if path.is_dir() { campaign(path)? } else { None } {
        if results.findings.is_empty() {
            note("the campaign has no finding to report");
        }
        return Ok(results.findings.into_iter().map(|listed| listed.finding).collect());
    }
    let mut findings = Vec::new();
    for Loaded { file, .. } in files::read_all(&[path.into()])? {
        if file.is_a_users_failure {
            note(format_args!(
                "note: {} holds only a term: --target shrinks it and shows how it fails",
                Plain(&file.name)
            ));
        }
        let unsaid = |it: &Stored| file.is_a_users_failure.then(|| of_an_artifact(it, &file.name));
        findings.extend(file.terms.iter().filter_map(|it| it.finding().or_else(|| unsaid(it))));
    }
    ensure!(!findings.is_empty(), "{} holds no campaign and no finding", path.display());
    Ok(findings)
}

fn of_an_artifact(stored: &Stored, name: &str) -> Finding {
    let mismatch = Mismatch::new(
        TARGET,
        Symptom::Crash,
        "made a fuzz target fail, in a way that was not recorded",
    );
    let fuel = stored.fuel.unwrap_or(DEFAULT_FUEL);
    stored.program.with_term(|term| {
        Finding::against(verified::REFERENCE, Case { term, fuel }, mismatch, name)
    })
}

/// The first failure of each file, shrunk; and none twice.
fn replayed_findings(path: &Path, subjects: &Subjects) -> anyhow::Result<Vec<Finding>> {
    const TIME_FOR_EACH: Duration = Duration::from_secs(60);
    let mut findings = IndexMap::new();
    for Loaded { file, .. } in files::read_all(&[path.into()])? {
        let mut replay = Replay::new(subjects, None);
        replay.check(&[&file], 1)?;
        replay.shrink_first(TIME_FOR_EACH)?;
        match replay.finish(Allowance::USUAL).findings.into_iter().next() {
            Some(Listed { finding, .. }) => drop(findings.insert(finding.identity(), finding)),
            None => {
                note(format_args!("note: {} shows no failure of this target", Plain(&file.name)))
            }
        }
    }
    Ok(findings.into_values().collect())
}
