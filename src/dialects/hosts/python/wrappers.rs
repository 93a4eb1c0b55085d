//! The ways to bind in the middle of an expression that a target can switch off.

use super::body::{Body, Place};
use crate::dialects::hosts::code::{Code, Extent, Token, code};
use crate::dialects::hosts::expr::{Binding, Expr, Function, Shape, variables};
use crate::dialects::hosts::forms::Group;
use crate::dialects::hosts::infix::Sink;
use crate::dialects::hosts::spelling::Spelling;

#[derive(Clone, Copy)]
enum Wrapper {
    /// `def t(x=a): return b`, and `t()`
    DefWithDefaults,
    /// `b for x, y in [(a, c)]`, between these texts.
    Comprehension(&'static str, &'static str),
    /// `[b for x in [a] for y in [c]][0]`
    Clauses,
    /// `(lambda x, y: b)(y=c, x=a)`, with this before the parameters.
    Keywords(&'static str),
    /// `(lambda *, x=a: b)()`
    KeywordDefaults,
    /// `[x := a, b][1]`
    Walrus,
    /// `[[x := t for t in [a]], b][1]`, where `x` belongs to the function around.
    WalrusInComprehension,
    /// `class t: def f(self, x): return b`, and `t().f(a)`
    Method,
    /// `def t(): x = a; yield; yield b`, and `list(t())[1]`
    Generator,
}

impl Body<'_> {
    pub(super) fn wrapper(
        &mut self,
        bindings: &[Binding<'_>],
        body: Expr<'_>,
        spelling: Spelling,
    ) -> Option<Code> {
        let (inner_bindings, innermost) = match *body.shape {
            Shape::Let(bindings, rest) => (bindings, rest),
            _ => (&[][..], body),
        };
        let (one, walrus) = (u32::from(bindings.len() == 1), u32::from(!self.bars_walrus));
        let can_define = u32::from(self.place < Place::Lambda);
        let wrappers = [
            (
                Group::Scopes,
                2 * u32::from(self.place == Place::Statement),
                Wrapper::DefWithDefaults,
            ),
            (Group::Scopes, 2 * (1 - one), Wrapper::Comprehension("[", "][0]")),
            (Group::Scopes, 3 * u32::from(!inner_bindings.is_empty()), Wrapper::Clauses),
            (Group::Generators, 2, Wrapper::Comprehension("next(", ")")),
            (Group::Generators, 1, Wrapper::Comprehension("{0: ", "}[0]")),
            (Group::Generators, 2 * can_define, Wrapper::Generator),
            (Group::Keywords, 2, Wrapper::Keywords("")),
            (Group::Keywords, 1, Wrapper::Keywords("*, ")),
            (Group::Keywords, 1, Wrapper::KeywordDefaults),
            (Group::Walrus, 3 * walrus, Wrapper::Walrus),
            (Group::Walrus, one * walrus, Wrapper::WalrusInComprehension),
            (Group::Classes, 2 * can_define, Wrapper::Method),
        ];
        let wrapper = self.context.forms.pick(spelling, "wrapper", 60, &wrappers)?;
        let (bound, helper) = (variables(bindings), self.context.variables.spare(spelling));
        let names = Code::labels(&bound);
        Some(match wrapper {
            Wrapper::DefWithDefaults => {
                let list = Code::commas(self.named_values(bindings));
                let suite = self.def_suite(&bound, |inner| inner.statement(body, Sink::Return));
                self.push_def(helper, code!["(", list, "):", suite]);
                code![helper, "()"]
            }
            Wrapper::Comprehension(open, close) => {
                code![
                    open,
                    self.sealed(&bound, body),
                    " for ",
                    names,
                    " in ",
                    self.iterable(bindings),
                    close
                ]
            }
            Wrapper::Clauses => {
                let (first, more) = (self.iterable(bindings), variables(inner_bindings));
                let second = self.inner(Place::Lambda).iterable(inner_bindings);
                let clauses = code![
                    " for ",
                    names,
                    " in ",
                    first,
                    " for ",
                    Code::labels(&more),
                    " in ",
                    second
                ];
                code!["[", self.sealed(&[], innermost), clauses, "][0]"]
                    .scope_of([bound, more].concat(), Extent::Function)
            }
            Wrapper::Keywords(star) => {
                let arguments = Code::commas(self.named_values(bindings).into_iter().rev());
                code![
                    "(lambda ",
                    star,
                    names,
                    ": ",
                    self.inside_lambda(&bound, body),
                    ")(",
                    arguments,
                    ")"
                ]
            }
            Wrapper::KeywordDefaults => {
                let list = Code::commas(self.named_values(bindings));
                code!["(lambda *, ", list, ": ", self.inside_lambda(&bound, body), ")()"]
            }
            // Neither is marked as assigned: in an expression, the text's order is not that of events.
            Wrapper::Walrus => {
                self.locals.extend(bound);
                let assign = |b: &Binding<'_>| code![b.var, " := ", self.phrase(b.value).0];
                let assignments = Code::commas(bindings.iter().map(assign));
                code!["[", assignments, ", ", self.branch(body).0, "][-1]"]
            }
            Wrapper::WalrusInComprehension => {
                self.locals.extend(&bound);
                let item = code![bound[0], " := ", helper].scope_of(vec![helper], Extent::Function);
                let list = code![
                    "[",
                    item,
                    " for ",
                    Token::Label(helper),
                    " in ",
                    self.iterable(bindings),
                    "]"
                ];
                code!["[", list, ", ", self.branch(body).0, "][-1]"]
            }
            Wrapper::Method => {
                let this = self.context.variables.spare(spelling);
                let parameters = [&[this], &bound[..]].concat();
                let function = Function { own: None, parameters: &parameters, body };
                let definition = self.definition(function, Spelling::PLAIN);
                // The method must pass over the class's names to reach a variable around it.
                let captured = definition.free_variables().first().copied();
                let decoy = captured.map(|var| code![var.word(), " = None"]);
                let members = decoy.into_iter().chain([code!["def ", this.word(), definition]]);
                self.lines.push(code!["class ", helper, ":", Code::indented(members.collect())]);
                self.locals.push(helper);
                code![helper, "().", this.word(), "(", self.values(bindings), ")"]
            }
            Wrapper::Generator => {
                let suite = self.def_suite(&[], |inner| {
                    let rest = inner.assign(bindings, body, spelling);
                    inner.lines.push("yield".into());
                    inner.statement(rest, Sink::After("yield "));
                });
                self.push_def(helper, code!["():", suite]);
                code!["list(", helper, "())[1]"]
            }
        })
    }
}
