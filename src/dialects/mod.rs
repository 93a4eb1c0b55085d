//! A term to another language's text. Starts nothing, and reads no file.

#[allow(dead_code)]
mod batch;
pub mod custom;
mod dialect;
pub mod folded_case;
mod hosts;
mod l0;
mod lam;
pub mod lower;
#[allow(dead_code)]
mod needs;
mod operators;
mod registry;
#[allow(dead_code)]
mod respell;
mod style;
#[cfg(test)]
mod tests;
pub mod uplc;
mod usage;
#[allow(dead_code)]
mod writer;

#[allow(unused_imports)]
pub use batch::Layout;
pub use dialect::{Dialect, Family, Unwritable};
pub use hosts::{Forms, Offer};
#[allow(unused_imports)]
pub use needs::{Need, needs};
pub use style::{PrintStyle, Style};
#[allow(unused_imports)]
pub use writer::{Writer, bracket_depth};

use hosts::Group;
