//! From a term to a case, and from cases to a program.

use super::lower::lower;
use super::printer::{Case, Printer};
use super::template::Filling;
use super::{Construct, Syntax};
use crate::dialects::{PrintStyle, Written};
use crate::syntax::{Arena, Term};

impl Syntax {
    /// The whole program for a closed term, unless the language cannot be trusted with it.
    pub fn print(&self, term: Term<'_>, style: &PrintStyle) -> Written {
        Ok(self.program(self.case(term, style)?.statements))
    }

    pub fn case(&self, term: Term<'_>, style: &PrintStyle) -> Written<Case> {
        let arena = &Arena::new();
        Printer::new(self, style, arena).case(lower(term, self, arena)?)
    }

    /// `statements` are those of one case or more.
    pub fn program(&self, statements: Vec<String>) -> String {
        // No name of a case has a vowel after its first letter.
        let fresh = Filling::Text("za".into());
        let fillings = [("body", Filling::Statements(statements)), ("fresh", fresh)];
        let body = self.all(Construct::Program).take(1).map(|whole| whole.fill(&fillings));
        let text = format!("{}\n{}", self.options.prelude.trim(), body.collect::<String>());
        if self.options.is_one_line { text.trim().replace('\n', " ") } else { text.trim().into() }
    }
}
