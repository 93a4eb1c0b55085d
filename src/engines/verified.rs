//! The engine that judges the others.

pub static REFERENCE: &dyn super::Engine = &super::naive::ENGINE;
