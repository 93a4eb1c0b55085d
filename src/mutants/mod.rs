//! Engines with one planted fault each: the proof that a campaign can fail, and its yardstick.
//!
//! Each family is one evaluator with a switch, kept apart from the honest engines, which have none.

mod environments;
mod flat;

use crate::engines::{Engine, Semantics};

/// Declares a family's faults, and an engine for each that runs `$evaluate` with it.
macro_rules! family {
    ($evaluate:ident; $($fault:ident $strategy:ident $name:literal $about:literal,)*) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        enum Fault {
            /// Shows that nothing but the planted fault is wrong with the family.
            #[cfg(test)]
            None,
            $($fault,)*
        }

        pub static MUTANTS: &[crate::engines::Semantics] = &[$(crate::engines::Semantics {
            name: $name,
            about: $about,
            strategy: crate::engines::Strategy::$strategy,
            eval: |term, run| $evaluate(Fault::$fault, term, run),
        },)*];

        #[cfg(test)]
        pub static UNMUTATED: crate::engines::Semantics = crate::engines::Semantics {
            name: module_path!(),
            about: "the family with no fault",
            strategy: [$(crate::engines::Strategy::$strategy),*][0],
            eval: |term, run| $evaluate(Fault::None, term, run),
        };
    };
}
use family;

pub fn all() -> impl Iterator<Item = &'static Semantics> {
    [environments::MUTANTS, flat::MUTANTS].into_iter().flatten()
}

pub fn find(name: &str) -> Result<&'static dyn Engine, String> {
    let unknown = || format!("no mutant is named `{name}`; `lamdiff mutants` lists them");
    Ok(all().find(|mutant| mutant.name == name).ok_or_else(unknown)?)
}
