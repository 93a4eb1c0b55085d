//! `lamdiff init`

use super::output::note;
use super::{Output, Status};
use crate::targets::{known_host_fault, starter_files, starter_names};
use anyhow::{Context, Error, bail};
use clap::builder::PossibleValuesParser;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Arc, atomic::AtomicBool};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  lamdiff init js && lamdiff fuzz --target target.toml
  lamdiff init lox
  lamdiff init l0 my-interpreter/lamdiff")]
pub struct Args {
    /// The language in which your implementation takes its programs; `custom` for any other.
    #[arg(value_parser = PossibleValuesParser::new(starter_names()))]
    dialect: String,
    /// Where to write the files [default: here]
    #[arg(value_name = "DIR")]
    folder: Option<PathBuf>,
}

pub fn run(args: Args, out: &mut Output) -> anyhow::Result<Status> {
    let files = starter_files(&args.dialect).map_err(Error::msg)?;
    let folder = args.folder.unwrap_or_default();
    let (paths, texts): (Vec<_>, Vec<_>) =
        files.into_iter().map(|(name, text)| (folder.join(name), text)).unzip();
    if let Some(path) = paths.iter().find(|path| path.symlink_metadata().is_ok()) {
        bail!("{} exists already, so nothing was written; name another folder", path.display());
    }
    let (mut made, folders) = (Vec::new(), missing_folders(&folder));
    if let Err(error) = write(&folder, &paths, &texts, &mut made) {
        // What is left would make the next try say that it exists already.
        made.into_iter().for_each(|path| drop(fs::remove_file(path)));
        folders.into_iter().for_each(|folder| drop(fs::remove_dir(folder)));
        return Err(error);
    }
    let names: Vec<_> = paths.iter().map(|path| path.to_string_lossy()).collect();
    if out.json {
        out.json_line(&serde_json::json!({ "target": names[0], "files": names }))?;
    } else {
        let target = shlex::try_quote(&names[0])?;
        writeln!(out, "wrote {}", names.join(", "))?;
        writeln!(out, "try it as it is:  lamdiff fuzz --target {target}")?;
        writeln!(
            out,
            "then edit {} to run your implementation",
            names.get(1).unwrap_or(&names[0])
        )?;
    }
    if let Some(fault) = known_host_fault(&args.dialect) {
        note(format_args!("note: {fault}"));
    }
    Ok(Status::Success)
}

/// Innermost first.
fn missing_folders(folder: &Path) -> Vec<&Path> {
    folder.ancestors().take_while(|folder| folder.symlink_metadata().is_err()).collect()
}

/// Notes in `made` each file that it creates, even one that it then cannot fill.
fn write<'p>(
    folder: &Path,
    paths: &'p [PathBuf],
    texts: &[String],
    made: &mut Vec<&'p Path>,
) -> anyhow::Result<()> {
    // Past a limit on the size of files, a write must fail and not end this process.
    #[cfg(unix)]
    signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::<AtomicBool>::default())?;
    fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))?;
    for (path, text) in paths.iter().zip(texts) {
        fs::File::create_new(path)
            .inspect(|_| made.push(path))
            .and_then(|mut file| file.write_all(text.as_bytes()))
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    Ok(())
}
