#![no_main]

#[path = "../src/subjects/rhai.rs"]
mod subject;

lamdiff::fuzz_target!(lamdiff::Source::from_toml(subject::LANGUAGE, subject::run));
