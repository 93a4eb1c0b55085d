//! The stored terms of a file or a folder.

use crate::findings::artifact;
use crate::findings::search::files_of_terms;
use crate::findings::stored::{self, Stored};
use crate::judge::Unanswered;
use crate::syntax::{l0, text};
use std::error::Error;
use std::fs::File;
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
    let (bytes, name) = (
        text::read_bytes(File::open(path)?)?,
        path.file_name().unwrap_or_default().to_string_lossy(),
    );
    let is_artifact = artifact::is_artifact(&name, &bytes);
    let terms = match is_artifact {
        true => artifact::terms(&name, &bytes)?,
        false if name.to_lowercase().ends_with(".l0") => {
            let text = text::decode(&bytes)?;
            stored::without_notes(&text, l0::read(&text)?, "l0")
        }
        false => stored::read(&text::decode(&bytes)?)?,
    };
    if terms.is_empty() {
        return Err("it holds no term".into());
    }
    let has_failed = is_artifact && artifact::is_a_users_failure(&name, &bytes);
    let filed = |stored: Stored| {
        let is_a_failure = has_failed || stored.engine.as_deref() == Some(crate::judge::TARGET);
        Filed { path: path.into(), stored, is_a_failure }
    };
    Ok(terms.into_iter().map(filed).collect())
}
