//! No dialect changes a program's meaning, however wild the program. Where lamdiff can read a
//! dialect, the text is read back and given to the reference; elsewhere a real host runs it.

mod batches;
#[path = "../common/mod.rs"]
mod common;
mod plutus;
mod templates;
mod wild;

use common::{Sandbox, has};
use lamdiff::internal::{Answer, Arena, Dialect, Outcome, PrintStyle, engine};
use lamdiff::internal::{read_json, read_l0, read_uplc, term_of};
use lamdiff::{Kind, Program, Term};

const FUEL: u64 = 300;

fn outcome<'a>(term: Term<'a>, fuel: u64, arena: &'a Arena) -> Outcome<'a> {
    Answer::of(engine("verified").unwrap(), term, fuel, arena).outcome
}

/// What every dialect shows of a value: neither bodies of functions nor names of constructors.
fn outline(value: Term<'_>) -> String {
    match value.kind() {
        Kind::Lam(..) | Kind::Fix(..) => "function".into(),
        Kind::Con(_, fields) => {
            format!("{:?}", fields.iter().map(|&field| outline(field)).collect::<Vec<_>>())
        }
        _ => value.to_string(),
    }
}

/// Of the wild programs that end in a value or in an error that the dialect may be sent, nearly all
/// are printed, and each of those means the same when it is `read` back.
fn holds_when_read_back(
    dialect: &str,
    style: PrintStyle,
    read: impl for<'a> Fn(&str, &'a Arena) -> Term<'a>,
) {
    let dialect = Dialect::named(dialect).unwrap();
    let (mut fit, mut compared) = (0, 0);
    for (number, program) in wild::programs(dialect, true, 1500).enumerate() {
        let arena = &Arena::new();
        let mut spellings = wild::spellings(term_of(&program, arena), number).into_iter();
        let term = arena.respell(term_of(&program, arena), &mut || spellings.next().unwrap());
        let seen = |outcome| match outcome {
            Outcome::Value(value) => Some(outline(value)),
            Outcome::Stuck(why) if dialect.family.errors().contains(&why.as_str()) => {
                Some(why.as_str().to_owned())
            }
            _ => None,
        };
        let right = outcome(term, FUEL, arena);
        if matches!(right, Outcome::Value(value) if value.size() > 20_000) {
            continue;
        }
        let Some(outlined) = seen(right.clone()) else { continue };
        fit += 1;
        let Ok(text) = (dialect.print)(term, &style) else { continue };
        let got = outcome(read(&text, arena), 1000 * FUEL, arena);
        // The outline of a result that reaches variables has the names of its binders.
        if got != right {
            assert_eq!(seen(got), Some(outlined), "{term}\n{text}");
        }
        compared += 1;
    }
    assert!(fit > 900 && compared > fit * 9 / 10, "{compared} of {fit}");
}

#[test]
fn lam_means_the_same() {
    holds_when_read_back("lam", PrintStyle::default(), |text, arena| {
        term_of(&text.parse::<Program>().expect(text), arena)
    });
}

#[test]
fn json_means_the_same() {
    holds_when_read_back("json", PrintStyle::default(), |text, arena| {
        term_of(&read_json(text).expect(text)[0].program, arena)
    });
}

#[test]
fn l0_means_the_same() {
    let mut with_forms = PrintStyle::default();
    for name in ["precedence", "logic"] {
        with_forms.forms = with_forms.forms.with_named(name, "l0").unwrap();
    }
    for style in [PrintStyle::default(), with_forms] {
        holds_when_read_back("l0", style, |text, arena| {
            term_of(&read_l0(text).expect(text)[0].program, arena)
        });
    }
}

#[test]
fn plutus_core_means_the_same() {
    holds_when_read_back("uplc", PrintStyle::default(), |text, arena| {
        plutus::meaning(read_uplc(text, arena).expect(text), arena)
    });
}

/// The starter of `dialect` agrees on the wild programs that reach a value.
fn holds_on_host(dialect: &str, host: &str) {
    if !has(&[host, if host == "lua" { "-v" } else { "--version" }]) {
        return;
    }
    let sandbox = Sandbox::new();
    // The note is about a true fault of this host, which `tests/hosts.rs` works around.
    let has_known_fault = sandbox.run(&["init", dialect]).exits(0).stderr.contains("a true fault");
    let target = sandbox.read("target.toml").replace("timeout_ms = 2000", "timeout_ms = 60000");
    sandbox.write("target.toml", target);
    holds_on_target(&sandbox, dialect, !has_known_fault);
}

fn holds_on_target(sandbox: &Sandbox, dialect: &str, is_spelled: bool) {
    let dialect = Dialect::named(dialect).unwrap();
    let mut terms = String::new();
    let pure = wild::programs(dialect, false, 500);
    for (number, program) in pure.chain(wild::programs(dialect, true, 500)).enumerate() {
        let arena = &Arena::new();
        let term = term_of(&program, arena);
        if matches!(outcome(term, FUEL, arena), Outcome::Value(_)) {
            let spellings = wild::spellings(term, number).into_iter().map(|n| format!(" {n}"));
            if is_spelled {
                terms += &format!("--@ spellings:{}\n", spellings.collect::<String>());
            }
            terms += &format!("{program}\n");
        }
    }
    sandbox.write("wild.lam", terms);
    let summary = sandbox.run(&["check", "wild.lam", "--target", "target.toml", "--json"]);
    assert!(summary.exits(0).json()["cases"].as_u64().unwrap() > 350);
}

#[test]
fn javascript_means_the_same() {
    holds_on_host("js", "node");
}

#[test]
fn python_means_the_same() {
    holds_on_host("python", "python3");
}

#[test]
fn scheme_means_the_same() {
    holds_on_host("scheme", "guile");
}

#[test]
fn lua_means_the_same() {
    holds_on_host("lua", "lua");
}
