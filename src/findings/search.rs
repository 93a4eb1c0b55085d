//! Which files of a folder hold terms.

use super::artifact::is_artifact;
use crate::syntax::text;
use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use walkdir::WalkDir;

/// Those in the folder `path`, in the order of their names; or else `path` itself.
pub fn files_of_terms(path: &Path) -> io::Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.into()]);
    }
    let named = |error| io::Error::other(format!("cannot read {}: {error}", path.display()));
    let walk = WalkDir::new(path).follow_links(true).sort_by(|a, b| a.path().cmp(b.path()));
    let is_hidden = |name: &OsStr| name.as_encoded_bytes().starts_with(b".");
    let mut files = Vec::new();
    for entry in walk.into_iter().filter_entry(|e| e.depth() == 0 || !is_hidden(e.file_name())) {
        files.extend(
            Some(entry.map_err(named)?.into_path()).filter(|it| it.is_file() && holds_terms(it)),
        );
    }
    Ok(files)
}

fn holds_terms(path: &Path) -> bool {
    const ENOUGH_TO_TELL: u64 = 16;
    let is_text = |it: &OsStr| it.eq_ignore_ascii_case("lam") || it.eq_ignore_ascii_case("l0");
    let start = || File::open(path).and_then(|file| text::read_bytes(file.take(ENOUGH_TO_TELL)));
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    path.extension().is_some_and(is_text) || is_artifact(&name, &start().unwrap_or_default())
}
