//! Other ways to write the nodes of a shrunk program.

use super::bench::{Bench, Stop};
use crate::findings::Finding;
use crate::judge::{Care, Request};
use crate::syntax::{Arena, Case, Program, Term};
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
    const LARGEST: u32 = 60;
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

/// Gives each node the briefest spelling in which `finding` fails as it does. Shrinking knows only
/// the plainest, so it leaves whatever else a needed spelling brings along.
pub fn abridge(finding: &mut Finding, bench: &mut dyn Bench) -> Result<(), Stop> {
    let engine = &finding.mismatch.engine.clone();
    let length = |text: &str| text.split_whitespace().map(str::len).sum::<usize>();
    for at in spelled_nodes(finding).unwrap_or_default() {
        let (arena, fuel) = (&Arena::new(), finding.fuel);
        let term = finding.program.term(arena);
        let own = bench.source(engine, term).map_or(0, |text| length(&text));
        let mut briefer = writings(term, at, engine, bench);
        briefer.retain(|it| length(&it.text) < own);
        briefer.sort_by_key(|it| length(&it.text));
        let briefer: Vec<_> = briefer.into_iter().map(|it| it.program).collect();
        for (n, program) in briefer.iter().enumerate() {
            let case = Case { term: program.term(arena), fuel };
            let verdict =
                bench.glance(engine, Request::new(case, Care::Probe), &briefer[n + 1..])?;
            match verdict.mismatch() {
                Some(it) if it.symptom.is_costly() => return Ok(()),
                Some(it) if it.signature() == finding.mismatch.signature() => {
                    *finding = bench.finding(case, it, &finding.origin);
                    break;
                }
                _ => {}
            }
        }
    }
    Ok(())
}
