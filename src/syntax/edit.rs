//! Surgery on terms, for the shrinker and the mutator. A position counts nodes, parents first.

use super::{Arena, Index, Kind, Term};

/// A node of a term, and how many binders are above it.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    pub term: Term<'a>,
    pub depth: u32,
}

impl<'a> Term<'a> {
    /// The node at `position`, which must be below the size.
    pub(crate) fn site(self, mut position: u32) -> Site<'a> {
        let mut site = Site { term: self, depth: 0 };
        while position > 0 {
            position -= 1;
            for (child, bound) in site.term.children() {
                if position < child.size() {
                    site = Site { term: child, depth: site.depth + bound };
                    break;
                }
                position -= child.size();
            }
        }
        site
    }
}

impl Arena {
    /// `term` with `new` at `position`.
    pub fn replace<'a>(&'a self, term: Term<'a>, position: u32, new: Term<'a>) -> Term<'a> {
        if position == 0 {
            return new;
        }
        let mut start = 1;
        self.map(term, |child, _| {
            let inside = position.checked_sub(start).filter(|&inside| inside < child.size());
            start += child.size();
            inside.map_or(child, |inside| term.descend(|| self.replace(child, inside, new)))
        })
    }

    /// `term` with each free variable replaced by what `image` makes of its index.
    pub fn substitute<'a>(
        &'a self,
        term: Term<'a>,
        image: &mut dyn FnMut(u32) -> Term<'a>,
    ) -> Term<'a> {
        self.substitute_under(term, 0, image)
    }

    fn substitute_under<'a>(
        &'a self,
        term: Term<'a>,
        depth: u32,
        image: &mut dyn FnMut(u32) -> Term<'a>,
    ) -> Term<'a> {
        match term.kind() {
            _ if term.scope() <= depth => term,
            Kind::Var(Index(index)) => {
                let new = image(index - depth);
                match new.kind() {
                    Kind::Var(Index(new)) => {
                        self.spelled(Kind::Var(Index(new + depth)), term.spelling())
                    }
                    _ => self.lift(new, depth),
                }
            }
            _ => term.descend(|| {
                self.map(term, |child, bound| self.substitute_under(child, depth + bound, image))
            }),
        }
    }

    /// `term`, moved under `binders` more.
    pub fn lift<'a>(&'a self, term: Term<'a>, binders: u32) -> Term<'a> {
        if binders == 0 {
            term
        } else {
            self.substitute(term, &mut |index| self.var(index + binders))
        }
    }

    /// `body` without its last `binders`: `value(index)` takes the place of each of them.
    pub fn unbind<'a>(
        &'a self,
        body: Term<'a>,
        binders: u32,
        value: impl Fn(u32) -> Term<'a>,
    ) -> Term<'a> {
        self.substitute(body, &mut |index| match index.checked_sub(binders) {
            Some(outer) => self.var(outer),
            None => value(index),
        })
    }

    /// `term` with `rewrite` applied to every node, children first.
    pub fn everywhere<'a>(
        &'a self,
        term: Term<'a>,
        rewrite: &impl Fn(Term<'a>) -> Term<'a>,
    ) -> Term<'a> {
        rewrite(term.descend(|| self.map(term, |child, _| self.everywhere(child, rewrite))))
    }
}
