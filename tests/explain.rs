//! `lamdiff explain`

mod common;

use common::{Finished, Sandbox, has, lamdiff};
use std::process::Command;

const SCALE: &str = r"let k = 3 in let f = \z. k * z in f (2 + k)";
const SUM: &str = r"(mu f. \n. if n < 1 then 0 else n + f (n - 1)) 100";

/// What follows the heading.
fn explain(program: &str, flags: &[&str]) -> String {
    let text = lamdiff(&[&["explain", "-e", program], flags].concat()).exits(0).stdout;
    text.split_once("\n\n").expect(&text).1.to_owned()
}

#[track_caller]
fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "`{part}` is not in:\n{text}");
}

#[test]
fn a_reduction_sequence_marks_each_redex_and_names_its_rule() {
    let expected = r"1  beta     (\x. \y. y x) ⟦(\x. x) 1⟧ (\x. x)
2  beta     ⟦(\x. \y. y x) 1⟧ (\x. x)
3  beta     ⟦(\y. y 1) (\x. x)⟧
4  beta     ⟦(\x. x) 1⟧
5  result   1
=> 1 after 4 calls
";
    for flags in [&[][..], &["--engine", "naive"]] {
        assert_eq!(explain(r"(\x. \y. y x) ((\x. x) 1) (\x. x)", flags), expected);
    }
    assert_has(&explain(r"(\x. x x) 2", &[]), "2  stuck    ⟦2 2⟧\n");
    assert_has(&explain(SUM, &["--fuel", "0"]), "1  no fuel  ⟦(mu f.");
    assert_has(&explain("(1 + 2) * (3 + 4)", &["--engine", "right-to-left"]), "(1 + 2) * ⟦3 + 4⟧");
    assert_has(&explain(SCALE, &["--engine", "by-name"]), r"⟦(\z. 3 * z) (2 + 3)⟧");
    assert_has(&explain(r"\y. (\x. x) y", &["--engine", "normal-order"]), r"\y. ⟦(\x. x) y⟧");
}

#[test]
fn machines_show_their_environments() {
    let cambridge = explain("((fn x => (fn y => x y)) (fn x => x)) 3", &["--engine", "global-env"]);
    assert_has(&cambridge, r"3  lookup   ⟨[x = \x. x, y = 3], ⟦x⟧ y⟩");
    assert_has(&cambridge, r"6  lookup   ⟨[x = \x. x, y = 3, x'1 = 3], ⟦x'1⟧⟩");
    assert_has(&explain(SCALE, &["--engine", "weak-sigma"]), "push     ⟦(#1 * #0)[5 · 3 · id]⟧");
}

#[test]
fn a_derivation_has_each_premise_under_its_conclusion() {
    let expected = r"app      (\x. x + 1) 2 ⇓ 3
value    │ \x. x + 1 ⇓ \x. x + 1
value    │ 2 ⇓ 2
op       │ 2 + 1 ⇓ 3
value    │ │ 2 ⇓ 2
value    │ │ 1 ⇓ 1
=> 3 after 1 call
";
    for engine in ["big-step", "named-subst"] {
        assert_eq!(explain(r"(\x. x + 1) 2", &["--engine", engine]), expected);
    }
    for engine in ["env", "env-patricia", "named-env", "spaghetti"] {
        let tree = explain(SCALE, &["--engine", engine]);
        assert_has(&tree, r"│ │ k = 3 ⊢ \z. k * z ⇓ ⟨\z. k * z | k = 3⟩");
        assert_has(&tree, "op       │ │ │ k = 3, z = 5 ⊢ k * z ⇓ 15");
    }
    let dummy = explain(r"let a = 1 in let b = 2 in \c. a", &["--engine", "env-dummy"]);
    assert_has(&dummy, r"⇓ ⟨\c. a | a = 1, b = _⟩");
}

#[test]
fn every_engine_has_a_short_trace_even_of_a_huge_value() {
    let huge = format!(r"let f = \x. x in {} (\u. u) f", r"let f = \x. f (f x) in ".repeat(60));
    for listed in lamdiff(&["engines", "--json"]).exits(0).json_lines() {
        let engine = listed["name"].as_str().unwrap();
        let trace = explain(r"(\x. x) (\y. y)", &["--engine", engine]);
        assert!(
            trace.lines().count() > 1 && trace.ends_with("=> \\y. y after 1 call\n"),
            "{trace}"
        );
        let trace = explain(&huge, &["--engine", engine, "--lines", "6", "--fuel", "9"]);
        assert!(trace.lines().count() <= 8 && trace.len() < 20_000, "{engine}: {trace}");
    }
}

#[test]
fn a_long_trace_is_cut_in_the_middle_and_says_so() {
    let cuts = [
        ("contexts", "… 500 of 504 steps left out here …", "503  op       ⟦100 + 4950⟧"),
        ("env", "… 1104 of 1108 judgements left out here …", "n = 0 ⊢ 0 ⇓ 0"),
        ("trimmed", "… 97 of 101 calls left out here …", "argument 0"),
    ];
    for (engine, cut, near_the_end) in cuts {
        let trace = explain(SUM, &["--engine", engine, "--lines", "4"]);
        let lines: Vec<_> = trace.lines().collect();
        assert_eq!((lines.len(), lines[2], lines[5]), (6, cut, "=> 5050 after 101 calls"));
        assert_has(&lines[3..].join("\n"), near_the_end);
    }
}

#[test]
fn the_first_call_that_differs_is_found_even_if_later_ones_agree_again() {
    let program = r"let x = 42 in let f = \u. (\w. 0) x in let x = 7 in let y = 8 in (\r. r) (f 0)";
    let text = explain(program, &["--mutant", "dynamic-scope"]);
    let parting = r"They part at call 2:
  verified       function \w. 0
                 argument 42
  dynamic-scope  function \w. 0
                 argument 8
";
    assert_has(&text, parting);
    assert_has(&text, "Call 1 was the same for both:");
    assert_has(&explain(SCALE, &["--mutant", "if-swapped"]), "They do not part.");
    let ends_wrongly = explain(r"(\x. if x then 1 else 2) true", &["--mutant", "if-swapped"]);
    assert_has(&ends_wrongly, "They part after call 1, with no call that differs.");
}

#[test]
fn a_late_parting_is_found_by_bisection() {
    // The larger the program, the sooner bisection takes over.
    let padding = format!(r"let unused = \u. u{} in", "+u".repeat(20_000));
    let program = format!(r"{padding} (mu f. \n. f (n + 1)) (9223372036854775807 - 300)");
    let text = explain(&program, &["--mutant", "addition-wraps", "--fuel", "400"]);
    assert_has(&text, "They part at call 302:");
    assert_has(&text, "no such call: it ends with stuck overflow");
    assert_has(&text, "only some of the earlier calls were compared");
}

#[test]
fn a_finding_names_its_own_engine_and_fuel() {
    let sandbox = Sandbox::new();
    for mutant in ["dynamic-scope", "beta-omits-shifts"] {
        let fuzz = ["fuzz", "--mutant", mutant, "--seed", "1", "--cases", "100000", "--json"];
        let summary = sandbox.run(&[&fuzz[..], &["--out", mutant]].concat()).exits(1).json();
        let file = summary["findings"][0]["file"].as_str().unwrap();
        let text = sandbox.run(&["explain", file]).exits(0).stdout;
        assert!(text.starts_with(&format!("{mutant}: ")), "{text}");
        assert_has(&text, "\nThey part ");
        assert_has(&text, "How the program reduces:");
    }
    sandbox.write("target.lam", "--@ engine: target\n--@ fuel: 2\n(\\x. x x) (\\x. x x)\n");
    let json = sandbox.run(&["explain", "target.lam", "--json"]).exits(0).json();
    let lines = json["lines"].as_array().unwrap();
    assert_eq!(lines[0], "The calls of `target` cannot be watched.");
    assert_eq!(lines[lines.len() - 1], "=> out-of-fuel after 2 calls");
}

#[test]
fn what_cannot_be_explained_is_refused() {
    let refusals: [(&[&str], &str); 4] = [
        (&["-e", "1", "--engine", "nbe"], "takes pure terms"),
        (&["-e", "1", "--engine", "naive", "--latex"], "has no derivation tree"),
        (&["-e", "1\n2", "--latex"], "--latex draws one term"),
        (&["-e", "1", "--mutant", "env"], "no mutant is named"),
    ];
    for (args, message) in refusals {
        assert_has(&lamdiff(&[&["explain"], args].concat()).exits(2).stderr, message);
    }
}

#[test]
fn the_tree_is_a_latex_document() {
    let latex = |program, engine| {
        lamdiff(&["explain", "--latex", "--lines", "500", "-e", program, "--engine", engine])
            .exits(0)
            .stdout
    };
    let (small, cut) = (latex(r"let é_1 = 1 in \x. é_1", "named-env"), latex(SUM, "big-step"));
    assert_has(&small, "\\by{literal}{%\n}{$\\vdash$ 1 $\\Downarrow$ 1}");
    assert!(!small.contains("left out") && cut.contains("judgements are left out"), "{cut}");
    if !has(&["pdflatex", "--version"]) {
        return;
    }
    let sandbox = Sandbox::new();
    for document in [small, cut] {
        sandbox.write("tree.tex", document);
        let mut pdflatex = Command::new("pdflatex");
        pdflatex.args(["-interaction=nonstopmode", "tree.tex"]).current_dir(sandbox.path(""));
        assert_has(&Finished::of(&mut pdflatex).exits(0).stdout, "tree.pdf (1 page");
    }
}
