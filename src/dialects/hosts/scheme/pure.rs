//! Scheme for pure terms. R5RS, R6RS and R7RS all define the forms in this file alike.

use super::phrases::{LetForm, form, is_constructor, list, operation, symbol};
use crate::dialects::hosts::code::{Code, Extent, Token, code};
use crate::dialects::hosts::context::Context;
use crate::dialects::hosts::expr::{Binding, Expr, Function, Shape, Var, unpacked, variables};
use crate::dialects::hosts::spelling::Spelling;
use crate::syntax::stack::deep;

pub struct Printer<'c>(pub &'c Context);

impl Printer<'_> {
    pub(super) fn expression(&self, expr: Expr<'_>) -> Code {
        let spelling = expr.spelling;
        deep(|| match *expr.shape {
            Shape::Var(var) => var.into(),
            Shape::Int(n) => n.to_string().into(),
            Shape::Bool(b) => if b { "#t" } else { "#f" }.into(),
            Shape::Op(op, a, b) => {
                let has_integer = [a, b].iter().any(|e| matches!(e.shape, Shape::Int(_)));
                operation(op, has_integer, self.expressions(&[a, b]))
            }
            Shape::If(test, a, b) if spelling.percent("cond", 30) => {
                let otherwise = form("else", [self.expression(b)]);
                form("cond", [list(self.expressions(&[test, a])), otherwise])
            }
            Shape::If(test, a, b) => form("if", self.expressions(&[test, a, b])),
            Shape::Function(function) => match function.own {
                Some(own) => self.recursive(own, expr, own.into()),
                None => self.lambda(function, spelling),
            },
            Shape::Call(callee, arguments) => self.call(callee, arguments, spelling),
            Shape::Let(bindings, body) => self
                .optional_binding(expr, bindings, body)
                .unwrap_or_else(|| self.binding(expr, bindings, body)),
            Shape::Con(name, fields) => {
                form(code!["list ", symbol(name)], self.expressions(fields))
            }
            Shape::Is(whole, name, arity) => is_constructor(whole, name, arity),
            Shape::Field(whole, position) => code!["(list-ref ", whole, format!(" {position})")],
        })
    }

    fn expressions(&self, exprs: &[Expr<'_>]) -> Vec<Code> {
        exprs.iter().map(|&expr| self.expression(expr)).collect()
    }

    fn call(&self, callee: Expr<'_>, arguments: &[Expr<'_>], spelling: Spelling) -> Code {
        let arguments = self.expressions(arguments);
        let Some(Function { own: Some(own), parameters, body }) = callee.function() else {
            return form(self.expression(callee), arguments);
        };
        if spelling.percent("call inside letrec", 25) {
            self.recursive(own, callee, form(own, arguments))
        } else if spelling.percent("call outside letrec", 20) {
            form(self.expression(callee), arguments)
        } else {
            self.parallel(Some(own), parameters, arguments, body)
        }
    }

    /// `result`, with the recursive `function` in scope by its `own` name.
    fn recursive(&self, own: Var, function: Expr<'_>, result: Code) -> Code {
        let binding = Binding { var: own, value: function };
        let (head, definition) = match function.spelling.percent("recurse by define", 40) {
            true => ("let ()", self.definition(binding)),
            false => ("letrec", list([form(own, [self.recursive_value(binding)])])),
        };
        form(head, [definition, result]).scope_of(vec![own], Extent::Block)
    }

    /// The value of a binding that is in its own scope.
    pub(super) fn recursive_value(&self, Binding { var, value }: Binding<'_>) -> Code {
        match value.function() {
            Some(function) => self.lambda(function, value.spelling).replace(function.own, var),
            None => self.expression(value),
        }
    }

    pub(super) fn definition(&self, binding: Binding<'_>) -> Code {
        let Binding { var, value } = binding;
        match value.function() {
            Some(function) if !value.spelling.percent("define by lambda", 30) => {
                let (formals, body) = self.formals_and_body(function, value.spelling);
                form("define", [form(var, formals), body.replace(function.own, var)])
            }
            _ => form("define", [var.into(), self.recursive_value(binding)]),
        }
    }

    /// What follows the head of a `lambda` or a `let`: any definitions, then an expression.
    pub(super) fn body_of(&self, bound: &[Var], expr: Expr<'_>) -> Code {
        let (group, rest) = recursive_group(expr, LetForm::Define);
        self.defining(&group, rest, expr.spelling)
            .scope_of(variables(&group), Extent::Block)
            .scope_of(bound.to_vec(), Extent::Block)
    }

    fn binding(&self, expr: Expr<'_>, bindings: &[Binding<'_>], body: Expr<'_>) -> Code {
        let spelling = expr.spelling;
        let bound = variables(bindings);
        let values = || bindings.iter().map(|binding| self.expression(binding.value)).collect();
        match LetForm::of(spelling) {
            LetForm::Let => match unpacked(bindings) {
                Some(whole) if spelling.percent("apply", 50) => {
                    let receiver =
                        self.lambda(Function { own: None, parameters: &bound, body }, spelling);
                    form("apply", [receiver, form("cdr", [whole.into()])])
                }
                _ => self.parallel(None, &bound, values(), body),
            },
            LetForm::Named => {
                self.parallel(Some(self.0.variables.spare(spelling)), &bound, values(), body)
            }
            LetForm::Star => self.sequential(expr),
            LetForm::Define => form("let ()", [self.body_of(&[], expr)]),
            LetForm::Letrec => {
                let (group, rest) = recursive_group(expr, LetForm::Letrec);
                let pairs = group.iter().map(|&b| form(b.var, [self.recursive_value(b)]));
                form("letrec", [list(pairs), self.body_of(&[], rest)])
                    .scope_of(variables(&group), Extent::Block)
            }
        }
    }

    /// `let`, with or without a name. The values see neither the name nor the variables.
    fn parallel(
        &self,
        name: Option<Var>,
        bound: &[Var],
        values: Vec<Code>,
        body: Expr<'_>,
    ) -> Code {
        let pairs = bound.iter().zip(values).map(|(&var, value)| form(Token::Label(var), [value]));
        // The standards let a variable hide the name, but Guile takes that for a duplicate.
        let body = self.body_of(&[name.as_slice(), bound].concat(), body);
        form(
            "let",
            name.map(|name| Token::Label(name).into()).into_iter().chain([list(pairs), body]),
        )
    }

    /// One `let*` for a run of bindings.
    fn sequential(&self, mut rest: Expr<'_>) -> Code {
        let mut run = Vec::new();
        while let Shape::Let(bindings, body) = *rest.shape
            && LetForm::of(rest.spelling) == LetForm::Star
        {
            run.extend(bindings);
            rest = body;
        }
        self.one_after_another("let*", &run, rest, |var| Token::Label(var).into())
    }

    /// Each variable's scope starts after its value.
    pub(super) fn one_after_another(
        &self,
        keyword: &'static str,
        run: &[Binding<'_>],
        body: Expr<'_>,
        target: impl Fn(Var) -> Code,
    ) -> Code {
        let pairs = run.iter().map(|&Binding { var, value }| {
            code![
                form(target(var), [self.expression(value)]),
                Token::Enter(vec![var], Extent::Block)
            ]
        });
        let ends = Code::join(run.iter().map(|_| Token::Leave), "");
        form(keyword, [list(pairs), code![self.body_of(&[], body), ends]])
    }
}

/// The bindings at the head of `rest` that are spelled as `wanted` and can share one recursive
/// scope, and what follows them. R5RS computes their values in any order, before any is bound, so
/// only a function may use an earlier one.
fn recursive_group(mut rest: Expr<'_>, wanted: LetForm) -> (Vec<Binding<'_>>, Expr<'_>) {
    let mut group = Vec::new();
    while let Shape::Let(bindings, body) = *rest.shape
        && LetForm::of(rest.spelling) == wanted
        && (group.is_empty() || bindings.iter().all(|binding| binding.value.function().is_some()))
    {
        let at = if rest.spelling.percent("declare in reverse", 50) { 0 } else { group.len() };
        group.splice(at..at, bindings.iter().copied());
        rest = body;
    }
    (group, rest)
}
