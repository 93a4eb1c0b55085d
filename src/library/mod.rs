//! The public interface: a user's own interpreter, held to the reference in the same process.

mod assertions;
mod bench;
mod files;
mod implementation;
mod instances;
mod patience;
mod replay;
#[cfg(feature = "target-file")]
mod serve;
mod shelf;
mod source;
mod subject;
mod telling;
mod tester;
mod trail;
mod value;

pub use assertions::{
    STACK, assert_agrees, assert_agrees_on, assert_agrees_on_cases, assert_agrees_on_files, counts,
    fuzz_one, is_to_keep_going,
};
pub use implementation::Implementation;
pub use patience::Patience;
#[cfg(feature = "target-file")]
pub use serve::serve;
pub use source::Source;
pub use subject::{Around, Expecting, Testable};
pub use tester::{Tested, Tester};
pub use value::Value;
