//! A finding sends the text that it sent, and its notes mean what they meant.

use super::*;

const REPLAY: &str = "check findings.lam --target memory.toml";
const ADAPTED: [&str; 7] = ["js", "python", "scheme", "lua", "lam", "l0", "json"];
const ALONE: [&str; 4] = ["js-alone", "python-alone", "scheme-alone", "lua-alone"];
/// Each starter of templates, and how to tell that its interpreter is there to answer the trials.
const STARTERS: [(&str, &[&str]); 5] = [
    ("custom", &["python3", "--version"]),
    ("lox", &["loxygen", "/dev/null"]),
    ("monkey", &["python3", "-c", "import peelpreter"]),
    ("mal", &["mal", "/dev/null"]),
    ("ocaml", &["ocaml", "-version"]),
];

/// The `sent` note of each finding.
fn sent(findings: &str) -> Vec<String> {
    let texts = findings.split("--@ engine: target").skip(1).map(|finding| {
        let lines = finding.lines().filter_map(|line| line.strip_prefix("--@ sent:"));
        lines.map(|line| line.strip_prefix(' ').unwrap_or(line)).collect::<Vec<_>>().join("\n")
    });
    texts.collect()
}

/// Writes `target` as `memory.toml`, with `memory.py` before its command.
fn put_memory_before(sandbox: &Sandbox, target: &str) {
    // A version manager's `python3` takes far longer to start than Python does.
    let asked =
        Finished::of(Command::new("python3").args(["-c", "import sys; print(sys.executable)"]));
    let mut target: toml::Table = target.parse().unwrap();
    let mode = target.get("mode").map_or("lines", |mode| mode.as_str().unwrap());
    let memory =
        [asked.stdout.trim(), "-S", "memory.py", "findings.lam", mode].map(toml::Value::from);
    target["command"].as_array_mut().unwrap().splice(..0, memory);
    target.insert("timeout_ms".into(), 60_000.into());
    sandbox.write("memory.toml", target.to_string());
}

/// Replays the findings of `STEM.lam`, on `STEM.toml` unless another `target` is given.
fn assert_sends_what_it_sent(sandbox: &Sandbox, stem: &str, target: Option<&str>) {
    if !has(&["python3", "--version"]) {
        return;
    }
    let findings = unpacked(sandbox, &format!("{stem}.lam"));
    sandbox.write("findings.lam", &findings);
    sandbox.write("heard.jsonl", "");
    put_memory_before(
        sandbox,
        &target.map_or_else(|| sandbox.read(&format!("{stem}.toml")), String::from),
    );
    let (cases, then) = (summary(sandbox, REPLAY, 0)["cases"].clone(), sent(&findings));
    assert_eq!(cases, then.len(), "{stem}");
    let heard = sandbox.read("heard.jsonl");
    let heard: Vec<String> = heard.lines().map(|it| serde_json::from_str(it).unwrap()).collect();
    for text in then {
        assert!(heard.contains(&text), "{stem} no longer sends:\n{text}");
    }
}

#[test]
fn a_finding_of_the_first_release_sends_the_program_that_it_sent() {
    let sandbox = released(FIRST);
    let adapted = ["js", "js-es5", "python", "scheme", "lam", "l0", "uplc", "json"];
    for name in adapted.into_iter().chain(["js-alone", "python-alone", "scheme-alone"]) {
        let mode = if name.ends_with("alone") { "stdin" } else { "lines" };
        let dialect = name.split('-').next().unwrap();
        let target = format!("command = ['echo', '1']\ndialect = '{dialect}'\nmode = '{mode}'");
        assert_sends_what_it_sent(&sandbox, &format!("findings/{name}"), Some(&target));
    }
}

#[test]
fn a_finding_with_state_or_optional_forms_sends_the_program_that_it_sent() {
    let sandbox = released(SECOND);
    for name in ADAPTED.into_iter().chain(ALONE) {
        assert_sends_what_it_sent(&sandbox, &format!("findings/{name}"), None);
    }
}

#[test]
fn one_more_space_in_a_program_is_noticed() {
    if has(&["python3", "--version"]) {
        let sandbox = released(SECOND);
        let findings = unpacked(&sandbox, "findings/l0.lam");
        sandbox.write("findings.lam", findings.replacen(";;\n", " ;;\n", 1));
        put_memory_before(&sandbox, &sandbox.read("findings/l0.toml"));
        summary(&sandbox, REPLAY, 1);
    }
}

#[test]
fn a_finding_in_templates_sends_the_program_that_it_sent() {
    let sandbox = released(SECOND);
    for (name, _) in STARTERS.into_iter().filter(|(_, interpreter)| has(interpreter)) {
        assert_sends_what_it_sent(&sandbox, &format!("findings/{name}"), None);
    }
}

/// This needs no interpreter.
#[test]
fn gen_shows_the_program_that_a_finding_sent() {
    let sandbox = released(SECOND);
    for name in ADAPTED.into_iter().chain(ALONE).chain(STARTERS.map(|(name, _)| name)) {
        let findings = unpacked(&sandbox, &format!("findings/{name}.lam"));
        sandbox.write("findings.lam", &findings);
        let line = format!("gen --target findings/{name}.toml --source --from findings.lam --json");
        let (now, then) = (run(&sandbox, &line).exits(0).json_lines(), sent(&findings));
        assert_eq!(now.len(), then.len(), "{name}");
        for (now, then) in now.iter().zip(&then) {
            assert_eq!(now["source"].as_str().map(str::trim_end), Some(then.as_str()), "{name}");
        }
    }
}

#[test]
fn a_finding_of_a_batch_sends_the_whole_batch() {
    let sandbox = released(SECOND);
    let hosts = [("js", "node"), ("custom", "python3"), ("ocaml", "ocaml")];
    for (name, _) in hosts.into_iter().filter(|(_, host)| has(&[host, "--version"])) {
        assert_sends_what_it_sent(&sandbox, &format!("notes/batch-{name}"), None);
    }
}

#[test]
fn a_user_s_own_text_is_sent_as_it_was_written() {
    let sandbox = released(SECOND);
    for dialect in ["l0", "lam"] {
        assert_sends_what_it_sent(&sandbox, &format!("notes/written-{dialect}"), None);
    }
}

#[test]
fn a_flaky_finding_that_passes_is_not_taken_for_mended() {
    let (sandbox, line) = (released(SECOND), "check notes/flaky.lam --target stdin.toml");
    assert!(summary(&sandbox, line, 3)["doubts"].to_string().contains("flaky"));
    let steady = sandbox.read("notes/flaky.lam").replace("--@ flaky: true\n", "");
    sandbox.write("notes/flaky.lam", steady);
    summary(&sandbox, line, 0);
}

#[test]
fn what_passed_beside_an_expected_finding_must_still_pass() {
    let sandbox = released(SECOND);
    let finding = sandbox.read("notes/passes.lam");
    let passed = finding.lines().find_map(|line| line.strip_prefix("--@ passes: ")).unwrap();
    let script = r#"p=$(cat); [ "$p" = "$0" ] && echo 7 || printf '%s\n' "$p" | "$@""#;
    let before = format!("command = ['sh', '-c', {script:?}, {passed:?}, ");
    sandbox.write("worse.toml", sandbox.read("faulty.toml").replace("command = [", &before));
    let line = "fuzz --seed 3 --cases 1 --shrink-time 0 --expected notes/passes.lam --target";
    summary(&sandbox, &format!("{line} faulty.toml"), 0);
    assert_eq!(summary(&sandbox, &format!("{line} worse.toml"), 1)["findings"][0]["got"], "7");
}

#[test]
fn a_bug_report_keeps_its_parts() {
    let sandbox = released(SECOND);
    let blocks = |report: &str| -> Vec<String> {
        let fenced = report.split("```").skip(1).step_by(2);
        fenced.map(|block| block.split_once('\n').unwrap().1.into()).collect()
    };
    for name in ["output", "translation", "flaky", "batch-js"] {
        let now = run(&sandbox, &format!("report --markdown notes/{name}.lam")).exits(0).stdout;
        let then = blocks(&sandbox.read(&format!("notes/{name}.md")));
        assert!(then.len() >= 3 && then.iter().all(|it| blocks(&now).contains(it)), "{now}");
    }
}

#[test]
fn a_finding_keeps_its_text_when_its_file_gains_parameters_and_methods() {
    let sandbox = released(SECOND);
    let findings = unpacked(&sandbox, "findings/lox.lam");
    sandbox.write("findings.lam", &findings);
    sandbox.run(&["init", "lox", "new"]).exits(0);
    let now =
        run(&sandbox, "gen --target new/target.toml --source --from findings.lam --json").exits(0);
    let now =
        now.json_lines().into_iter().map(|it| it["source"].as_str().unwrap().trim_end().to_owned());
    assert_eq!(now.collect::<Vec<_>>(), sent(&findings));
}
