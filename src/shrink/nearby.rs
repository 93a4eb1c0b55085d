//! Programs near a shrunk one, whose answers show what its fault needs.

use super::candidates;
use crate::syntax::{Arena, Arm, Kind, Name, Op, Program, Term};
use std::cell::Cell;

/// Programs one small step from `program`: simpler ones, and those with another operator.
pub fn neighbours(program: &Program) -> Vec<Program> {
    const LARGEST: u32 = 150;
    let arena = &Arena::new();
    let term = program.term(arena);
    if term.size() > LARGEST {
        return Vec::new();
    }
    let mut found: Vec<_> = candidates(program.clone()).collect();
    for position in 0..term.size() {
        let node = term.site(position).term;
        if let Kind::Op(op, a, b) = node.kind() {
            let others =
                Op::ALL.into_iter().filter(|new| new.is_comparison() == op.is_comparison());
            let others = others.map(|new| arena.spelled(Kind::Op(new, a, b), node.spelling()));
            found.extend(others.map(|new| Program::new(arena.replace(term, position, new))));
        }
    }
    found
}

/// Programs beside `program` that shrinking does not try: with one binder of another sort, or one
/// integer greater.
pub fn siblings(program: &Program) -> Vec<Program> {
    const LARGEST: u32 = 40;
    let (arena, mut found) = (&Arena::new(), Vec::new());
    let term = program.term(arena);
    for position in (0..term.size()).filter(|_| term.size() <= LARGEST) {
        let node = term.site(position).term;
        let bindings = |x, bound, body| {
            let arm = Arm { constructor: Name::TAGS[0], binders: arena.slice(&[x]), body };
            let unpacking = Kind::Match(arena.con(arm.constructor, &[bound]), arena.slice(&[arm]));
            vec![Kind::Let(x, bound, body), Kind::App(arena.lam(x, body), bound), unpacking]
        };
        let kinds = match (node.kind(), node.child(0).map(|(first, _)| first.kind())) {
            (Kind::Let(x, bound, body), _) | (Kind::App(_, bound), Some(Kind::Lam(x, body))) => {
                bindings(x, bound, body)
            }
            (Kind::Match(_, &[Arm { binders: &[x], body, .. }]), Some(Kind::Con(_, &[bound]))) => {
                bindings(x, bound, body)
            }
            (Kind::Int(n), _) => vec![Kind::Int(n.saturating_add(1))],
            _ => Vec::new(),
        };
        let others = kinds.into_iter().map(|kind| arena.replace(term, position, arena.term(kind)));
        found.extend(others.filter(|&other| other != term && other.is_program()).map(Program::new));
    }
    found
}

/// Programs in which a fault that reads the wrong variable in `term` may show otherwise: with a
/// function for one value, which is then used; or with one of its names bound further out too.
pub fn other_symptoms<'a>(term: Term<'a>, arena: &'a Arena) -> Vec<Term<'a>> {
    const LARGEST: u32 = 30;
    let (mut found, one) = (Vec::new(), arena.int(1));
    for position in (0..term.size()).filter(|_| term.size() <= LARGEST) {
        let node = term.site(position).term;
        if matches!(node.kind(), Kind::Int(_) | Kind::Bool(_)) {
            let other = arena.replace(term, position, arena.lam(Name::X, one));
            found.extend([other, arena.app(other, one), arena.op(Op::Add, other, one)]);
        }
        let names = (0..node.children().count()).flat_map(|n| node.binders(n));
        found.extend(names.map(|name| arena.term(Kind::Let(name, arena.int(7), term))));
    }
    found.extend([arena.app(term, one), arena.op(Op::Add, term, one)]);
    found.retain(|it| it.is_program());
    found
}

/// Programs that have a value if `term` gives the `right` one, and may be stuck on the `wrong` one.
pub fn relying_on<'a>(
    term: Term<'a>,
    (right, wrong): (Term<'a>, Term<'a>),
    arena: &'a Arena,
) -> Vec<Term<'a>> {
    let (one, function) = (arena.int(1), arena.lam(Name::X, arena.int(1)));
    let call = |choice| arena.app(arena.term(choice), one);
    let given = |op, value| call(Kind::If(arena.op(op, term, value), function, one));
    let unpacked = |constructor, count: usize, body| {
        let arm =
            Arm { constructor, binders: arena.slice_with(count, |n| Name::nth(n as u32)), body };
        arena.term(Kind::Match(term, arena.slice(&[arm])))
    };
    match (right.kind(), wrong.kind()) {
        (Kind::Bool(true), _) => vec![call(Kind::If(term, function, one))],
        (Kind::Bool(false), _) => vec![call(Kind::If(term, one, function))],
        // The fault may be in how one of the two numbers is read.
        (Kind::Int(_), Kind::Int(_)) => vec![given(Op::Eq, right), given(Op::Ne, wrong)],
        (Kind::Int(_), _) => vec![arena.op(Op::Add, term, one)],
        (Kind::Con(name, fields), Kind::Con(theirs, others))
            if (name, fields.len()) == (theirs, others.len()) =>
        {
            let Some(at) = fields.iter().zip(others).position(|(a, b)| a != b) else {
                return vec![];
            };
            let field = unpacked(name, fields.len(), arena.var((fields.len() - 1 - at) as u32));
            relying_on(field, (fields[at], others[at]), arena)
        }
        (Kind::Con(name, fields), _) => vec![unpacked(name, fields.len(), one)],
        _ => vec![arena.app(term, one)],
    }
}

/// `term` with a fresh name for each binder at the `sites`.
pub fn rename<'a>(term: Term<'a>, sites: &[u32], arena: &'a Arena) -> Term<'a> {
    rename_from((0..).map(Name::nth), term, sites, arena)
}

/// `term` with names for the binder `at` that its `text` lacks, and that a printer is last to pick
/// for a variable of its own. Templates keep only a name of one letter.
pub fn rename_uniquely<'a>(term: Term<'a>, at: u32, text: &str, arena: &'a Arena) -> Term<'a> {
    let is_written =
        |name: &Name| text.split(|c: char| !c.is_alphanumeric()).any(|it| it == name.as_str());
    let names = (0..Name::LETTERS).rev().chain(4 * Name::LETTERS..).map(Name::nth);
    rename_from(names.filter(|it| !is_written(it)), term, &[at], arena)
}

fn rename_from<'a>(
    names: impl Iterator<Item = Name>,
    term: Term<'a>,
    sites: &[u32],
    arena: &'a Arena,
) -> Term<'a> {
    let mut taken = rustc_hash::FxHashSet::default();
    term.for_each(&mut |node, _| {
        taken.extend((0..node.children().count()).flat_map(|n| node.binders(n)))
    });
    let mut fresh = names.filter(|name| !taken.contains(name));
    sites.iter().fold(term, |term, &at| {
        let renamed = arena.rename(term.site(at).term, |old| fresh.next().unwrap_or(old));
        arena.replace(term, at, renamed)
    })
}

/// `term` with other integers for its zeros and ones, among which a wrong variable is often right.
pub fn with_distinct_integers<'a>(term: Term<'a>, arena: &'a Arena) -> Term<'a> {
    let next = Cell::new(1);
    arena.everywhere(term, &|node| {
        let Kind::Int(n) = node.kind() else { return node };
        let offset = next.replace(next.get() % 20 + 2) * i64::from((0..2).contains(&n));
        arena.spelled(Kind::Int(n + offset), node.spelling())
    })
}
