//! The pieces of a program's text.

use super::expr::Var;
use std::borrow::Cow;

#[derive(Clone)]
pub enum Token {
    Text(Cow<'static, str>),
    /// A variable's name, where it must mean that variable.
    Use(Var),
    /// The same for a parameter that the function's body could assign to.
    Parameter(Var),
    /// A variable's name outside its scope, as at the head of Scheme's `let`.
    Label(Var),
    /// No text: here a variable that may be assigned to again gets its value.
    Assigned(Var),
    /// No text: nothing here may hide this variable, though nothing need use it.
    Keep(Var),
    /// No text: these variables are visible up to the matching `Leave`.
    Enter(Vec<Var>, Extent),
    Leave,
    Line,
    Indent,
    Dedent,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    /// Runs in the order of the text around it.
    Block,
    /// May run at any later time.
    Function,
}
