//! Stored terms from files and folders: corpus files, findings, L0 programs and fuzzer inputs.

use crate::campaign::TermFile;
use crate::cli::input::{Diagnostic, InputArgs, Source, Syntax};
use crate::findings::stored::{self, Stored};
use crate::guided::artifact;
use crate::syntax::{Arena, Program, text};
use anyhow::{Context, Error};
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use walkdir::WalkDir;

pub struct Loaded {
    pub path: PathBuf,
    pub file: TermFile,
    /// Only `.lam` text has it, for only that can hold notes.
    pub text: Option<String>,
    pub has_crlf: bool,
}

/// Each file, and all in each folder that holds terms, in the order of their names.
pub fn read_all(paths: &[PathBuf]) -> anyhow::Result<Vec<Loaded>> {
    let mut files = Vec::new();
    for path in paths {
        if !path.is_dir() {
            files.push(read(path)?);
            continue;
        }
        let walk = WalkDir::new(path).follow_links(true).sort_by(|a, b| a.path().cmp(b.path()));
        let is_hidden = |name: &std::ffi::OsStr| name.as_encoded_bytes().starts_with(b".");
        for entry in walk.into_iter().filter_entry(|e| e.depth() == 0 || !is_hidden(e.file_name()))
        {
            let entry = entry.with_context(|| format!("cannot read {}", path.display()))?;
            if entry.path().is_file() && holds_terms(entry.path()) {
                files.push(read(entry.path())?);
            }
        }
    }
    Ok(files)
}

fn holds_terms(path: &Path) -> bool {
    const ENOUGH_TO_TELL: u64 = 16;
    if path
        .extension()
        .is_some_and(|e| e.eq_ignore_ascii_case("lam") || e.eq_ignore_ascii_case("l0"))
    {
        return true;
    }
    let start = File::open(path).and_then(|file| text::read_bytes(file.take(ENOUGH_TO_TELL)));
    is_artifact(path, &start.unwrap_or_default())
}

fn is_artifact(path: &Path, bytes: &[u8]) -> bool {
    artifact::is_artifact(&path.file_name().unwrap_or_default().to_string_lossy(), bytes)
}

/// `-` is standard input.
pub fn read(path: &Path) -> anyhow::Result<Loaded> {
    let (name, bytes) = match path == "-" {
        true => ("<stdin>".into(), text::read_bytes(io::stdin())),
        false => (path.display().to_string(), File::open(path).and_then(text::read_bytes)),
    };
    let context = || format!("cannot read {name}");
    let bytes = bytes.with_context(context)?;
    let (terms, text) = if is_artifact(path, &bytes) {
        let arena = Arena::new();
        let cases = artifact::read(&bytes, &arena).map_err(Error::msg).with_context(context)?;
        let stored = cases.iter().map(|case| Stored::new(Program::new(case.term), Some(case.fuel)));
        (stored.collect(), None)
    } else {
        let text = text::decode(&bytes).with_context(context)?;
        match Syntax::of(path) {
            Syntax::Lam => (with_notes(&name, &text)?, Some(text)),
            syntax => {
                let Source { text, entries, .. } = Source::parse(name.clone(), text, syntax)?;
                (stored::without_notes(&text, entries, syntax.dialect()), None)
            }
        }
    };
    let has_crlf = bytes.contains(&b'\r');
    let file_name = path.file_name().unwrap_or_default().to_string_lossy();
    let is_a_users_failure =
        is_artifact(path, &bytes) && artifact::is_a_users_failure(&file_name, &bytes);
    Ok(Loaded {
        path: path.into(),
        file: TermFile { name, terms, is_a_users_failure },
        text,
        has_crlf,
    })
}

/// The terms that `input` names, at least one, with the notes of a finding or a corpus file.
pub fn read_input(input: &InputArgs) -> anyhow::Result<TermFile> {
    if let (Some(path), None, None) = (&input.file, &input.expression, input.syntax) {
        let file = read(path)?.file;
        anyhow::ensure!(!file.terms.is_empty(), "{} holds no term", file.name);
        return Ok(file);
    }
    let Source { name, text, entries } = input.read()?;
    let terms = match input.syntax {
        None | Some(Syntax::Lam) => with_notes(&name, &text)?,
        Some(syntax) => stored::without_notes(&text, entries, syntax.dialect()),
    };
    Ok(TermFile { name, terms, is_a_users_failure: false })
}

/// The terms of `.lam` text, each with what its notes say.
pub fn with_notes(name: &str, text: &str) -> Result<Vec<Stored>, Diagnostic> {
    stored::read(text).map_err(|error| Diagnostic::new(name, text, error))
}
