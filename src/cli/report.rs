//! `lamdiff report`

pub mod publish;

use super::check::files;
use super::output::{Output, Status, note};
use crate::campaign::{Folder, Results, write_atomically};
use crate::findings::Finding;
use crate::report::{html, markdown};
use anyhow::{Context, ensure};
use std::io::Write;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  lamdiff report                        writes lamdiff-out/report.html
  lamdiff report nightly --out index.html
  lamdiff report --markdown             prints a bug report for each distinct fault
  lamdiff report --markdown lamdiff-out/findings/target-0123456789.lam

The exit status is 0 once the report is written, whatever the campaign's verdict.")]
pub struct Args {
    /// The output folder of `fuzz` or `merge`; with --markdown, also a finding or a folder of them.
    #[arg(value_name = "PATH", default_value = Folder::DEFAULT)]
    path: PathBuf,
    /// Print each finding as a bug report, with a program that runs without lamdiff.
    #[arg(long)]
    markdown: bool,
    /// The file to write [default: PATH/report.html; with --markdown, standard output]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

pub fn run(Args { path, markdown, out: file }: Args, out: &mut Output) -> anyhow::Result<Status> {
    let (text, file) = match markdown {
        true => (bug_reports(&path)?, file),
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

fn bug_reports(path: &Path) -> anyhow::Result<String> {
    ensure!(path.exists() || path != Folder::DEFAULT, no_campaign(path));
    let findings = match if path.is_dir() { campaign(path)? } else { None } {
        Some(results) => results.findings.into_iter().map(|listed| listed.finding).collect(),
        None => saved_findings(path)?,
    };
    if findings.is_empty() {
        note("the campaign has no finding to report");
    }
    Ok(findings.iter().map(markdown::render).collect::<Vec<_>>().join("\n"))
}

fn saved_findings(path: &Path) -> anyhow::Result<Vec<Finding>> {
    let files = files::read_all(&[path.into()])?;
    let terms = files.iter().flat_map(|loaded| &loaded.file.terms);
    let findings: Vec<_> = terms.filter_map(|term| term.finding()).collect();
    ensure!(!findings.is_empty(), "{} holds no campaign and no finding", path.display());
    Ok(findings)
}
