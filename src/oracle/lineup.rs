//! Which of our own engines and laws take part.

use super::{Agreement, Check, Oracle};
use crate::engines::{self, Engine, verified};

/// Shared by all workers; each makes its own [`Oracle`] from it.
#[derive(Clone)]
pub struct Lineup {
    reference: &'static dyn Engine,
    engines: Vec<&'static dyn Engine>,
}

impl Lineup {
    /// The reference alone.
    pub fn new() -> Lineup {
        Lineup { reference: verified::REFERENCE, engines: Vec::new() }
    }

    /// The normalizers: the reference among them, and the others held to it.
    pub fn strong() -> Lineup {
        Lineup::new()
    }

    pub fn defaults() -> Lineup {
        engines::defaults().into_iter().fold(Lineup::new(), Lineup::with)
    }

    /// Adds an engine, unless it is there already.
    pub fn with(mut self, engine: &'static dyn Engine) -> Lineup {
        if !self.engines.iter().chain([&self.reference]).any(|e| e.name() == engine.name()) {
            self.engines.push(engine);
        }
        self
    }

    /// Adds what a user calls `name`: an engine, a law as findings name it, or `all`.
    pub fn with_named(self, name: &str) -> Result<Lineup, String> {
        if name == "all" {
            return Ok(engines::all().into_iter().fold(self, Lineup::with));
        }
        let unknown = || format!("no engine is named `{name}`; `lamdiff engines` lists them");
        Ok(self.with(engines::find(name).ok_or_else(unknown)?))
    }

    /// Whether there is nothing to hold to the reference.
    pub fn is_empty(&self) -> bool {
        self.engines.is_empty()
    }

    pub fn oracle<'c>(&self) -> Oracle<'c> {
        let checks =
            self.engines.iter().map(|&engine| Box::new(Agreement(engine)) as Box<dyn Check>);
        checks.fold(Oracle::new(self.reference), Oracle::with)
    }
}
