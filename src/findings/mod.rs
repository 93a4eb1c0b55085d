//! Findings, corpus files and fuzzer inputs: all that outlives a campaign.

pub mod artifact;
mod contents;
pub mod corpus;
mod expectation;
mod finding;
mod notes;
mod rehearing;
mod restore;
pub mod saving;
pub mod search;
pub mod stored;

pub use contents::Contents;
pub use expectation::Expectation;
pub use finding::Finding;
pub use notes::{spellings, write_passing};
