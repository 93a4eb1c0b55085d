use super::read;
use crate::engines::{Answer, verified};
use crate::syntax::Arena;

/// The outcome of each program, or the error.
fn run(text: &str) -> String {
    let arena = Arena::new();
    let outcome = |term| Answer::of(verified::REFERENCE, term, 100_000, &arena).outcome.to_string();
    match read(text) {
        Ok(entries) => {
            entries.iter().map(|e| outcome(e.program.term(&arena))).collect::<Vec<_>>().join(", ")
        }
        Err(error) => error.to_string(),
    }
}

#[test]
fn programs_read_as_people_write_them() {
    for (text, value) in [
        ("let a = 2; let b = a * (let c = a + a; 3*c); b + {let a = 1; a};;", "25"),
        ("let g = fn x, y => { x - y }; g(9, 2) * g (3) (1);;", "14"),
        ("let f = fn x -> { x + 1 }; 2*f(3) - -f(1);;", "10"),
        ("~(1 < 2) || 1 ~= 2 && 2 != 3;; 1;;\n\nfalse && 1/0 == 0;;", "true, 1, false"),
        ("if 1 > 2 { 1 } else if 2 >= 2 { let y = 2; y } else { 3 };;", "2"),
        ("fn x => { x }(1 <= 2);;", "true"),
        ("let in = 1; let not = fn Mu => { Mu + in }; not(2);;", "3"),
        ("-9223372036854775808;;", "(-9223372036854775808)"),
        ("let x = 1; let x = x + 1; (let x = x * 5; x);;", "10"),
        ("let x = 1; let f = fn y => { x }; (let x = 2; f(0));;", "1"),
        ("let x = 1; (let f = fn x => { x }; let x = 2; f(x));;", "2"),
        ("", ""),
    ] {
        assert_eq!(run(text), value, "{text}");
    }
}

#[test]
fn a_function_may_call_itself_or_a_later_one() {
    let even = "let even = fn n => { if n == 0 { true } else { odd(n - 1) } };";
    let odd = "let odd = fn n => { if n == zero { false } else { even(n - 1) } };";
    for (text, value) in [
        ("let p = fn n => { if n < 1 { 1 } else { 3 * p(n - 1) } }; p(4);;", "81"),
        (&format!("{even} let zero = 0; {odd} even(7);;"), "false"),
        (&format!("let top = fn n => {{ odd(n) }}; let zero = 0; {even} {odd} top(7);;"), "true"),
        (
            "let a = fn n => { d(n) }; let b = fn n => { c(n) }; let c = fn n => { n + 1 };
             let v = b(1); let d = fn n => { n * v }; a(5);;",
            "10",
        ),
        ("let f = fn n => { let m = n; g(m, 1) }; let g = fn a, b => { a + b }; f(1);;", "2"),
    ] {
        assert_eq!(run(text), value, "{text}");
    }
}

#[test]
fn what_is_ambiguous_or_not_l0_is_refused_by_name() {
    for (text, refusal) in [
        ("let k = 1; (let f = fn y => { k }; let k = 2; f(0));;", "1:31: `k` is ambiguous"),
        ("let k = 1; let f = fn y => { k }; let k = 2; f(0);;", "the `k` bound at 1:39"),
        ("let f = fn n => { n }; let f = fn n => { f(n) }; f(1);;", "`f` is ambiguous"),
        ("let f = fn y => { k }; let k = 2; f(0);;", "`k` bound at 1:28 is not in scope yet"),
        ("let f = fn n => { g(n) }; let a = f(1); let g = fn n => { n }; a;;", "`a` needs `g`"),
        ("let f = fn n => { g(n) }; let f = 1; let g = fn n => { n }; f;;", "`f` is bound twice"),
        ("let x = x; x;;", "1:9: free variable `x`"),
        ("(let x = 1; x) + fst(x);;", "1:18: free variable `fst`"),
        ("1 + 2", "expected `;;`, but the text ends"),
        ("let x = 1;; x;;", "expected `;`, found `;;`"),
        ("1 + let x = 1; x;;", "a `let` here needs"),
        ("9223372036854775808;;", "does not fit"),
        ("1; 2;;", "`;` as a sequence belongs to L1"),
        ("let r = box(1); r;;", "`box` belongs to L1"),
        ("r := !r;;", "`:=` belongs to L1"),
        ("1 :: nil;;", "`::` belongs to L1"),
        ("while true { print(1) };;", "`while` belongs to L1"),
    ] {
        assert!(run(text).contains(refusal), "{text}: {}", run(text));
    }
}

#[test]
fn depth_overflows_no_stack() {
    let nested = |open: &str, close: &str, n| format!("{}1{};;", open.repeat(n), close.repeat(n));
    assert_eq!(run(&nested("(let x = ", "; x)", 20_000)), "1");
    assert!(run(&nested("(", ")", 200_000)).contains("levels deep"));
}
