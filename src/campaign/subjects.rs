//! Who is held to the reference.

use crate::engines::Strategy;
use crate::mutants;
use crate::oracle::{Lineup, Oracle, Unanswered};
use crate::target::{Style, Target};
use anyhow::{Error, bail};
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

/// The subjects as a user names them.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Choice {
    /// Engines and laws; none means the default ones.
    pub engines: Vec<String>,
    pub mutant: Option<String>,
    /// Read from a saved campaign, this is only ever shown: it takes a flag to run a target.
    pub target: Option<PathBuf>,
    pub strong: bool,
}

/// Shared by all workers.
pub struct Subjects {
    pub choice: Choice,
    pub lineup: Lineup,
    pub target: Option<Target>,
    pub strong: bool,
}

impl Choice {
    pub fn load(self) -> anyhow::Result<Subjects> {
        let mutant = self.mutant.as_deref().map(mutants::find).transpose().map_err(Error::msg)?;
        let strong = self.strong || mutant.is_some_and(|m| m.strategy() == Strategy::Strong);
        if strong && self.target.is_some() {
            bail!("a target cannot be compared on full normal forms");
        }
        let mut lineup = match () {
            _ if strong => Lineup::strong(),
            _ if self.engines.is_empty() && self.target.is_none() => Lineup::defaults(),
            _ => Lineup::new(),
        };
        for name in &self.engines {
            lineup = lineup.with_named(name).map_err(Error::msg)?;
        }
        let lineup = mutant.into_iter().try_fold(lineup, Lineup::try_with).map_err(Error::msg)?;
        let target = self.target.as_deref().map(Target::load).transpose()?;
        if lineup.is_empty() && target.is_none() {
            bail!("the reference alone has nothing to be compared with: name another engine");
        }
        Ok(Subjects { choice: self, lineup, target, strong })
    }

    /// The command that replays the mismatch of `engine` in `file`, quoted for a POSIX shell.
    pub fn command(&self, file: &str, engine: &str, flags: &[&str]) -> String {
        let operand =
            |path: &str| format!("{}{path}", if path.starts_with('-') { "./" } else { "" });
        let mut words = vec!["lamdiff".to_owned(), "check".into(), operand(file)];
        if self.mutant.as_deref() == Some(engine) {
            words.extend(["--mutant".into(), engine.into()]);
        } else if let Some(target) = self.target.as_ref().filter(|_| engine == TARGET) {
            words.extend(["--target".into(), operand(&target.to_string_lossy())]);
        }
        words.extend(flags.iter().map(|&flag| flag.into()));
        let quoter = shlex::Quoter::new().allow_nul(true);
        quoter.join(words.iter().map(String::as_str)).unwrap_or_default()
    }
}

/// What findings call someone else's implementation.
pub const TARGET: &str = "target";

impl Subjects {
    /// One worker's oracle. Starts the target, if there is one.
    pub fn oracle(&self) -> Result<Oracle<'static>, Unanswered> {
        let target = self.target.as_ref().map(Target::start).transpose()?;
        Ok(target.into_iter().fold(self.lineup.oracle(), Oracle::with))
    }

    /// The reference, then each check. Starts nothing.
    pub fn names(&self) -> Vec<String> {
        let target = self.target.as_ref().map(|_| TARGET);
        self.lineup.oracle().names().chain(target).map(String::from).collect()
    }

    /// How programs are printed for `engine`, as a finding records it.
    pub fn style(&self, engine: &str) -> Option<Style> {
        self.target.as_ref().filter(|_| engine == TARGET).map(Target::style)
    }
}
