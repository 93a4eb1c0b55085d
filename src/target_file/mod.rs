//! The text of a target file: what a subject is sent, and how its process is run. Starts nothing.

mod keys;
mod launch;
mod syntax_table;

pub use keys::{read, read_language};
pub use launch::{Launch, Mode};
