//! JavaScript's functions and their parameters.

use super::blocks::braces;
use super::body::Body;
use crate::dialects::hosts::code::{Code, Extent, Token, code};
use crate::dialects::hosts::expr::{Binding, Expr, Function, Shape, Var, variables};
use crate::dialects::hosts::forms::Group;
use crate::dialects::hosts::infix::Sink;
use crate::dialects::hosts::spelling::Spelling;

pub struct Parameters {
    list: Code,
    bound: Vec<Var>,
    style: Style,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    /// An arrow needs no parentheses around it.
    OneName,
    List,
    /// The defaults do not see the body's variables, so those may hide what they use.
    OwnScope,
    /// The body reads `arguments`, which an arrow lacks.
    NoArrow,
}

#[derive(Clone, Copy)]
enum Form {
    /// `(x, y = a)`, for a body that starts by binding `y`.
    DefaultForLocal,
    /// `(x, y) { y = a;`
    ParameterForLocal,
    /// `(x = 0)`
    UnusedDefault,
    /// `(x) { var x;`
    Redeclared,
    /// `(...[x])`
    RestPattern,
    /// `(...t)`, and `t[0]` for `x`
    RestArray,
    /// `() { var x = arguments[0];`
    Arguments,
}

impl Parameters {
    pub fn new(list: Code, bound: &[Var], style: Style) -> Parameters {
        Parameters { list, bound: bound.to_vec(), style }
    }

    pub fn plain(bound: &[Var]) -> Parameters {
        let style = if bound.len() == 1 { Style::OneName } else { Style::List };
        Parameters::new(Code::commas(names(bound)), bound, style)
    }

    fn written(self) -> Code {
        if self.style == Style::OneName { self.list } else { code!["(", self.list, ")"] }
    }
}

pub fn names(bound: &[Var]) -> impl Iterator<Item = Code> {
    bound.iter().map(|&var| Token::Parameter(var).into())
}

impl Body<'_> {
    /// A function expression or an arrow.
    pub(super) fn function(&self, function: Function<'_>, spelling: Spelling) -> Code {
        let variables = &self.context.variables;
        let spare = || spelling.percent("unused name", 6).then(|| variables.spare(spelling));
        match function.own.or_else(spare) {
            Some(name) => code!["function ", name, self.parameters_and_block(function, spelling)]
                .scope_of(vec![name], Extent::Block),
            None => {
                let mut inner = self.inner();
                let (parameters, result) = inner.take_parameters(function, spelling);
                inner.anonymous(parameters, result, spelling)
            }
        }
    }

    /// `(x, y) { … }`
    pub(super) fn parameters_and_block(&self, function: Function<'_>, spelling: Spelling) -> Code {
        let mut inner = self.inner();
        let (parameters, result) = inner.take_parameters(function, spelling);
        inner.classic(parameters, result, Sink::Return)
    }

    /// Starts this body as that of `function`, and returns what is left to write of it.
    fn take_parameters<'a>(
        &mut self,
        function: Function<'a>,
        spelling: Spelling,
    ) -> (Parameters, Expr<'a>) {
        let Function { parameters: bound, body, .. } = function;
        let (locals, rest) = match *body.shape {
            Shape::Let(bindings, rest) => (bindings, rest),
            _ => (&[][..], body),
        };
        let (some, local) = (u32::from(!bound.is_empty()), u32::from(!locals.is_empty()));
        let forms = [
            (Group::Scopes, self.modern(8 * local), Form::DefaultForLocal),
            (Group::Scopes, 2 * local, Form::ParameterForLocal),
            (Group::Scopes, self.modern(some), Form::UnusedDefault),
            (Group::Scopes, 2 * some, Form::Redeclared),
            (Group::Rest, self.modern(some), Form::RestPattern),
            (Group::Rest, self.modern(some), Form::RestArray),
            (Group::Rest, some, Form::Arguments),
        ];
        let chance = if locals.is_empty() { 20 } else { 40 };
        let with_locals = [bound, &variables(locals)].concat();
        let list = |list, bound| Parameters::new(list, bound, Style::List);
        let parameters = match self.context.forms.pick(spelling, "parameters", chance, &forms) {
            None => Parameters::plain(bound),
            Some(Form::DefaultForLocal) => {
                let default = |b: &Binding<'_>| code![b.var, " = ", self.inner().sealed(b.value)];
                let list = Code::commas(names(bound).chain(locals.iter().map(default)));
                return (Parameters::new(list, &with_locals, Style::OwnScope), rest);
            }
            Some(Form::ParameterForLocal) => {
                for &Binding { var, value } in locals {
                    self.enclosed_statement(value, Sink::Initialize(var));
                }
                let unassigned = locals.iter().map(|binding| binding.var.into());
                return (list(Code::commas(names(bound).chain(unassigned)), &with_locals), rest);
            }
            Some(Form::UnusedDefault) => list(code![Code::commas(names(bound)), " = 0"], bound),
            Some(Form::Redeclared) => {
                self.redeclare(bound[0], spelling);
                Parameters::plain(bound)
            }
            Some(Form::RestPattern) => list(code!["...[", Code::commas(names(bound)), "]"], bound),
            Some(Form::RestArray) => {
                let all = self.context.variables.spare(spelling);
                for (n, &var) in bound.iter().enumerate() {
                    self.context.alias(var, code![all, format!("[{n}]")]);
                }
                Parameters::new(code!["...", all], &[all], Style::List)
            }
            Some(Form::Arguments) => {
                for (n, &var) in bound.iter().enumerate() {
                    self.declare_from_caller(var, format!("arguments[{n}]"), spelling);
                }
                Parameters::new(Code::default(), &[], Style::NoArrow)
            }
        };
        (parameters, body)
    }

    /// A `var` that must leave the parameter as it is.
    fn redeclare(&mut self, parameter: Var, spelling: Spelling) {
        let forms = [(2, ("var ", ";")), (1, ("if (false) { var ", " = 0; }"))];
        let (before, after) = spelling.pick("redeclaration", &forms);
        let is_last = spelling.percent("redeclare last", 40);
        let block = &mut self.block;
        let list = if is_last { &mut block.trailing } else { &mut block.statements };
        list.push(code![before, parameter, after]);
    }

    /// `source` reads `this` or `arguments`, which an arrow takes from the function around it.
    pub(super) fn declare_from_caller(&mut self, var: Var, source: String, spelling: Spelling) {
        let is_in_arrow = !self.es5 && spelling.percent("through an arrow", 50);
        let source = if is_in_arrow { format!("(() => {source})()") } else { source };
        self.hoisted.push(var);
        self.push(code![Sink::Declare(var).receive(source.into()), ";"]);
    }

    /// `expr` where no statement can stand ahead of it, in this new body if it needs one.
    pub(super) fn sealed(mut self, expr: Expr<'_>) -> Code {
        let value = self.guarded(expr);
        if self.is_empty() {
            return value;
        }
        self.push(code![Sink::Return.receive(value), ";"]);
        code!["(function () ", self.into_block(), ")()"]
    }

    /// What follows `function` and its name: this body, completed by `result`.
    pub(super) fn classic(
        mut self,
        mut parameters: Parameters,
        result: Expr<'_>,
        sink: Sink,
    ) -> Code {
        self.statement(result, sink);
        if parameters.style == Style::OneName {
            parameters.style = Style::List;
        }
        self.after(parameters, " ")
    }

    /// This body, completed by `result`, as a function without a name.
    pub(super) fn anonymous(
        mut self,
        parameters: Parameters,
        result: Expr<'_>,
        spelling: Spelling,
    ) -> Code {
        let is_arrow = spelling.pick("arrow", &[(self.modern(2), true), (3, false)]);
        if !is_arrow || parameters.style == Style::NoArrow {
            return code!["function ", self.classic(parameters, result, Sink::Return)];
        }
        match self.lead_up_to(result, Sink::Return) {
            Some(value) if self.is_empty() && !spelling.percent("arrow with a block", 15) => {
                let bound = parameters.bound.clone();
                return code![parameters.written(), " => ", value]
                    .scope_of(bound, Extent::Function);
            }
            Some(value) => self.push(code![Sink::Return.receive(value), ";"]),
            None => {}
        }
        self.after(parameters, " => ")
    }

    /// The parameters, `separator`, and this body in braces.
    fn after(self, parameters: Parameters, separator: &'static str) -> Code {
        let ((statements, declared), bound) = (self.finish(), parameters.bound.clone());
        let (block, scope) = match parameters.style {
            Style::OwnScope => {
                let block = code![Code::keeping(&bound), braces(statements)];
                (block.scope_of(declared, Extent::Block), bound)
            }
            _ => (braces(statements), [bound, declared].concat()),
        };
        code![parameters.written(), separator, block].scope_of(scope, Extent::Function)
    }
}
