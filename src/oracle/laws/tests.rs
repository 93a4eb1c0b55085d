//! Every law holds, says something of many cases, and is broken by a planted fault.

use super::expansions::{self, Expanded, everywhere};
use super::*;
use crate::engines::env::{Environment, Value};
use crate::engines::lectures::contexts::{Grammar, LeftToRight};
use crate::engines::lectures::de_bruijn;
use crate::engines::lectures::named::Expr;
use crate::engines::lectures::reduction::{Calculus, Frame, Step};
use crate::engines::{Answer, Engine, Halt, Run, Semantics, Strategy, verified};
use crate::generate::Settings;
use crate::oracle::{Check, Symptom, Verdict};
use crate::shrink::shrink;
use crate::syntax::{Arena, Case, Index, Kind, Program, Term};
use crate::testing::{for_cases, term};
use quickcheck::{Gen, QuickCheck, TestResult};

type Statement = fn(&Trial<'_, '_>) -> Held;

const FUEL: u64 = 100;

fn verdict(law: Statement, case: Case<'_>) -> Verdict {
    let arena = Arena::new();
    let expected = Answer::of(verified::REFERENCE, case.term, case.fuel, &arena);
    Lawful { name: "law:tested", law }.check(case, &expected, &arena)
}

/// The law `LAWS[N]` as a property. quickcheck takes no closures.
fn property<const N: usize>(program: Program) -> TestResult {
    match program.with_term(|term| verdict(LAWS[N].check, Case { term, fuel: FUEL })) {
        Verdict::Agree => TestResult::passed(),
        Verdict::Skipped(_) | Verdict::Inconclusive => TestResult::discard(),
        Verdict::Mismatch(mismatch) => TestResult::error(format!("{}: {mismatch:?}", LAWS[N].name)),
    }
}

#[test]
fn every_law_is_a_property_that_holds() {
    const TESTS: u64 = 500;
    let properties: [fn(Program) -> TestResult; 13] = [
        property::<0>,
        property::<1>,
        property::<2>,
        property::<3>,
        property::<4>,
        property::<5>,
        property::<6>,
        property::<7>,
        property::<8>,
        property::<9>,
        property::<10>,
        property::<11>,
        property::<12>,
    ];
    assert_eq!(properties.len(), LAWS.len());
    for property in properties {
        // Too many discards fail too: each law must apply to an eighth of all programs.
        let mut check = QuickCheck::new().rng(Gen::from_size_and_seed(100, 1));
        check = check.tests(TESTS).min_tests_passed(TESTS).max_tests(8 * TESTS);
        check.quickcheck(property);
    }
}

/// The edges of the statements: each of these would break a law that was stated too widely.
#[test]
fn no_law_accuses_a_program_at_its_edge() {
    let omega = r"(\x. x x) (\x. x x)";
    let doubling = format!("let p = (1, true) in {} p", "let p = (p, p) in ".repeat(60));
    let programs = [
        &format!("(1 / 0) ({omega})"),
        &format!("1 ({omega})"),
        &format!("(1, {omega})"),
        r"(\x. 1) (9223372036854775807 + 1)",
        r"let x = 1 + 1 in (x, \y. x)",
        r"(mu f. \n. Cons(n, f (n + 1))) 0",
        "if True() then 1 else 2",
        "match true with True() -> 1",
        "if Nil() then 1 else 2",
        "(1 < 2) == true",
        r"Nil() (\x. x)",
        r"match (\x. 1) with Nil() -> Nil()",
        "match (1, 2) with Pair(a) -> a | Nil() -> 0",
        r"let a = Nil() in \x. (a, Nil())",
        r"(mu f. \f. f) 3",
        r"(\Nil. \fst. fst Nil) 1 (\x. x)",
        &doubling,
    ];
    for program in programs {
        for law in all() {
            let arena = Arena::new();
            let found = verdict(law.check, Case { term: term(program, &arena), fuel: FUEL });
            assert!(!matches!(found, Verdict::Mismatch(_)), "{}: {program}: {found:?}", law.name);
        }
    }
}

/// A campaign finds that `law` is broken, and shrinks the case to at most `nodes` nodes.
#[track_caller]
fn is_broken(nodes: u32, law: Statement) {
    let breaks = |case: Case<'_>| matches!(verdict(law, case), Verdict::Mismatch(it) if it.symptom == Symptom::BrokenLaw);
    let mut found = Vec::new();
    for_cases(Settings::default(), 5_000, |case, _| {
        if found.len() < 5 && breaks(case) {
            found.push((Program::new(case.term), case.fuel));
        }
    });
    let shrunk = found.iter().map(|&(ref program, fuel)| {
        shrink(program, |term| Ok::<_, ()>(breaks(Case { term, fuel }))).unwrap()
    });
    let smallest =
        shrunk.min_by_key(|it| it.with_term(|term| term.size())).expect("no case breaks it");
    assert!(smallest.with_term(|term| term.size()) <= nodes, "{smallest}");
}

fn engine(eval: for<'a> fn(Term<'a>, &mut Run<'a>) -> Expanded<'a>) -> Semantics {
    Semantics { name: "faulty", about: "", strategy: Strategy::ByValue, eval }
}

fn swap_operands<'a>(node: Term<'a>, run: &mut Run<'a>) -> Expanded<'a> {
    Ok(if let Kind::Op(op, a, b) = node.kind() { run.arena.op(op, b, a) } else { node })
}

#[test]
fn right_to_left_by_swapping_the_operands() {
    is_broken(12, |trial| {
        let swapping =
            engine(|term, run| env::ENGINE.eval(everywhere(term, &swap_operands, run)?, run));
        right_to_left(trial, &swapping)
    });
}

#[test]
fn by_name_that_evaluates_its_arguments() {
    is_broken(12, |trial| strategies::by_name_agreement(trial, &env::ENGINE));
}

#[test]
fn by_name_with_its_operands_swapped() {
    is_broken(12, |trial| {
        let swapping =
            engine(|term, run| by_name::ENGINE.eval(everywhere(term, &swap_operands, run)?, run));
        strategies::value_by_name(trial, &swapping)
    });
}

#[test]
fn thunks_that_are_forced_where_they_are_defined() {
    is_broken(20, |trial| {
        strategies::thunks(trial, |term, run| {
            everywhere(expansions::thunks(term, run)?, &force_definition, run)
        })
    });
}

/// let x = t in b ↦ let _ = t 0 in let x = t in b
fn force_definition<'a>(node: Term<'a>, run: &mut Run<'a>) -> Expanded<'a> {
    let Kind::Let(x, thunk, _) = node.kind() else { return Ok(node) };
    let forced = expansions::force(thunk, run.arena);
    Ok(run.arena.term(Kind::Let(x, forced, de_bruijn::lift(node, 1, run)?)))
}

#[test]
fn contexts_that_enter_an_argument_too_soon() {
    #[derive(Default)]
    struct ArgumentFirst;
    impl Grammar for ArgumentFirst {
        fn hole_in(term: Term<'_>) -> Option<usize> {
            match term.kind() {
                Kind::App(_, argument) if !argument.is_value() => Some(1),
                _ => LeftToRight::hole_in(term),
            }
        }
    }
    is_broken(20, invariants::unique_decomposition::<ArgumentFirst>);
}

#[test]
fn fuel_that_is_checked_before_the_end() {
    is_broken(12, |trial| {
        let eager = engine(|term, run| {
            let value = env::ENGINE.eval(term, run)?;
            if run.calls() == run.fuel() { Err(Halt::OutOfFuel) } else { Ok(value) }
        });
        invariants::more_fuel(trial, &eager)
    });
}

#[test]
fn closures_that_keep_one_slot_too_few() {
    #[derive(Clone, Copy, Default)]
    struct Short<'a>(&'a [Value<'a, Short<'a>>]);
    impl<'a> Environment<'a> for Short<'a> {
        fn bind(self, value: Value<'a, Self>, run: &mut Run<'a>) -> Step<Self> {
            Ok(Short(run.arena.slice(&[&[value], self.0].concat())))
        }

        fn lookup(self, index: Index, _: &mut Run<'a>) -> Step<Value<'a, Self>> {
            self.0.get(index.0 as usize).copied().ok_or(Halt::Unbound)
        }

        fn capture(self, function: Term<'a>, _: &mut Run<'a>) -> Step<Self> {
            Ok(Short(&self.0[..self.0.len().min(function.scope().saturating_sub(1) as usize)]))
        }
    }
    fn law<'a>(trial: &Trial<'_, 'a>) -> Held {
        invariants::well_formed_closures::<Short<'a>>(trial)
    }
    is_broken(12, law);
}

#[test]
fn a_let_that_forgets_to_substitute() {
    struct Forgetful;
    impl<'a> Calculus<'a> for Forgetful {
        type Expr = Term<'a>;

        fn is_value(term: Term<'a>) -> bool {
            term.is_value()
        }

        fn hole(term: Term<'a>) -> Option<(usize, Term<'a>)> {
            LeftToRight::hole(term)
        }

        fn plug(frame: Frame<Term<'a>>, filling: Term<'a>, run: &mut Run<'a>) -> Expanded<'a> {
            frame.plug(filling, run)
        }

        fn reduce(&mut self, redex: Term<'a>, run: &mut Run<'a>) -> Expanded<'a> {
            if let Kind::Let(.., body) = redex.kind() {
                Ok(body)
            } else {
                LeftToRight.reduce(redex, run)
            }
        }
    }
    is_broken(12, |trial| invariants::closed_reducts(trial, Forgetful));
}

#[test]
fn an_engine_that_takes_hints_for_names() {
    /// Points each variable at the innermost binder that has the hint of its own.
    fn by_hint<'a>(term: Term<'a>, hints: &mut Vec<crate::Name>, arena: &'a Arena) -> Term<'a> {
        if let Kind::Var(Index(index)) = term.kind() {
            let hint = hints[hints.len() - 1 - index as usize];
            return arena.var(hints.iter().rev().position(|&it| it == hint).unwrap() as u32);
        }
        let mut numbers = 0..;
        arena.map(term, |child, bound| {
            hints.extend(term.binders(numbers.next().unwrap()));
            let child = by_hint(child, hints, arena);
            hints.truncate(hints.len() - bound as usize);
            child
        })
    }
    is_broken(12, |trial| {
        let trusting =
            engine(|term, run| env::ENGINE.eval(by_hint(term, &mut vec![], run.arena), run));
        invariants::renaming(trial, &trusting)
    });
}

#[test]
fn a_substitution_that_puts_the_function_for_the_argument() {
    is_broken(12, |trial| {
        invariants::distribution(trial, |machine, term, run| {
            let term = match term.expr {
                Expr::App(function, _) => Expr::App(function, function).node(run.arena),
                _ => term,
            };
            machine.substitute_all(term, run)
        })
    });
}

#[test]
fn a_let_that_is_expanded_by_name() {
    is_broken(20, |trial| {
        derived::let_as_redex(trial, |node, run| match node.kind() {
            Kind::Let(_, bound, body) if bound.size() < 8 => de_bruijn::subst(body, &[bound], run),
            _ => expansions::let_as_redex(node, run),
        })
    });
}

#[test]
fn a_match_on_booleans_with_its_arms_swapped() {
    is_broken(12, |trial| {
        derived::booleans_as_constructors(trial, |node, run| {
            let node = match node.kind() {
                Kind::If(c, a, b) => run.arena.term(Kind::If(c, b, a)),
                _ => node,
            };
            expansions::boolean_as_constructor(node, run)
        })
    });
}

#[test]
fn encoded_pairs_with_their_fields_swapped() {
    is_broken(12, |trial| {
        derived::data_as_functions(trial, |scott, node, run| match node.kind() {
            Kind::Con(name, &[a, b]) => scott.encode(run.arena.con(name, &[b, a]), run),
            _ => scott.encode(node, run),
        })
    });
}

#[test]
fn a_let_rec_that_passes_the_later_functions_in_the_wrong_order() {
    /// let f = f g h in b ↦ let f = f h g in b, for the functions of a ring.
    fn swap_ties<'a>(node: Term<'a>, run: &mut Run<'a>) -> Expanded<'a> {
        let arena = run.arena;
        if let Kind::Let(name, tie, body) = node.kind()
            && name.as_str().ends_with('#')
            && let Kind::App(partial, h) = tie.kind()
            && let Kind::App(f, g) = partial.kind()
        {
            return Ok(arena.term(Kind::Let(name, arena.app(arena.app(f, h), g), body)));
        }
        Ok(node)
    }
    is_broken(12, |trial| {
        derived::mutual_recursion(trial, |term, run| {
            everywhere(mutual_recursion::split_functions(term, run)?, &swap_ties, run)
        })
    });
}
