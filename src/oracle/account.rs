//! A mismatch told in full, as plain text.

use super::{Mismatch, Oracle};
use crate::syntax::{Arena, Brief, Case, Program};
use std::fmt;

/// A failing program, every engine's answer to it, and what is wrong.
#[derive(Clone, Debug)]
pub struct Account {
    pub program: Program,
    pub fuel: u64,
    /// The reference's comes first.
    pub answers: Vec<(String, String)>,
    pub mismatch: Mismatch,
}

impl Account {
    /// Asks our own engines again, but keeps the answer of `mismatch`, which may not come twice.
    pub fn new(oracle: &mut Oracle, case: Case<'_>, mismatch: Mismatch) -> Self {
        let mut answers = oracle.answers(case);
        match answers.iter_mut().find(|(name, _)| *name == mismatch.engine) {
            Some((_, answer)) => answer.clone_from(&mismatch.got),
            None => answers.push((mismatch.engine.clone(), mismatch.got.clone())),
        }
        Account { program: Program::new(case.term), fuel: case.fuel, answers, mismatch }
    }

    /// With further lines before the term in `.lam` text, which ends it.
    pub fn with_notes(&self, notes: &str) -> impl fmt::Display {
        fmt::from_fn(move |out| self.write(notes, out))
    }

    fn write(&self, notes: &str, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        const NODES_SHOWN: u32 = 2000;
        let Mismatch { engine, symptom, source, flaky, .. } = &self.mismatch;
        let arena = Arena::new();
        let (term, fuel) = (self.program.term(&arena), self.fuel);
        let flaky = if *flaky { ", not every time" } else { "" };
        let (size, plural) = (term.size(), if term.size() == 1 { "" } else { "s" });
        writeln!(out, "{}: {symptom}{flaky} ({size} node{plural}, fuel {fuel})", Plain(engine))?;
        let program = source.clone().unwrap_or_else(|| Brief(term, NODES_SHOWN).to_string());
        writeln!(out, "\n    {}\n", Plain(&program.trim_end().replace('\n', "\n    ")))?;
        let width = self.answers.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
        for (name, answer) in &self.answers {
            let mark = if name == engine { '>' } else { ' ' };
            let answer = answer.trim_end().replace('\n', &format!("\n{:1$}", "", width + 6));
            writeln!(out, "  {mark} {:width$}  {}", Plain(name), Plain(&answer))?;
        }
        if let Some(detail) = self.mismatch.whole_detail() {
            writeln!(out, "\n  {}", Plain(&detail.trim_end().replace('\n', "\n  ")))?;
        }
        out.write_str(notes)?;
        if source.is_some() {
            writeln!(out, "\n  as .lam: {}", Brief(term, NODES_SHOWN))?;
        }
        Ok(())
    }
}

impl fmt::Display for Account {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write("", out)
    }
}

/// A stranger's text with its control characters escaped, so that it cannot drive a terminal.
pub struct Plain<'t>(pub &'t str);

impl fmt::Display for Plain<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut plain = String::new();
        for c in self.0.chars() {
            match drives_a_terminal(c) {
                true => plain.extend(c.escape_default()),
                false => plain.push(c),
            }
        }
        out.pad(&plain)
    }
}

/// A control character other than a line's end or a tab, or one that reorders text.
pub fn drives_a_terminal(c: char) -> bool {
    let reorders_text = matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    reorders_text || (c.is_control() && !matches!(c, '\n' | '\t'))
}
