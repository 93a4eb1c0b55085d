//! Terms where statements may stand. Each way through them ends by printing or returning.

use super::printer::Printer;
use super::scopes::Binding;
use crate::dialects::custom::filler::Part;
use crate::dialects::custom::{Construct, Template};
use crate::dialects::operators::Level;
use crate::syntax::{Index, Kind, Term};

impl<'s, 'a> Printer<'s, 'a> {
    /// A block of its own, whose last statement is an `ending`.
    pub(super) fn statements(&mut self, term: Term<'a>, ending: Construct) -> Option<Vec<String>> {
        let outer = self.block.replace(Vec::new());
        self.finish_block(term, ending)?;
        std::mem::replace(&mut self.block, outer)
    }

    pub(super) fn emit(
        &mut self,
        template: &'s Template,
        term: Term<'a>,
        parts: Vec<(&'static str, Part)>,
    ) -> Option<()> {
        let statement = self.fill(template, term, parts)?;
        self.block.as_mut().map(|block| block.push(statement.text))
    }

    pub(super) fn finish_block(&mut self, term: Term<'a>, ending: Construct) -> Option<()> {
        if let Some(template) = self.state_statement(term) {
            return term.descend(|| self.finish_with_state(template, term, ending));
        }
        let is_idle = matches!(
            term.kind(),
            Kind::Var(_) | Kind::Int(_) | Kind::Bool(_) | Kind::Lam(..) | Kind::Fix(..)
        );
        if is_idle && ending == Construct::Statement {
            return Some(());
        }
        let template = self.choose(term, &self.forms(term));
        term.descend(|| match (template.map(|it| (it, it.construct)), term.kind()) {
            (Some((template, Construct::IfStatement)), Kind::If(test, then, otherwise)) => {
                let parts = vec![
                    ("test", self.operand(test)?),
                    ("then", Part::Statements(self.statements(then, ending)?)),
                    ("else", Part::Statements(self.statements(otherwise, ending)?)),
                ];
                self.emit(template, term, parts)
            }
            (Some((template, Construct::LetStatement | Construct::FunctionStatement)), _) => {
                self.declaration(template, term, ending)
            }
            _ => {
                let is_printed = matches!(ending, Construct::Print | Construct::PrintBool);
                let needed = if is_printed { Level::Literal } else { Level::Open };
                let value = Part::Expression(self.expression(term)?, needed);
                self.emit(self.template(ending, term)?, term, vec![("value", value)])
            }
        })
    }

    /// The statements that can write `term`, then the expressions that compete with them.
    fn forms(&self, term: Term<'a>) -> Vec<&'s Template> {
        let mut forms = match term.kind() {
            Kind::If(..) => {
                [self.syntax.offer(&[(Construct::IfStatement, true)]), self.branches(term)].concat()
            }
            Kind::Let(_, bound, rest) => [
                self.for_function(
                    bound,
                    &[(Construct::FunctionStatement, !rest.assigns(Index(0)))],
                ),
                self.syntax.offer(&[(Construct::LetStatement, true)]),
                self.bindings(bound, rest),
            ]
            .concat(),
            _ => Vec::new(),
        };
        if self.holds_statement(term) {
            use Construct::{FunctionStatement, IfStatement, LetStatement};
            forms.retain(|it| {
                matches!(it.construct, IfStatement | LetStatement | FunctionStatement)
            });
        }
        forms
    }

    fn declaration(
        &mut self,
        template: &'s Template,
        term: Term<'a>,
        ending: Construct,
    ) -> Option<()> {
        let Kind::Let(hint, bound, rest) = term.kind() else { return None };
        let is_recursive = template.construct == Construct::FunctionStatement;
        let name = self.name_a_let(hint, bound, rest, Binding { is_statement: true, is_recursive });
        let mut parts = match is_recursive {
            true => self.function_parts(template, Some(name), bound)?,
            false => {
                let value = Part::Expression(self.expression(bound)?, Level::Open);
                vec![("x", Part::word(name)), ("value", value)]
            }
        };
        self.names.scope.push(name);
        if template.has("rest") {
            parts.push(("rest", Part::Statements(self.statements(rest, ending)?)));
            self.emit(template, term, parts)?;
        } else {
            self.emit(template, term, parts)?;
            self.finish_block(rest, ending)?;
        }
        self.names.scope.pop().map(drop)
    }
}
