//! The engines by name.

use super::strong::{full_sigma, nbe, normal_order};
use super::{Engine, env, naive, trimmed, verified};

/// Every honest engine, the reference first.
pub fn all() -> Vec<&'static dyn Engine> {
    [defaults(), normalizers()].concat()
}

/// The engines of a strong campaign, their reference first.
pub fn normalizers() -> Vec<&'static dyn Engine> {
    vec![&normal_order::ENGINE, &full_sigma::ENGINE, &nbe::ENGINE]
}

/// The engines of a campaign that names none, the reference first.
pub fn defaults() -> Vec<&'static dyn Engine> {
    vec![verified::REFERENCE, &naive::ENGINE, &env::ENGINE, &trimmed::ENGINE]
}

pub fn find(name: &str) -> Option<&'static dyn Engine> {
    all().into_iter().find(|engine| engine.name() == name)
}
