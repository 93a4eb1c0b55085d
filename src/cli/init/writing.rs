//! Writes a starter whole or not at all, and replaces nothing.

use anyhow::{Context, bail};
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Arc, atomic::AtomicBool};

pub enum Addition {
    File(PathBuf, String),
    /// For the end of a file that exists.
    Ending(PathBuf, String),
}

/// What has been done, and can be taken back.
enum Done<'a> {
    Folder(&'a Path),
    File(&'a Path),
    Ending(File, u64),
}

pub fn add_all(additions: &[Addition]) -> anyhow::Result<()> {
    for addition in additions {
        if let Addition::File(path, _) = addition
            && path.symlink_metadata().is_ok()
        {
            bail!("{} exists already, so nothing was written; name another folder", path.display());
        }
    }
    // Past a limit on the size of files, a write must fail and not end this process.
    #[cfg(unix)]
    signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::<AtomicBool>::default())?;
    let mut done = Vec::new();
    let result = additions.iter().try_for_each(|it| add(it, &mut done));
    // What is left would make the next try say that it exists already.
    for step in done.into_iter().rev().filter(|_| result.is_err()) {
        let _ = match step {
            Done::Folder(path) => fs::remove_dir(path),
            Done::File(path) => fs::remove_file(path),
            Done::Ending(file, length) => file.set_len(length),
        };
    }
    result
}

fn add<'a>(addition: &'a Addition, done: &mut Vec<Done<'a>>) -> anyhow::Result<()> {
    let (Addition::File(path, text) | Addition::Ending(path, text)) = addition;
    let folder = path.parent().unwrap_or(path);
    let missing: Vec<_> =
        folder.ancestors().take_while(|it| it.symlink_metadata().is_err()).collect();
    done.extend(missing.into_iter().rev().map(Done::Folder));
    fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))?;
    let file = match addition {
        Addition::File(..) => File::create_new(path).inspect(|_| done.push(Done::File(path))),
        Addition::Ending(..) => File::options().append(true).open(path).and_then(|file| {
            done.push(Done::Ending(file.try_clone()?, file.metadata()?.len()));
            Ok(file)
        }),
    };
    file.and_then(|mut it| it.write_all(text.as_bytes()))
        .with_context(|| format!("cannot write {}", path.display()))
}
