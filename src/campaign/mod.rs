//! Runs cases, keeps findings, counts.

mod causes;
pub mod corpus;
mod expectation;
mod finding;
mod folder;
pub mod interrupt;
mod known;
mod merge;
mod plan;
mod replay;
mod results;
mod run;
mod shrinking;
mod state;
pub mod stored;
mod subjects;
mod tally;
mod workers;

pub use expectation::Expectation;
pub use finding::Finding;
pub use folder::{Folder, write_atomically};
pub use known::Known;
pub use merge::merge;
pub use plan::{Bounds, Plan, Shard};
pub use replay::{Replay, TermFile};
pub use results::{Listed, Results, Verdict};
pub use run::{Campaign, Event, Pace};
pub use state::State;
pub use subjects::{Choice, Subjects};
pub use tally::{DEEP_CALLS, Histogram, Tally};

/// FNV-1a. Its values are stored, so it must not change with the compiler, as `std`'s hasher may.
fn digest(bytes: &[u8]) -> String {
    let mix = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    format!("{:016x}", bytes.iter().fold(0xcbf2_9ce4_8422_2325, mix))
}
