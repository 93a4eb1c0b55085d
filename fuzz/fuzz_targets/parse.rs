//! Every reader, on any bytes.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| lamdiff::internal::parse(input));
