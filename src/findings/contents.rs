//! Tells a fuzzer's input from text. Every file of terms is opened here.

use super::artifact;
use super::stored::Stored;
use crate::syntax::text;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

pub enum Contents {
    Artifact {
        terms: Vec<Stored>,
        /// It made someone's own fuzz target fail, so our engines alone say nothing of it.
        is_a_users_failure: bool,
    },
    Text {
        text: String,
        has_crlf: bool,
    },
}

impl Contents {
    pub fn of_file(path: &Path) -> io::Result<Contents> {
        Contents::of(&path.file_name().unwrap_or_default().to_string_lossy(), File::open(path)?)
    }

    pub fn of(file_name: &str, source: impl Read) -> io::Result<Contents> {
        let bytes = text::read_bytes(source)?;
        Ok(match artifact::is_artifact(file_name, &bytes) {
            true => Contents::Artifact {
                terms: artifact::terms(file_name, &bytes).map_err(io::Error::other)?,
                is_a_users_failure: artifact::is_a_users_failure(file_name, &bytes),
            },
            false => {
                Contents::Text { text: text::decode(&bytes)?, has_crlf: bytes.contains(&b'\r') }
            }
        })
    }
}
