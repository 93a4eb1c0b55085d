//! What the hosts have in common: functions of any arity, parallel bindings, and tagged lists.

use super::spelling::Spelling;
use crate::syntax::{Name, Op};
use std::cell::Cell;

/// A variable that has one binder in the whole program.
#[derive(Clone, Copy, PartialEq)]
pub struct Var {
    pub id: usize,
    pub hint: Name,
}

impl Var {
    /// For a field or a method. It is often a variable's name too, and hides none.
    pub fn word(self) -> &'static str {
        harmless(self.hint).as_str()
    }
}

/// The supply of one program's variables.
#[derive(Default)]
pub struct Variables(Cell<usize>);

impl Variables {
    pub fn fresh(&self, hint: Name) -> Var {
        Var { id: self.0.replace(self.0.get() + 1), hint }
    }

    /// For what the term leaves unnamed. `x` is the name most likely to hide another.
    pub fn spare(&self, spelling: Spelling) -> Var {
        self.fresh(spelling.pick("spare name", &[(1, Name::F), (2, Name::X)]))
    }
}

#[derive(Clone, Copy)]
pub struct Expr<'a> {
    pub shape: &'a Shape<'a>,
    pub spelling: Spelling,
}

#[derive(Clone, Copy)]
pub enum Shape<'a> {
    Var(Var),
    Int(i64),
    Bool(bool),
    Op(Op, Expr<'a>, Expr<'a>),
    If(Expr<'a>, Expr<'a>, Expr<'a>),
    Function(Function<'a>),
    /// There are always as many arguments as the function has parameters.
    Call(Expr<'a>, &'a [Expr<'a>]),
    /// At least one binding; none of the values uses any of the variables.
    Let(&'a [Binding<'a>], Expr<'a>),
    Con(Name, &'a [Expr<'a>]),
    /// Whether a variable holds this constructor and, if given, this many fields.
    Is(Var, Name, Option<usize>),
    /// Counted from 1, as the constructor's name comes first.
    Field(Var, usize),
}

#[derive(Clone, Copy)]
pub struct Function<'a> {
    /// What a recursive function calls itself.
    pub own: Option<Var>,
    pub parameters: &'a [Var],
    pub body: Expr<'a>,
}

#[derive(Clone, Copy)]
pub struct Binding<'a> {
    pub var: Var,
    pub value: Expr<'a>,
}

impl<'a> Expr<'a> {
    pub fn function(self) -> Option<Function<'a>> {
        if let Shape::Function(function) = *self.shape { Some(function) } else { None }
    }
}

pub fn variables(bindings: &[Binding<'_>]) -> Vec<Var> {
    bindings.iter().map(|binding| binding.var).collect()
}

/// The bindings that `expr` starts with and what follows them, if all are functions. As those
/// compute nothing, they may be written before the variables that they use.
pub fn functions_next(expr: Expr<'_>) -> Option<(&[Binding<'_>], Expr<'_>)> {
    let Shape::Let(bindings, rest) = *expr.shape else { return None };
    bindings.iter().all(|binding| binding.value.function().is_some()).then_some((bindings, rest))
}

/// The variable that `bindings` take apart, if they are those of an arm: one for each field.
pub fn unpacked(bindings: &[Binding<'_>]) -> Option<Var> {
    if let Shape::Field(whole, _) = *bindings[0].value.shape { Some(whole) } else { None }
}

/// No host reserves or predefines a small letter with digits after it, or a word that starts with
/// one and ends in `_`. That spares a list of each host's words, which would never be complete.
pub fn harmless(hint: Name) -> Name {
    let mut letters = hint.as_str().chars();
    if letters.next().is_some_and(|c| c.is_ascii_lowercase()) && letters.all(|c| c.is_ascii_digit())
    {
        return hint;
    }
    let rest = hint.as_str().chars().skip_while(|c| !c.is_ascii_alphabetic());
    let word: String = rest.filter(char::is_ascii_alphanumeric).collect();
    if word.is_empty() { Name::X } else { Name::new(&(word.to_ascii_lowercase() + "_")) }
}
