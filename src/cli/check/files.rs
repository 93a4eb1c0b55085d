//! Stored terms from files and folders: corpus files, findings, L0 programs and fuzzer inputs.

use crate::campaign::TermFile;
use crate::cli::input::{Diagnostic, InputArgs, Source, Syntax};
use crate::findings::stored::{self, Stored};
use crate::findings::{artifact, search};
use crate::syntax::text;
use anyhow::{Context, Error};
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

pub struct Loaded {
    pub path: PathBuf,
    pub file: TermFile,
    /// Only `.lam` text has it, for only that can hold notes.
    pub text: Option<String>,
    pub has_crlf: bool,
}

/// Each file, and all in each folder that holds terms, in the order of their names.
pub fn read_all(paths: &[PathBuf]) -> anyhow::Result<Vec<Loaded>> {
    let found: Result<Vec<_>, _> = paths.iter().map(|path| search::files_of_terms(path)).collect();
    found?.concat().iter().map(|path| read(path)).collect()
}

/// `-` is standard input.
pub fn read(path: &Path) -> anyhow::Result<Loaded> {
    let (name, bytes) = match path == "-" {
        true => ("<stdin>".into(), text::read_bytes(io::stdin())),
        false => (path.display().to_string(), File::open(path).and_then(text::read_bytes)),
    };
    let context = || format!("cannot read {name}");
    let bytes = bytes.with_context(context)?;
    let file_name = path.file_name().unwrap_or_default().to_string_lossy();
    let is_artifact = artifact::is_artifact(&file_name, &bytes);
    let (terms, text) = if is_artifact {
        (artifact::terms(&file_name, &bytes).map_err(Error::msg).with_context(context)?, None)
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
    let is_a_users_failure = is_artifact && artifact::is_a_users_failure(&file_name, &bytes);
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
