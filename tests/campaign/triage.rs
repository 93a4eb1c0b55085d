//! Distinct faults get entries of their own, and a gate excuses only what it was told to.

use super::*;

const FUZZ: &str = "fuzz --target target.toml";

/// Saves the first finding of a target with only this fault in `known`.
fn list_as_known(sandbox: &Sandbox, fault: &str) -> bool {
    let has_python = sandbox.planted("target.toml", fault);
    if has_python {
        sandbox.line(&format!("{FUZZ} --seed 1 --cases 3000 --out known")).exits(1);
    }
    has_python
}

#[test]
fn each_of_five_faults_has_an_entry_whatever_the_number_of_jobs() {
    let (sandbox, faults) =
        (Sandbox::new(), "index-2-is-1 floor-division strict<= no-mu let-never-hides");
    if !sandbox.planted("target.toml", faults) {
        return;
    }
    let campaign = format!("{FUZZ} --seed 1 --cases 700 --keep-going --shrink-time 600");
    let summary = sandbox.summary(&format!("{campaign} --jobs 1"), 1);
    assert_eq!(
        essence(sandbox.summary(&format!("{campaign} --jobs 3"), 1)),
        essence(summary.clone())
    );
    let files: Vec<_> = findings(&summary).iter().take(8).map(|it| text(&it["file"])).collect();
    for fault in faults.split(' ') {
        sandbox.planted("one.toml", fault);
        sandbox.line(&format!("check {} --target one.toml", files.join(" "))).exits(1);
    }

    let variants = findings(&summary).iter().flat_map(|it| it["variants"].as_array().unwrap());
    let variants: Vec<_> = variants.map(|it| text(&it["file"])).collect();
    let [folded, all] = ["", "--all"]
        .map(|flag| sandbox.line(&format!("merge lamdiff-out --out lamdiff-out {flag}")).stdout);
    assert!(!variants.is_empty());
    for file in variants {
        assert!(
            sandbox.path(file).is_file() && all.contains(file) && !folded.contains(file),
            "{file}"
        );
    }
}

#[test]
fn a_known_fault_passes_alone_and_hides_no_other() {
    for (known, others) in [
        ("index-2-is-1", ["calls-give-0", "no-mu"]),
        ("let-never-hides", ["parameter-never-hides", "let-sees-itself"]),
        ("strict<=", ["strict>=", "less-is-unsigned"]),
    ] {
        let sandbox = Sandbox::new();
        if !list_as_known(&sandbox, known) {
            return;
        }
        let gate = format!("{FUZZ} --seed 2 --cases 600 --expected known");
        assert_has(&sandbox.line(&gate).exits(0).stdout, "nothing new: ");
        for other in others {
            sandbox.planted("target.toml", &format!("{known} {other}"));
            assert_has(&sandbox.line(&gate).exits(1).stdout, "a known fault in a new form");
        }
    }
}

#[test]
fn a_known_hang_is_dodged_and_hides_no_other() {
    let sandbox = Sandbox::new();
    let set_target = |faults: &str| {
        let has_python = sandbox.planted("target.toml", faults);
        has_python
            .then(|| sandbox.write("target.toml", sandbox.read("target.toml") + "timeout_ms = 500"))
    };
    let Some(()) = set_target("division-hangs") else { return };
    sandbox.write("terms.lam", "4 / 2");
    sandbox.line("check terms.lam --target target.toml --out known").exits(1);
    let gate = format!("{FUZZ} --seed 1 --cases 200 --expected known --max-inconclusive 20");
    assert!(number(&sandbox.summary(&gate, 0)["dodged"]) > 0);
    set_target("division-hangs calls-hang");
    assert_eq!(
        sandbox.summary(&format!("{gate} --shrink-time 0"), 1)["findings"][0]["symptom"],
        "timeout"
    );
}

#[test]
fn an_expected_finding_that_now_gives_another_value_excuses_nothing() {
    let sandbox = Sandbox::new();
    if !sandbox.planted("target.toml", "floor-division") {
        return;
    }
    sandbox.write("terms.lam", "(-7) / 2");
    sandbox.line("check terms.lam --target target.toml --out known").exits(1);
    let gate = "check terms.lam --target target.toml --expected known";
    sandbox.line(gate).exits(0);
    sandbox.planted("target.toml", "literals-lose-sign");
    assert_has(&sandbox.line(gate).exits(1).stdout, "now fails in another way");
}

#[test]
fn a_baseline_excuses_exactly_what_it_gets_wrong() {
    let sandbox = Sandbox::new();
    if !(sandbox.planted("old.toml", "index-2-is-1")
        && sandbox.planted("target.toml", "index-2-is-1"))
    {
        return;
    }
    let gate = format!("{FUZZ} --seed 1 --cases 400 --baseline old.toml");
    let passed = sandbox.summary(&gate, 0);
    assert!(number(&passed["excused"]) > 50 && passed["excused"] == passed["failed"], "{passed}");
    let inherited = text(&passed["baseline"][0]["file"]);
    sandbox.write("right.lam", "1");
    let both = format!("check {inherited} right.lam --target target.toml --baseline old.toml");
    sandbox.line(&both).exits(0);
    sandbox.line(&format!("check {inherited} --target target.toml")).exits(1);

    sandbox.planted("target.toml", "index-2-is-1 let-never-hides");
    let failed = sandbox.summary(&gate, 1);
    let regression = text(&failed["findings"][0]["file"]);
    sandbox.line(&format!("check {regression} --target old.toml")).exits(0);
    sandbox
        .line(&format!("check {regression} --target target.toml --baseline old.toml --jobs 2"))
        .exits(1);

    sandbox.write("old.toml", "command = ['false']\ndialect = 'json'");
    assert_has(&sandbox.line(&gate).exits(3).stderr, "the baseline");
    sandbox.line("fuzz --baseline old.toml").exits(2);
}

#[test]
fn a_frequent_fault_does_not_restart_the_target() {
    let sandbox = Sandbox::new();
    sandbox
        .write("counted.py", "open('starts.log', 'a').write('.')\nimport planted\nplanted.serve()");
    if !(sandbox.planted("target.toml", "")
        && sandbox.python_target(
            "target.toml",
            &["counted.py", "index-2-is-1"],
            "dialect = 'json'",
        ))
    {
        return;
    }
    let summary =
        sandbox.summary(&format!("{FUZZ} --seed 1 --cases 1000 --keep-going --jobs 1"), 1);
    let starts = sandbox.read("starts.log").len();
    let met = number(&summary["failed"]) + number(&summary["dodged"]);
    assert!(met > 300 && starts < 20, "{starts} starts: {summary}");
}

#[test]
fn a_finding_about_a_hidden_function_becomes_the_applied_program() {
    let sandbox = Sandbox::new();
    if !sandbox.planted("target.toml", "floor-division") {
        return;
    }
    sandbox.write("terms.lam", r"let k = 2 in Pair(1, \x. \y. (0 - x * k - 1) / k)");
    let summary = sandbox.summary("shrink terms.lam --target target.toml", 1);
    assert_eq!(
        summary["findings"][0]["term"],
        serde_json::json!(["op", "/", ["int", -1], ["int", 2]])
    );
}
