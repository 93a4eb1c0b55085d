//! Which key of `[syntax]` would keep a program from what its target refused.

use super::options::{LetScope, Options};
use super::{Construct, Syntax};
use crate::dialects::PrintStyle;
use crate::syntax::Term;

/// A larger program has most of these by chance. A shrunk one has only what its failure needs.
const MAX_NODES: u32 = 60;

/// What a program has if the change alters its text, and the key that makes that change.
type Rule = (&'static str, &'static str, fn(&mut Options));

const REDECLARES: &str = "declares a name twice in one block";
/// The mildest first.
const OF_NAMES: [Rule; 4] = [
    (REDECLARES, "redeclaration = false", |it| it.later.forbids_redeclaration = true),
    ("reuses a name that is still in scope", "let_scope = \"itself\"", |it| {
        if it.let_scope == LetScope::After {
            it.let_scope = LetScope::Itself;
        }
    }),
    ("reuses a name in one function", "let_scope = \"function\"", |it| {
        it.let_scope = LetScope::Function
    }),
    ("gives two variables one name", "shadowing = false", |it| it.forbids_shadowing = true),
];
const OTHERS: [Rule; 5] = [
    ("has unreachable code", "unreachable_code = false", |it| {
        it.later.forbids_unreachable_code = true
    }),
    ("assigns a variable to itself", "self_assignment = false", |it| {
        it.later.forbids_self_assignment = true
    }),
    ("assigns to a parameter", "parameter_assignment = false", |it| {
        it.later.forbids_parameter_assignment = true
    }),
    ("has a function with no parameter", "min_parameters = 1", |it| {
        it.later.min_parameters = Some(1)
    }),
    ("has a function with several parameters", "max_parameters = 1", |it| {
        it.later.max_parameters = Some(1)
    }),
];

impl Syntax {
    /// A line for each key that would, where the target answered `term` with `error`.
    pub fn remedies(&self, term: Term<'_>, style: &PrintStyle, error: &str) -> Vec<String> {
        let Some(case) = self.case(term, style).ok().filter(|_| term.size() <= MAX_NODES) else {
            return Vec::new();
        };
        let changes = |(.., change): &&Rule| {
            let mut other = self.clone();
            change(&mut other.options);
            other.case(term, style).is_ok_and(|it| it.statements != case.statements)
        };
        let line = |what: &str, remedy: &str| {
            format!("the program {what}; if your language refuses that, {remedy} in [syntax]")
        };
        let of_names: Vec<_> = OF_NAMES.iter().filter(changes).collect();
        let keys =
            of_names.iter().map(|it| format!("`{}`", it.1)).collect::<Vec<_>>().join(", or else ");
        let of_names = of_names.first().map(|first| line(first.0, &format!("set {keys}")));
        let others = OTHERS.iter().filter(changes).map(|it| line(it.0, &format!("set `{}`", it.1)));
        // Shrinking keeps these two by chance, so the error must speak of them.
        let says = |words: &[&str]| words.iter().any(|word| error.to_lowercase().contains(word));
        let is_unused = case.has_unused_variable && !self.has(Construct::UnusedStatement);
        let by_templates = [
            (
                is_unused && says(&["used", "unread", "never read"]),
                "never reads a variable",
                "give a template for `unused_statement`",
            ),
            (
                case.shares_a_variable && says(&["final", "captur", "const", "mutab", "read-only"]),
                "changes a captured variable",
                "give templates for `cell`, `cell_get` and `cell_set`",
            ),
        ];
        let by_templates = by_templates.into_iter().filter(|it| it.0).map(|it| line(it.1, it.2));
        of_names.into_iter().chain(others).chain(by_templates).collect()
    }

    /// A line for each template in the text of `term` that the trials compile and do not run.
    pub fn untried_in(&self, term: Term<'_>, style: &PrintStyle) -> Vec<String> {
        let used = self.case(term, style).map(|it| it.used).unwrap_or_default();
        let untried = used
            .into_iter()
            .filter(|it| matches!(it.construct, Construct::Field | Construct::Garbage));
        let mut keys: Vec<_> = untried.map(|it| it.construct.key()).collect();
        keys.sort_unstable();
        keys.dedup();
        let line = |key| {
            format!("the program uses `{key}`, which no trial runs: see that its template is right")
        };
        keys.into_iter().map(line).collect()
    }
}
