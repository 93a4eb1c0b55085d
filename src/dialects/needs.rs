//! What a program asks of an implementation that a target file can switch off.

use super::Style;
use crate::generate::Features;
use crate::syntax::Term;

/// By its name in `features` or in `forms`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Need {
    Feature(&'static str),
    Group(&'static str),
}

/// The features that `term` has, then the groups of `style` that its text uses.
pub fn needs(_style: &Style, term: Term<'_>) -> Vec<Need> {
    Features::of(term).names().into_iter().map(Need::Feature).collect()
}
