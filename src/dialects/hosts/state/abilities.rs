//! How hosts differ, as far as the lowering cares.

use super::program::Function;

/// What a host has a form for.
#[derive(Clone, Copy)]
pub struct Abilities {
    /// Each run of a declaration makes a new variable, even in a loop.
    pub has_variables_per_turn: bool,
    /// A jump can leave several loops.
    pub has_labels: bool,
    pub has_continue: bool,
    /// `for (;;)`, `do … while`, the comma, and an assignment anywhere.
    pub is_like_c: bool,
    /// At least a plain variable can be assigned inside an expression.
    pub assigns_in_expressions: bool,
    pub ranges: Ranges,
    /// The body of a loop over a range may assign to its variable.
    pub assigns_to_range_variables: bool,
    /// In `x + f(1)`, a local `x` is read after the call.
    pub reads_locals_late: bool,
    /// Any other function has to be declared.
    pub can_be_expression: fn(&Function) -> bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Ranges {
    None,
    /// Only with all their values written out.
    Listed,
    Counted,
}
