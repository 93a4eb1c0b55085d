//! Run it: cargo fuzz run -s none closures -- -max_total_time=60 -timeout=10
#![no_main]

#[path = "../../tests/closures/subject.rs"]
mod subject;

use subject::subject;

lamdiff::fuzz_target!(subject());
