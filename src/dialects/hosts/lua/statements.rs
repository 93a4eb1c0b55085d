//! Lua's blocks and `if`.

use super::body::{Body, Ending};
use crate::dialects::hosts::code::{Code, Extent, Token, code};
use crate::dialects::hosts::expr::{Expr, Shape, Var};
use crate::dialects::hosts::forms::Group;
use crate::dialects::hosts::infix::Sink;
use crate::dialects::hosts::spelling::Spelling;
use crate::syntax::stack::deep;

impl Body<'_> {
    /// Writes statements that send the value of `expr` to `sink`.
    pub(super) fn statement(&mut self, expr: Expr<'_>, sink: Sink) {
        let spelling = expr.spelling;
        deep(|| match *expr.shape {
            Shape::Let(bindings, body) if !spelling.percent("let as an expression", 12) => {
                let rest = self.declare(bindings, body, spelling);
                self.statement(rest, sink);
            }
            Shape::If(test, then, otherwise) if !spelling.percent("if as an expression", 25) => {
                self.conditional([test, then, otherwise], sink, spelling);
            }
            _ => {
                let value = match expr.shape {
                    Shape::Call(..) if spelling.percent("no tail call", 15) => {
                        code!["(", self.expression(expr), ")"]
                    }
                    _ => self.expression(expr),
                };
                self.send(value, sink);
            }
        });
    }

    /// Closes the blocks and scopes that the statement opens.
    pub(super) fn enclosed_statement(&mut self, expr: Expr<'_>, sink: Sink) {
        let depth = self.endings.len();
        self.statement(expr, sink);
        self.close_down_to(depth);
    }

    pub(super) fn conditional(&mut self, parts: [Expr<'_>; 3], sink: Sink, spelling: Spelling) {
        let [test, then, mut otherwise] = parts;
        let head = code!["if ", self.expression(test), " then"];
        if sink == Sink::Return && spelling.percent("early return", 50) {
            self.branch(head, then, sink);
            self.push("end");
            return self.statement(otherwise, sink);
        }
        if sink != Sink::Return && self.context.forms.percent(Group::Goto, spelling, "goto", 70) {
            return self.jumping_to_the_end(|body, jump| {
                body.open(head, Ending::Block);
                let depth = body.endings.len();
                body.statement(then, sink);
                body.push(jump);
                body.close_down_to(depth - 1);
                body.statement(otherwise, sink);
            });
        }
        self.branch(head, then, sink);
        while let Shape::If(test, then, rest) = *otherwise.shape
            && otherwise.spelling.percent("elseif", 60)
        {
            let head = code!["elseif ", self.guarded(test).0, " then"];
            self.branch(head, then, sink);
            otherwise = rest;
        }
        self.branch("else".into(), otherwise, sink);
        self.push("end");
    }

    fn branch(&mut self, head: Code, expr: Expr<'_>, sink: Sink) {
        self.push(code![head, Token::Indent]);
        self.enclosed_statement(expr, sink);
        self.append(Token::Dedent);
    }

    /// A block for what `write` writes, which is given a statement that leaves that block.
    pub(super) fn jumping_to_the_end(&mut self, write: impl FnOnce(&mut Self, Code)) {
        let label = format!("done{}", self.context.variables.spare(Spelling::PLAIN).id);
        self.block("do", Ending::Block, |body| write(body, format!("goto {label}").into()));
        self.push(format!("::{label}::"));
    }

    pub(super) fn block(
        &mut self,
        head: impl Into<Code>,
        ending: Ending,
        write: impl FnOnce(&mut Self),
    ) {
        let depth = self.endings.len();
        self.open(head, ending);
        write(self);
        self.close_down_to(depth);
    }

    /// The new block takes all further statements of the one that it is in.
    pub(super) fn open(&mut self, head: impl Into<Code>, ending: Ending) {
        self.push(code![head, Token::Indent]);
        self.endings.push(ending);
    }

    /// `variables` are visible from here to the end of the block.
    pub(super) fn enter(&mut self, variables: Vec<Var>) {
        self.append(Token::Enter(variables, Extent::Block));
        self.endings.push(Ending::Scope);
    }

    pub(super) fn close_down_to(&mut self, depth: usize) {
        for ending in self.endings.split_off(depth).into_iter().rev() {
            if matches!(ending, Ending::Loop) && !self.has_returned {
                self.push("break");
            }
            let last_line = match ending {
                Ending::Scope => None,
                Ending::Block | Ending::Loop => Some("end".into()),
                Ending::Line(line) => Some(line),
            };
            self.append(if last_line.is_some() { Token::Dedent } else { Token::Leave });
            last_line.into_iter().for_each(|line| self.push(line));
        }
    }

    pub(super) fn send(&mut self, value: Code, sink: Sink) {
        self.push(sink.receive(value));
        self.has_returned = sink == Sink::Return;
    }

    /// Any statement but `return`, which must go through [`send`](Self::send).
    pub(super) fn push(&mut self, statement: impl Into<Code>) {
        self.append(code![Token::Line, statement]);
        self.has_returned = false;
    }

    pub(super) fn append(&mut self, more: impl Into<Code>) {
        self.text = std::mem::take(&mut self.text).then(more);
    }
}
