//! Terms where a value is wanted.

use super::lower::{CELL, CONTENT};
use super::printer::Printer;
use super::scopes::Binding;
use crate::dialects::custom::filler::{Part, Phrase};
use crate::dialects::custom::prepare::ITEM;
use crate::dialects::custom::{Construct, Template};
use crate::dialects::hosts::Spelling;
use crate::dialects::operators::{Level, as_and, as_not, as_or};
use crate::syntax::{Index, Kind, Name, Term};

impl<'s, 'a> Printer<'s, 'a> {
    pub(super) fn expression(&mut self, term: Term<'a>) -> Option<Phrase> {
        term.descend(|| {
            if let Some(construct) = Self::as_expression(term) {
                return self.state_expression(term, construct);
            }
            let (construct, parts) = match term.kind() {
                Kind::Var(index) => return self.variable(self.names.of(index), term),
                Kind::Lam(..) | Kind::Fix(..) => return self.function(term),
                Kind::Let(hint, bound, rest) => return self.binding(term, hint, bound, rest),
                Kind::If(test, then, otherwise) => return self.branch(term, test, then, otherwise),
                Kind::App(function, argument) => return self.call(term, function, argument),
                Kind::Op(op, a, b) => {
                    return self.infix(self.template(Construct::Op(op), term)?, term, [a, b]);
                }
                Kind::Int(n @ 0..) => (Construct::Int, vec![("n", Part::word(n))]),
                Kind::Int(n) => (Construct::Negative, vec![("n", Part::word(n.unsigned_abs()))]),
                Kind::Bool(true) => (Construct::True, vec![]),
                Kind::Bool(false) => (Construct::False, vec![]),
                Kind::Con(ITEM, &[tuple, index]) => {
                    let tuple = self.operand(tuple)?;
                    (Construct::Item, vec![("tuple", tuple), ("index", Part::word(index))])
                }
                Kind::Con(CELL, &[value]) => {
                    (Construct::Cell, vec![("value", self.operand(value)?)])
                }
                Kind::Con(CONTENT, &[cell]) => {
                    (Construct::CellGet, vec![("cell", self.operand(cell)?)])
                }
                // What is left of an assignment whose variable holds a cell.
                Kind::Con(name, &[content, value]) if name.is_reserved() => {
                    let cell = self.operand(content.child(0)?.0)?;
                    (Construct::CellSet, vec![("cell", cell), ("value", self.operand(value)?)])
                }
                Kind::Con(_, items) => (Construct::Tuple, vec![("items", self.items(items)?)]),
                Kind::Match(..) => unreachable!("lowering leaves no match"),
            };
            self.fill(self.template(construct, term)?, term, parts)
        })
    }

    pub(super) fn operand(&mut self, term: Term<'a>) -> Option<Part> {
        self.expression(term).map(Part::operand)
    }

    pub(super) fn variable(&mut self, name: Name, term: Term<'a>) -> Option<Phrase> {
        self.fill(self.template(Construct::Var, term)?, term, vec![("x", Part::word(name))])
    }

    /// An expression under a binder that is no statement.
    pub(super) fn sealed(&mut self, term: Term<'a>) -> Option<Part> {
        let outer = self.block.take();
        let part = self.operand(term);
        self.block = outer;
        part
    }

    /// Whether `term` can be written with no declaration hoisted before it.
    pub(super) fn can_be_sealed(&self, term: Term<'_>) -> bool {
        let (syntax, mut can) = (self.syntax, true);
        if syntax.has(Construct::Return) {
            term.for_each(&mut |node, _| {
                can &= match node.kind() {
                    Kind::Lam(..) => syntax.has(Construct::Function),
                    Kind::Let(..) => syntax.has(Construct::Let) || syntax.has(Construct::Function),
                    Kind::Fix(..) => syntax.has(Construct::LetRec),
                    Kind::If(..) => syntax.has(Construct::If),
                    _ => !self.is_statement(node),
                }
            });
        }
        can
    }

    fn call(&mut self, term: Term<'a>, function: Term<'a>, argument: Term<'a>) -> Option<Phrase> {
        let (template, function) =
            (self.template(Construct::Call, term)?, self.expression(function)?);
        let function = self.filler.callee(template, Spelling::of(term), function);
        let hole = if template.has("argument") { "argument" } else { "arguments" };
        let parts = vec![("function", function), (hole, self.operand(argument)?)];
        self.fill(template, term, parts)
    }

    fn infix(
        &mut self,
        template: &'s Template,
        term: Term<'a>,
        [a, b]: [Term<'a>; 2],
    ) -> Option<Phrase> {
        let operands = [self.expression(a)?, self.expression(b)?];
        self.filler.infix(template, Spelling::of(term), operands)
    }

    fn items(&mut self, items: &[Term<'a>]) -> Option<Part> {
        let mut texts = Vec::new();
        for &item in items {
            let phrase = self.expression(item)?;
            texts.push(self.filler.group(phrase, Level::Literal, Spelling::of(item))?);
        }
        Some(Part::Word(texts.join(self.syntax.options.separator())))
    }

    /// The templates that write an `if` as an expression.
    pub(super) fn branches(&self, term: Term<'_>) -> Vec<&'s Template> {
        self.syntax.offer(&[
            (Construct::If, true),
            (Construct::Not, as_not(term).is_some()),
            (Construct::And, as_and(term).is_some()),
            (Construct::Or, as_or(term).is_some()),
        ])
    }

    fn branch(
        &mut self,
        term: Term<'a>,
        test: Term<'a>,
        then: Term<'a>,
        otherwise: Term<'a>,
    ) -> Option<Phrase> {
        let arena = self.arena;
        let Some(template) = self.choose(term, &self.branches(term)) else {
            // A function's body has room for the statement.
            let inner = Kind::If(arena.var(0), arena.lift(then, 1), arena.lift(otherwise, 1));
            return self.redex(term, Name::X, test, arena.spelled(inner, term.spelling()));
        };
        let parts = match template.construct {
            Construct::And => return self.infix(template, term, as_and(term)?),
            Construct::Or => return self.infix(template, term, as_or(term)?),
            Construct::Not => vec![("a", self.operand(test)?)],
            _ => vec![
                ("test", self.operand(test)?),
                ("then", self.operand(then)?),
                ("else", self.operand(otherwise)?),
            ],
        };
        self.fill(template, term, parts)
    }

    /// The templates that write a `let` as an expression.
    pub(super) fn bindings(&self, bound: Term<'_>, rest: Term<'_>) -> Vec<&'s Template> {
        let is_recursive = matches!(bound.kind(), Kind::Fix(..)) && !rest.assigns(Index(0));
        let mut templates = self.for_function(bound, &[(Construct::LetRec, is_recursive)]);
        templates.extend(self.syntax.all(Construct::Let));
        if !templates.is_empty() && !self.can_be_sealed(rest) {
            templates.clear();
        }
        templates
    }

    fn binding(
        &mut self,
        term: Term<'a>,
        hint: Name,
        bound: Term<'a>,
        rest: Term<'a>,
    ) -> Option<Phrase> {
        match self.choose(term, &self.bindings(bound, rest)) {
            Some(template) => self.binding_by(template, term, hint, bound, rest),
            None => self.redex(term, hint, bound, rest),
        }
    }

    pub(super) fn binding_by(
        &mut self,
        template: &'s Template,
        term: Term<'a>,
        hint: Name,
        bound: Term<'a>,
        rest: Term<'a>,
    ) -> Option<Phrase> {
        let is_recursive = template.construct == Construct::LetRec;
        let name =
            self.name_a_let(hint, bound, rest, Binding { is_statement: false, is_recursive });
        let mut parts = match is_recursive {
            true => self.function_parts(template, Some(name), bound)?,
            false => vec![("x", Part::word(name)), ("value", self.operand(bound)?)],
        };
        self.names.scope.push(name);
        parts.push(("rest", self.sealed(rest)?));
        self.names.scope.pop();
        self.fill(template, term, parts)
    }

    pub(super) fn redex(
        &mut self,
        term: Term<'a>,
        hint: Name,
        bound: Term<'a>,
        body: Term<'a>,
    ) -> Option<Phrase> {
        let function = self.arena.spelled(Kind::Lam(hint, body), term.spelling());
        self.call(term, function, bound)
    }
}
