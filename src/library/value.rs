//! What an `Implementation` answers.

use crate::oracle::foreign::hidden_function;
use crate::syntax::stack::deep;
use crate::syntax::{Arena, Index, Kind, Name, Program, Term};
use std::collections::BTreeMap;

/// The value of a program.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// An integer.
    Int(i64),
    /// A boolean.
    Bool(bool),
    /// A constructor and its fields.
    Constructor(Name, Vec<Value>),
    /// A function. With its closed term it is compared by decoding (see [`Value::closure`]); with
    /// `None`, by further programs that apply it.
    Function(Option<Program>),
}

impl Value {
    /// Decodes a closure: `function` is its [`Kind::Lam`] or [`Kind::Fix`], and `captured` gives
    /// the value of each free variable, by its index just outside the function.
    ///
    /// ```
    /// use lamdiff::{Kind, Program, Value};
    ///
    /// let program: Program = r"\x. \y. x + y".parse()?;
    /// let value = program.with_term(|term| match term.kind() {
    ///     Kind::Lam(_, inner) => Value::closure(inner, |_| Value::Int(2)),
    ///     _ => unreachable!(),
    /// });
    /// assert_eq!(value, Value::Function(Some(r"\y. 2 + y".parse()?)));
    /// # Ok::<(), lamdiff::ReadError>(())
    /// ```
    pub fn closure(function: Term<'_>, mut captured: impl FnMut(Index) -> Value) -> Value {
        let mut values = BTreeMap::new();
        function.for_each_free(&mut |index| {
            values.entry(index).or_insert_with(|| captured(index));
        });
        if values.iter().any(|(&index, value)| value.hides_a_function() || function.assigns(index))
        {
            return Value::Function(None);
        }
        let arena = Arena::new();
        let closed = arena.substitute(function, &mut |index| values[&Index(index)].term(&arena));
        Value::Function(Some(Program::new(closed)))
    }

    fn hides_a_function(&self) -> bool {
        match self {
            Value::Constructor(_, fields) => deep(|| fields.iter().any(Value::hides_a_function)),
            value => *value == Value::Function(None),
        }
    }

    pub(super) fn term<'a>(&self, arena: &'a Arena) -> Term<'a> {
        match self {
            Value::Int(n) => arena.int(*n),
            Value::Bool(b) => arena.bool(*b),
            Value::Constructor(name, fields) => deep(|| {
                arena.term(Kind::Con(
                    *name,
                    arena.slice_with(fields.len(), |n| fields[n].term(arena)),
                ))
            }),
            Value::Function(Some(program)) => program.term(arena),
            Value::Function(None) => hidden_function(arena),
        }
    }
}
