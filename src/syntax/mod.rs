//! Terms, names, readers and printers. Uses nothing else in the crate.

mod arena;
mod case;
mod difference;
mod digest;
mod edit;
mod error;
pub mod json;
pub mod l0;
mod lexer;
mod mark;
pub mod memory;
mod misuse;
mod name;
mod naming;
mod parser;
mod printer;
mod program;
mod resolve;
mod snapshot;
pub mod stack;
mod state;
pub mod surface;
mod term;
#[cfg(test)]
mod tests;
pub mod text;

pub use arena::{Arena, ArenaVec};
pub use case::Case;
pub use difference::first_difference;
pub use digest::digest;
pub use edit::Site;
pub use error::ReadError;
pub use mark::Mark;
pub use name::Name;
pub use naming::unclash;
pub use parser::{Entry, read};
pub use printer::Brief;
pub use program::Program;
pub use snapshot::Snapshot;
pub use state::View;
pub use term::{Arm, Index, Kind, Op, Term};

/// How deeply an input may nest. Operands of a chain such as `a + b + c` nest too.
pub const MAX_NESTING: u32 = 100_000;
/// How many nodes one term of an input may have.
pub const MAX_NODES: u32 = 4_000_000;
/// How many terms one input may hold.
pub const MAX_TERMS: usize = 2_000_000;
