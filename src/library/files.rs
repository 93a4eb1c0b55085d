//! The stored terms of a file or a folder.

use crate::findings::Contents;
use crate::findings::search::files_of_terms;
use crate::findings::stored::{self, Stored};
use crate::judge::Unanswered;
use crate::syntax::l0;
use std::error::Error;
use std::path::{Path, PathBuf};

pub struct Filed {
    pub path: PathBuf,
    pub stored: Stored,
    /// It has failed the subject, so only a right answer passes it.
    pub is_a_failure: bool,
}

impl Filed {
    pub fn name(&self) -> String {
        format!("{}:{}", self.path.display(), self.stored.line)
    }
}

pub fn read_all(path: &Path) -> Result<Vec<Filed>, Unanswered> {
    let paths = files_of_terms(path).map_err(|error| Unanswered::Trouble(error.to_string()))?;
    let mut all = Vec::new();
    for path in paths {
        let trouble =
            |error| Unanswered::Trouble(format!("cannot read {}: {error}", path.display()));
        all.extend(read(&path).map_err(trouble)?);
    }
    Ok(all)
}

pub fn read(path: &Path) -> Result<Vec<Filed>, Box<dyn Error>> {
    let is_l0 = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("l0"));
    let (terms, has_failed) = match Contents::of_file(path)? {
        Contents::Artifact { terms, is_a_users_failure } => (terms, is_a_users_failure),
        Contents::Text { text, .. } if is_l0 => {
            (stored::without_notes(&text, l0::read(&text)?, "l0"), false)
        }
        Contents::Text { text, .. } => (stored::read(&text)?, false),
    };
    if terms.is_empty() {
        return Err("it holds no term".into());
    }
    let filed = |stored: Stored| {
        let is_a_failure = has_failed || stored.engine.as_deref() == Some(crate::judge::TARGET);
        Filed { path: path.into(), stored, is_a_failure }
    };
    Ok(terms.into_iter().map(filed).collect())
}
