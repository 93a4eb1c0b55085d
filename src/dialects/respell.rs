//! From a text back to spellings that give it. A spelling is a roll among the templates of a
//! construct, so an edit of their list changes what it means.

use super::custom::is_fresh;
use super::{PrintStyle, Writer};
use crate::oracle::Plain;
use crate::syntax::{Arena, Kind, Program, Term};
use std::mem::discriminant;

/// How many nodes may be written in all. A shrunk finding needs a small part of that.
const MAX_WORK: usize = 4_000_000;
/// Each tries every node with some spellings; together they try all.
const ROUNDS: usize = 32;
const SPELLINGS_PER_ROUND: usize = 256 / ROUNDS;

impl Writer {
    /// `program`, spelled so that it is written as `sent`, a text that a finding recorded. White
    /// space and preludes do not count.
    pub fn respell_as(&self, program: &Program, sent: &str) -> Option<Program> {
        let arena = &Arena::new();
        let (term, sent) = (program.term(arena), as_recorded(sent));
        let mut search = Search::new(self, term, &sent);
        let mut spellings = Vec::new();
        term.for_each(&mut |node, _| spellings.push(node.spelling()));
        let plain = vec![0; spellings.len()];
        let is_same =
            |start: &&Vec<u8>| search.distance(start, Measure::Rest, usize::MAX) == Some(0);
        let found = match [&spellings, &plain].into_iter().find(is_same) {
            Some(same) => same.clone(),
            // Only templates can be edited.
            None if self.syntax.is_some() && self.spellings => search.descend(spellings.clone())?,
            None => return None,
        };
        Some(Program::new(spelled(term, &found, arena)))
    }
}

/// How far a text is from the goal. Each leads out of the dead ends of the other.
#[derive(Clone, Copy)]
enum Measure {
    /// Insertions and deletions of words.
    Edits,
    /// The words of the goal from the first difference on.
    Rest,
}

struct Search<'s> {
    writer: Writer,
    term: Term<'s>,
    /// The words of the text that is looked for.
    goal: Vec<&'s str>,
    /// Where in them the program may start, after a prelude that is no longer known.
    starts: Vec<usize>,
    work: usize,
}

impl<'s> Search<'s> {
    fn new(writer: &Writer, term: Term<'s>, sent: &'s str) -> Self {
        let style = PrintStyle { standalone: false, ..writer.style };
        let mut search = Search {
            writer: Writer { style, ..writer.clone() },
            term,
            goal: words(writer.dialect.unframed(sent)),
            starts: vec![0],
            work: 0,
        };
        if let Some(syntax) = &writer.syntax {
            let gap = if sent.contains('\n') { '\n' } else { ' ' };
            for part in sent.split(gap) {
                search.starts.push(search.starts[search.starts.len() - 1] + words(part).len());
            }
            let prelude = as_recorded(&syntax.options.prelude);
            let known = Some(words(&prelude)).filter(|it| search.goal.starts_with(it));
            let known = known.map_or(0, |prelude| prelude.len());
            search.goal.drain(..known);
            search.starts = search.starts.iter().filter_map(|it| it.checked_sub(known)).collect();
        }
        search
    }

    /// The program with these spellings, without its prelude.
    fn text(&mut self, spellings: &[u8]) -> Option<String> {
        self.work += spellings.len();
        let arena = &Arena::new();
        let text = self.writer.write(spelled(self.term, spellings, arena)).ok()?;
        let prelude = self.writer.syntax.as_ref().map_or(0, |it| it.options.prelude.trim().len());
        Some(as_recorded(text.get(prelude..)?))
    }

    /// How far that program is from the goal, unless it is more than `most`.
    fn distance(&mut self, spellings: &[u8], measure: Measure, most: usize) -> Option<usize> {
        let text = self.text(spellings)?;
        let ours = words(&text);
        if self.starts.iter().any(|&start| self.goal[start..] == ours) {
            return Some(0);
        }
        let distance = match measure {
            Measure::Edits => edits(&ours, &self.goal, most)?,
            Measure::Rest => {
                let shared = self.starts.iter().map(|&start| alike(&ours, &self.goal[start..]));
                self.goal.len() - shared.max()?
            }
        };
        Some(distance.max(1)).filter(|&distance| distance <= most)
    }

    /// Changes one spelling at a time, and keeps each change that leads no further away.
    fn descend(&mut self, mut spellings: Vec<u8>) -> Option<Vec<u8>> {
        let nodes = self.nodes_with_a_choice(&spellings);
        for round in 0..ROUNDS {
            let measure = if round % 6 < 3 { Measure::Edits } else { Measure::Rest };
            let mut distance = self.distance(&spellings, measure, usize::MAX).unwrap_or(usize::MAX);
            for &node in &nodes {
                let mut best = spellings[node];
                for n in 0..SPELLINGS_PER_ROUND {
                    // An odd factor reaches every byte, and varies both its high and its low bits.
                    spellings[node] = ((round * SPELLINGS_PER_ROUND + n) * 167) as u8;
                    match self.distance(&spellings, measure, distance) {
                        Some(0) => return Some(spellings),
                        _ if self.work > MAX_WORK => return None,
                        // A step aside can open a way, but first the others get their turn.
                        Some(new) if new < distance || round % 3 > 0 => {
                            (best, distance) = (spellings[node], new);
                        }
                        _ => {}
                    }
                }
                spellings[node] = best;
            }
        }
        None
    }

    /// The positions of the nodes of each kind whose spellings change the text at all.
    fn nodes_with_a_choice(&mut self, spellings: &[u8]) -> Vec<usize> {
        let mut kinds = Vec::new();
        self.term.for_each(&mut |node, _| {
            let op = if let Kind::Op(op, ..) = node.kind() { Some(op) } else { None };
            kinds.push((discriminant(&node.kind()), op));
        });
        let (text, mut tried, mut chosen) = (self.text(spellings), Vec::new(), Vec::new());
        for &kind in &kinds {
            if tried.contains(&kind) {
                continue;
            }
            tried.push(kind);
            let has_a_choice = (0..=u8::MAX).step_by(7).any(|new| {
                let each = kinds.iter().zip(spellings);
                let changed = each.map(|(&own, &old)| if own == kind { new } else { old });
                self.text(&changed.collect::<Vec<_>>()) != text
            });
            chosen.extend(has_a_choice.then_some(kind));
        }
        (0..kinds.len()).filter(|&node| chosen.contains(&kinds[node])).collect()
    }
}

fn spelled<'a>(term: Term<'a>, spellings: &[u8], arena: &'a Arena) -> Term<'a> {
    let mut spellings = spellings.iter().copied();
    arena.respell(term, &mut || spellings.next().unwrap_or_default())
}

/// As a finding holds it.
fn as_recorded(text: &str) -> String {
    let lines = text.trim().lines().map(|line| Plain(line.trim_end()).to_string());
    lines.collect::<Vec<_>>().join("\n")
}

/// Each name or number, and each other character but white space.
fn words(text: &str) -> Vec<&str> {
    let (mut words, mut rest) = (Vec::new(), text.trim_start());
    while let Some(first) = rest.chars().next() {
        let length = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
        let (word, after) = rest.split_at(length.max(first.len_utf8()));
        words.push(word);
        rest = after.trim_start();
    }
    words
}

/// How many insertions and deletions make `b` of `a`, unless more than `most`, by Myers's method.
fn edits(a: &[&str], b: &[&str], most: usize) -> Option<usize> {
    // After `count` edits, for each number of them that are deletions, how far into `a` they reach.
    let mut reach: Vec<usize> = Vec::new();
    for count in 0..=most {
        let before = std::mem::take(&mut reach);
        for deletions in 0..=count {
            let by_deleting = deletions.checked_sub(1).map(|fewer| before[fewer] + 1);
            let x = by_deleting.max(before.get(deletions).copied()).unwrap_or(0);
            let y = x + count - 2 * deletions;
            let same = alike(a.get(x..).unwrap_or_default(), b.get(y..).unwrap_or_default());
            if x + same >= a.len() && y + same >= b.len() {
                return Some(count);
            }
            reach.push(x + same);
        }
    }
    None
}

/// How many words both start with. One more fresh name shifts all that follow, so those count as one.
fn alike(a: &[&str], b: &[&str]) -> usize {
    a.iter().zip(b).take_while(|(a, b)| a == b || is_fresh(a) && is_fresh(b)).count()
}
