//! The dialects of general-purpose languages, each with several spellings of every construct.

use super::dialect::Dialect;

pub static DIALECTS: &[&Dialect] = &[];
