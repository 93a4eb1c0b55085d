//! The dialect `l0`, kept to what the interpreters that students write agree on.
//!
//! They put a run of `let`s in one frame, which their initializers see too. They differ on a name
//! bound twice in a frame, on `let x = x + 1`, on `&&` and `||`, on how `!=` is written, on `==`
//! between booleans, and on what a call binds to: none of these is written, unless the target asks
//! for the forms `precedence` or `logic`.

use super::hosts::Spelling;
use super::lower::{self, Guess, free_names, portable};
use super::operators::{Level, as_and, as_not, as_or, with_logic};
use super::{Dialect, Family, Forms, Group, Unwritable, Written};
use crate::generate::Features;
use crate::syntax::{Arena, Index, Kind, Name, Op, Term};
use rustc_hash::FxHashSet;

const FEATURES: Features = Features { data: false, ..Features::STATELESS };

pub static DIALECT: Dialect = Dialect {
    name: "l0",
    family: Family::L0,
    extension: "l0",
    features: FEATURES,
    max_int_bits: 64,
    print: |term, style| print(term, style.forms),
};

fn print(term: Term<'_>, forms: Forms) -> Written {
    if !FEATURES.allow(term) {
        return Err(Unwritable("with data or state, which L0 lacks"));
    }
    let arena = &Arena::new();
    let lowered = lower::faithful(term, arena, |guess| lower(term, guess, forms, arena))?;
    Ok(Printer { names: Vec::new(), forms }.expression(lowered) + ";;")
}

/// `term` with no negative literal, and each recursive function bound by a `let`.
fn lower<'a>(term: Term<'a>, guess: Guess, forms: Forms, arena: &'a Arena) -> Term<'a> {
    arena.everywhere(term, &|node| match node.kind() {
        Kind::Int(n @ ..0) => lower::by_subtraction(n, node.spelling(), arena),
        Kind::If(..) if forms.has(Group::Logic) => with_logic(node, arena),
        Kind::Fix(f, ..) => arena.term(Kind::Let(f, node, arena.var(0))),
        // `let g = (let f = mu f. …; f); …` is plainer with one name.
        Kind::Let(name, bound, body) => match bound.kind() {
            Kind::Let(_, function, result)
                if matches!(
                    (function.kind(), result.kind()),
                    (Kind::Fix(..), Kind::Var(Index(0)))
                ) =>
            {
                arena.spelled(Kind::Let(name, function, body), node.spelling())
            }
            _ => node,
        },
        _ => lower::equality(node, guess, arena),
    })
}

struct Printer {
    names: Vec<Name>,
    forms: Forms,
}

/// An operator and its operands.
enum Operation<'a> {
    Prefix(&'static str, Term<'a>),
    Infix(&'static str, Level, [Term<'a>; 2]),
}

impl Printer {
    /// Where any expression may stand. A `let` has its own parentheses even here, and so has a call
    /// that is not bare.
    fn expression(&mut self, term: Term<'_>) -> String {
        term.descend(|| match (self.operation(term), term.kind()) {
            (Some(Operation::Prefix(sign, a)), _) => format!("{sign}{}", self.operand(a, None)),
            (Some(Operation::Infix(symbol, level, [a, b])), _) => {
                let [left, right] = level.operands().map(|it| self.is_bare(term).then_some(it));
                format!("{} {symbol} {}", self.operand(a, left), self.operand(b, right))
            }
            (_, Kind::Var(Index(index))) => {
                self.names[self.names.len() - 1 - index as usize].to_string()
            }
            (_, Kind::Int(n)) => n.to_string(),
            (_, Kind::Bool(b)) => b.to_string(),
            (_, Kind::Lam(x, body)) => self.function(term, x, body),
            (_, Kind::App(f, a)) => self.call(term, f, a),
            (_, Kind::Let(..)) => self.run_of_lets(term),
            (_, Kind::If(c, a, b)) => {
                let c = self.operand(c, self.is_bare(term).then_some(Level::Or));
                format!("if {c} {{ {} }} else {{ {} }}", self.expression(a), self.expression(b))
            }
            _ => unreachable!("not in lowered L0"),
        })
    }

    fn operation<'a>(&self, term: Term<'a>) -> Option<Operation<'a>> {
        let is_short = term.spelling() % 2 == 1;
        match (term.kind(), as_not(term)) {
            (Kind::Op(Op::Sub, zero, a), _) if is_short && matches!(zero.kind(), Kind::Int(0)) => {
                Some(Operation::Prefix("-", a))
            }
            (Kind::Op(op, a, b), _) => Some(Operation::Infix(op.symbol(), Level::of(op), [a, b])),
            (_, Some(a)) if is_short => Some(Operation::Prefix("~", a)),
            _ if self.forms.has(Group::Logic) && term.spelling() & 12 != 0 => {
                let and = as_and(term).map(|both| Operation::Infix("&&", Level::And, both));
                and.or_else(|| as_or(term).map(|both| Operation::Infix("||", Level::Or, both)))
            }
            _ => None,
        }
    }

    fn is_bare(&self, term: Term<'_>) -> bool {
        self.forms.has(Group::Precedence) && Spelling::of(term).is_bare()
    }

    /// An operation goes without parentheses only from the level `bare` up.
    fn operand(&mut self, term: Term<'_>, bare: Option<Level>) -> String {
        let is_safe = match self.operation(term) {
            Some(Operation::Prefix(..)) => bare.is_some(),
            Some(Operation::Infix(_, level, _)) => bare.is_some_and(|bare| level >= bare),
            None => !matches!(term.kind(), Kind::Lam(..) | Kind::If(..)),
        };
        if is_safe { self.expression(term) } else { format!("({})", self.expression(term)) }
    }

    fn call(&mut self, call: Term<'_>, function: Term<'_>, argument: Term<'_>) -> String {
        let (function, is_bare) = (self.operand(function, None), self.is_bare(call));
        let is_arithmetic = matches!(argument.kind(), Kind::Op(op, ..) if !op.is_comparison());
        let argument = match is_bare || is_arithmetic {
            true => self.expression(argument),
            false => self.operand(argument, None),
        };
        let space = if call.spelling() % 2 == 1 { " " } else { "" };
        let text = format!("{function}{space}({argument})");
        if is_bare { text } else { format!("({text})") }
    }

    /// `function` binds `hint` in `body`, and may take in the functions that follow it.
    fn function<'a>(
        &mut self,
        mut function: Term<'a>,
        mut hint: Name,
        mut body: Term<'a>,
    ) -> String {
        let (outer, mut parameters) = (self.names.len(), Vec::new());
        loop {
            let mut taken = free_names(body, 1, &self.names);
            taken.extend(&self.names[outer..]);
            parameters.push(self.bind(hint, &taken).as_str());
            match body.kind() {
                Kind::Lam(x, inner) if function.spelling() % 2 == 1 => {
                    (function, hint, body) = (body, x, inner);
                }
                _ => break,
            }
        }
        let text = format!("fn {} => {{ {} }}", parameters.join(", "), self.expression(body));
        self.names.truncate(outer);
        text
    }

    /// No name of the run is one that the run takes from outside, so a frame cannot capture it.
    fn run_of_lets(&mut self, mut term: Term<'_>) -> String {
        let (outer, mut taken, mut text) =
            (self.names.len(), free_names(term, 0, &self.names), String::new());
        while let Kind::Let(hint, bound, body) = term.kind() {
            // By the book, a function that calls itself would call an outer one of that name.
            if matches!(bound.kind(), Kind::Fix(..)) {
                taken.extend(&self.names);
            }
            let name = choose(hint, &taken);
            taken.insert(name);
            let definition = if let Kind::Fix(_, x, inner) = bound.kind() {
                self.names.push(name);
                self.function(bound, x, inner)
            } else {
                let definition = self.expression(bound);
                self.names.push(name);
                definition
            };
            text += &format!("let {name} = {definition}; ");
            let goes_on = term.spelling() % 2 == 1;
            term = body;
            if !goes_on {
                break;
            }
        }
        let text = format!("({text}{})", self.expression(term));
        self.names.truncate(outer);
        text
    }

    fn bind(&mut self, hint: Name, taken: &FxHashSet<Name>) -> Name {
        let name = choose(hint, taken);
        self.names.push(name);
        name
    }
}

fn choose(hint: Name, taken: &FxHashSet<Name>) -> Name {
    let mut names = std::iter::once(portable(hint)).chain((0..).map(Name::nth));
    names.find(|name| !taken.contains(name)).unwrap_or(hint)
}
