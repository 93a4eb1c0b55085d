//! The names that a case may give its variables.

use super::Syntax;
use crate::syntax::Name;
use rustc_hash::FxHashSet;

pub struct Supply<'s> {
    syntax: &'s Syntax,
    fresh: u32,
    given: FxHashSet<Name>,
}

impl<'s> Supply<'s> {
    pub fn new(syntax: &'s Syntax) -> Self {
        Supply { syntax, fresh: 0, given: FxHashSet::default() }
    }

    /// One that nothing else in the case has.
    pub fn fresh(&mut self) -> Name {
        loop {
            self.fresh += 1;
            let name = numbered('z', self.fresh - 1);
            if !self.syntax.reserved.contains(name.as_str()) {
                return name;
            }
        }
    }

    /// `hint` if it may be, or else the first name that is not `taken`.
    pub fn choose(&mut self, hint: Name, taken: &FxHashSet<Name>) -> Name {
        let is_free = |name: &Name| {
            !(taken.contains(name)
                || self.syntax.reserved.contains(name.as_str())
                || self.syntax.options.forbids_shadowing && self.given.contains(name))
        };
        let own = Some(hint).filter(|hint| hint.number() < Name::LETTERS);
        let others = (0..Name::LETTERS).map(Name::nth).chain((0..).map(|n| numbered('x', n)));
        let name = own.into_iter().chain(others).find(is_free).unwrap_or(hint);
        self.given.insert(name);
        name
    }
}

/// Some languages take no digit in a name, and a word with no vowel is no keyword.
const CONSONANTS: &str = "bcdfghjklmnpqrstvwxz";

pub fn numbered(first: char, number: u32) -> Name {
    Name::new(&format!("{first}{}", in_letters(number as usize, CONSONANTS)))
}

/// Whether [`Supply::fresh`] can give `word`.
pub fn is_fresh(word: &str) -> bool {
    word.strip_prefix('z')
        .is_some_and(|rest| !rest.is_empty() && rest.chars().all(|c| CONSONANTS.contains(c)))
}

/// What each name ends in for the case at `place` in a batch. It starts at the name's last `z`, so
/// no two cases have a name in common.
pub fn suffix(place: usize, syntax: &Syntax) -> String {
    let mut suffix = format!("zq{}", in_letters(place, CONSONANTS.trim_end_matches('z')));
    while syntax.reserved.iter().any(|word| word.ends_with(&suffix)) {
        suffix.push('y');
    }
    suffix
}

fn in_letters(mut number: usize, letters: &str) -> String {
    let mut text = String::new();
    loop {
        text.push(letters.as_bytes()[number % letters.len()].into());
        number /= letters.len();
        if number == 0 {
            return text;
        }
    }
}
