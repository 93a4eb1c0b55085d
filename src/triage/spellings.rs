//! Other ways to write the nodes of a shrunk program.

use super::bench::Bench;
use crate::findings::Finding;
use crate::syntax::{Arena, Program, Term};
use indexmap::IndexMap;

/// One text of a program.
pub struct Writing {
    pub text: String,
    pub program: Program,
    /// Those of the node that give it.
    pub spellings: Vec<u8>,
}

/// The nodes that are not in their plainest spelling. `None` if it is too dear to respell them all.
pub fn spelled_nodes(Finding { program, mismatch, .. }: &Finding) -> Option<Vec<u32>> {
    const LARGEST: u32 = 120;
    const MOST_SPELLED: usize = 6;
    let arena = &Arena::new();
    let term = program.term(arena);
    if term.size() > LARGEST || mismatch.symptom.is_costly() || mismatch.source.is_none() {
        return None;
    }
    let spelled = (0..term.size()).filter(|&at| term.site(at).term.spelling() != 0);
    Some(Vec::from_iter(spelled)).filter(|it| it.len() <= MOST_SPELLED)
}

/// Each text that the node `at` can give the program. The plainest comes first.
pub fn writings(term: Term<'_>, at: u32, engine: &str, bench: &dyn Bench) -> Vec<Writing> {
    let (arena, mut writings) = (&Arena::new(), IndexMap::new());
    for spelling in 0..=u8::MAX {
        let new = arena.replace(term, at, arena.spelled(term.site(at).term.kind(), spelling));
        let Some(text) = bench.source(engine, new) else { continue };
        let writing = writings.entry(text.clone()).or_insert_with(|| Writing {
            text,
            program: Program::new(new),
            spellings: Vec::new(),
        });
        writing.spellings.push(spelling);
    }
    writings.into_values().collect()
}
