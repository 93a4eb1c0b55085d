//! Where a finding goes in a folder. A file there is whole or absent, whenever the process dies.

use super::{Finding, stored};
use crate::syntax::text;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

pub const UNSHRUNK: &str = ".unshrunk.lam";

/// A file that holds `finding`, or a free name for one. A variant goes in a folder beneath.
pub fn place(folder: &Path, finding: &Finding, is_variant: bool) -> PathBuf {
    let place = |folder: &Path| {
        let names =
            (1..).map(|n| if n == 1 { finding.name() } else { format!("{}-{n}", finding.name()) });
        let mut paths = names.map(|name| folder.join(name + ".lam"));
        // Someone may have edited a file until it holds another program.
        paths.find(|path| !path.is_file() || holds(path, finding)).unwrap_or_default()
    };
    let usual = place(folder);
    if is_variant && !usual.is_file() { place(&folder.join("variants")) } else { usual }
}

/// Where a finding waits while it is shrunk.
pub fn unshrunk_place(folder: &Path, finding: &Finding) -> PathBuf {
    folder.join(finding.name() + UNSHRUNK)
}

fn holds(path: &Path, finding: &Finding) -> bool {
    let Ok(text) = text::read_file(path) else { return false };
    text == finding.text()
        || stored::read(&text).is_ok_and(|terms| terms.iter().any(|it| it.is(finding)))
}

/// Leaves alone a file that is there: it holds this finding, perhaps with someone's comments.
pub fn save_finding(finding: &Finding, path: &Path) -> io::Result<()> {
    if path.is_file() { Ok(()) } else { write_atomically(path, finding.text().as_bytes()) }
}

/// Replaces the file at `path` all at once, making its folder if need be.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let named = |error| io::Error::other(format!("cannot write {}: {error}", path.display()));
    replace(path, bytes).map_err(named)
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    // A rename would put a file in the place of a device or a pipe.
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return fs::write(path, bytes);
    }
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let folder = path.parent().filter(|&folder| folder != "").unwrap_or(Path::new("."));
    let (draft, mut file) = create_numbered(folder, ".tmp", "")?;
    let written = old
        .map_or(Ok(()), |old| file.set_permissions(old.permissions()))
        .and_then(|()| file.write_all(bytes))
        .and_then(|()| file.sync_all())
        .and_then(|()| fs::rename(&draft, &path));
    written.inspect_err(|_| drop(fs::remove_file(draft)))
}

/// A new file in `folder`, which is made if need be, with a name that nobody else has.
pub fn create_numbered(folder: &Path, start: &str, end: &str) -> io::Result<(PathBuf, File)> {
    const MOST_REMOVALS: u32 = 5;
    let (mut number, mut removals) = (0, 0);
    loop {
        let path = folder.join(format!("{start}-{}-{number}{end}", std::process::id()));
        match fs::create_dir_all(folder).map(|()| File::create_new(&path)) {
            Ok(Err(error)) if error.kind() == ErrorKind::AlreadyExists => number += 1,
            // Another test has just tidied the empty folder away.
            Ok(Err(error)) | Err(error)
                if error.kind() == ErrorKind::NotFound && removals < MOST_REMOVALS =>
            {
                removals += 1
            }
            created => return Ok((path, created??)),
        }
    }
}
