//! Which templates have room for a part of a program. The fitter and the writer must agree on that.

use crate::dialects::custom::{Construct, Syntax, Template};
use crate::dialects::hosts::state::program::{Expr, Function};
use crate::syntax::stack::deep;

impl Syntax {
    /// Those of `construct` that can write `function`.
    pub(in crate::dialects::custom) fn for_function(
        &self,
        construct: Construct,
        function: &Function,
    ) -> Vec<&Template> {
        let fits = |it: &&Template| {
            (it.is_variadic() || function.parameters.len() == 1)
                && (it.has("body") || function.result().is_some())
        };
        self.all(construct).filter(fits).collect()
    }

    /// Those that can write an `if` with these parts as an expression.
    pub(in crate::dialects::custom) fn for_choice(
        &self,
        [_, then, otherwise]: &[Expr; 3],
    ) -> Vec<&Template> {
        self.offer(&[
            (Construct::If, true),
            (Construct::Not, matches!((then, otherwise), (Expr::Bool(false), Expr::Bool(true)))),
            (Construct::And, matches!(otherwise, Expr::Bool(false)) && is_boolean(then)),
            (Construct::Or, matches!(then, Expr::Bool(true)) && is_boolean(otherwise)),
        ])
    }

    /// Whether the body of some function may be statements.
    pub(super) fn has_bodies(&self) -> bool {
        let functions = [Construct::Function, Construct::FunctionStatement, Construct::LetRec];
        let mut templates = functions.into_iter().flat_map(|it| self.all(it));
        self.has(Construct::Return) && templates.any(|it| it.has("body"))
    }
}

/// Some languages check the right side of an `&&`, even in dead code.
fn is_boolean(expr: &Expr) -> bool {
    deep(|| match expr {
        Expr::Bool(_) | Expr::Not(_) => true,
        Expr::Op(op, ..) => op.is_comparison(),
        Expr::If(parts, _) => parts[1..].iter().all(is_boolean),
        _ => false,
    })
}
