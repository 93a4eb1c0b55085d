//! Python's assignments and `if`.

use super::body::Body;
use crate::dialects::hosts::code::{Code, code};
use crate::dialects::hosts::expr::{Binding, Expr, Shape, unpacked, variables};
use crate::dialects::hosts::infix::{Sink, assigned_together};
use crate::dialects::hosts::spelling::Spelling;
use crate::syntax::stack::deep;

impl Body<'_> {
    /// Writes statements that send the value of `expr` to `sink`.
    pub(super) fn statement(&mut self, expr: Expr<'_>, sink: Sink) {
        deep(|| match *expr.shape {
            Shape::Let(bindings, body) if !expr.spelling.percent("let as an expression", 25) => {
                let rest = self.assign(bindings, body, expr.spelling);
                self.statement(rest, sink);
            }
            Shape::If(test, then, otherwise) if expr.spelling.percent("if statement", 50) => {
                let head = code!["if ", self.phrase(test).0, ":", self.suite(then, sink)];
                self.lines.push(head);
                if sink == Sink::Return && expr.spelling.percent("early return", 50) {
                    return self.statement(otherwise, sink);
                }
                let rest = code!["else:", self.suite(otherwise, sink)];
                self.lines.push(rest);
            }
            _ => {
                let last = sink.receive(self.phrase(expr).0);
                self.lines.push(last);
            }
        });
    }

    pub(super) fn suite(&mut self, expr: Expr<'_>, sink: Sink) -> Code {
        let outer = std::mem::take(&mut self.lines);
        self.statement(expr, sink);
        Code::indented(std::mem::replace(&mut self.lines, outer))
    }

    pub(super) fn assign_plainly(&mut self, bindings: &[Binding<'_>], spelling: Spelling) {
        if bindings.len() > 1 && spelling.percent("unpack", 50) {
            let values = match unpacked(bindings) {
                Some(whole) => code![whole, "[1:]"],
                None => self.values(bindings),
            };
            let bound = variables(bindings);
            let line = code![Code::commas(bound.clone()), " = ", values, assigned_together(&bound)];
            self.locals.extend(bound);
            return self.lines.push(line);
        }
        for &Binding { var, value } in bindings {
            let Some(function) = value.function() else {
                self.statement(value, Sink::Assign(var));
                self.locals.push(var);
                continue;
            };
            if value.spelling.percent("assign a def", 70) {
                self.define(var, function, value.spelling);
            } else {
                let lambda = self.lambda(function, value.spelling);
                self.lines.push(Sink::Assign(var).receive(lambda.replace(function.own, var)));
                self.locals.push(var);
            }
        }
    }
}
