//! Lua's ways to bind a variable by a statement.

use super::body::{Body, Ending};
use super::expressions::field;
use crate::dialects::hosts::code::{Code, Token, code};
use crate::dialects::hosts::expr::{
    Binding, Expr, Function, Shape, Var, functions_next, variables,
};
use crate::dialects::hosts::forms::Group;
use crate::dialects::hosts::infix::{Sink, assigned_together};
use crate::dialects::hosts::spelling::Spelling;
use crate::syntax::Name;

/// Lua 5.1 counts each name of an assignment as a level of nesting.
const MAX_ASSIGNED_AT_ONCE: usize = 8;

#[derive(Clone, Copy)]
enum Form {
    /// `local x = a`
    Local,
    /// `local x`, and then an assignment.
    Later(Later),
    /// `x = a`
    Global,
    /// `for _, x in ipairs({a}) do`
    GenericFor,
    /// `for x = a, math.huge do`
    NumericFor,
    /// `while true do local x = a`
    While,
    /// `repeat local x = a`
    Repeat,
    /// `local t = {x = a}`
    Field,
    /// `local x <const> = a`
    Constant,
    /// `local _ <close> = nil`, after which no call is a tail call.
    Closing,
    /// A function that finds the value in the `_ENV` that it captured.
    Environment,
}

/// Where the assignment stands. The value's own variables end there, while its closures live on.
#[derive(Clone, Copy)]
enum Later {
    Beside,
    InBlock,
    InFunction,
    InLoop,
    /// In the condition of a `repeat`, which sees the variables of the body.
    InUntil,
    BeforeGoto,
}

#[derive(Clone, Copy)]
enum FunctionForm {
    /// `local function f()`
    Local,
    /// `local f = function ()`
    Value,
    /// `local f; f = function ()`
    Assigned,
    /// `local f; function f()`
    Statement,
    /// `function f()`
    Global,
    /// `local t = {}; function t.f()`
    Field,
}

impl Body<'_> {
    /// Binds `bindings` for the statements that follow, and returns what is left of `body`.
    pub(super) fn declare<'a>(
        &mut self,
        bindings: &[Binding<'a>],
        body: Expr<'a>,
        spelling: Spelling,
    ) -> Expr<'a> {
        if spelling.percent("block", 20) {
            self.open("do", Ending::Block);
        }
        if let Some((functions, rest)) = functions_next(body)
            && spelling.percent("closure first", 20)
        {
            self.local(variables(bindings), Code::default());
            functions.iter().for_each(|&binding| self.bind(binding, body.spelling));
            for &Binding { var, value } in bindings {
                self.statement(value, Sink::Initialize(var));
            }
            return rest;
        }
        if (2..=MAX_ASSIGNED_AT_ONCE).contains(&bindings.len()) && !spelling.percent("apart", 30) {
            self.bind_together(bindings, spelling);
        } else {
            bindings.iter().for_each(|&binding| self.bind(binding, spelling));
        }
        body
    }

    fn bind_together(&mut self, bindings: &[Binding<'_>], spelling: Spelling) {
        let (bound, values) = (variables(bindings), bindings.iter().map(|binding| binding.value));
        if spelling.percent("several results", 15) {
            let results = Body::new(self.context).function_of(&[], |inner| {
                let results = Code::commas(inner.expressions(values));
                inner.send(results, Sink::Return);
            });
            return self.local(bound, code![" = (function", results, ")()"]);
        }
        let values = Code::commas(self.expressions(values));
        if self.context.forms.percent(Group::Rest, spelling, "select", 25) {
            self.local(bound, code![" = select(2, 0, ", values, ")"]);
        } else if spelling.percent("assign together", 15) {
            self.local(bound.clone(), Code::default());
            self.push(code![Code::commas(bound.clone()), " = ", values, assigned_together(&bound)]);
        } else {
            self.local(bound, code![" = ", values]);
        }
    }

    fn bind(&mut self, Binding { var, value }: Binding<'_>, spelling: Spelling) {
        let form = self.form(value, spelling);
        if let (Some(function), Form::Local) = (value.function(), form) {
            return self.declare_function(var, function, value.spelling);
        }
        let holder = self.context.variables.spare(spelling);
        match form {
            Form::Later(place) => return self.assign_later(var, value, place),
            Form::While => self.open("while true do", Ending::Loop),
            Form::Repeat => self.open("repeat", Ending::Line("until true".into())),
            _ => {}
        }
        let value = self.expression(value);
        match form {
            Form::Global => {
                self.globals.get_or_insert_default().push(var);
                self.push(Sink::Assign(var).receive(value));
            }
            Form::GenericFor => {
                let (before, after) = spelling.pick(
                    "iterator",
                    &[(2, (" in ipairs({", "}) do")), (1, (" in next, {", "} do"))],
                );
                self.open(code!["for _, ", Token::Label(var), before, value, after], Ending::Block);
                self.enter(vec![var]);
            }
            Form::NumericFor => {
                let head = code!["for ", Token::Label(var), " = ", value, ", math.huge do"];
                self.open(head, Ending::Loop);
                self.enter(vec![var]);
            }
            Form::Field => {
                self.local(vec![holder], code![" = {", var.word(), " = ", value, "}"]);
                self.context.alias(var, field(holder, var));
            }
            Form::Constant => self.local(vec![var], code![" <const> = ", value]),
            Form::Closing => {
                self.local(vec![var], code![" = ", value]);
                self.local(vec![self.context.variables.fresh(Name::new("end"))], " <close> = nil");
            }
            Form::Environment => {
                self.local(vec![holder], Code::default());
                self.block("do", Ending::Block, |body| {
                    body.push(code!["local _ENV = {V = ", value, "}"]);
                    body.push(code![holder, " = function() return V end"]);
                });
                self.context.alias(var, code![holder, "()"]);
            }
            _ => self.local(vec![var], code![" = ", value]),
        }
    }

    fn form(&self, value: Expr<'_>, spelling: Spelling) -> Form {
        let is_integer = match *value.shape {
            Shape::Op(op, ..) => !op.is_comparison(),
            shape => matches!(shape, Shape::Int(_)),
        };
        let optional = [
            (Group::Globals, if self.globals.is_some() { 4 } else { 0 }, Form::Global),
            (Group::Control, 3, Form::GenericFor),
            (Group::Control, if is_integer { 4 } else { 0 }, Form::NumericFor),
            (Group::Control, 1, Form::While),
            (Group::Control, 1, Form::Repeat),
            (Group::Control, 2, Form::Later(Later::InLoop)),
            (Group::Control, 1, Form::Later(Later::InUntil)),
            (Group::Objects, 2, Form::Field),
            (Group::Goto, 2, Form::Later(Later::BeforeGoto)),
            (Group::Env, 1, Form::Environment),
            (Group::Attributes, 4, Form::Constant),
            (Group::Attributes, 1, Form::Closing),
        ];
        let basic = [
            (20, Form::Local),
            (1, Form::Later(Later::Beside)),
            (3, Form::Later(Later::InBlock)),
            (1, Form::Later(Later::InFunction)),
        ];
        let chosen = self.context.forms.pick(spelling, "binding", 55, &optional);
        chosen.unwrap_or_else(|| spelling.pick("local", &basic))
    }

    fn assign_later(&mut self, var: Var, value: Expr<'_>, place: Later) {
        let assign = |body: &mut Self| body.statement(value, Sink::Initialize(var));
        let helper = self.context.variables.spare(value.spelling);
        self.local(vec![var], Code::default());
        match place {
            Later::Beside => assign(self),
            Later::InBlock => self.block("do", Ending::Block, assign),
            Later::InLoop => self.block("while true do", Ending::Loop, assign),
            Later::InFunction => {
                let setter = Body::new(self.context).function_of(&[], assign);
                self.local(vec![helper], code![" = function", setter]);
                self.push(code![helper, "()"]);
            }
            Later::InUntil => {
                let depth = self.endings.len();
                self.push(code!["repeat", Token::Indent]);
                let value = self.guarded(value).0;
                self.local(vec![helper], code![" = ", value]);
                self.append(Token::Dedent);
                let test = Body::new(self.context).function_of(&[], |inner| {
                    inner.send(helper.into(), Sink::Initialize(var));
                    inner.send("true".into(), Sink::Return);
                });
                self.push(code!["until (function", test, ")()"]);
                self.close_down_to(depth);
            }
            Later::BeforeGoto => self.jumping_to_the_end(|body, jump| {
                assign(body);
                body.push(jump);
            }),
        }
    }

    pub(super) fn declare_function(
        &mut self,
        name: Var,
        function: Function<'_>,
        spelling: Spelling,
    ) {
        let optional = [
            (Group::Globals, if self.globals.is_some() { 2 } else { 0 }, FunctionForm::Global),
            (Group::Objects, 1, FunctionForm::Field),
        ];
        let basic = [
            (6, FunctionForm::Local),
            (if function.own.is_none() { 5 } else { 0 }, FunctionForm::Value),
            (1, FunctionForm::Assigned),
            (1, FunctionForm::Statement),
        ];
        let chosen = self.context.forms.pick(spelling, "function statement", 30, &optional);
        let definition = self.definition(function, spelling).replace(function.own, name);
        match chosen.unwrap_or_else(|| spelling.pick("local function", &basic)) {
            FunctionForm::Local => {
                self.enter(vec![name]);
                self.push(code!["local function ", name, definition]);
            }
            FunctionForm::Value => self.local(vec![name], code![" = function", definition]),
            FunctionForm::Assigned => {
                self.local(vec![name], Code::default());
                self.push(code![name, " = function", definition]);
            }
            FunctionForm::Statement => {
                self.local(vec![name], Code::default());
                self.push(code!["function ", name, definition]);
            }
            FunctionForm::Global => {
                self.globals.get_or_insert_default().push(name);
                self.push(code!["function ", name, definition, Token::Assigned(name)]);
            }
            FunctionForm::Field => {
                let holder = self.context.variables.spare(spelling);
                self.local(vec![holder], " = {}");
                self.context.alias(name, field(holder, name));
                self.push(code!["function ", name, definition]);
            }
        }
    }

    /// `local`, the names, and `rest`, which does not see them.
    pub(super) fn local(&mut self, variables: Vec<Var>, rest: impl Into<Code>) {
        self.push(code!["local ", Code::labels(&variables), rest]);
        self.enter(variables);
    }
}
