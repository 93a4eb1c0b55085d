//! From a term to a case, and from cases to a program.

use super::filler::{Case, Filler};
use super::prepare::prepare;
use super::template::Filling;
use super::{Construct, Syntax, pinned, writer};
use crate::dialects::{Forms, Group, PrintStyle, Written};
use crate::syntax::{Arena, Term};
use indexmap::IndexSet;

impl Syntax {
    /// `forms`, with what tells a finding how this table is filled.
    pub fn with_own(&self, forms: Forms) -> Forms {
        if self.needs_statements { forms.with(Group::Statements) } else { forms }
    }

    /// The whole program for a closed term, unless the language cannot be trusted with it.
    pub fn print(&self, term: Term<'_>, style: &PrintStyle) -> Written {
        Ok(self.program(vec![self.case(term, style)?]))
    }

    pub fn case(&self, term: Term<'_>, style: &PrintStyle) -> Written<Case<'_>> {
        let arena = &Arena::new();
        let (prepared, filler) = (prepare(term, self, arena)?, Filler::new(self, style));
        match self.is_pinned(style) {
            true => pinned::case(&prepared, filler, arena),
            false => writer::case(&prepared, filler, arena),
        }
    }

    /// A finding from before its file gained newer keys is still written as it was, if it can be.
    pub(super) fn is_pinned(&self, style: &PrintStyle) -> bool {
        !(style.forms.has(Group::Statements) || self.is_typed() || self.has(Construct::Capture))
    }

    pub fn program(&self, cases: Vec<Case<'_>>) -> String {
        let (mut declarations, mut statements) = (IndexSet::new(), Vec::new());
        for case in cases {
            declarations.extend(case.declarations);
            statements.extend(case.statements);
        }
        let declarations = Vec::from_iter(declarations);
        let Some(whole) = self.all(Construct::Program).next() else {
            unreachable!("it has a default")
        };
        let before = declarations.iter().filter(|_| !whole.has("declarations"));
        let before: String = before.map(|it| format!("{it}\n")).collect();
        let fillings = [
            ("body", Filling::Statements(statements)),
            ("declarations", Filling::Statements(declarations)),
            // No name of a case has a vowel after its first letter.
            ("fresh", Filling::Text("za".into())),
        ];
        let text =
            format!("{}\n{before}{}", self.options.prelude.trim(), whole.fill(&fillings, ""));
        if self.options.is_one_line { text.trim().replace('\n', " ") } else { text.trim().into() }
    }
}
