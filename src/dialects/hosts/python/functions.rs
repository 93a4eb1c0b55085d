//! Python's functions and their parameters.

use super::body::{Body, Place};
use crate::dialects::hosts::code::{Code, Extent, Token, code};
use crate::dialects::hosts::expr::{Expr, Function, Var};
use crate::dialects::hosts::forms::Group;
use crate::dialects::hosts::infix::{Level, Phrase, Sink};
use crate::dialects::hosts::spelling::Spelling;

#[derive(Clone, Copy)]
enum Form {
    /// `x, y=y`, which copies a variable in place of capturing it.
    Copy,
    /// `x, *, y=y`
    KeywordCopy,
    /// `x=None`
    UnusedDefault,
    /// `x, /`
    PositionalOnly,
    /// `*t`, and `t[0]` for `x`
    Star,
    /// `x, *t` or `x, **t`
    Unused(&'static str),
}

/// A function's body, and the variables that it assigns to.
struct Inside(Code, Vec<Var>);

impl<'c> Body<'c> {
    pub(super) fn function(&mut self, function: Function<'_>, spelling: Spelling) -> Phrase {
        if self.place < Place::Lambda && (function.own.is_some() || spelling.percent("def", 60)) {
            let name = function.own.unwrap_or_else(|| self.context.variables.spare(spelling));
            self.define(name, function, spelling);
            return Phrase(name.into(), Level::Call);
        }
        let lambda = self.lambda(function, spelling);
        let Some(own) = function.own else { return Phrase(lambda, Level::Loose) };
        // No statement can stand here, so the function is passed to itself.
        let open =
            code!["lambda ", own, ": ", lambda.replace(Some(own), code![own, "(", own, ")"])];
        Phrase::call("(lambda f: f(f))".into(), vec![open.scope_of(vec![own], Extent::Function)])
    }

    /// With the plain `spelling`, a `def` reads no variable until it is called.
    pub(super) fn define(&mut self, name: Var, function: Function<'_>, spelling: Spelling) {
        let spelling = if self.place == Place::Statement { spelling } else { Spelling::PLAIN };
        let definition = self.definition(function, spelling).replace(function.own, name);
        self.push_def(name, definition);
    }

    pub(super) fn push_def(&mut self, name: Var, definition: Code) {
        self.lines.push(code!["def ", name, definition, Token::Assigned(name)]);
        self.locals.push(name);
    }

    /// What follows `def` and its name.
    pub(super) fn definition(&self, function: Function<'_>, spelling: Spelling) -> Code {
        let inside = self.inside_def(|inner| inner.statement(function.body, Sink::Return));
        match self.optional_parameters(function, inside, spelling) {
            Ok((list, body)) => code!["(", list, "):", body],
            Err(Inside(body, locals)) => {
                let list = Code::commas(function.parameters.iter().map(|&p| Token::Parameter(p)));
                code!["(", list, "):", body]
                    .scope_of([function.parameters, &locals].concat(), Extent::Function)
            }
        }
    }

    /// The suite of a `def` that has the parameters `bound`, as `write` writes it.
    pub(super) fn def_suite(&self, bound: &[Var], write: impl FnOnce(&mut Body<'c>)) -> Code {
        self.inside_def(write).scope_of(bound)
    }

    fn inside_def(&self, write: impl FnOnce(&mut Body<'c>)) -> Inside {
        let mut inner = Body::new(self.context, Place::Statement);
        write(&mut inner);
        Inside(Code::indented(inner.lines), inner.locals)
    }

    pub(super) fn lambda(&self, function: Function<'_>, spelling: Spelling) -> Code {
        let Function { parameters, body, .. } = function;
        match self.optional_parameters(function, self.lambda_body(body), spelling) {
            Ok((list, body)) => code!["lambda ", list, ": ", body],
            Err(inside) => {
                let keyword = if parameters.is_empty() { "lambda" } else { "lambda " };
                code![keyword, Code::labels(parameters), ": ", inside.scope_of(parameters)]
            }
        }
    }

    pub(super) fn inside_lambda(&self, parameters: &[Var], body: Expr<'_>) -> Code {
        self.lambda_body(body).scope_of(parameters)
    }

    fn lambda_body(&self, body: Expr<'_>) -> Inside {
        let mut inner = self.inner(Place::Lambda);
        Inside(inner.phrase(body).0, inner.locals)
    }

    /// The list of parameters and the body, unless the list is to be plain.
    fn optional_parameters(
        &self,
        Function { own, parameters, .. }: Function<'_>,
        inside: Inside,
        spelling: Spelling,
    ) -> Result<(Code, Code), Inside> {
        let some = u32::from(!parameters.is_empty());
        let forms = [
            (Group::Scopes, 6, Form::Copy),
            (Group::Scopes, some, Form::UnusedDefault),
            (Group::Keywords, 2, Form::KeywordCopy),
            (Group::Keywords, some, Form::PositionalOnly),
            (Group::Keywords, 1, Form::Unused("**")),
            (Group::Rest, 2, Form::Star),
            (Group::Rest, 1, Form::Unused("*")),
        ];
        let Some(form) = self.context.forms.pick(spelling, "parameters", 35, &forms) else {
            return Err(inside);
        };
        let (list, spare) = (Code::labels(parameters), self.context.variables.spare(spelling));
        let and = |more: Code| code![list.clone(), if some == 1 { ", " } else { "" }, more];
        let with = |extra| [parameters, &[extra]].concat();
        Ok(match form {
            Form::Copy | Form::KeywordCopy => {
                let Inside(body, locals) = &inside;
                let is_outer = |var: &Var| {
                    !(own == Some(*var)
                        || parameters.contains(var)
                        || locals.contains(var)
                        || self.context.is_alias(*var))
                };
                let Some(outer) = body.free_variables().into_iter().find(is_outer) else {
                    return Err(inside);
                };
                let copy = self.context.variables.fresh(outer.hint);
                let star = if matches!(form, Form::Copy) { "" } else { "*, " };
                let inside = Inside(inside.0.replace(Some(outer), copy), inside.1);
                (and(code![star, Token::Label(copy), "=", outer]), inside.scope_of(&with(copy)))
            }
            Form::UnusedDefault => (code![list, "=None"], inside.scope_of(parameters)),
            Form::PositionalOnly => (code![list, ", /"], inside.scope_of(parameters)),
            Form::Star => {
                for (n, &var) in parameters.iter().enumerate() {
                    self.context.alias(var, code![spare, format!("[{n}]")]);
                }
                (code!["*", Token::Label(spare)], inside.scope_of(&[spare]))
            }
            Form::Unused(stars) => {
                (and(code![stars, Token::Label(spare)]), inside.scope_of(&with(spare)))
            }
        })
    }
}

impl Inside {
    fn scope_of(self, parameters: &[Var]) -> Code {
        self.0.scope_of([parameters, &self.1].concat(), Extent::Function)
    }
}
