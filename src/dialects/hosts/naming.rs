//! Names for a program's variables. Each keeps its hint unless, under the host's scoping, that would
//! hide a variable that is still needed; then it takes the first name that hides none.

use super::expr::{Var, harmless};
use super::token::{Extent, Token};
use crate::syntax::Name;
use rustc_hash::FxHashMap;
use std::ops::Range;

pub struct Names(FxHashMap<usize, Name>);

/// Where a variable appears, by position among the tokens.
#[derive(Default)]
struct Life {
    /// In ascending order.
    mentions: Vec<usize>,
    first_assigned: Option<usize>,
    is_assignable: bool,
    /// How many functions are around its scope.
    functions: usize,
    is_captured: bool,
}

/// Who answers to a name: the variable, and where its scope starts.
type Holder = (usize, usize);

impl Names {
    pub fn choose(tokens: &[Token]) -> Names {
        let (mut lives, ends) = survey(tokens);
        let (mut names, mut holders) = (FxHashMap::default(), FxHashMap::<Name, Holder>::default());
        let mut hidden = Vec::new();
        for (position, token) in tokens.iter().enumerate() {
            match token {
                Token::Enter(variables, _) => {
                    let (scope, mut hides) = (position..ends[&position], Vec::new());
                    for var in variables {
                        let is_free = |name: &Name| match holders.get(name) {
                            None => true,
                            Some(&(id, start)) if start == position => {
                                lives[&id].can_be_overwritten_by(&lives[&var.id])
                            }
                            Some((id, _)) => !lives[id].is_mentioned_in(&scope),
                        };
                        let hint = harmless(var.hint);
                        let mut candidates = std::iter::once(hint).chain((0..).map(Name::nth));
                        let name = candidates.find(is_free).unwrap_or(hint);
                        names.insert(var.id, name);
                        match holders.insert(name, (var.id, position)) {
                            Some((id, start)) if start == position => merge(&mut lives, id, var.id),
                            outer => hides.push((name, outer)),
                        }
                    }
                    hidden.push(hides);
                }
                Token::Leave => {
                    for (name, outer) in hidden.pop().into_iter().flatten() {
                        match outer {
                            Some(holder) => holders.insert(name, holder),
                            None => holders.remove(&name),
                        };
                    }
                }
                _ => {}
            }
        }
        Names(names)
    }

    pub fn of(&self, var: Var) -> &'static str {
        self.0[&var.id].as_str()
    }
}

/// The life of each variable, and the end of each scope by its start.
fn survey(tokens: &[Token]) -> (FxHashMap<usize, Life>, FxHashMap<usize, usize>) {
    let (mut lives, mut ends) = (FxHashMap::<usize, Life>::default(), FxHashMap::default());
    let (mut open, mut functions) = (Vec::new(), 0);
    for (position, token) in tokens.iter().enumerate() {
        match token {
            Token::Enter(variables, extent) => {
                open.push((position, functions));
                functions += usize::from(*extent == Extent::Function);
                lives.extend(
                    variables.iter().map(|v| (v.id, Life { functions, ..Life::default() })),
                );
            }
            Token::Leave => {
                if let Some((start, outer)) = open.pop() {
                    ends.insert(start, position);
                    functions = outer;
                }
            }
            Token::Use(var) | Token::Keep(var) | Token::Parameter(var) | Token::Assigned(var) => {
                let life = lives.entry(var.id).or_default();
                life.mentions.push(position);
                life.is_captured |= functions > life.functions;
                life.is_assignable |= matches!(token, Token::Parameter(_) | Token::Assigned(_));
                if matches!(token, Token::Assigned(_)) {
                    life.first_assigned.get_or_insert(position);
                }
            }
            _ => {}
        }
    }
    (lives, ends)
}

impl Life {
    fn is_mentioned_in(&self, range: &Range<usize>) -> bool {
        let first = self.mentions.partition_point(|&position| position < range.start);
        self.mentions.get(first).is_some_and(|position| range.contains(position))
    }

    /// Whether two variables of one function can be the same one, as in `x = x + 1`. No loop
    /// turns twice, so outside functions the text's order is the order of events.
    fn can_be_overwritten_by(&self, next: &Life) -> bool {
        let is_over_by = |assigned| self.mentions.last().is_none_or(|&last| last < assigned);
        self.is_assignable && !self.is_captured && next.first_assigned.is_some_and(is_over_by)
    }
}

/// From now on `next` stands for `earlier` as well.
fn merge(lives: &mut FxHashMap<usize, Life>, earlier: usize, next: usize) {
    let earlier = lives.remove(&earlier).unwrap_or_default();
    let mentions = &mut lives.entry(next).or_default().mentions;
    mentions.extend(earlier.mentions);
    mentions.sort_unstable();
}
