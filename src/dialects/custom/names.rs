//! Names for variables, reused as far as the language's scopes allow.

use super::syntax::{LetScope, Syntax};
use crate::dialects::lower::free_names;
use crate::syntax::{Index, Name, Term};
use rustc_hash::FxHashSet;

pub struct Names<'s> {
    syntax: &'s Syntax,
    /// Outermost first.
    pub scope: Vec<Name>,
    pub frame: Frame,
    fresh: u32,
    given: FxHashSet<Name>,
}

/// The function that is being written.
#[derive(Default)]
pub struct Frame {
    /// Where its own names start in the scope.
    start: usize,
    captured: FxHashSet<Name>,
}

/// How a `let` is written.
#[derive(Clone, Copy)]
pub struct Binding {
    pub is_statement: bool,
    pub is_recursive: bool,
}

impl<'s> Names<'s> {
    pub fn new(syntax: &'s Syntax) -> Self {
        let (scope, frame, fresh, given) = Default::default();
        Names { syntax, scope, frame, fresh, given }
    }

    pub fn of(&self, Index(index): Index) -> Name {
        self.scope[self.scope.len() - 1 - index as usize]
    }

    /// Names a parameter, and begins its function. Gives back the frame around it.
    pub fn enter(&mut self, hint: Name, body: Term<'_>) -> (Name, Frame) {
        let (start, captured) = (self.scope.len(), free_names(body, 1, &self.scope));
        let name = self.choose(hint, &captured);
        self.scope.push(name);
        (name, std::mem::replace(&mut self.frame, Frame { start, captured }))
    }

    pub fn leave(&mut self, outer: Frame) {
        self.scope.truncate(std::mem::replace(&mut self.frame, outer).start);
    }

    /// Begins a block, in which a `let` may have the name of one further out. Gives back where the
    /// block around it starts.
    pub fn enter_block(&mut self) -> usize {
        let is_apart = self.syntax.options.let_scope != LetScope::Function;
        let start = if is_apart { self.scope.len() } else { self.frame.start };
        std::mem::replace(&mut self.frame.start, start)
    }

    pub fn leave_block(&mut self, outer: usize) {
        self.frame.start = outer;
    }

    pub fn for_let(&mut self, hint: Name, bound: Term<'_>, rest: Term<'_>, how: Binding) -> Name {
        let (mut taken, reach) = (free_names(rest, 1, &self.scope), self.syntax.options.let_scope);
        if how.is_recursive || reach != LetScope::After {
            taken.extend(free_names(bound, 0, &self.scope));
        }
        if how.is_statement && reach != LetScope::After {
            taken.extend(&self.scope[self.frame.start..]);
        }
        if how.is_statement && reach == LetScope::Function {
            taken.extend(&self.frame.captured);
        }
        self.choose(hint, &taken)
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

    fn choose(&mut self, hint: Name, taken: &FxHashSet<Name>) -> Name {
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

fn numbered(first: char, number: u32) -> Name {
    Name::new(&format!("{first}{}", in_letters(number as usize, CONSONANTS)))
}

/// Whether [`Names::fresh`] can give `word`.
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
