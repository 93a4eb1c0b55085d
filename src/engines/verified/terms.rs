//! The crate's terms seen as Coq's, one node at a time and in both directions.

use super::interpreter::{ArmShape, Operator, TermShape};
use super::prelude::{Halt, List, Machine};
use crate::syntax::{Arm, Index, Kind, Op, Term};

pub trait Open {
    type Shape;

    fn open(self) -> Self::Shape;
}

impl<'a> Open for Term<'a> {
    type Shape = TermShape<'a>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn open(self) -> TermShape<'a> {
        match self.kind() {
            Kind::Var(Index(index)) => TermShape::Var(index.into()),
            Kind::Lam(x, body) => TermShape::Lam(x, body),
            Kind::Fix(f, x, body) => TermShape::Fix(f, x, body),
            Kind::App(function, argument) => TermShape::App(function, argument),
            Kind::Let(x, bound, body) => TermShape::Let(x, bound, body),
            Kind::Int(number) => TermShape::Int(number),
            Kind::Bool(truth) => TermShape::Bool(truth),
            Kind::Op(op, first, second) => TermShape::Op(op.into(), first, second),
            Kind::If(condition, then, otherwise) => TermShape::If(condition, then, otherwise),
            Kind::Con(tag, fields) => TermShape::Con(tag, List::Slice(fields)),
            Kind::Match(subject, arms) => TermShape::Match(subject, List::Slice(arms)),
        }
    }
}

impl<'a> TermShape<'a> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn close(self, machine: &mut Machine<'_, 'a>) -> Result<Term<'a>, Halt> {
        let arena = machine.arena();
        Ok(arena.term(match self {
            TermShape::Var(index) => Kind::Var(Index(index.try_into().map_err(|_| Halt::Limit)?)),
            TermShape::Lam(x, body) => Kind::Lam(x, body),
            TermShape::Fix(f, x, body) => Kind::Fix(f, x, body),
            TermShape::App(function, argument) => Kind::App(function, argument),
            TermShape::Let(x, bound, body) => Kind::Let(x, bound, body),
            TermShape::Int(number) => Kind::Int(number),
            TermShape::Bool(truth) => Kind::Bool(truth),
            TermShape::Op(op, first, second) => Kind::Op(op.into(), first, second),
            TermShape::If(condition, then, otherwise) => Kind::If(condition, then, otherwise),
            TermShape::Con(tag, fields) => Kind::Con(tag, fields.into_slice(arena)?),
            TermShape::Match(subject, arms) => Kind::Match(subject, arms.into_slice(arena)?),
        }))
    }
}

impl<'a> Open for Arm<'a> {
    type Shape = ArmShape<'a>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn open(self) -> ArmShape<'a> {
        ArmShape::Arm(self.constructor, List::Slice(self.binders), self.body)
    }
}

impl<'a> ArmShape<'a> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn close(self, machine: &mut Machine<'_, 'a>) -> Result<Arm<'a>, Halt> {
        let ArmShape::Arm(constructor, binders, body) = self;
        Ok(Arm { constructor, binders: binders.into_slice(machine.arena())?, body })
    }
}

/// One table for both directions, so that they cannot disagree.
macro_rules! operators {
    ($($ours:ident = $coq:ident),*) => {
        impl From<Op> for Operator {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn from(op: Op) -> Operator {
                match op { $(Op::$ours => Operator::$coq),* }
            }
        }

        impl From<Operator> for Op {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn from(op: Operator) -> Op {
                match op { $(Operator::$coq => Op::$ours),* }
            }
        }
    };
}

operators! {
    Add = Add, Sub = Subtract, Mul = Multiply, Div = Divide,
    Lt = Less, Le = LessOrEqual, Gt = Greater, Ge = GreaterOrEqual, Eq = Equal, Ne = NotEqual
}
