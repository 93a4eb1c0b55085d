//! The dialect `custom`: any language, by a template for each construct.
//!
//! A term is lowered to the constructs that have templates, and the printer fills
//! those in. What it writes is one *case*, which prints one line. A program is the prelude and the
//! cases, inside the template `program`.

mod construct;
mod lower;
mod names;
mod printer;
mod program;
mod state;
mod syntax;
mod template;
#[cfg(test)]
pub(super) mod tests;
mod trials;

pub use construct::Construct;
pub(super) use names::is_fresh;
pub use syntax::{Options, Syntax};
pub use template::Template;
pub use trials::Trial;

use super::{Dialect, Family, Unwritable};
use crate::generate::Features;

pub static DIALECT: Dialect = Dialect {
    name: "custom",
    family: Family::Host,
    extension: "txt",
    features: Features::WITH_STATE,
    max_int_bits: 64,
    print: |_, _| Err(Unwritable("that have no templates; add a [syntax] table")),
};
