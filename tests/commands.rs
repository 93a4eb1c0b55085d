//! `eval`, `gen`, `enumerate`, `engines`, `mutants` and `completions`, and what all commands share.

mod common;

use common::{Finished, Sandbox, lamdiff};
use serde_json::json;
use std::io::Read;
use std::process::Stdio;

#[test]
fn eval_answers_each_term_in_the_contract_s_json() {
    let terms = "let k = 3 in (\\z. Cons(k * z, \\y. k)) 5\n1 1\n(\\x. x x) (\\x. x x)\n-7 / 2";
    let answers = lamdiff(&["eval", "--json", "--fuel", "9", "-e", terms]).exits(0).json_lines();
    let expected = [
        json!({"outcome": "value", "value": ["Cons", 15, {"fun": ["lam", "y", ["int", 3]]}], "calls": 1}),
        json!({"outcome": "stuck", "reason": "type", "calls": 0}),
        json!({"outcome": "out-of-fuel", "calls": 9}),
        json!({"outcome": "value", "value": -3, "calls": 0}),
    ];
    assert_eq!(answers, expected);
}

#[test]
fn generated_terms_mean_the_same_as_text_and_as_json() {
    let sandbox = Sandbox::new();
    let generate =
        |flags: &[&str]| sandbox.run(&[&["gen", "--seed", "5", "--cases", "300"], flags].concat());
    sandbox.write("text", generate(&[]).exits(0).stdout);
    sandbox.write("json", generate(&["--json"]).exits(0).stdout);
    let from_text = sandbox.run(&["eval", "text", "--fuel", "100"]).exits(0).stdout;
    let mut from_json = sandbox.command(&["eval", "-", "--syntax", "json", "--fuel", "100"]);
    let from_json =
        Finished::of(from_json.stdin(std::fs::File::open(sandbox.path("json")).unwrap()));
    assert_eq!(from_text.lines().count(), 300);
    assert_eq!(from_text, from_json.exits(0).stdout);
}

#[test]
fn bad_input_is_exit_2_with_its_place_and_no_result() {
    let sandbox = Sandbox::new();
    sandbox.write("free.lam", "1\nlet x = 1 in\n  x + y\n");
    sandbox.write("empty.lam", "-- nothing\n");
    for (args, message) in [
        (&["eval", "free.lam"][..], "free.lam:3:7"),
        (&["eval", "free.lam"], "free variable `y`"),
        (&["eval", "empty.lam"], "holds no term"),
        (&["eval", "absent.lam"], "cannot read absent.lam"),
        (&["eval", "-e", "1", "--engine", "nope"], "no engine is named `nope`"),
        (&["gen", "--features", "floats"], "unknown feature `floats`"),
        (&["mutants", "nope"], "no mutant is named `nope`"),
        (&["enumerate", "--size", "4000000000"], "more than 2^128"),
    ] {
        let refused = sandbox.run(args).exits(2);
        assert!(refused.stderr.contains(message) && refused.stdout.is_empty(), "{refused:?}");
    }
}

#[test]
fn color_follows_the_environment() {
    let error = |variables: &[&str]| {
        let sandbox = Sandbox::new();
        let mut command = sandbox.command(&["eval", "-e", "y"]);
        Finished::of(command.env_remove("NO_COLOR").envs(variables.iter().map(|name| (name, "1"))))
            .stderr
    };
    assert!(error(&["CLICOLOR_FORCE"]).contains('\x1b'));
    assert!(!error(&["CLICOLOR_FORCE", "NO_COLOR"]).contains('\x1b'));
    assert!(!error(&[]).contains('\x1b'));
}

#[test]
fn enumerate_lists_and_counts() {
    let terms = lamdiff(&["enumerate", "--size", "3", "--pure"]).exits(0).stdout;
    assert_eq!(terms, "\\x. \\x. x\n\\x. \\y. x\n");
    assert_eq!(lamdiff(&["enumerate", "--size", "14", "--pure", "--count"]).json(), 2_624_545);
    assert_eq!(lamdiff(&["enumerate", "--size", "1", "--pure", "--count"]).json(), 0);
    assert_eq!(lamdiff(&["enumerate", "--size", "2", "--json"]).json_lines().len(), 21);
}

#[test]
fn listings_give_each_name_a_line() {
    for (args, name) in [
        (&["engines"][..], "verified"),
        (&["engines", "--laws"], "law:"),
        (&["mutants"], "dynamic-scope"),
    ] {
        let entries = lamdiff(&[args, &["--json"]].concat()).exits(0).json_lines();
        assert!(entries[0]["name"].as_str().unwrap().starts_with(name));
        assert!(entries.iter().all(|entry| entry["about"].as_str().unwrap().len() > 10));
    }
}

#[test]
fn a_score_fails_when_a_mutant_survives() {
    let score = |cases| {
        lamdiff(&["mutants", "--score", "if-swapped", "--seeds=3", "--json", "--cases", cases])
    };
    let found = score("1000").exits(0).json();
    assert_eq!([&found["found"], &found["enumerated_minimum"], &found["at_minimum"]], [3, 4, 3]);
    assert_eq!(score("0").exits(1).json()["found"], 0);
}

#[test]
fn every_command_has_examples_and_completions() {
    let help = lamdiff(&["--help"]).exits(0).stdout;
    let listed = help.lines().skip_while(|&line| line != "Commands:").skip(1);
    let commands =
        listed.take_while(|line| !line.is_empty()).filter(|line| !line.starts_with("   "));
    let commands: Vec<_> = commands.filter_map(|line| line.split_whitespace().next()).collect();
    assert!(commands.len() > 15, "{help}");
    let script = lamdiff(&["completions", "bash"]).exits(0).stdout;
    for command in commands.into_iter().filter(|&command| command != "help") {
        assert!(lamdiff(&[command, "--help"]).exits(0).stdout.contains("Example"), "{command}");
        assert!(script.contains(&format!("lamdiff,{command})")), "{command}");
    }
}

#[test]
fn a_closed_pipe_ends_an_endless_command_quietly() {
    for args in [["gen", "--cases", "999999999999"], ["enumerate", "--size", "20"]] {
        let sandbox = Sandbox::new();
        let mut child =
            sandbox.command(&args).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
    }
}

#[test]
fn huge_nesting_is_refused_with_the_limit() {
    let sandbox = Sandbox::new();
    sandbox.write("parentheses", format!("{}1{}", "(".repeat(1_000_000), ")".repeat(1_000_000)));
    sandbox.write("sum", format!("1{}", " + 1".repeat(1_000_000)));
    for file in ["parentheses", "sum"] {
        let refused = sandbox.run(&["eval", file]).exits(2).stderr;
        assert!(
            refused.contains("nests more than 100000 levels") && refused.len() < 1000,
            "{refused}"
        );
    }
}

#[test]
fn ten_million_nested_calls_are_a_limit() {
    let sum = r"(mu sum. \n. if n < 1 then 0 else 1 + sum (n - 1)) 10000000";
    let answer = lamdiff(&["eval", "--json", "--fuel", "20000000", "-e", sum]).exits(0).json();
    assert_eq!(answer["outcome"], "limit");
}

#[test]
fn a_value_of_2_to_the_60_nodes_is_compared_whole_and_printed_in_part() {
    let sandbox = Sandbox::new();
    let doubling = r"(mu f. \n. \g. if n < 1 then g else f (n - 1) (\x. g (g x))) 60 (\x. x)";
    sandbox.write("huge.lam", doubling);
    assert_eq!(
        sandbox.run(&["check", "huge.lam", "--json"]).exits(0).json()["outcomes"]["value"],
        1
    );
    assert_eq!(
        sandbox.run(&["eval", "huge.lam", "--json"]).exits(0).json()["value"],
        json!({"fun": null})
    );
    let text = sandbox.run(&["eval", "huge.lam"]).exits(0).stdout;
    assert!(text.contains('…') && text.len() < 1_000_000);
}
