//! Chooses a template for each node of a lowered term, by that node's spelling.

use super::scopes::{Binding, Names};
use crate::dialects::Unwritable;
use crate::dialects::custom::filler::{Filler, Parts, Phrase};
use crate::dialects::custom::{Construct, Syntax, Template};
use crate::dialects::hosts::Spelling;
use crate::syntax::{Arena, Name, Term};

pub struct Printer<'s, 'a> {
    pub syntax: &'s Syntax,
    pub arena: &'a Arena,
    pub filler: Filler<'s>,
    pub names: Names<'s>,
    /// The statements so far of the innermost block. `None` under a binder that is an expression,
    /// as no declaration can be hoisted past that.
    pub block: Option<Vec<String>>,
    /// Why a method gave `None`.
    pub lack: Unwritable,
}

impl<'s, 'a> Printer<'s, 'a> {
    pub fn new(filler: Filler<'s>, arena: &'a Arena) -> Self {
        let (syntax, lack) = (filler.syntax, Unwritable::NO_TEMPLATE);
        Printer { syntax, arena, filler, names: Names::new(syntax), block: None, lack }
    }

    pub fn choose(&self, term: Term<'_>, templates: &[&'s Template]) -> Option<&'s Template> {
        Template::choose(Spelling::of(term), templates)
    }

    pub fn template(&self, construct: Construct, term: Term<'_>) -> Option<&'s Template> {
        self.syntax.template(construct, Spelling::of(term))
    }

    pub fn fill(&mut self, template: &'s Template, term: Term<'_>, parts: Parts) -> Option<Phrase> {
        self.filler.fill(template, Spelling::of(term), parts)
    }

    pub fn name_a_let(
        &mut self,
        hint: Name,
        bound: Term<'_>,
        rest: Term<'_>,
        how: Binding,
    ) -> Name {
        self.filler.supply.choose(hint, &self.names.taken_from_let(bound, rest, how))
    }
}
