//! The table at the head of each family.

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
            eval: |term, run| $evaluate(Fault::$fault, crate::engines::Strategy::$strategy, term, run),
        },)*];

        /// The family with no fault, once for each mutant, with its name and strategy.
        #[cfg(test)]
        pub static UNMUTATED: &[crate::engines::Semantics] = &[$(crate::engines::Semantics {
            name: $name,
            about: "",
            strategy: crate::engines::Strategy::$strategy,
            eval: |term, run| $evaluate(Fault::None, crate::engines::Strategy::$strategy, term, run),
        },)*];
    };
}
pub(super) use family;
