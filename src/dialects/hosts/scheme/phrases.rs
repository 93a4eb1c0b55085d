//! What terms with and without state are both written with.

use crate::dialects::hosts::code::{Code, code};
use crate::dialects::hosts::expr::Var;
use crate::dialects::hosts::spelling::Spelling;
use crate::syntax::{Name, Op};

#[derive(Clone, Copy, PartialEq)]
pub enum LetForm {
    Let,
    Star,
    Letrec,
    Named,
    Define,
}

impl LetForm {
    pub fn of(spelling: Spelling) -> LetForm {
        use LetForm::{Define, Let, Letrec, Named, Star};
        spelling.pick("let form", &[(3, Let), (3, Star), (2, Letrec), (2, Named), (4, Define)])
    }
}

/// `(head item …)`
pub fn form(head: impl Into<Code>, items: impl IntoIterator<Item = Code>) -> Code {
    list(std::iter::once(head.into()).chain(items))
}

pub fn list(items: impl IntoIterator<Item = Code>) -> Code {
    code!["(", Code::join(items, " "), ")"]
}

pub fn symbol(name: Name) -> Code {
    let text = name.as_str();
    let is_plain = text.starts_with(|c: char| c.is_ascii_alphabetic())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if is_plain { code!["'", text] } else { format!("(string->symbol {text:?})").into() }
}

pub fn operation(op: Op, has_integer: bool, operands: Vec<Code>) -> Code {
    let equal = if has_integer { "=" } else { "eqv?" };
    match op {
        Op::Div => form("quotient", operands),
        Op::Eq => form(equal, operands),
        Op::Ne => form("not", [form(equal, operands)]),
        _ => form(op.symbol(), operands),
    }
}

pub fn is_constructor(whole: Var, name: Name, arity: Option<usize>) -> Code {
    let test = code!["(eq? (car ", whole, ") ", symbol(name), ")"];
    let Some(arity) = arity else { return test };
    form("and", [test, code!["(= (length ", whole, format!(") {})", arity + 1)]])
}
