//! Precedence and short-circuit operators, for the dialects in which they are an option.

use super::lower::Guess;
use crate::syntax::{Arena, Kind, Op, Term};

/// How tightly a phrase holds together, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Level {
    /// It has a bare `,` or `;`, so brackets or a statement around it may take it for several.
    List,
    Open,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Prefix,
    Call,
    /// Many grammars do not let it be called, even in dead code.
    Literal,
    Atom,
}

impl Level {
    pub fn of(op: Op) -> Level {
        match op {
            Op::Add | Op::Sub => Level::Sum,
            Op::Mul | Op::Div => Level::Product,
            _ => Level::Comparison,
        }
    }

    /// What may stand bare to the left and to the right of an operator of this level. Comparisons
    /// are never chained, as languages differ on that.
    pub fn operands(self) -> [Level; 2] {
        match self {
            Level::Or => [Level::Or, Level::And],
            Level::And => [Level::And, Level::Comparison],
            Level::Sum => [Level::Sum, Level::Product],
            Level::Product => [Level::Product, Level::Prefix],
            _ => [Level::Sum; 2],
        }
    }
}

/// The operands of `term` as an `&&`. The right one is plainly a boolean, for some languages check.
pub fn as_and(term: Term<'_>) -> Option<[Term<'_>; 2]> {
    let Kind::If(left, right, otherwise) = term.kind() else { return None };
    let fits = matches!(otherwise.kind(), Kind::Bool(false));
    (fits && Guess::ByEveryBranch.is_boolean(right)).then_some([left, right])
}

/// The same for `||`.
pub fn as_or(term: Term<'_>) -> Option<[Term<'_>; 2]> {
    let Kind::If(left, then, right) = term.kind() else { return None };
    let fits = matches!(then.kind(), Kind::Bool(true));
    (fits && Guess::ByEveryBranch.is_boolean(right)).then_some([left, right])
}

pub fn as_not(term: Term<'_>) -> Option<Term<'_>> {
    let Kind::If(operand, then, otherwise) = term.kind() else { return None };
    matches!((then.kind(), otherwise.kind()), (Kind::Bool(false), Kind::Bool(true)))
        .then_some(operand)
}

/// Few generated terms have the shape of `&&` or `||`, so some spellings of `if` give it to the
/// test: `c` becomes `true && c`, `false || c`, or `c || false && true`.
pub fn with_logic<'a>(node: Term<'a>, arena: &'a Arena) -> Term<'a> {
    let Kind::If(test, then, otherwise) = node.kind() else { return node };
    let branch = |c, a, b| arena.spelled(Kind::If(c, a, b), node.spelling());
    let (yes, no) = (arena.bool(true), arena.bool(false));
    let test = match node.spelling() >> 5 {
        5 => branch(yes, test, no),
        6 => branch(no, yes, test),
        7 => branch(test, yes, branch(no, yes, no)),
        _ => return node,
    };
    branch(test, then, otherwise)
}
