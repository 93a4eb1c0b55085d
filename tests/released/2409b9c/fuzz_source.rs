//! A user's cargo-fuzz target for an engine that reads source text.
#![no_main]

mod engine;

lamdiff::fuzz_target!(
    lamdiff::Source::new("lam", engine::run).int_bits(64).skip_errors(&["too deep"]),
);
