//! Other people's programs: target files, processes, protocol.

mod batch;
mod client;
mod description;
mod file;
mod free_text;
mod host_limits;
mod judge;
mod plutus;
#[cfg_attr(not(unix), path = "no_process.rs")]
mod process;
mod reply;
mod session;
mod starter;
#[cfg(unix)]
pub mod supervisor;
mod syntax_table;
#[cfg(test)]
mod tests;
mod tryout;

pub use starter::{known_host_fault, starter_files, starter_names};

use crate::dialects::custom::Syntax;
use crate::dialects::{Dialect, Family, PrintStyle, Style, Writer};
use crate::engines::{Answer, verified};
use crate::generate::Settings;
use crate::oracle::foreign::{Foreign, Limits};
use crate::oracle::{Check, Skip, Unanswered};
use crate::syntax::{Arena, Case, Term, text};
use anyhow::{Context, anyhow};
use session::Launch;
use std::path::Path;
use std::sync::{Arc, OnceLock};

/// The `engine` of a target's findings.
const NAME: &str = "target";

/// A target file. Shared by all workers.
#[derive(Clone)]
pub struct Target {
    launch: Launch,
    dialect: &'static Dialect,
    print_style: PrintStyle,
    spellings: bool,
    limits: Limits,
    /// How many cases one program may hold.
    batch: usize,
    /// For the dialect `custom`.
    syntax: Option<Arc<Syntax>>,
    /// Why its templates failed, if they did. One worker tries them out for all.
    tryout: Arc<OnceLock<Option<String>>>,
    skip_errors: Vec<String>,
}

impl Target {
    /// Reads the file and starts nothing. An error is bad input.
    pub fn load(path: &Path) -> anyhow::Result<Target> {
        let cannot_read = || format!("cannot read {}", path.display());
        let text = text::read_file(path).with_context(cannot_read)?;
        let absolute = std::path::absolute(path).with_context(cannot_read)?;
        let folder = absolute.parent().unwrap_or(&absolute);
        file::read(&text, folder).map_err(|error| anyhow!("{}:{error}", path.display()))
    }

    /// `settings`, narrowed to what this target takes.
    pub fn settings(&self, settings: Settings) -> Settings {
        let Limits { features, int_bits, without_operators, max_width, .. } = self.limits;
        let settings = Settings { without_operators, max_width, ..settings };
        Settings { features, int_bits, spellings: self.spellings, external: true, ..settings }
    }

    /// Starts one worker's process, and tries a trivial program on it.
    pub fn start(&self) -> Result<Box<dyn Check>, Unanswered> {
        let subject = client::Client::start(self.clone())?;
        Ok(Box::new(Foreign { name: NAME, limits: self.limits.clone(), subject }))
    }

    fn writer(&self) -> Writer {
        let (dialect, style, syntax) = (self.dialect, self.print_style, self.syntax.clone());
        Writer { dialect, style, syntax, spellings: true, max_nesting: self.limits.max_nesting }
    }

    pub fn style(&self) -> Style {
        self.writer().recorded()
    }

    /// This target, writing programs as a finding's were written, as far as it can take them.
    pub fn styled(&self, style: &Style) -> Target {
        Target { print_style: self.writer().styled(style).style, ..self.clone() }
    }

    /// The program that is sent for `term`, if the dialect can be trusted with it.
    fn source(&self, term: Term<'_>) -> Option<String> {
        self.writer().write(term).ok()
    }

    /// What a campaign would send for `case`, or why it would not.
    pub fn preview<'a>(&self, case: Case<'a>, arena: &'a Arena) -> Result<String, Skip> {
        let expected = Answer::of(verified::REFERENCE, case.term, case.fuel, arena).outcome;
        if let Some(why) = self.limits.objection(case, &expected, arena) {
            return Err(why);
        }
        let term = if self.spellings { case.term } else { arena.respell(case.term, &mut || 0) };
        self.source(term).ok_or(Skip::Dialect)
    }

    /// Of a file that holds one program.
    fn extension(&self) -> &str {
        let own = self.syntax.as_ref().and_then(|syntax| syntax.options.extension.as_deref());
        own.unwrap_or(self.dialect.extension)
    }
}

/// Gives `bytes` to each reader of what a stranger writes: target files, replies and Plutus Core.
/// None may panic or hang.
pub fn read_anything(bytes: &[u8]) {
    let (text, arena) = (String::from_utf8_lossy(bytes), Arena::new());
    if let Ok(target) = file::read(&text, Path::new("")) {
        target.trials();
    }
    let _ = reply::line(&text, 0, &arena);
    for family in [Family::Lam, Family::Uplc] {
        reply::printed(&text, family, Some("# "), &arena);
    }
}
