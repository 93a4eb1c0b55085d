#![no_main]

#[path = "../src/subjects/boa.rs"]
mod subject;

lamdiff::fuzz_target!(lamdiff::Source::from_toml(subject::LANGUAGE, subject::run));
