//! `lamdiff report`

pub mod publish;

use super::{Output, Status};
use crate::campaign::{Folder, Results, write_atomically};
use crate::report::html;
use anyhow::Context;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  lamdiff report                        writes lamdiff-out/report.html
  lamdiff report nightly --out index.html

The exit status is 0 once the page is written, whatever the campaign's verdict.")]
pub struct Args {
    /// The output folder of `fuzz` or `merge`.
    #[arg(value_name = "DIR", default_value = Folder::DEFAULT)]
    folder: PathBuf,
    /// The page to write [default: DIR/report.html]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

pub fn run(args: Args, out: &mut Output) -> anyhow::Result<Status> {
    let page = args.out.unwrap_or_else(|| args.folder.join("report.html"));
    let folder = Folder(args.folder);
    let no_campaign =
        || format!("{} holds no campaign: run `lamdiff fuzz` first", folder.0.display());
    let state = folder.load_only()?.with_context(no_campaign)?;
    write_atomically(&page, html::render(&Results::of(&state, &folder))?.as_bytes())?;
    publish::print_path(&page, out)?;
    Ok(Status::Success)
}
