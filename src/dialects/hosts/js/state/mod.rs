//! JavaScript for terms with state.

mod body;
mod expressions;
mod loops;
mod statements;

use crate::dialects::hosts::code::{Code, Extent, Token};
use crate::dialects::hosts::context::Context;
use crate::dialects::hosts::forms::Group;
use crate::dialects::hosts::state::{Abilities, Ranges, lower};
use crate::syntax::Term;
use body::{Body, Lines};

pub fn program(term: Term<'_>, context: &Context, es5: bool) -> Code {
    let has_for_of = !es5 && context.forms.has(Group::Control);
    let host = Abilities {
        has_variables_per_turn: !es5,
        has_labels: true,
        has_continue: true,
        is_like_c: true,
        assigns_in_expressions: true,
        ranges: if has_for_of { Ranges::Listed } else { Ranges::None },
        assigns_to_range_variables: true,
        ..Abilities::USUAL
    };
    let mut script = Body::new(context, es5);
    let Lines { statements, lexical } = script.lines(&lower(term, host, &context.variables));
    // A global `let` or `const` would clash with the next program's.
    let text = match lexical.is_empty() {
        true => Code::join(statements, Token::Line),
        false => super::blocks::braces(statements).scope_of(lexical, Extent::Block),
    };
    context.finish(text, script.hoisted)
}
