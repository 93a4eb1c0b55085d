//! A differential fuzzer for implementations of closures.

#![forbid(unsafe_code)]
#![allow(dead_code, unused_imports)]

#[cfg(feature = "cli")]
mod campaign;
#[cfg(feature = "cli")]
mod certify;
#[cfg(feature = "cli")]
mod cli;
mod engines;
#[cfg(feature = "cli")]
mod explain;
mod generate;
mod guided;
mod instances;
mod mutants;
mod oracle;
#[cfg(feature = "cli")]
mod report;
mod shrink;
mod syntax;
#[cfg(feature = "cli")]
mod target;
#[cfg(test)]
mod testing;

pub use engines::Reason;
pub use syntax::{Arm, Index, Kind, Name, Op, Program, ReadError, Term};

/// For this repository's command, fuzz targets and benchmarks. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::engines::{Answer, Engine, Outcome, find as engine};
    pub use crate::generate::{Generator, Settings};
    pub use crate::guided::{crossover, differential, mutate};
    pub use crate::syntax::Arena;
    #[cfg(feature = "cli")]
    pub use crate::{cli::command_line, guided::parse};
}
