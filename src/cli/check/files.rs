//! Stored terms from files and folders: corpus files, findings, L0 programs and fuzzer inputs.

use crate::campaign::TermFile;
use crate::cli::input::{Diagnostic, InputArgs, Source, Syntax, open};
use crate::findings::stored::{self, Stored};
use crate::findings::{Contents, search};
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
    let (name, contents) = open(path)?;
    let is_a_users_failure =
        matches!(contents, Contents::Artifact { is_a_users_failure: true, .. });
    let has_crlf = matches!(contents, Contents::Text { has_crlf: true, .. });
    let (terms, text) = match (contents, Syntax::of(path)) {
        (Contents::Artifact { terms, .. }, _) => (terms, None),
        (Contents::Text { text, .. }, Syntax::Lam) => (with_notes(&name, &text)?, Some(text)),
        (Contents::Text { text, .. }, syntax) => {
            let Source { text, entries, .. } = Source::parse(name.clone(), text, syntax)?;
            (stored::without_notes(&text, entries, syntax.dialect()), None)
        }
    };
    let file = TermFile { name, terms, is_a_users_failure };
    Ok(Loaded { path: path.into(), file, text, has_crlf })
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
