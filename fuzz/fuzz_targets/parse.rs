//! The readers, on any bytes: all of them with `--features cli`.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| lamdiff::internal::parse(input));
