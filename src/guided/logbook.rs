//! What all the processes of a run have found.
//!
//! Under `-fork` and `-jobs`, a process that fails ends the run or is not heard. So each enters its
//! findings in one file and ends well, and the first process, which outlives the rest, fails.

use super::flags::flag;
use super::process;
use crate::findings::artifact::is_named_as_a_failure;
use crate::findings::saving::create_numbered;
use indexmap::IndexMap;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

const VARIABLE: &str = "LAMDIFF_LOGBOOK";

pub struct Logbook {
    path: PathBuf,
    file: File,
    /// When the run began, if this is its first process.
    began: Option<SystemTime>,
}

impl Logbook {
    pub fn open() -> io::Result<Logbook> {
        if !process::IS_OURS {
            return Err(io::Error::other("LAMDIFF_KEEP_GOING needs cargo-fuzz, on Unix"));
        }
        let (path, began) = match std::env::var_os(VARIABLE) {
            Some(path) => (path.into(), None),
            None => {
                let (path, file) = create_numbered(&std::env::temp_dir(), "lamdiff", ".log")?;
                process::tell_children(VARIABLE, path.as_ref());
                // The clock of the file system, as artifacts have it.
                (path, Some(file.metadata()?.modified()?))
            }
        };
        Ok(Logbook { file: File::options().append(true).open(&path)?, path, began })
    }

    /// # Panics
    /// If it cannot, as the run must not then pass.
    pub fn enter(&mut self, name: &str, told: &str) {
        let entered = self.file.write_all(format!("{name}\n{told}\0").as_bytes());
        entered.unwrap_or_else(|error| panic!("cannot write {}: {error}", self.path.display()));
    }

    /// In the first process, shows all that was found, and tells whether that is anything.
    pub fn close(self) -> bool {
        let Some(began) = self.began else { return false };
        let Ok(text) = fs::read_to_string(&self.path) else {
            eprintln!("lamdiff: cannot read {}, so findings may be lost", self.path.display());
            return true;
        };
        let _ = fs::remove_file(&self.path);
        let found: IndexMap<_, _> =
            text.split_terminator('\0').filter_map(|it| it.split_once('\n')).collect();
        let artifacts = artifacts_since(began);
        if !found.is_empty() {
            eprintln!("\nlamdiff: the run found what follows, {} in all", found.len());
        }
        found.values().for_each(|told| eprintln!("\n{told}"));
        if !artifacts.is_empty() {
            eprintln!(
                "\nlamdiff: these crashed, hung or ran out of memory; `cargo fuzz fmt` shows each"
            );
        }
        artifacts.iter().for_each(|path| eprintln!("  {}", path.display()));
        !text.is_empty() || !artifacts.is_empty()
    }
}

/// libFuzzer goes on past these under `-fork`, and then ends as its last process did.
fn artifacts_since(began: SystemTime) -> Vec<PathBuf> {
    let prefix = flag("artifact_prefix").unwrap_or_default();
    let (folder, start) = prefix.rsplit_once('/').unwrap_or((".", &prefix));
    let is_one = |it: &fs::DirEntry| {
        it.file_name().to_string_lossy().strip_prefix(start).is_some_and(is_named_as_a_failure)
            && it.metadata().and_then(|it| it.modified()).is_ok_and(|time| time >= began)
    };
    let files = fs::read_dir(Path::new(folder)).into_iter().flatten().flatten();
    files.filter(is_one).map(|it| it.path()).collect()
}
