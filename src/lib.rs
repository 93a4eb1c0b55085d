//! A differential fuzzer for implementations of closures.

#![forbid(unsafe_code)]
#![warn(missing_docs)]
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
#[doc(hidden)]
pub mod guided;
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

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::command_line;
pub use engines::Reason;
pub use syntax::{Arm, Index, Kind, Name, Op, Program, ReadError, Term};
