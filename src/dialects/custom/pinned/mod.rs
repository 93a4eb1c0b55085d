//! Templates filled straight from the term. Target files with no key of the [program of
//! statements](super::writer) are written so, and so are their findings: its text never changes.

mod effects;
mod expressions;
mod functions;
mod loops;
mod lower;
mod printer;
mod scopes;
mod statements;

use super::filler::{Case, Filler};
use super::prepare::Prepared;
use crate::dialects::Written;
use crate::syntax::Arena;

pub fn case<'s, 'a>(
    prepared: &Prepared<'a>,
    filler: Filler<'s>,
    arena: &'a Arena,
) -> Written<Case<'s>> {
    let (term, ending) =
        (lower::lower(prepared, filler.syntax, arena)?, prepared.ending(filler.syntax));
    let mut printer = printer::Printer::new(filler, arena);
    let statements = printer.statements(term, ending).ok_or(printer.lack)?;
    Ok(printer.filler.finish(statements))
}
