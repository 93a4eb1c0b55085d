//! Puts a program through the reader's expansion of `let rec … and`.

use super::expansions::Expanded;
use crate::engines::{Halt, Run};
use crate::syntax::surface::{Clause, Expr, Form, Recursive, resolve};
use crate::syntax::{Arena, Kind, MAX_NESTING, Name, Term, unclash};

/// Writes each `mu f. \x. b`, and each `\x. b`, as three functions that call each other in a ring:
///
/// ```text
/// let rec f y = g Box(y) and g y = match y with Box(y) -> h y and h x = b in f
/// ```
///
/// Each takes another shape of argument, so a call of the wrong one shows. The three are written
/// in each of their six orders by turns.
pub fn split_functions<'a>(term: Term<'a>, run: &mut Run<'a>) -> Expanded<'a> {
    // A ring nests eight levels deep, and the expansion must stay within the reader's limits.
    if term.size() > MAX_NESTING / 10 {
        return Err(Halt::Limit);
    }
    let arena = run.arena;
    // No program has these names: no reader accepts them.
    let helpers = ["f#", "g#", "h#", "y#", "Box#"].map(Name::new);
    let mut writer = Writer { arena, helpers, bound: Vec::new(), groups: term.size() as usize };
    let written = writer.write(unclash(term, arena));
    resolve("", written, arena).or(Err(Halt::Unbound))
}

struct Writer<'a> {
    arena: &'a Arena,
    helpers: [Name; 5],
    /// The names in scope, outermost first.
    bound: Vec<Name>,
    /// Picks the order of the next group.
    groups: usize,
}

impl<'a> Writer<'a> {
    fn write(&mut self, term: Term<'a>) -> Expr<'a> {
        let arena = self.arena;
        let mut children = term.children().enumerate();
        let parts = arena.slice_with(term.children().count(), |_| {
            let (n, (child, bound)) = children.next().expect("the children were counted");
            self.bound.extend(term.binders(n));
            let part = term.descend(|| self.write(child));
            self.bound.truncate(self.bound.len() - bound as usize);
            part
        });
        let form = match term.kind() {
            Kind::Var(index) => Form::Name(self.bound[self.bound.len() - 1 - index.0 as usize]),
            Kind::Int(n) => Form::Int(n),
            Kind::Bool(b) => Form::Bool(b),
            Kind::Lam(x, _) => self.ring(self.helpers[0], x, parts[0]),
            Kind::Fix(f, x, _) => self.ring(f, x, parts[0]),
            Kind::App(..) => Form::Spine(parts),
            Kind::Let(x, ..) => Form::Let(x, parts[0], parts[1]),
            Kind::Op(op, ..) => Form::Op(op, parts[0], parts[1]),
            Kind::If(..) => Form::If(parts[0], parts[1], parts[2]),
            Kind::Con(name, _) => return self.apply(name, Form::Parens(parts)),
            Kind::Match(_, arms) => Form::Match(
                parts[0],
                arena.slice_with(arms.len(), |n| Clause {
                    constructor: arms[n].constructor,
                    binders: arms[n].binders,
                    body: parts[n + 1],
                }),
            ),
        };
        self.expr(form)
    }

    fn ring(&mut self, f: Name, x: Name, body: Expr<'a>) -> Form<'a> {
        let (arena, [_, g, h, y, tag]) = (self.arena, self.helpers);
        let variable = self.expr(Form::Name(y));
        let boxed = self.apply(tag, Form::Parens(arena.slice(&[variable])));
        let unbox = Clause {
            constructor: tag,
            binders: arena.slice(&[y]),
            body: self.apply(h, Form::Name(y)),
        };
        let mut group = [
            (f, y, self.apply(g, *boxed.form)),
            (g, y, self.expr(Form::Match(variable, arena.slice(&[unbox])))),
            (h, x, body),
        ]
        .map(|(name, parameter, body)| Recursive { name, parameter, body });
        self.groups += 1;
        group.rotate_left(self.groups % 3);
        group.swap(0, self.groups % 2);
        Form::LetRec(arena.slice(&group), self.expr(Form::Name(f)))
    }

    fn apply(&self, head: Name, operand: Form<'a>) -> Expr<'a> {
        self.expr(Form::Spine(self.arena.slice(&[self.expr(Form::Name(head)), self.expr(operand)])))
    }

    fn expr(&self, form: Form<'a>) -> Expr<'a> {
        Expr { form: self.arena.alloc(form), span: (0, 0) }
    }
}
