//! Lua's expressions.

use super::body::Body;
use crate::dialects::hosts::code::{Code, Extent, Token, code};
use crate::dialects::hosts::expr::{Binding, Expr, Function, Shape, Var, variables};
use crate::dialects::hosts::forms::Group;
use crate::dialects::hosts::infix::{Level, Phrase, Sink, quoted};
use crate::dialects::hosts::spelling::Spelling;
use crate::syntax::stack::deep;
use crate::syntax::{Name, Op};

/// Ways to bind variables in the middle of an expression.
#[derive(Clone, Copy, PartialEq)]
enum LetForm {
    /// `local x = a` before the statement that the expression is in.
    Ahead,
    /// `(function(x) return b end)(a)`
    Arguments,
    /// `(function() local x = a return b end)()`
    Wrapped,
    /// `({f = function(self, x) return b end}):f(a)`
    Method,
}

#[derive(Clone, Copy)]
enum IfForm {
    /// `c and a or b`, if `a` cannot be `false`.
    AndOr,
    /// `(c and {a} or {b})[1]`
    Boxed,
    /// An `if` statement before the one that the expression is in.
    Ahead,
    /// The same inside a function.
    Wrapped,
}

impl<'c> Body<'c> {
    pub(super) fn expression(&mut self, expr: Expr<'_>) -> Code {
        self.phrase(expr).0
    }

    pub(super) fn expressions<'a>(&mut self, all: impl IntoIterator<Item = Expr<'a>>) -> Vec<Code> {
        all.into_iter().map(|expr| self.expression(expr)).collect()
    }

    pub(super) fn guarded(&mut self, expr: Expr<'_>) -> Phrase {
        let was_guarded = std::mem::replace(&mut self.is_guarded, true);
        let phrase = self.phrase(expr);
        self.is_guarded = was_guarded;
        phrase
    }

    /// Literals and tables are below `Level::Call`, as Lua calls them only in parentheses.
    fn phrase(&mut self, expr: Expr<'_>) -> Phrase {
        let spelling = expr.spelling;
        deep(|| match *expr.shape {
            Shape::Var(var) => Phrase(var.into(), Level::Call),
            Shape::Int(n) if n < 0 => Phrase::integer(n),
            Shape::Int(n) => Phrase(n.to_string().into(), Level::Literal),
            Shape::Bool(b) => Phrase(b.to_string().into(), Level::Literal),
            Shape::Op(op, a, b) => operation(op, self.phrase(a), self.phrase(b)),
            Shape::If(test, then, otherwise) => self.choice([test, then, otherwise], spelling),
            Shape::Function(function) => self.function(function, spelling),
            Shape::Call(function, arguments) => {
                let function = self.phrase(function).at(Level::Call);
                match (arguments, self.expressions(arguments.iter().copied())) {
                    ([Expr { shape: Shape::Con(..), .. }], table)
                        if spelling.percent("call with a table", 40) =>
                    {
                        call(code![function, Code::commas(table)])
                    }
                    (_, arguments) => Phrase::call(function, arguments),
                }
            }
            Shape::Let(bindings, body) => self.binding(bindings, body, spelling),
            Shape::Con(name, fields) => table(name, self.expressions(fields.to_vec())),
            Shape::Is(whole, name, arity) => is_constructor(whole, name, arity),
            Shape::Field(whole, position) => Phrase::field(whole, position + 1),
        })
    }

    fn choice(&mut self, parts: [Expr<'_>; 3], spelling: Spelling) -> Phrase {
        let [test, then, otherwise] = parts;
        let is_never_false = match *then.shape {
            Shape::Op(op, ..) => !op.is_comparison(),
            shape => matches!(shape, Shape::Int(_) | Shape::Con(..) | Shape::Function(_)),
        };
        let forms = [
            (if is_never_false { 8 } else { 0 }, IfForm::AndOr),
            (if self.is_guarded { 0 } else { 3 }, IfForm::Ahead),
            (2, IfForm::Wrapped),
            (1, IfForm::Boxed),
        ];
        match spelling.pick("if in an expression", &forms) {
            IfForm::AndOr => {
                let [c, a, b] = [self.phrase(test), self.guarded(then), self.guarded(otherwise)]
                    .map(|part| part.at(Level::Comparison));
                Phrase(code![c, " and ", a, " or ", b], Level::Loose)
            }
            IfForm::Boxed => {
                let test = self.phrase(test).at(Level::Comparison);
                let (a, b) = (self.guarded(then).0, self.guarded(otherwise).0);
                call(code!["(", test, " and {", a, "} or {", b, "})[1]"])
            }
            IfForm::Ahead => {
                let result = self.context.variables.spare(spelling);
                self.local(vec![result], Code::default());
                self.conditional(parts, Sink::Initialize(result), spelling);
                call(result.into())
            }
            IfForm::Wrapped => {
                self.wrapped(|inner| inner.conditional(parts, Sink::Return, spelling))
            }
        }
    }

    fn binding(&mut self, bindings: &[Binding<'_>], body: Expr<'_>, spelling: Spelling) -> Phrase {
        let forms = [
            (if self.is_guarded { 0 } else { 12 }, LetForm::Ahead),
            (2, LetForm::Arguments),
            (5, LetForm::Wrapped),
        ];
        let method = (Group::Objects, 2, LetForm::Method);
        let (bound, values) = (variables(bindings), bindings.iter().map(|binding| binding.value));
        match self.context.forms.pick_beside(spelling, "let in an expression", &forms, method) {
            LetForm::Ahead => {
                let rest = self.declare(bindings, body, spelling);
                self.phrase(rest)
            }
            LetForm::Arguments => {
                let function = Function { own: None, parameters: &bound, body };
                let function = code!["(function", self.definition(function, spelling), ")"];
                Phrase::call(function, self.expressions(values))
            }
            LetForm::Wrapped => self.wrapped(|inner| {
                let rest = inner.declare(bindings, body, spelling);
                inner.statement(rest, Sink::Return);
            }),
            LetForm::Method => {
                let method = self.context.variables.spare(spelling);
                let parameters = [&[method], &bound[..]].concat();
                let function = Function { own: None, parameters: &parameters, body };
                let (name, definition) = (method.word(), self.definition(function, spelling));
                let callee = code!["({", name, " = function", definition, "}):", name];
                Phrase::call(callee, self.expressions(values))
            }
        }
    }

    fn function(&mut self, function: Function<'_>, spelling: Spelling) -> Phrase {
        let is_named = function.own.is_some() || spelling.percent("name a function", 22);
        let name = function.own.unwrap_or_else(|| self.context.variables.spare(spelling));
        if is_named && !self.is_guarded {
            self.declare_function(name, function, spelling);
            call(name.into())
        } else if function.own.is_some() {
            self.wrapped(|inner| {
                inner.declare_function(name, function, spelling);
                inner.send(name.into(), Sink::Return);
            })
        } else {
            Phrase(code!["function", self.definition(function, spelling)], Level::Loose)
        }
    }

    /// What follows `function` and its name.
    pub(super) fn definition(&self, function: Function<'_>, spelling: Spelling) -> Code {
        let Function { parameters, body, .. } = function;
        let mut inner = Body::new(self.context);
        if parameters.is_empty() || !self.context.forms.percent(Group::Rest, spelling, "...", 20) {
            return inner.function_of(parameters, |inner| inner.statement(body, Sink::Return));
        }
        let (named, others) = parameters.split_at(parameters.len() / 2);
        inner.local(others.to_vec(), " = ...");
        inner.statement(body, Sink::Return);
        inner.after(
            code![Code::labels(named), if named.is_empty() { "..." } else { ", ..." }],
            named,
        )
    }

    /// A call of a new function, whose body `write` writes.
    fn wrapped(&self, write: impl FnOnce(&mut Body<'c>)) -> Phrase {
        call(code!["(function", Body::new(self.context).function_of(&[], write), ")()"])
    }

    /// `(x, y) … end`, around what `write` writes into this body.
    pub(super) fn function_of(mut self, bound: &[Var], write: impl FnOnce(&mut Self)) -> Code {
        write(&mut self);
        self.after(Code::labels(bound), bound)
    }

    fn after(mut self, parameters: Code, bound: &[Var]) -> Code {
        self.close_down_to(0);
        function_text(parameters, bound, self.text)
    }
}

/// `(x, y) … end`, around statements that each start with a line break.
pub fn function_text(parameters: Code, bound: &[Var], statements: Code) -> Code {
    let body = match statements.without_first_line_break() {
        line if line.is_one_line() => code![" ", line, " "],
        _ => code![Token::Indent, statements, Token::Dedent, Token::Line],
    };
    code!["(", parameters, ")", body.scope_of(bound.to_vec(), Extent::Function), "end"]
}

pub fn operation(op: Op, a: Phrase, b: Phrase) -> Phrase {
    let result = Phrase::binary(op, if op == Op::Ne { "~=" } else { op.symbol() }, a, b);
    // The outer parentheses drop the second result, which is the fraction.
    if op == Op::Div { call(code!["(math.modf(", result.0, "))"]) } else { result }
}

pub fn table(name: Name, fields: Vec<Code>) -> Phrase {
    Phrase(code!["{", Code::commas([quoted(name)].into_iter().chain(fields)), "}"], Level::Literal)
}

pub fn is_constructor(whole: Var, name: Name, arity: Option<usize>) -> Phrase {
    let test = code![whole, "[1] == ", quoted(name)];
    let Some(arity) = arity else { return Phrase(test, Level::Comparison) };
    Phrase(code![test, " and #", whole, format!(" == {}", arity + 1)], Level::Loose)
}

fn call(code: Code) -> Phrase {
    Phrase(code, Level::Call)
}

/// The field of `holder` that is called what `var` would be.
pub fn field(holder: Var, var: Var) -> Code {
    code![holder, ".", var.word()]
}
