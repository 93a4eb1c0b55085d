//! What every engine runs on: its budget, its answer, and the decoding of closures. No rule of the
//! language is here.

pub(super) mod answer;
pub mod decode;
pub mod list;
pub mod observer;
pub(super) mod outcome;
pub(super) mod panics;
pub(super) mod run;
pub mod store;
