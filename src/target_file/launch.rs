//! How a target is run.

use std::path::PathBuf;
use std::time::Duration;

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Mode {
    /// One process, and one JSON line each way for a case.
    Lines,
    /// A process for each case, which is on its standard input.
    Stdin,
    /// A process for each case, which is in a file.
    File,
    /// One process, which is sent a case each time it prompts.
    Repl,
}

#[derive(Clone)]
pub struct Launch {
    pub command: Vec<String>,
    pub folder: PathBuf,
    pub mode: Mode,
    pub prompt: Option<String>,
    pub timeout: Duration,
    /// For starting and answering a trivial program.
    pub startup: Duration,
    pub tells_fuel: bool,
}

impl Launch {
    pub fn stays_up(&self) -> bool {
        matches!(self.mode, Mode::Lines | Mode::Repl)
    }

    /// Whether nothing marks the end of an answer but the end of its line.
    pub fn is_promptless_repl(&self) -> bool {
        self.mode == Mode::Repl && self.prompt.is_none()
    }
}
