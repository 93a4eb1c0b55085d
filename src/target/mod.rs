//! Other people's implementations: process, protocol, dialects.

mod dialect;
mod hosts;

use crate::generate::Settings;
use crate::oracle::{Check, Unanswered};
use std::path::Path;

/// A target file. Shared by all workers.
pub struct Target;

impl Target {
    /// Reads the file and starts nothing. An error is bad input.
    pub fn load(path: &Path) -> anyhow::Result<Target> {
        anyhow::bail!("{}: targets cannot be run yet", path.display())
    }

    /// `settings`, narrowed to what this target takes.
    pub fn settings(&self, settings: Settings) -> Settings {
        settings
    }

    /// Starts one worker's process, and tries a trivial program on it.
    pub fn start(&self) -> Result<Box<dyn Check>, Unanswered> {
        Err(Unanswered("targets cannot be run yet".into()))
    }
}
