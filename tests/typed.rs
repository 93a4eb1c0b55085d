//! The starters of typed languages, on their compilers.
#![cfg(unix)]

mod common;

use common::{Finished, Sandbox, assert_has, findings, has, number, text};

const GO: (&str, &[&str]) = ("go", &["go", "version"]);
const JAVA: (&str, &[&str]) = ("java", &["javac", "-version"]);
const CSHARP: (&str, &[&str]) = ("csharp", &["mcs", "--version"]);
const CPP: (&str, &[&str]) = ("cpp", &["g++", "--version"]);

/// With each text of `edits` in place of the one before it.
fn starter((language, probe): (&str, &[&str]), edits: &[(&str, &str)]) -> Option<Sandbox> {
    let sandbox = has(probe).then(Sandbox::new)?;
    sandbox.run(&["init", language]).exits(0);
    for (old, new) in [("timeout_ms = ", "timeout_ms = 1")].iter().chain(edits) {
        let file = sandbox.read("target.toml");
        assert_has(&file, old);
        sandbox.write("target.toml", file.replace(old, new));
    }
    Some(sandbox)
}

fn fuzz(sandbox: &Sandbox, cases: u64) -> Finished {
    let line = format!("fuzz --target target.toml --seed 1 --cases {cases} --jobs 1 --json");
    sandbox.run(&line.split(' ').collect::<Vec<_>>())
}

fn agrees(language: (&str, &[&str]), edits: &[(&str, &str)], cases: u64) {
    let Some(sandbox) = starter(language, edits) else { return };
    let sent = number(&fuzz(&sandbox, cases).exits(0).json()["cases"]);
    assert!(10 * sent >= 9 * cases, "{sent} of {cases}");
}

#[test]
fn go_agrees() {
    agrees(GO, &[], 300);
}

#[test]
fn java_agrees() {
    agrees(JAVA, &[], 300);
}

#[test]
fn csharp_agrees() {
    agrees(CSHARP, &[], 300);
}

#[test]
fn cpp_agrees_and_is_clean_under_the_sanitizers() {
    let checked = "g++ -fsanitize=address,undefined -fno-sanitize-recover=all -std";
    agrees(CPP, &[("g++ -std", checked)], 200);
}

#[test]
fn a_compiler_that_refuses_a_program_is_not_accused_and_the_key_is_named() {
    for (language, line, key) in [
        (GO, "\nunused_statement", "`unused_statement`"),
        (GO, "\nredeclaration", "`redeclaration = false`"),
        (CSHARP, "\nshadowing", "`shadowing = false`"),
        (JAVA, "\nunreachable_code", "`unreachable_code = false`"),
        (JAVA, "\ncell", "`cell`"),
    ] {
        let Some(sandbox) = starter(language, &[(line, "\n#")]) else { continue };
        let run = fuzz(&sandbox, 50).exits(3);
        assert_has(&run.stderr, key);
        assert!(findings(&run.json()).is_empty());
    }
}

/// Here a closure takes a copy of a variable that changes, and the program still compiles.
#[test]
fn a_wrong_value_on_a_trial_of_a_rule_is_a_finding() {
    let edits = [("\ncell", "\n#"), (") -> {to}", ") mutable -> {to}"), ("\"fix\", ", "")];
    let Some(sandbox) = starter(CPP, &edits) else { return };
    let line = "fuzz --target target.toml --seed 1 --cases 3 --shrink-time 0 --json";
    let summary = sandbox.run(&line.split(' ').collect::<Vec<_>>()).exits(1).json();
    assert_has(text(&findings(&summary)[0]["source"]), "mutable");
}

fn sent_of_200(sandbox: &Sandbox) -> usize {
    let cases =
        sandbox.run(&["gen", "--target", "target.toml", "--source", "--cases", "200", "--json"]);
    cases.exits(0).json_lines().iter().filter(|it| it["source"].is_string()).count()
}

#[test]
fn every_starter_writes_nine_cases_in_ten() {
    let typed = "go java csharp cpp crystal d groovy haxe kotlin nim scala sml vala";
    for language in typed.split(' ').chain(["lox", "php"]) {
        let sandbox = Sandbox::new();
        sandbox.run(&["init", language]).exits(0);
        assert!(sent_of_200(&sandbox) >= 180, "{language}");
    }
}

#[test]
fn nine_typed_cases_in_ten_are_sent_whatever_the_features() {
    for features in
        ["'int'", "'int', 'bool', 'let'", "'int', 'bool', 'let', 'fix'", "'int', 'let', 'jump'"]
    {
        let edit = ("\nfeatures =", &*format!("\nfeatures = [{features}] #"));
        let sandbox = starter(("go", &["true"]), &[edit]).unwrap();
        assert!(sent_of_200(&sandbox) >= 180, "{features}");
    }
}

#[test]
fn a_bad_table_of_types_is_refused() {
    for (old, new, message) in [
        ("\nint_type", "\n#", "`int` needs a template for `int_type`"),
        ("\nfunction_type", "\n#", "needs a template for `function_type`"),
        ("\"int64\"", "[\"int\", \"int64\"]", "`int_type` is one template"),
        ("({arguments})", "({argument})", "`call` needs a template with {arguments}"),
        ("func({from}) {to}", "{name}", "`type_declaration`"),
        ("\nprint =", "\ntuple = '{items}'\nprint =", "data has no simple type"),
        ("\nprint =", "\ncapture = '&{x}'\nprint =", "no template has {captures}"),
        ("\nprint =", "\nmax_parameters = 0\nprint =", "1 or more"),
        ("\nprint =", "\nvariables_per_turn = false\nprint =", "needs templates for `cell`"),
    ] {
        let sandbox = starter(("go", &["true"]), &[(old, new)]).unwrap();
        assert_has(&sandbox.run(&["gen", "--target", "target.toml"]).exits(2).stderr, message);
    }
}
