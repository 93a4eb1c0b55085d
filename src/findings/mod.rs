//! Findings and corpus files: the text that outlives a campaign.

pub mod corpus;
mod expectation;
mod finding;
mod notes;
mod restore;
pub mod stored;

pub use expectation::Expectation;
pub use finding::Finding;
pub use notes::{spellings, write_passing};
