//! A language in which a target takes its programs.

use crate::generate::Features;
use crate::syntax::Term;

pub struct Dialect {
    pub name: &'static str,
    /// Of a file that holds one program.
    pub extension: &'static str,
    pub features: Features,
    /// The widest integers that the language computes exactly.
    pub max_int_bits: u32,
    /// The program for a closed term, or `None` if the language cannot be trusted with it.
    pub print: fn(Term<'_>, &PrintStyle) -> Option<String>,
    /// For `lamdiff init`: the command, and the name and text of the adapter that it runs.
    pub command: &'static [&'static str],
    pub adapter: (&'static str, &'static str),
}

/// What a target file says about how programs are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PrintStyle {
    /// JavaScript: nothing newer than ES5.
    pub es5: bool,
    /// No adapter runs the program, so it defines `report` itself and prints one JSON `VALUE`.
    pub standalone: bool,
}
