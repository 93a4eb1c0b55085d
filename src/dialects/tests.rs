use super::*;
use crate::engines::{Answer, Outcome, verified};
use crate::generate::{Features, Settings};
use crate::oracle::foreign::is_function;
use crate::syntax::{Arena, Term};
use crate::testing::{for_cases, term};

fn spelled(features: Features) -> Settings {
    Settings { features, spellings: true, external: true, int_bits: 32, ..Settings::default() }
}

fn print(dialect: &Dialect, term: Term<'_>) -> Option<String> {
    (dialect.print)(term, &PrintStyle::default()).ok()
}

#[test]
fn every_spelling_of_lam_reads_as_the_same_term() {
    let mut all = String::new();
    let mut round_trip = |original: Term<'_>, arena: &Arena| {
        let text = print(&lam::DIALECT, original).unwrap();
        assert_eq!(term(&text, arena), original, "{text}");
        all += &text;
    };
    for_cases(spelled(Features::STATELESS), 3000, |case, arena| round_trip(case.term, arena));
    let arena = &Arena::new();
    for text in [
        r"\p q. (not p && q || p, (fst p q, snd (-q) - (0 - 3) - (0 - (-3))))",
        r"\fst not. match fst with Pair(a, b) -> if a then false else true",
        r"let rec f x = f x in let g y = y; h = 1 in (match g with)",
    ] {
        for spelling in 0..8 {
            round_trip(arena.respell(term(text, arena), &mut || spelling), arena);
        }
    }
    for form in ["λ", "μ", "fun ", "fn ", "let rec ", "; ", "not ", "fst ", "&&", "||", "with ("]
    {
        assert!(all.contains(form), "{form}");
    }
}

/// The reader refuses a program on which one frame and nested scopes would differ.
#[test]
fn l0_is_unambiguous_and_keeps_the_value() {
    let mut compared = 0;
    for_cases(spelled(l0::DIALECT.features), 3000, |case, arena| {
        let expected = Answer::of(verified::REFERENCE, case.term, case.fuel, arena).outcome;
        let Outcome::Value(value) = expected else { return };
        let Some(text) = print(&l0::DIALECT, case.term) else { return };
        let read = crate::syntax::l0::read(&text).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert!(!["&&", "||", "!=", "~="].iter().any(|symbol| text.contains(symbol)), "{text}");
        if !is_function(value) {
            assert_eq!(lower::outcome(read[0].program.term(arena), arena), expected, "{text}");
            compared += 1;
        }
    });
    assert!(compared > 1000, "{compared}");
}

#[test]
fn l0_reuses_a_name_only_where_frames_agree() {
    let arena = &Arena::new();
    let source =
        |text, n| print(&l0::DIALECT, arena.respell(term(text, arena), &mut || n)).unwrap();
    let rebinding = r"let x = 1 in let x = x + 1 in let x = 5 in \x. \x. x";
    assert_eq!(
        source(rebinding, 0),
        "(let x = 1; (let y = x + 1; (let x = 5; fn x => { fn x => { x } })));;"
    );
    assert_eq!(source(rebinding, 1), "(let x = 1; let y = x + 1; let z = 5; fn x, y => { y });;");
    assert_eq!(source("-2147483648", 0), "(0 - 2147483647) - 1;;");
    assert_eq!(source(r"(\b. b) (1 < 2)", 0), "((fn b => { b })((1 < 2)));;");
}

#[test]
fn plutus_core_is_written_with_its_own_forms() {
    let arena = &Arena::new();
    let source = |text| print(&uplc::DIALECT, term(text, arena));
    assert_eq!(
        source("let long = -7 in long / 2").unwrap(),
        "(program 1.0.0 [(lam x [[(builtin quotientInteger) x] (con integer 2)]) (con integer -7)])"
    );
    assert_eq!(
        source("match B(true) with A() -> 1 | B(y) -> y | B(z) -> 2").unwrap(),
        "(program 1.1.0 (case (constr 1 (con bool True)) (con integer 1) (lam y y)))"
    );
    assert!(source("true == (1 < 2)").is_some());
    assert_eq!(source(r"(\x. x == x) true"), None);
}

#[test]
fn a_dead_boolean_does_not_make_a_comparison_one_of_booleans() {
    let arena = &Arena::new();
    let program = term("0 == (if false then false else 0)", arena);
    assert_eq!(print(&l0::DIALECT, program).unwrap(), "0 == (if false { false } else { 0 });;");
    assert!(print(&uplc::DIALECT, program).unwrap().contains("equalsInteger"));
}

#[test]
fn a_plutus_reply_cannot_fill_the_table_of_names() {
    let arena = &Arena::new();
    let long = "b".repeat(100_000);
    let read = uplc::read(&format!("(lam {long} (builtin {long}))"), arena).unwrap();
    assert!(uplc::core::text(read, arena).len() < 100);
}

#[test]
fn l0_has_fewer_parentheses_and_short_circuits_on_request() {
    let arena = &Arena::new();
    let program = term(r"\f. \x. 2 * f 3 - (x - 1) < 4 && x < 1 || f (x < 2) < 0", arena);
    let program = arena.respell(program, &mut || 6);
    let source = |names: &[&str]| {
        let forms =
            names.iter().fold(Forms::default(), |all, it| all.with_named(it, "l0").unwrap());
        (l0::DIALECT.print)(program, &PrintStyle { forms, ..PrintStyle::default() }).unwrap()
    };
    let bare = "2 * f(3) - (x - 1) < 4 && x < 1 || f(x < 2) < 0";
    assert_eq!(source(&["precedence", "logic"]), format!("fn f => {{ fn x => {{ {bare} }} }};;"));
    assert!(source(&["logic"]).contains("(2 * (f(3)))") && !source(&["precedence"]).contains("&&"));
}
