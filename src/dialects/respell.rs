//! From a text back to the spellings that give it.

use super::Writer;
use crate::syntax::{Arena, Program};

impl Writer {
    /// `program`, spelled so that it is written as `sent`.
    pub fn respell_as(&self, program: &Program, sent: &str) -> Option<Program> {
        let arena = &Arena::new();
        let term = program.term(arena);
        let is_sent = |text: String| text.split_whitespace().eq(sent.split_whitespace());
        let mut terms = [term, arena.respell(term, &mut || 0)].into_iter();
        terms.find(|&term| self.write(term).is_ok_and(is_sent)).map(Program::new)
    }
}
