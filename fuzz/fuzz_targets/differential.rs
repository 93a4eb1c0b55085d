//! The engines against the verified reference. Reads `LAMDIFF_MUTANT`, `LAMDIFF_ENGINES` and
//! `LAMDIFF_STRONG`.
#![no_main]

use lamdiff::internal::{crossover, differential, mutate};
use libfuzzer_sys::{fuzz_crossover, fuzz_mutator, fuzz_target};

fuzz_target!(|input: &[u8]| differential(input));

fuzz_mutator!(|input: &mut [u8], size: usize, max_size: usize, seed: u32| {
    mutate(input, size, max_size, seed)
});

fuzz_crossover!(|first: &[u8], second: &[u8], child: &mut [u8], seed: u32| {
    crossover(first, second, child, seed)
});
