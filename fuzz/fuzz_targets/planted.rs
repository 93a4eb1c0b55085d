//! A user's target, for the tests: an engine with the faults that `FAULTS` lists, of which those in
//! the folder `KNOWN` are expected.
#![no_main]

#[path = "../../tests/own_language/planted.rs"]
mod planted;

use lamdiff::{Expecting, Source};

lamdiff::fuzz_target!(Expecting::new(
    Source::new("lam", planted::run).skip_errors(&["unsupported"]),
    std::env::var("KNOWN").expect("a folder of findings")
));
