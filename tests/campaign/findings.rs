//! Campaigns find faults, and what they save replays.

use super::*;
use serde_json::json;

#[test]
fn each_first_mutant_is_found_and_its_finding_fails_only_with_it() {
    for (mutant, symptom) in [
        ("dynamic-scope", "wrong-answer"),
        ("trim-needed", "wrong-answer"),
        ("keep-needless", "space-leak"),
    ] {
        let sandbox = Sandbox::new();
        let summary = sandbox.summary(&format!("fuzz --seed 1 --cases 20000 --mutant {mutant}"), 1);
        let [finding] = findings(&summary) else { panic!("{summary}") };
        assert_eq!((text(&finding["engine"]), text(&finding["symptom"])), (mutant, symptom));
        assert_eq!(number(&summary["cases"]), number(&finding["case"]) + 1);
        assert!(number(&finding["size"]) <= 10, "{finding}");
        assert_eq!(sandbox.files("lamdiff-out/findings").len(), 1);

        let file = text(&finding["file"]);
        assert_eq!(finding["command"], format!("lamdiff check {file} --mutant {mutant}"));
        let replayed = sandbox.summary(&format!("check {file} --mutant {mutant}"), 1);
        assert_eq!(replayed["findings"][0]["term"], finding["term"]);
        assert_eq!(sandbox.summary(&format!("check {file}"), 0)["cases"], 1);
        sandbox.line(&format!("eval {file}")).exits(0);
    }
}

#[test]
fn a_clean_campaign_counts_every_case_and_leaves_one_file() {
    let sandbox = Sandbox::new();
    let summary = sandbox.summary("fuzz --seed 2 --cases 500 --exhaustive 2", 0);
    assert_eq!((text(&summary["verdict"]), number(&summary["cases"])), ("agree", 500));
    let outcomes =
        ["value", "stuck", "out-of-fuel", "limit"].map(|o| number(&summary["outcomes"][o]));
    assert_eq!(outcomes.iter().sum::<u64>(), 500);
    assert_eq!(summary["exhausted_size"], 2);
    assert_eq!(sandbox.files("lamdiff-out"), ["campaign.json"]);
}

#[test]
fn the_number_of_jobs_changes_nothing() {
    for flags in ["--cases 1500 --keep-going", "--cases 20000"] {
        let run = |jobs| {
            let line = format!("fuzz --seed 3 --mutant keep-needless {flags} --jobs {jobs}");
            essence(Sandbox::new().summary(&line, 1))
        };
        assert_eq!(run(1), run(5));
    }
}

#[test]
fn one_fault_is_one_entry_and_one_file_however_often_it_shows() {
    let sandbox = Sandbox::new();
    let summary =
        sandbox.summary("fuzz --seed 4 --cases 2000 --mutant trim-needed --keep-going", 1);
    let [finding] = findings(&summary) else { panic!("{summary}") };
    assert!(number(&finding["count"]) > 100, "{finding}");
    assert_eq!(summary["cases"], 2000);
    assert_eq!(sandbox.files("lamdiff-out/findings").len(), 1);
}

#[test]
fn two_faults_of_a_target_are_two_entries_and_listing_one_does_not_hide_the_other() {
    let sandbox = Sandbox::new();
    if !sandbox.faulty_target(&["floor-division", "strict-less-equal"]) {
        return;
    }
    let campaign = "fuzz --seed 5 --cases 1500 --target target.toml --keep-going";
    let summary = sandbox.summary(campaign, 1);
    let with = |operator: &str| findings(&summary).iter().find(|f| f["term"][1] == operator);
    let (Some(division), Some(comparison), 2) = (with("/"), with("<="), findings(&summary).len())
    else {
        panic!("{summary}")
    };
    let (division, comparison) = (text(&division["file"]), text(&comparison["file"]));

    let rest = sandbox.summary(&format!("{campaign} --expected {division} --out second"), 1);
    let operators: Vec<_> = findings(&rest).iter().map(|finding| &finding["term"][1]).collect();
    assert_eq!(operators, ["<="]);

    sandbox.faulty_target(&["floor-division"]);
    let both = format!("--expected {division} --expected {comparison} --out third");
    let passed = sandbox.summary(&format!("{campaign} {both}"), 0);
    let fails = [0, 1].map(|n| &passed["expected"][n]["fails"]);
    assert_eq!(fails, [true, false]);
}

#[test]
fn a_second_campaign_keeps_the_findings_of_the_first() {
    let sandbox = Sandbox::new();
    let first = sandbox.summary("fuzz --seed 1 --cases 20000 --mutant dynamic-scope", 1);
    let file = text(&first["findings"][0]["file"]);
    let saved = sandbox.read(file);
    sandbox.summary("fuzz --seed 2 --cases 20000 --mutant dynamic-scope", 1);
    sandbox.summary("fuzz --seed 1 --cases 10", 0);
    assert_eq!(sandbox.read(file), saved);
}

#[test]
fn shrink_saves_a_small_finding_and_leaves_its_input_alone() {
    let sandbox = Sandbox::new();
    let terms = "1 + 1\nlet x = 42 in let f = \\u. x + 1 in let x = 7 in Pair(f 0, x * 2)\n";
    sandbox.write("big.lam", terms);
    let summary = sandbox.summary("shrink big.lam --mutant dynamic-scope", 1);
    let [finding] = findings(&summary) else { panic!("{summary}") };
    assert!(number(&finding["size"]) <= 10, "{finding}");
    sandbox.line(&format!("check {} --mutant dynamic-scope", text(&finding["file"]))).exits(1);
    assert_eq!(sandbox.read("big.lam"), terms);
    let file = text(&finding["file"]);
    let commented = format!("-- mine\n{}", sandbox.read(file));
    sandbox.write(file, &commented);
    sandbox.line(&format!("shrink {file} --mutant dynamic-scope")).exits(1);
    assert_eq!(sandbox.read(file), commented);
    assert_has(&sandbox.line("shrink big.lam").exits(0).stderr, "nothing to shrink");
}

#[test]
fn a_fuzzer_artifact_is_checked_shrunk_and_promoted() {
    let sandbox = Sandbox::new();
    // `(let x = 0 in \y. x) 0`, with fuel 9.
    sandbox.write("artifacts/crash", b"\0lam\x01\x09\0\x03\x04\0\x05\0\x01\x01\0\x01\x05\0");
    sandbox.write("artifacts/README", "not a term");
    assert_eq!(sandbox.summary("check artifacts", 0)["cases"], 1);
    let shrunk = sandbox.summary("shrink artifacts/crash --mutant dynamic-scope", 1);
    assert_eq!(shrunk["findings"][0]["fuel"], 9);
    assert_eq!(
        sandbox.summary("promote artifacts/crash", 0),
        json!({ "file": "corpus/crash.lam" })
    );
    assert_has(&sandbox.read("corpus/crash.lam"), "--@ fuel: 9\n--@ expect: 0 after 1 call\n");
}

#[test]
fn a_finding_brings_its_own_engine_and_mode() {
    let sandbox = Sandbox::new();
    sandbox.write("weak.lam", "--@ engine: naive\n1 + 1\n");
    let engines = &sandbox.summary("check weak.lam --engines env", 0)["engines"];
    assert_eq!(*engines, json!(["verified", "env", "naive"]));
    sandbox.write("strong.lam", "--@ strong: true\n--@ expect: \\y. y\n\\y. (\\x. x) y\n");
    assert_eq!(sandbox.summary("check strong.lam", 0)["engines"][0], "normal-order");
    sandbox.summary("fuzz --seed 1 --cases 20000 --mutant named-captures", 1);
    sandbox.line("check lamdiff-out --mutant named-captures").exits(1);
    sandbox.line("check lamdiff-out").exits(0);
    sandbox.write("unknown.lam", "--@ engine: no-such\n1\n");
    assert_has(&sandbox.line("check unknown.lam").exits(2).stderr, "no engine is named `no-such`");
}

#[test]
fn a_finding_keeps_the_program_as_the_target_got_it() {
    if !has(&["node", "--version"]) {
        return;
    }
    let sandbox = Sandbox::new();
    // Refuses any program with two functions in it.
    let adapter = r#"require("readline").createInterface({ input: process.stdin }).on("line", (line) => {
        const { id, source } = JSON.parse(line);
        const reply = (answer) => console.log(JSON.stringify({ id, ...answer }));
        if (/function[^]*function[^]*function/.test(source)) return reply({ error: "too many" });
        globalThis.report = (v) => reply({ value: JSON.parse(JSON.stringify(v, (_, x) => typeof x == "function" ? { fun: null } : x)) });
        new Function(source)();
    });"#;
    sandbox.write("adapter.js", adapter);
    let target = "command = [\"node\", \"adapter.js\"]\ndialect = \"js\"\n";
    sandbox.write("es5.toml", format!("{target}es5 = true\n"));
    sandbox.write("any.toml", target);
    let found = sandbox.summary("fuzz --seed 1 --cases 500 --jobs 1 --target es5.toml", 1);
    let finding = &found["findings"][0];
    let replayed =
        sandbox.summary(&format!("check {} --target any.toml", text(&finding["file"])), 1);
    assert_eq!(text(&replayed["findings"][0]["source"]), text(&finding["source"]));
    assert!(!sandbox.read(text(&finding["file"])).contains("adapter.js"));
}

#[test]
fn a_deep_term_is_reported_whole() {
    const DEPTH: usize = 30_000;
    let sandbox = Sandbox::new();
    sandbox.write("deep.lam", format!("--@ expect: 1\n{}0", r"\x. ".repeat(DEPTH)));
    let report = sandbox.line("check deep.lam --json").exits(1).stdout;
    assert_eq!(report.matches(r#"["lam","#).count(), DEPTH);
}
