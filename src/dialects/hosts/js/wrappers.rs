//! The ways to bind in the middle of an expression that a target can switch off. Each puts the
//! body into some kind of function, and calls that at once.

use super::body::Body;
use super::functions::{Parameters, Style};
use super::patterns::Match;
use crate::dialects::hosts::code::{Code, Extent, code};
use crate::dialects::hosts::expr::{Binding, Expr, Function, variables};
use crate::dialects::hosts::forms::Group;
use crate::dialects::hosts::infix::Sink;
use crate::dialects::hosts::spelling::Spelling;

#[derive(Clone, Copy)]
enum Wrapper {
    /// `(([x]) => b)([a])`
    Pattern,
    /// `(([x] = [a]) => b)()`
    DefaultPattern,
    /// `({ f(x) { return b; } }).f(a)`
    Method,
    /// `({ get f() { var x = a; return b; } }).f`
    Getter,
    /// `(function () { var x = this[0]; return b; }).call([a])`
    This,
    /// `new (class f { constructor(x) { this.v = b; } })(a).v`
    Constructor,
    /// `new (class f { f(x) { return b; } })().f(a)`
    ClassMethod,
    /// `(x => new (class { f = b; })().f)(a)`
    Field,
    /// `Array.from((function* () { var x = a; yield; yield b; })())[1]`
    Generator,
}

impl Body<'_> {
    pub(super) fn wrapper(
        &mut self,
        bindings: &[Binding<'_>],
        body: Expr<'_>,
        spelling: Spelling,
    ) -> Option<Code> {
        let wrappers = [
            (Group::Scopes, self.modern(3), Wrapper::Pattern),
            (Group::Scopes, self.modern(2), Wrapper::DefaultPattern),
            (Group::Objects, self.modern(2), Wrapper::Method),
            (Group::Objects, 1, Wrapper::Getter),
            (Group::Objects, 1, Wrapper::This),
            (Group::Classes, self.modern(1), Wrapper::Constructor),
            (Group::Classes, self.modern(1), Wrapper::ClassMethod),
            (Group::Fields, self.modern(1), Wrapper::Field),
            (Group::Generators, self.modern(3), Wrapper::Generator),
        ];
        let wrapper = self.context.forms.pick(spelling, "wrapper", 40, &wrappers)?;
        let spelling = spelling.varied_by(body.spelling);
        let (bound, spare) = (variables(bindings), self.context.variables.spare(spelling));
        let (key, function) = (spare.word(), Function { own: None, parameters: &bound, body });
        let arguments = |outer: &mut Self| {
            code!["(", Code::commas(outer.expressions(bindings.iter().map(|b| b.value))), ")"]
        };
        let class = |member: Code| {
            code!["new (class ", spare, " { ", member, " })"].scope_of(vec![spare], Extent::Block)
        };
        let (mut inner, none) = (self.inner(), Parameters::plain(&[]));
        Some(match wrapper {
            Wrapper::Pattern | Wrapper::DefaultPattern => {
                let Match { target, source } = self.pattern(bindings, false, spelling);
                let (list, argument) = match wrapper {
                    Wrapper::Pattern => (target, source),
                    _ => (code![target, " = ", source], Code::default()),
                };
                let parameters = Parameters::new(list, &bound, Style::OwnScope);
                code!["(", inner.anonymous(parameters, body, spelling), ")(", argument, ")"]
            }
            Wrapper::Method => {
                let method = self.parameters_and_block(function, spelling);
                code!["({ ", key, method, " }).", key, arguments(self)]
            }
            Wrapper::Getter => {
                let rest = inner.declare(bindings, body, spelling);
                code!["({ get ", key, inner.classic(none, rest, Sink::Return), " }).", key]
            }
            Wrapper::This => {
                for (n, &var) in bound.iter().enumerate() {
                    inner.declare_from_caller(var, format!("this[{n}]"), spelling);
                }
                let values = Code::commas(self.expressions(bindings.iter().map(|b| b.value)));
                code![
                    "(function ",
                    inner.classic(none, body, Sink::Return),
                    ").call([",
                    values,
                    "])"
                ]
            }
            Wrapper::Constructor => {
                let (parameters, sink) = (Parameters::plain(&bound), Sink::After("this.v = "));
                let definition = self.strict_inner().classic(parameters, body, sink);
                code![class(code!["constructor", definition]), arguments(self), ".v"]
            }
            Wrapper::ClassMethod => {
                let method = self.strict_inner().parameters_and_block(function, spelling);
                code![class(code![key, method]), "().", key, arguments(self)]
            }
            Wrapper::Field => {
                let field = code![key, " = ", self.strict_inner().sealed(body), ";"];
                let arrow =
                    code!["(", Code::commas(bound.clone()), ") => ", class(field), "().", key];
                code!["(", arrow.scope_of(bound.clone(), Extent::Function), ")", arguments(self)]
            }
            Wrapper::Generator => {
                let rest = inner.declare(bindings, body, spelling);
                inner.push("yield;".into());
                let definition = inner.classic(none, rest, Sink::After("yield "));
                code!["Array.from((function* ", definition, ")())[1]"]
            }
        })
    }
}
