//! `lamdiff promote`

use super::check::files::{self, Loaded};
use super::output::{Output, Status};
use super::report::publish::print_path;
use crate::findings::corpus;
use crate::findings::saving::write_atomically;
use crate::syntax::text;
use anyhow::bail;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  lamdiff promote lamdiff-out/findings/*.lam
  lamdiff promote fuzz/artifacts/differential/crash-HASH --corpus tests/terms")]
pub struct Args {
    /// Findings, terms or libFuzzer artifacts, or folders of them. They are copied, not moved.
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// The folder to add them to.
    #[arg(long, value_name = "DIR", default_value = "corpus")]
    corpus: PathBuf,
}

pub fn run(args: Args, out: &mut Output) -> anyhow::Result<Status> {
    let files = files::read_all(&args.paths)?;
    if files.is_empty() {
        bail!("there is no finding to promote");
    }
    for loaded in files {
        print_path(&promote(loaded, &args.corpus)?, out)?;
    }
    Ok(Status::Success)
}

/// The copy expects what the reference answers, whatever the original claimed.
fn promote(Loaded { path, file, text, .. }: Loaded, folder: &Path) -> anyhow::Result<PathBuf> {
    if file.terms.is_empty() {
        bail!("{} holds no term", file.name);
    }
    let text = text.unwrap_or_else(|| corpus::write(&file.terms));
    let (text, _) = corpus::accept(&text, &files::with_notes(&file.name, &text)?, None);
    let stem = path.file_stem().filter(|_| path != Path::new("-")).unwrap_or("term".as_ref());
    for number in 1.. {
        let suffix = if number == 1 { String::new() } else { format!("-{number}") };
        let copy = folder.join(format!("{}{suffix}.lam", stem.display()));
        if !copy.exists() {
            write_atomically(&copy, text.as_bytes())?;
        } else if !text::read_file(&copy).is_ok_and(|old| old == text) {
            continue;
        }
        return Ok(copy);
    }
    bail!("{} has no free name", folder.display())
}
