//! The optimized interpreter. [`compile`] finds each function's free variables once and turns
//! every variable into a slot; [`machine`] runs the result with closures that hold exactly those.

mod code;
mod compile;
mod machine;
#[cfg(test)]
mod tests;
mod value;

use super::{Semantics, Strategy};

pub static ENGINE: Semantics = Semantics {
    name: "trimmed",
    about: "flat closures that hold only free variables; O(1) lookup; proper tail calls",
    strategy: Strategy::ByValue,
    eval: |term, run| machine::evaluate(compile::compile(term, run)?, run),
};
