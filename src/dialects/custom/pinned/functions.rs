//! Functions, as expressions or as declarations.

use super::printer::Printer;
use crate::dialects::Unwritable;
use crate::dialects::custom::filler::{Part, Phrase};
use crate::dialects::custom::{Construct, Template};
use crate::syntax::{Kind, Name, Term};

impl<'s, 'a> Printer<'s, 'a> {
    /// A declaration goes before the statement that is being written. It computes nothing, so it
    /// may leave a branch that is not taken.
    pub(super) fn function(&mut self, term: Term<'a>) -> Option<Phrase> {
        let own_name = if let Kind::Fix(name, ..) = term.kind() { Some(name) } else { None };
        let constructs = [
            (Construct::Function, own_name.is_none()),
            (Construct::LetRec, own_name.is_some()),
            (Construct::FunctionStatement, self.block.is_some()),
        ];
        let Some(template) = self.choose(term, &self.for_function(term, &constructs)) else {
            self.lack = match () {
                _ if !self.syntax.offer(&constructs).is_empty() => Unwritable::NEEDS_BODY,
                _ if own_name.is_some() => Unwritable::NEEDS_LET_REC,
                _ => Unwritable::NEEDS_FUNCTION,
            };
            return None;
        };
        match template.construct {
            Construct::LetRec => {
                self.binding_by(template, term, own_name?, term, self.arena.var(0))
            }
            Construct::FunctionStatement => {
                let name = self.filler.supply.fresh();
                let parts = self.function_parts(template, Some(name), term)?;
                self.emit(template, term, parts)?;
                self.variable(name, term)
            }
            _ => {
                let parts = self.function_parts(template, None, term)?;
                self.fill(template, term, parts)
            }
        }
    }

    /// Those templates of `constructs` that have room for the body of `function`, if it is one.
    pub(super) fn for_function(
        &self,
        function: Term<'_>,
        constructs: &[(Construct, bool)],
    ) -> Vec<&'s Template> {
        let (Kind::Lam(_, body) | Kind::Fix(_, _, body)) = function.kind() else {
            return Vec::new();
        };
        let mut templates = self.syntax.offer(constructs);
        templates.retain(|template| template.has("body") || self.can_be_sealed(body));
        templates
    }

    pub(super) fn function_parts(
        &mut self,
        template: &Template,
        name: Option<Name>,
        function: Term<'a>,
    ) -> Option<Vec<(&'static str, Part)>> {
        let outer_scope = self.names.scope.len();
        let (hint, body) = match function.kind() {
            Kind::Lam(hint, body) => (hint, body),
            Kind::Fix(_, hint, body) => {
                self.names.scope.push(name?);
                (hint, body)
            }
            _ => return None,
        };
        let (parameter, outer_frame) = self.names.enter(hint, body, &mut self.filler.supply);
        self.filler.functions += 1;
        let body = match template.has("body") {
            true if self.syntax.has(Construct::Return) => {
                ("body", Part::Statements(self.statements(body, Construct::Return)?))
            }
            true => ("body", self.sealed(body)?),
            false => ("result", self.sealed(body)?),
        };
        self.filler.functions -= 1;
        self.names.leave(outer_frame);
        self.names.scope.truncate(outer_scope);
        let name = name.map(|name| ("f", Part::word(name)));
        let mut parts = vec![("names", Part::Word(self.filler.suffixed(parameter))), body];
        let mut parameter = ("x", Part::word(parameter));
        if template.has("parameters") {
            let one = self.template(Construct::Parameter, function)?;
            parameter = ("parameters", Part::Word(self.fill(one, function, vec![parameter])?.text));
        }
        parts.extend([parameter].into_iter().chain(name));
        Some(parts)
    }
}
