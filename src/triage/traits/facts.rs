//! What a program is made of and what it does, as small facts that a fault may depend on.

use crate::shrink::construct;
use crate::syntax::{Kind, Term};
use rustc_hash::FxHashSet;

/// A kind of fact. Campaigns store these numbers: only ever append.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tag {
    Construct,
    Operator,
    /// A construct directly in a given place of another.
    Nesting,
    Index,
    IndexAtLeast,
    BoundBy,
    /// So many functions lie between a variable and its binder.
    CapturedThrough,
    CapturedFrom,
    Field,
    UsedAgain,
    Unused,
    ScopeAtLeast,
    CapturesAtLeast,
    NegativeLiteral,
    BitsAtLeast,
    ArityAtLeast,
    ArmsAtLeast,
    Operands,
    OperandOrder,
    Branch,
    ArmTaken,
    ArmPassed,
    Holds,
    Callee,
    Argument,
    CallDepthAtLeast,
    CalledAgain,
    ClosedAgain,
    Reentered,
    /// A captured variable is read after the call that bound it has returned.
    Escaped,
    ReadAfterCall,
    Result,
    /// A keyword of the printed program, or one with what follows it.
    Word,
    // From here on, a fact goes away if one binder is renamed.
    NameReused,
    Hides,
    HidesAcrossFunctions,
    HidesWhatItReads,
    ReadsHider,
    /// A variable is read after another of its name was bound, or where its caller sees another.
    ReadAfterRebinding,
}

/// A tag, a detail, and whether it is true of code that ran and not only of the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Trait(u32);

/// How a trait is taken out of a program.
#[derive(PartialEq, Eq)]
pub enum Remedy {
    Replace,
    Rename,
    Respell,
}

impl Trait {
    const RAN: u32 = 1 << 31;

    pub fn new(tag: Tag, detail: u32) -> Trait {
        Trait((tag as u32) << 24 | detail & 0xff_ffff)
    }

    pub fn ran(self) -> Trait {
        Trait(self.0 | Trait::RAN)
    }

    /// One for each step of a coarse scale that `number` reaches. Capacities end at powers of two.
    pub fn at_least(tag: Tag, number: usize) -> impl Iterator<Item = Trait> {
        const SCALE: [u32; 16] = [1, 2, 3, 4, 5, 6, 8, 9, 16, 17, 32, 33, 64, 128, 256, 257];
        SCALE
            .into_iter()
            .take_while(move |&n| n as usize <= number)
            .map(move |n| Trait::new(tag, n))
    }

    /// Whether it is only about how the parts of a program are arranged.
    pub fn is_layout(self) -> bool {
        let layout = [Tag::Nesting, Tag::Unused, Tag::ScopeAtLeast, Tag::CallDepthAtLeast];
        layout.map(|tag| tag as u32).contains(&((self.0 & !Trait::RAN) >> 24))
    }

    pub fn remedy(self) -> Remedy {
        match (self.0 & !Trait::RAN) >> 24 {
            tag if tag == Tag::Word as u32 => Remedy::Respell,
            tag if tag >= Tag::NameReused as u32 => Remedy::Rename,
            _ => Remedy::Replace,
        }
    }
}

/// A sorted set.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Traits(Vec<Trait>);

impl Traits {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = Trait> {
        self.0.iter().copied()
    }

    pub fn has(&self, one: Trait) -> bool {
        self.0.binary_search(&one).is_ok()
    }

    pub fn is_within(&self, other: &Traits) -> bool {
        self.len() <= other.len() && self.iter().all(|one| other.has(one))
    }

    pub fn common(&self, other: &Traits) -> Traits {
        Traits(self.iter().filter(|&one| other.has(one)).collect())
    }

    /// Whether both hide a name, but with no sort of binder in common. Each sort has its own code in
    /// an implementation, so two such faults are likelier than one.
    pub fn hide_differently(&self, other: &Traits) -> bool {
        self.hide() && other.hide() && !self.common(other).hide()
    }

    pub fn hide(&self) -> bool {
        self.iter()
            .any(|one| one.0 >> 24 == Tag::Hides as u32 && one.0 as u8 == 0 && one.0 as u16 != 0)
    }

    pub fn has_any(&self, tag: Tag) -> bool {
        self.iter().any(|one| (one.0 & !Trait::RAN) >> 24 == tag as u32)
    }

    /// The share of these that `other` has too.
    pub fn share_in(&self, other: &Traits) -> f64 {
        self.iter().filter(|&one| other.has(one)).count() as f64 / self.len().max(1) as f64
    }
}

/// What is known of one node. A position counts nodes, parents first.
#[derive(Clone, Copy, Default)]
pub struct Node {
    pub parent: Option<u32>,
    pub has_run: bool,
    /// The first value that it had, if that is an integer or a boolean.
    pub literal: Option<Literal>,
    /// For a variable, the position of the node that binds it.
    pub binder: u32,
}

#[derive(Clone, Copy)]
pub enum Literal {
    Int(i64),
    Bool(bool),
}

/// A program's traits, each with the positions of the nodes that have it.
#[derive(Default)]
pub struct Survey {
    pub sites: FxHashSet<(Trait, u32)>,
    /// Facts of the text, each with the node that must run for it to matter, and its site.
    pub written: Vec<(Trait, u32, u32)>,
    pub nodes: Vec<Node>,
    pub has_value: bool,
}

impl Survey {
    pub fn traits(&self) -> Traits {
        let mut traits: Vec<_> = self.sites.iter().map(|&(one, _)| one).collect();
        traits.sort_unstable();
        traits.dedup();
        Traits(traits)
    }

    /// In rising order.
    pub fn sites(&self, of: Trait) -> Vec<u32> {
        let sites = self.sites.iter().filter(|(one, _)| *one == of);
        let mut sites: Vec<_> = sites.map(|&(_, site)| site).collect();
        sites.sort_unstable();
        sites
    }
}

/// A recursive function is a function too.
pub fn plain_construct(term: Term<'_>) -> u32 {
    if matches!(term.kind(), Kind::Fix(..)) { 1 } else { construct(term) }
}
