//! Many programs as one, in which each prints its result in turn.

use super::{Dialect, Writer};
use crate::syntax::{Arena, Kind, Name, Term};

/// Where the cases of a batch stand.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "cli", serde(rename_all = "kebab-case"))]
pub enum Layout {
    /// In `js` and in templates, each is inside a function. Findings that name no layout have this.
    #[default]
    Enclosed,
    /// About one in three is at the top level, as when it is sent alone. No two share a name.
    Mixed,
}

impl Writer {
    /// One program that prints the value of each of `terms`, and `mark` after each.
    pub fn join(&self, terms: &[Term<'_>], mark: Term<'_>, _layout: Layout) -> Option<String> {
        let arena = &Arena::new();
        let terms = terms.iter().flat_map(|&term| [self.as_sent(term, arena), mark]);
        let Some(syntax) = &self.syntax else {
            let programs = terms.map(|term| self.write(term).ok());
            return Some(self.dialect.join(&programs.collect::<Option<Vec<_>>>()?));
        };
        let cases = terms.map(|term| syntax.case(enclosed(term, arena), &self.style));
        Some(syntax.program(cases.collect::<Option<Vec<_>>>()?.concat()))
    }
}

/// Inside a function, a case declares nothing that the next could see.
fn enclosed<'a>(term: Term<'a>, arena: &'a Arena) -> Term<'a> {
    match term.kind() {
        Kind::Int(_) => term,
        _ => arena.app(arena.lam(Name::new("u"), term), arena.int(0)),
    }
}

impl Dialect {
    pub fn takes_batches(&self) -> bool {
        self.name != "uplc"
    }

    /// Each of the `programs` prints its own result. None sees the names of another.
    pub fn join(&self, programs: &[String]) -> String {
        let (open, close) = match self.name {
            // Declarations are hoisted to the top of their script.
            "js" => ("(function () {\n", "\n})();"),
            "lua" => ("do\n", "\nend"),
            _ => ("", ""),
        };
        let parts = programs.iter().map(|program| format!("{open}{}{close}\n", program.trim_end()));
        match self.name {
            "scheme" => format!("(begin\n{})", parts.collect::<String>()),
            _ => parts.collect(),
        }
    }
}
