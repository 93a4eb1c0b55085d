//! How the notes of a finding or a corpus file are written.

use crate::oracle::Plain;
use crate::syntax::Program;
use std::fmt::{Display, Write};

/// A file is written in the oldest format that can hold it.
pub const FORMAT: u32 = 1;
/// Adds the notes `written`, `passes` and `batch`, and terms with state.
pub const FORMAT_WITH_STATE: u32 = 2;
/// Adds the notes `output`, `ran`, `errors`, `also`, `seed` and `case`, and mixed batches.
pub const NEWEST_FORMAT: u32 = 3;
pub const MARK: &str = "--@";
/// Stands for a finding's own program among the others of its batch, for each layout.
pub const ITS_PLACE: [&str; 3] = ["(here)", "(here, mixed)", "(here, open)"];

/// Adds a note for each line of `value`, which thus cannot leave its comment.
pub fn write_note(text: &mut String, key: &str, value: impl Display) {
    for line in value.to_string().trim_end().lines() {
        let _ = writeln!(text, "{MARK} {key}: {}", Plain(line));
    }
}

/// The value of a `passes` or `batch` note: the term, and in a comment any spellings.
pub fn write_passing(program: &Program) -> String {
    let spellings = spellings(program);
    format!("{program}{}{spellings}", if spellings.is_empty() { "" } else { " -- " })
}

/// One number for each node, parents first; empty if all are the plainest.
pub fn spellings(program: &Program) -> String {
    let mut spellings = Vec::new();
    program.with_term(|term| term.for_each(&mut |node, _| spellings.push(node.spelling())));
    if spellings.iter().all(|&spelling| spelling == 0) {
        return String::new();
    }
    spellings.iter().map(u8::to_string).collect::<Vec<_>>().join(" ")
}
