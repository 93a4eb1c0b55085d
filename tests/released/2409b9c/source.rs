//! A user's tests of an engine that reads source text: every method of `Source`.

mod engine;

use lamdiff::{Source, Testable, Value, assert_agrees, assert_agrees_on, fuzz_one};

const ALL: [&str; 8] = ["int", "bool", "let", "fix", "data", "assign", "loop", "jump"];

/// Knows one program, whose value is 42, and takes any other for a trivial one.
fn guess(text: &str) -> Result<Value, String> {
    Ok(Value::Int(if text.contains("42") { 42 } else { 1 }))
}

fn assert_gives_42(source: &mut impl Testable, program: &str) {
    assert_agrees_on(source, &program.parse().unwrap());
}

/// All the ways in which `program` is written for a source that `configure` has set up.
macro_rules! texts {
    ($dialect:expr, $program:expr, $configure:expr) => {{
        let mut texts = String::new();
        let run = |text: &str| {
            texts += text;
            guess(text)
        };
        assert_gives_42(&mut $configure(Source::new($dialect, run)), $program);
        texts
    }};
}

#[test]
fn a_right_engine_agrees() {
    let mut source = Source::new("lam", engine::run).int_bits(64);
    assert_agrees(&mut source);
    fuzz_one(&mut source, b"any bytes will do");
}

#[test]
#[should_panic(expected = "> yours")]
fn a_wrong_engine_is_found() {
    assert_agrees(&mut Source::new("lam", |text| engine::run(&text.replace(" - ", " + "))));
}

#[test]
fn every_dialect_is_there() {
    for dialect in ["js", "python", "scheme", "lua", "l0", "lam"] {
        assert_gives_42(&mut Source::new(dialect, guess), r"(\x. x) 42");
    }
}

#[test]
fn features_turn_state_on() {
    assert_gives_42(&mut Source::new("lua", guess).features(&ALL), "let x = 0 in { x := 42; x }");
}

#[test]
#[should_panic]
fn a_program_beyond_the_features_is_not_a_pass() {
    assert_gives_42(&mut Source::new("lua", guess).features(&["int"]), "let x = 42 in x");
}

#[test]
#[should_panic]
fn a_program_beyond_the_integers_is_not_a_pass() {
    assert_gives_42(&mut Source::new("lua", guess).int_bits(8), r"(\x. 42) 300");
}

#[test]
fn forms_choose_what_is_written() {
    let program = r"let x = 42 in let f = \y. x in f 0";
    assert!(texts!("js", program, |it| Source::forms(it, &["classes"])).contains("class "));
    assert!(!texts!("js", program, |it| Source::forms(it, &[])).contains("class "));
}

#[test]
fn es5_has_no_arrows() {
    assert!(texts!("js", r"(\x. x) 42", |it| it).contains("=>"));
    assert!(!texts!("js", r"(\x. x) 42", Source::es5).contains("=>"));
}

fn without_division(text: &str) -> Result<Value, String> {
    if text.contains('/') { Err("no division yet".into()) } else { engine::run(text) }
}

#[test]
fn an_error_that_is_named_is_skipped() {
    assert_agrees(&mut Source::new("lam", without_division).skip_errors(&["no division"]));
}

#[test]
#[should_panic(expected = "no division yet")]
fn any_other_error_is_a_finding() {
    assert_agrees(&mut Source::new("lam", without_division).skip_errors(&["no tuples"]));
}
