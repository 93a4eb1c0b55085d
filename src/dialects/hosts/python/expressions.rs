//! Python's expressions.

use super::body::{Body, Place};
use crate::dialects::hosts::code::{Code, Extent, Token, code};
use crate::dialects::hosts::expr::{Binding, Expr, Function, Shape, Var, variables};
use crate::dialects::hosts::forms::Group;
use crate::dialects::hosts::infix::{Level, Phrase, quoted};
use crate::dialects::hosts::spelling::Spelling;
use crate::syntax::stack::deep;
use crate::syntax::{Name, Op};

/// `//` alone would round down, and `int(a / b)` is inexact beyond 53 bits.
pub const DIVIDE: &str = "(lambda a, b: a // b if (a < 0) == (b < 0) else -(-a // b))";

/// Ways to bind variables in the middle of an expression.
#[derive(Clone, Copy)]
enum LetForm {
    /// `x = a` before the statement that the expression is in.
    Ahead,
    /// `(lambda x: b)(a)`
    Arguments,
    /// `(lambda x=a: b)()`
    Defaults,
    /// `[b for x in [a]][0]`
    Comprehension,
}

impl Body<'_> {
    pub(super) fn expressions<'a>(&mut self, all: impl IntoIterator<Item = Expr<'a>>) -> Vec<Code> {
        all.into_iter().map(|expr| self.phrase(expr).0).collect()
    }

    /// `a, b`
    pub(super) fn values(&mut self, bindings: &[Binding<'_>]) -> Code {
        Code::commas(self.expressions(bindings.iter().map(|binding| binding.value)))
    }

    /// `x=a, y=b`, for a call or a list of parameters.
    pub(super) fn named_values(&mut self, bindings: &[Binding<'_>]) -> Vec<Code> {
        let named = |b: &Binding<'_>| code![Token::Label(b.var), "=", self.phrase(b.value).0];
        bindings.iter().map(named).collect()
    }

    /// What a comprehension runs over.
    pub(super) fn iterable(&mut self, bindings: &[Binding<'_>]) -> Code {
        let barred_before = std::mem::replace(&mut self.bars_walrus, true);
        let values = self.values(bindings);
        self.bars_walrus = barred_before;
        if bindings.len() == 1 { code!["[", values, "]"] } else { code!["[(", values, ")]"] }
    }

    /// `expr` inside a comprehension or a class, where `bound` are visible.
    pub(super) fn sealed(&self, bound: &[Var], expr: Expr<'_>) -> Code {
        let mut inner = Body { bars_walrus: true, ..self.inner(Place::Lambda) };
        inner.phrase(expr).0.scope_of(bound.to_vec(), Extent::Function)
    }

    pub(super) fn branch(&mut self, expr: Expr<'_>) -> Phrase {
        let outer = self.place;
        self.place = if outer == Place::Statement { Place::Branch } else { outer };
        let phrase = self.phrase(expr);
        self.place = outer;
        phrase
    }

    pub(super) fn phrase(&mut self, expr: Expr<'_>) -> Phrase {
        deep(|| match *expr.shape {
            Shape::Var(var) => Phrase(var.into(), Level::Call),
            Shape::Int(n) => Phrase::integer(n),
            Shape::Bool(b) => Phrase(if b { "True" } else { "False" }.into(), Level::Call),
            Shape::Op(Op::Div, a, b) => Phrase::call(DIVIDE.into(), self.expressions([a, b])),
            Shape::Op(op, a, b) => Phrase::binary(op, op.symbol(), self.phrase(a), self.phrase(b)),
            Shape::If(test, then, otherwise) => {
                let test = self.phrase(test).at(Level::Comparison);
                let then = self.branch(then).at(Level::Comparison);
                Phrase(code![then, " if ", test, " else ", self.branch(otherwise).0], Level::Loose)
            }
            Shape::Function(function) => self.function(function, expr.spelling),
            Shape::Call(function, arguments) => {
                let function = self.phrase(function).at(Level::Call);
                let mut arguments = self.expressions(arguments.iter().copied());
                if self.context.forms.percent(Group::Rest, expr.spelling, "spread", 6) {
                    arguments = vec![code!["*[", Code::commas(arguments), "]"]];
                }
                Phrase::call(function, arguments)
            }
            Shape::Let(bindings, body) => match self.wrapper(bindings, body, expr.spelling) {
                Some(wrapped) => Phrase(wrapped, Level::Call),
                None => self.binding(bindings, body, expr.spelling),
            },
            Shape::Con(name, fields) => {
                Phrase::constructor(name, self.expressions(fields.iter().copied()))
            }
            Shape::Is(whole, name, arity) => is_constructor(whole, name, arity),
            Shape::Field(whole, position) => Phrase::field(whole, position),
        })
    }

    fn binding(&mut self, bindings: &[Binding<'_>], body: Expr<'_>, spelling: Spelling) -> Phrase {
        let forms = [
            (if self.place == Place::Statement { 5 } else { 0 }, LetForm::Ahead),
            (3, LetForm::Arguments),
            (2, LetForm::Defaults),
            (u32::from(bindings.len() == 1), LetForm::Comprehension),
        ];
        let bound = variables(bindings);
        Phrase(
            match spelling.pick("let in an expression", &forms) {
                LetForm::Ahead => {
                    let rest = self.assign(bindings, body, spelling);
                    return self.phrase(rest);
                }
                LetForm::Arguments => {
                    let function = Function { own: None, parameters: &bound, body };
                    code!["(", self.lambda(function, spelling), ")(", self.values(bindings), ")"]
                }
                LetForm::Defaults => {
                    let list = Code::commas(self.named_values(bindings));
                    code!["(lambda ", list, ": ", self.inside_lambda(&bound, body), ")()"]
                }
                LetForm::Comprehension => {
                    let (item, name) = (self.sealed(&bound, body), Token::Label(bound[0]));
                    code!["[", item, " for ", name, " in ", self.iterable(bindings), "][0]"]
                }
            },
            Level::Call,
        )
    }
}

pub fn is_constructor(whole: Var, name: Name, arity: Option<usize>) -> Phrase {
    let test = code![whole, "[0] == ", quoted(name)];
    let Some(arity) = arity else { return Phrase(test, Level::Comparison) };
    Phrase(code![test, " and len(", whole, format!(") == {}", arity + 1)], Level::Loose)
}
