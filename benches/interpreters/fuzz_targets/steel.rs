#![no_main]

#[path = "../src/subjects/steel.rs"]
mod subject;

lamdiff::fuzz_target!(lamdiff::Source::from_toml(subject::LANGUAGE, subject::run));
