//! A differential fuzzer for implementations of closures, judged by an interpreter proved in Coq.
//!
//! Make a [`Source`] of an interpreter that reads text, in a language that a target file describes,
//! or implement [`Implementation`] for one that takes terms; `lamdiff init rust` starts you off. Then call [`assert_agrees`] in a test, or write a cargo-fuzz target
//! with [`fuzz_target!`]. A wrong answer is a panic with a minimized program.
//! Depend on the crate with `default-features = false` to leave the command out.
//!
//! ```
//! use lamdiff::{Implementation, Kind, Term, Value};
//!
//! /// The pure calculus, with environments.
//! struct Interpreter;
//!
//! #[derive(Clone)]
//! struct Closure<'a>(Term<'a>, std::rc::Rc<[Closure<'a>]>);
//!
//! fn run<'a>(term: Term<'a>, scope: &[Closure<'a>]) -> Closure<'a> {
//!     match term.kind() {
//!         Kind::Var(index) => scope[index.0 as usize].clone(),
//!         Kind::App(function, argument) => {
//!             let Closure(function, captured) = run(function, scope);
//!             let Kind::Lam(_, body) = function.kind() else { unreachable!() };
//!             run(body, &[&[run(argument, scope)], &captured[..]].concat())
//!         }
//!         _ => Closure(term, scope.into()),
//!     }
//! }
//!
//! fn decode(Closure(function, captured): &Closure<'_>) -> Value {
//!     Value::closure(*function, |index| decode(&captured[index.0 as usize]))
//! }
//!
//! impl Implementation for Interpreter {
//!     fn eval(&mut self, term: Term<'_>, _fuel: u64) -> Result<Value, String> {
//!         Ok(decode(&run(term, &[])))
//!     }
//!
//!     fn features(&self) -> &[&str] {
//!         &[]
//!     }
//! }
//!
//! lamdiff::assert_agrees(&mut Interpreter);
//! ```

// Under cargo-fuzz, `guided/probes/libfuzzer.rs` and `guided/process.rs` reach past Rust.
#![cfg_attr(not(fuzzing), forbid(unsafe_code))]
#![deny(unsafe_code)]
#![cfg_attr(
    not(feature = "cli"),
    allow(dead_code, unused_imports, reason = "only the command uses all")
)]

#[cfg(feature = "cli")]
mod campaign;
#[cfg(feature = "cli")]
mod certify;
#[cfg(feature = "cli")]
mod cli;
mod dialects;
mod engines;
#[cfg(feature = "cli")]
mod explain;
mod findings;
mod generate;
mod guided;
mod judge;
mod library;
mod mutants;
mod oracle;
mod readers;
#[cfg(feature = "cli")]
mod report;
mod shrink;
mod syntax;
#[cfg(feature = "target-file")]
mod target_file;
#[cfg(feature = "cli")]
mod targets;
#[cfg(test)]
mod testing;
mod triage;

#[cfg(feature = "target-file")]
pub use library::serve;
pub use library::{Expecting, Implementation, Source, Testable, Value};
pub use library::{assert_agrees, assert_agrees_on, assert_agrees_on_files, fuzz_one};
pub use syntax::{Arm, Index, Kind, Name, Op, Program, ReadError, Term, View};

/// A whole cargo-fuzz target for an [`Implementation`] or a
/// [`Source`], which is made once. The crate needs `libfuzzer-sys`, as
/// `cargo fuzz init` arranges.
///
/// ```ignore
/// #![no_main]
/// lamdiff::fuzz_target!(MyInterpreter::new());
/// ```
///
/// Run it with `cargo fuzz run -s none NAME`. A wrong answer is a crash that shows a minimized
/// program, and saves it as [`assert_agrees`] does. With `LAMDIFF_KEEP_GOING=1` the run goes on past
/// each, and fails at its end. Inputs hold programs, so corpora and artifacts keep their meaning in later versions.
#[macro_export]
macro_rules! fuzz_target {
    ($subject:expr $(,)?) => {
        $crate::fuzz_target!(@with $crate::internal::Guided::of($subject, stringify!($subject)));
    };
    (@with $guided:expr) => {
        ::libfuzzer_sys::fuzz_target!(
            init: $guided.install::<()>(),
            |input: $crate::internal::Input<'_>| -> ::libfuzzer_sys::Corpus {
                match $crate::internal::run_input(input.0) {
                    true => ::libfuzzer_sys::Corpus::Keep,
                    false => ::libfuzzer_sys::Corpus::Reject,
                }
            }
        );
        ::libfuzzer_sys::fuzz_mutator!(|input: &mut [u8], size: usize, most: usize, seed: u32| {
            let parent = input[..size].to_vec();
            $crate::internal::breed(&parent, None, &mut input[..most], seed)
        });
        ::libfuzzer_sys::fuzz_crossover!(|one: &[u8], other: &[u8], child: &mut [u8], seed: u32| {
            $crate::internal::breed(one, Some(other), child, seed)
        });
    };
}

/// For this repository's command, fuzz targets and benchmarks. It may change in any release.
#[doc(hidden)]
pub mod internal {
    #[cfg(feature = "cli")]
    pub use crate::cli::{command_line, run_command};
    pub use crate::dialects::{
        Dialect, Layout, PrintStyle, Writer, custom, uplc::read as read_uplc,
    };
    pub use crate::engines::{Answer, Engine, Outcome, find as engine};
    pub use crate::generate::{Dice, Generator, Settings, mutate::mutate as mutate_term};
    pub use crate::guided::{Guided, Input, breed, differential, run_input};
    pub use crate::judge::Stop;
    pub use crate::library::assert_agrees_on_cases;
    pub use crate::readers::parse;
    #[cfg(feature = "cli")]
    pub use crate::syntax::json::read as read_json;
    pub use crate::syntax::{Arena, l0::read as read_l0};
    #[cfg(feature = "cli")]
    pub use crate::targets::{Process, Spawn};

    pub fn term_of<'a>(program: &crate::Program, arena: &'a Arena) -> crate::Term<'a> {
        program.term(arena)
    }

    pub fn program_of(term: crate::Term<'_>) -> crate::Program {
        crate::Program::new(term)
    }
}
