//! The flags that say who is tested, and on which cases.

use crate::engines::Strategy;
use crate::generate::{Enumeration, Features, Settings};
use crate::mutants;
use crate::oracle::{Lineup, Oracle, Unanswered};
use crate::target::Target;
use anyhow::{Error, bail};
use std::path::PathBuf;

#[derive(Clone, Default, clap::Args)]
pub struct SubjectArgs {
    /// The engines to hold to the reference, or `all` [default: naive,env,trimmed]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub engines: Vec<String>,
    /// Also run an engine with this planted fault (see `lamdiff mutants`).
    #[arg(long, value_name = "NAME")]
    pub mutant: Option<String>,
    /// Test the implementation that this target file describes (see `lamdiff init`).
    #[arg(long, value_name = "FILE")]
    pub target: Option<PathBuf>,
    /// Compare full normal forms of pure terms.
    #[arg(long, conflicts_with = "target")]
    pub strong: bool,
}

/// Who is held to the reference. Shared by all workers.
pub struct Subjects {
    pub lineup: Lineup,
    pub target: Option<Target>,
    pub strong: bool,
}

impl SubjectArgs {
    pub fn load(&self) -> anyhow::Result<Subjects> {
        let mutant = self.mutant.as_deref().map(mutants::find).transpose().map_err(Error::msg)?;
        let strong = self.strong || mutant.is_some_and(|m| m.strategy() == Strategy::Strong);
        let mut lineup = match () {
            _ if strong => Lineup::strong(),
            _ if self.engines.is_empty() && self.target.is_none() => Lineup::defaults(),
            _ => Lineup::new(),
        };
        for name in &self.engines {
            lineup = lineup.with_named(name).map_err(Error::msg)?;
        }
        let lineup = mutant.into_iter().fold(lineup, Lineup::with);
        let target = self.target.as_deref().map(Target::load).transpose()?;
        if lineup.is_empty() && target.is_none() {
            bail!("the reference alone has nothing to be compared with: name another engine");
        }
        Ok(Subjects { lineup, target, strong })
    }
}

impl Subjects {
    /// One worker's oracle. Starts the target, if there is one.
    pub fn oracle(&self) -> Result<Oracle<'static>, Unanswered> {
        let target = self.target.as_ref().map(Target::start).transpose()?;
        Ok(target.into_iter().fold(self.lineup.oracle(), Oracle::with))
    }
}

#[derive(Clone, Default, clap::Args)]
pub struct GeneratorArgs {
    /// Use only these constructs besides functions: int, bool, let, fix, data, or `none`.
    #[arg(long, value_name = "A,B", value_delimiter = ',', conflicts_with_all = ["target", "strong"])]
    pub features: Vec<String>,
    /// Allow each case so many calls [default: what suits the case]
    #[arg(long, value_name = "N")]
    pub fuel: Option<u64>,
    /// Begin with every closed term of up to N nodes.
    #[arg(long, value_name = "N", default_value_t = 0, hide_default_value = true)]
    #[arg(value_parser = clap::value_parser!(u32).range(..=i64::from(Enumeration::MAX_SIZE)))]
    pub exhaustive: u32,
}

impl GeneratorArgs {
    pub fn settings(&self, subjects: &Subjects) -> anyhow::Result<Settings> {
        let (fuel, exhaustive, strong) = (self.fuel, self.exhaustive, subjects.strong);
        let mut settings = Settings { fuel, exhaustive, strong, ..Settings::default() };
        if !self.features.is_empty() {
            let names = self.features.iter().map(String::as_str).filter(|&name| name != "none");
            settings.features = Features::named(names).map_err(Error::msg)?;
        }
        Ok(subjects.target.as_ref().map_or(settings, |target| target.settings(settings)))
    }
}
