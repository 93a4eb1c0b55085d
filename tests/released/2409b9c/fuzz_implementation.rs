//! A user's cargo-fuzz target for an interpreter. With `WRONG` set, it takes `-` for `+`.
#![no_main]

mod engine;

use lamdiff::{Implementation, Term, Value};

struct Interpreter {
    is_wrong: bool,
}

impl Implementation for Interpreter {
    fn eval(&mut self, term: Term<'_>, _fuel: u64) -> Result<Value, String> {
        match self.is_wrong {
            true => engine::run(&term.to_string().replace(" - ", " + ")),
            false => engine::value_of(term),
        }
    }
}

lamdiff::fuzz_target!(Interpreter { is_wrong: std::env::var_os("WRONG").is_some() });
