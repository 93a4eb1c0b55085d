//! Which functions can be uncurried or lose a parameter: those whose calls are all in sight.

use super::spelling::Spelling;
use crate::syntax::{Index, Kind, Term};

const MAX_ARITY: usize = 6;

/// How a function and all its calls are written.
#[derive(Clone, Copy)]
pub struct Signature {
    /// How many nested functions become one.
    pub arity: usize,
    /// The parameters that are left out, with their arguments.
    pub is_dropped: [bool; MAX_ARITY],
}

impl Signature {
    /// The only one for a function that is passed around.
    pub const UNARY: Signature = Signature { arity: 1, is_dropped: [false; MAX_ARITY] };

    /// Those of a function's parameters, or of a call's arguments, that are written.
    pub fn kept<T>(self, items: impl IntoIterator<Item = T>) -> impl Iterator<Item = T> {
        items.into_iter().zip(self.is_dropped).filter(|item| !item.1).map(|item| item.0)
    }

    /// For `function`, given its `uses` from outside.
    pub fn choose(function: Term<'_>, mut uses: Uses) -> Signature {
        let spelling = Spelling::of(function);
        let mut body = match function.kind() {
            Kind::Lam(_, body) => body,
            Kind::Fix(_, _, body) => {
                uses.scan(body, 1, false);
                body
            }
            _ => return Signature::UNARY,
        };
        if uses.fewest_arguments == 0 {
            return Signature::UNARY;
        }
        let mut signature = Signature::UNARY;
        while signature.arity < uses.fewest_arguments
            && let Kind::Lam(_, inner) = body.kind()
            && Spelling::of(body).percent("uncurry", 55)
        {
            signature.arity += 1;
            body = inner;
        }
        if spelling.percent("drop unused parameters", 50) {
            for n in 0..signature.arity {
                let index = Index((signature.arity - 1 - n) as u32);
                signature.is_dropped[n] = uses.is_always_atom[n] && !body.uses(index);
            }
        }
        signature
    }
}

/// What all the uses of one function or variable have in common.
#[derive(Clone, Copy)]
pub struct Uses {
    fewest_arguments: usize,
    /// For each argument, whether nothing of interest is lost with it.
    is_always_atom: [bool; MAX_ARITY],
    /// An upper bound on how often the variable is read each time that it is bound, up to 2.
    reads: u8,
}

impl Uses {
    const NONE: Uses =
        Uses { fewest_arguments: MAX_ARITY, is_always_atom: [true; MAX_ARITY], reads: 0 };

    /// Of the variable that `body` has as index 0.
    pub fn within(body: Term<'_>) -> Uses {
        let mut uses = Uses::NONE;
        uses.scan(body, 0, false);
        uses
    }

    /// Of a function that is called where it stands.
    pub fn call(arguments: &[Term<'_>]) -> Uses {
        let mut uses = Uses::NONE;
        uses.add(arguments, false);
        uses
    }

    /// As if no call had more than so many arguments.
    pub fn at_most(self, arguments: usize) -> Uses {
        Uses { fewest_arguments: self.fewest_arguments.min(arguments), ..self }
    }

    pub fn is_read_at_most_once(self) -> bool {
        self.reads <= 1
    }

    fn add(&mut self, arguments: &[Term<'_>], may_repeat: bool) {
        self.reads = (self.reads + 1 + u8::from(may_repeat)).min(2);
        self.fewest_arguments = self.fewest_arguments.min(arguments.len());
        for (is_atom, argument) in self.is_always_atom.iter_mut().zip(arguments) {
            *is_atom &= argument.size() == 1;
        }
    }

    fn scan(&mut self, term: Term<'_>, index: u32, may_repeat: bool) {
        if term.scope() <= index {
            return;
        }
        let (head, arguments) = spine(term);
        if matches!(head.kind(), Kind::Var(Index(found)) if found == index) {
            self.add(&arguments, may_repeat);
        }
        let is_function = matches!(head.kind(), Kind::Lam(..) | Kind::Fix(..));
        term.descend(|| {
            for (child, bound) in head.children() {
                self.scan(child, index + bound, may_repeat || is_function);
            }
            arguments.iter().for_each(|&argument| self.scan(argument, index, may_repeat));
        });
    }
}

/// `f a b` as `f` and `[a, b]`.
pub fn spine(mut term: Term<'_>) -> (Term<'_>, Vec<Term<'_>>) {
    let mut arguments = Vec::new();
    while let Kind::App(function, argument) = term.kind() {
        arguments.push(argument);
        term = function;
    }
    arguments.reverse();
    (term, arguments)
}
