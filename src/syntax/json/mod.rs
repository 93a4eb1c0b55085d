//! The JSON forms `TERM` and `VALUE`. Both stream, so depth costs no stack.

mod reader;

pub use reader::{TermReader, read};

use super::resolve::too_large;
use super::stack::deep;
use super::{Arena, Arm, Index, Kind, MAX_NODES, Name, Term, unclash};
use serde::ser::{Error as _, Serialize, SerializeMap, SerializeSeq, Serializer};
use std::cell::{Cell, RefCell};

/// Serializes as a `TERM`. The term must not be larger than [`MAX_NODES`].
pub struct TermJson<'a>(pub Term<'a>);

impl Serialize for TermJson<'_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        if self.0.size() > MAX_NODES {
            return Err(S::Error::custom(too_large()));
        }
        let arena = Arena::new();
        let names = RefCell::new(Vec::new());
        Scoped { term: unclash(self.0, &arena), binders: &[], names: &names }.serialize(out)
    }
}

/// A term under `binders`, which follow those in `names`.
struct Scoped<'s, 'a> {
    term: Term<'a>,
    binders: &'s [Name],
    names: &'s RefCell<Vec<Name>>,
}

impl Serialize for Scoped<'_, '_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let outer = self.names.borrow().len();
        self.names.borrow_mut().extend(self.binders);
        let written = deep(|| self.write(out));
        self.names.borrow_mut().truncate(outer);
        written
    }
}

impl<'a> Scoped<'_, 'a> {
    fn under<'s>(&'s self, binders: &'s [Name], term: Term<'a>) -> Scoped<'s, 'a> {
        Scoped { term, binders, names: self.names }
    }

    fn write<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let sub = |term| self.under(&[], term);
        match self.term.kind() {
            Kind::Var(Index(index)) => {
                let name = self.names.borrow().iter().rev().nth(index as usize).copied();
                ("var", name.map_or("?", Name::as_str), index).serialize(out)
            }
            Kind::Lam(x, body) => ("lam", x, self.under(&[x], body)).serialize(out),
            Kind::Fix(f, x, body) => ("fix", f, x, self.under(&[f, x], body)).serialize(out),
            Kind::App(function, argument) => ("app", sub(function), sub(argument)).serialize(out),
            Kind::Let(x, a, body) => ("let", x, sub(a), self.under(&[x], body)).serialize(out),
            Kind::Int(n) => ("int", n).serialize(out),
            Kind::Bool(b) => ("bool", b).serialize(out),
            Kind::Op(op, a, b) => ("op", op.symbol(), sub(a), sub(b)).serialize(out),
            Kind::If(c, a, b) => ("if", sub(c), sub(a), sub(b)).serialize(out),
            Kind::Con(name, fields) => {
                let mut list = out.serialize_seq(None)?;
                list.serialize_element("con")?;
                list.serialize_element(&name)?;
                fields.iter().try_for_each(|&field| list.serialize_element(&sub(field)))?;
                list.end()
            }
            Kind::Match(scrutinee, arms) => {
                let mut list = out.serialize_seq(None)?;
                list.serialize_element("match")?;
                list.serialize_element(&sub(scrutinee))?;
                for Arm { constructor, binders, body } in arms {
                    list.serialize_element(&(constructor, binders, self.under(binders, *body)))?;
                }
                list.end()
            }
        }
    }
}

/// Serializes as a `VALUE`, showing at most [`MAX_NODES`] nodes. Past them a function
/// is `{"fun":null}` and a constructor `{"elided":"Name"}`.
pub struct ValueJson<'a>(pub Term<'a>);

impl Serialize for ValueJson<'_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        Capped(self.0, &Cell::new(MAX_NODES - 1)).serialize(out)
    }
}

/// A value whose top node is paid for, and the nodes that may still be written.
struct Capped<'s, 'a>(Term<'a>, &'s Cell<u32>);

impl Serialize for Capped<'_, '_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let Capped(value, nodes_left) = *self;
        let afford =
            |nodes| nodes_left.get().checked_sub(nodes).map(|n| nodes_left.set(n)).is_some();
        match value.kind() {
            Kind::Int(n) => n.serialize(out),
            Kind::Bool(b) => b.serialize(out),
            Kind::Con(name, fields) if afford(fields.len() as u32) => deep(|| {
                let mut list = out.serialize_seq(None)?;
                list.serialize_element(&name)?;
                fields.iter().try_for_each(|&v| list.serialize_element(&Capped(v, nodes_left)))?;
                list.end()
            }),
            Kind::Con(name, _) => single_entry(out, "elided", &name),
            _ => single_entry(out, "fun", &afford(value.size() - 1).then_some(TermJson(value))),
        }
    }
}

fn single_entry<S: Serializer>(
    out: S,
    key: &str,
    value: &impl Serialize,
) -> Result<S::Ok, S::Error> {
    let mut map = out.serialize_map(Some(1))?;
    map.serialize_entry(key, value)?;
    map.end()
}

impl Serialize for Name {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.serialize_str(self.as_str())
    }
}
