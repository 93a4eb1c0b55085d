//! For each edge of the subject, the cheapest program that takes it.
//!
//! A special case is a chain of tests, and a program that passes the first few is one small edit
//! from the next. In a corpus input that edit is one of thousands; in the smallest witness of the
//! edge, one of a few dozen.

use crate::generate::Dice;

/// What any execution costs, in nodes.
pub const OVERHEAD: u64 = 25;
/// How much dearer than a witness its variant may be.
const SLACK: u32 = 10;

#[derive(Default)]
pub struct Frontier {
    witnesses: Vec<Witness>,
    /// The places in `witnesses` that are free again.
    vacant: Vec<usize>,
    /// For each edge.
    owners: Vec<Owner>,
}

#[derive(Clone, Copy, PartialEq)]
struct Owner {
    witness: u32,
    /// The witness's, kept here as each input is held against it for each edge.
    cost: u32,
}

const NOBODY: Owner = Owner { witness: u32::MAX, cost: u32::MAX };

#[derive(Default)]
struct Witness {
    input: Vec<u8>,
    /// The latest offspring that takes all the same edges. It drifts, which gets a search across
    /// steps that no edge rewards, and gives a faulty special case operands that show its fault.
    variant: Vec<u8>,
    cost: u32,
    edges: usize,
    /// The work that its offspring have taken.
    spent: u64,
}

/// A witness that was chosen for a parent.
#[derive(Clone, Copy)]
pub struct Chosen(usize);

impl Frontier {
    /// Those that have had the least work come first, so a new edge is followed up at once.
    pub fn choose(&mut self, dice: &mut Dice<'_>) -> Option<Chosen> {
        let drawn = (0..6).filter_map(|_| self.any(dice));
        let Chosen(at) = drawn.min_by_key(|&Chosen(at)| self.witnesses[at].spent)?;
        self.witnesses[at].spent += OVERHEAD + u64::from(self.witnesses[at].cost);
        Some(Chosen(at))
    }

    pub fn any(&self, dice: &mut Dice<'_>) -> Option<Chosen> {
        let at = dice.below(self.witnesses.len() as u32) as usize;
        (self.witnesses.get(at)?.edges > 0).then_some(Chosen(at))
    }

    pub fn input(&self, Chosen(at): Chosen, dice: &mut Dice<'_>) -> &[u8] {
        let Witness { input, variant, .. } = &self.witnesses[at];
        if dice.percent(50) { input } else { variant }
    }

    /// Hears that `input` took `edges`, which are in order. Tells whether any is new.
    pub fn hear(&mut self, input: &[u8], cost: u32, edges: &[u32], parent: Option<Chosen>) -> bool {
        let place = self.vacant.last().copied().unwrap_or(self.witnesses.len());
        let parent = parent.map(|Chosen(at)| at);
        let (mut is_new, mut won, mut kept, mut freed) = (false, 0, 0, Vec::new());
        let count = edges.last().map_or(0, |&last| last as usize + 1);
        self.owners.resize(self.owners.len().max(count), NOBODY);
        for &edge in edges {
            let owner = &mut self.owners[edge as usize];
            if owner.cost <= cost {
                kept += usize::from(Some(owner.witness as usize) == parent);
                continue;
            }
            match self.witnesses.get_mut(owner.witness as usize) {
                Some(loser) => {
                    loser.edges -= 1;
                    freed.extend((loser.edges == 0).then_some(owner.witness as usize));
                }
                None => is_new = true,
            }
            (*owner, won) = (Owner { witness: place as u32, cost }, won + 1);
        }
        if let Some(parent) = parent.map(|at| &mut self.witnesses[at])
            && kept == parent.edges
            && cost <= parent.cost + SLACK
        {
            input.clone_into(&mut parent.variant);
        }
        if won > 0 {
            if self.vacant.pop().is_none() {
                self.witnesses.push(Witness::default());
            }
            let (input, variant) = (input.to_vec(), input.to_vec());
            self.witnesses[place] = Witness { input, variant, cost, edges: won, spent: 0 };
        }
        self.vacant.append(&mut freed);
        is_new
    }
}
