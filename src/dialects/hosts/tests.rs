//! What the printers write. That real hosts agree with it is tested in `tests/hosts.rs`.

use super::{DIALECTS, js, python, scheme};
use crate::dialects::{Dialect, PrintStyle};
use crate::generate::Settings;
use crate::syntax::{Arena, Term, unclash};
use crate::testing::{for_cases, term};

fn print(dialect: &Dialect, term: Term<'_>) -> Option<String> {
    (dialect.print)(term, &PrintStyle::default()).ok()
}

fn plain(dialect: &Dialect, text: &str) -> Option<String> {
    print(dialect, term(text, &Arena::new()))
}

/// The programs for `text` with one spelling on all its nodes, for each spelling.
fn spelled(dialect: &Dialect, style: PrintStyle, text: &str) -> Vec<String> {
    let arena = Arena::new();
    let term = term(text, &arena);
    let program = |byte| (dialect.print)(arena.respell(term, &mut || byte), &style).unwrap();
    (0..=u8::MAX).map(program).collect()
}

#[track_caller]
fn assert_some_contain(programs: &[String], forms: &[&str]) {
    for form in forms {
        assert!(programs.iter().any(|program| program.contains(form)), "none has `{form}`");
    }
}

const SAMPLE: &str = "let x = 1 in let y = 2 in let add = \\a. \\b. a + b in \
    let f = mu f. \\n. if n < 1 then (let x = x + y in x) else add n (f (n - 1)) in \
    match Pair(f 3, \\u. y) with Pair(p, q) -> p + q 0";

#[test]
fn the_plain_spelling() {
    let text = "let x = 1 in let x = x + 2 in (\\y. Pair(x - (y - 1), y < 0 - 3)) 4";
    assert_eq!(
        plain(&js::DIALECT, text).unwrap(),
        "var x = 1;\nvar x = x + 2;\nreport((y => [\"Pair\", x - (y - 1), y < 0 - 3])(4));"
    );
    assert_eq!(
        plain(&python::DIALECT, text).unwrap(),
        "x = 1\nx = x + 2\nreport((lambda y: [\"Pair\", x - (y - 1), y < 0 - 3])(4))"
    );
    assert_eq!(
        plain(&scheme::DIALECT, text).unwrap(),
        "(let ((x 1)) (let ((x (+ x 2))) ((lambda (y) (list 'Pair (- x (- y 1)) (< y (- 0 3)))) 4)))"
    );
}

#[test]
fn a_captured_variable_is_not_overwritten() {
    let text = "let x = 1 in let f = \\u. x in let x = 2 in f x";
    let expected = "x = 1\nf = lambda u: x\ny = 2\nreport(f(y))";
    assert_eq!(plain(&python::DIALECT, text).unwrap(), expected);
}

#[test]
fn no_initializer_reads_its_own_dead_zone() {
    let programs = spelled(&js::DIALECT, PrintStyle::default(), "\\x. let x = x + 1 in x");
    assert_some_contain(&programs, &["const y = x + 1", "var x = x + 1"]);
    assert!(!programs.iter().any(|p| p.contains("const x = x") || p.contains("let x = x")));
}

#[test]
fn reserved_words_are_renamed() {
    let text = "(\\report. \\class. \\x'. \\é. report) 1";
    let expected = "report((report_ => class_ => x_ => x => report_)(1));";
    assert_eq!(plain(&js::DIALECT, text).unwrap(), expected);
}

#[test]
fn javascript_avoids_negative_zero() {
    let expected = "report(x => y => [\"A\", x * y + 0, x * 2, Math.trunc(x / y) + 0]);";
    assert_eq!(plain(&js::DIALECT, "\\x y. A(x * y, x * 2, x / y)").unwrap(), expected);
}

#[test]
fn each_form_has_a_spelling() {
    let of = |dialect| spelled(dialect, PrintStyle::default(), SAMPLE);
    assert_some_contain(
        &of(&js::DIALECT),
        &["const ", "let ", "var ", "=> {", "function f(", "if (", "[, p, q]", "(a, b)", "x()"],
    );
    assert_some_contain(
        &of(&python::DIALECT),
        &["def ", "lambda a, b", "else:", "p, q = ", " for "],
    );
    assert_some_contain(
        &of(&scheme::DIALECT),
        &[
            "(let (",
            "(let* ",
            "(letrec ",
            "(let f ",
            "(define (",
            "(define x ",
            "(cond ",
            "(apply ",
        ],
    );
}

#[test]
fn es5_has_no_later_form() {
    for program in spelled(
        &js::DIALECT,
        PrintStyle { es5: true, ..PrintStyle::default() },
        &format!("({SAMPLE}) / 2"),
    ) {
        for form in ["=>", "let ", "const ", "[,", "var [", "var {", "Math.trunc"] {
            assert!(!program.contains(form), "{program}");
        }
    }
}

#[test]
fn a_saved_case_prints_as_it_did() {
    for_cases(Settings { spellings: true, ..Settings::default() }, 200, |case, arena| {
        for dialect in DIALECTS {
            assert_eq!(print(dialect, case.term), print(dialect, unclash(case.term, arena)));
        }
    });
}

#[test]
fn what_a_host_cannot_do_is_declined() {
    let count = |n| format!("(mu f. \\n. if n < 1 then 0 else f (n - 1)) {n}");
    assert!(plain(&python::DIALECT, &count(700)).is_some());
    assert_eq!(plain(&python::DIALECT, &count(1000)), None);
    assert!(plain(&scheme::DIALECT, &count(20_000)).is_some());
    assert_eq!(plain(&python::DIALECT, &format!("{}1{}", "A(".repeat(150), ")".repeat(150))), None);
    for dialect in DIALECTS {
        assert_eq!(plain(dialect, &("\\x. ".repeat(50_000) + "x")), None);
        assert_eq!(plain(dialect, "(\\x. x x) (\\x. x x)"), None);
        assert_eq!(plain(dialect, "1 + true"), None);
    }
}
