//! One entry for each fault of a JavaScript tool, and none hidden behind a commoner one.
#![cfg(unix)]

mod common;

use common::{Sandbox, assert_has, findings, has, number, text};
use serde_json::Value;

const FUZZ: &str = "fuzz --target target.toml --seed 1 --keep-going --shrink-time 600";

/// A target that runs programs in Node, after the statements `faults` have seen their `source`.
fn tool(keys: &str, faults: &str) -> Option<Sandbox> {
    let sandbox = has(&["node", "--version"]).then(Sandbox::new)?;
    let adapter = format!(
        r#"require("readline").createInterface({{ input: process.stdin }}).on("line", (line) => {{
          let {{ id, source }} = JSON.parse(line), answer = {{}};
          try {{
            {faults}
            new Function("report", source)((value) => (answer = {{ value: value ?? null }}));
          }} catch (error) {{
            answer = {{ error: String(error) }};
          }}
          const encode = (_, it) => (typeof it === "function" ? {{ fun: null }} : it);
          console.log(JSON.stringify({{ id, ...answer }}, encode));
        }});"#
    );
    sandbox.write("tool.js", adapter);
    let command = "command = ['node', 'tool.js']\ndialect = 'js'\ntimeout_ms = 20000";
    sandbox.write("target.toml", format!("{command}\n{keys}"));
    Some(sandbox)
}

fn sources(entry: &Value) -> Vec<&str> {
    let variants = entry["variants"].as_array().unwrap();
    [entry].into_iter().chain(variants).map(|it| text(&it["source"])).collect()
}

#[test]
fn what_a_lost_value_meets_makes_no_entry_and_two_forms_share_none() {
    // Like an optimizer, it gets many programs with those forms right by luck.
    let faults = r#"if (source.match(/\b\d+\b/g)?.length % 3 != 1) {
        source = source.replaceAll("catch (", "catch (lost) {} try { throw null; } catch (");
        source = source.replaceAll(")(...[", ")(...[null, ");
    }"#;
    let Some(sandbox) = tool("forms = ['rest']", faults) else { return };
    let summary = sandbox.summary(&format!("{FUZZ} --cases 600"), 1);
    let entries: Vec<_> = findings(&summary).iter().map(sources).collect();
    let count = |form| entries.iter().filter(|it| it.iter().all(|it| it.contains(form))).count();
    assert_eq!((count("catch ("), count(")(...["), entries.len()), (1, 1, 2), "{entries:#?}");
    let told = sandbox.line("merge lamdiff-out --out again").stdout;
    assert_has(&told, "they share a spelling with `try`, `throw`, `catch`");
}

#[test]
fn a_tool_that_knows_only_es5_is_told_of_that_key() {
    let refusal =
        r#"if (/=>|\b(let|const)\b|\.\.\./.test(source)) throw SyntaxError("Unexpected token");"#;
    let Some(sandbox) = tool("forms = []", refusal) else { return };
    assert_has(&sandbox.line(&format!("{FUZZ} --cases 60")).exits(1).stdout, "set `es5 = true`");
}

#[test]
fn a_fault_that_fails_most_cases_is_dodged_unless_it_is_expected() {
    let refusal = r#"if (source.includes("var ")) throw Error("no declarations");"#;
    let Some(sandbox) = tool("spellings = false", refusal) else { return };
    let [one, three] = [1, 3].map(|n| sandbox.summary(&format!("{FUZZ} --cases 400 -j {n}"), 1));
    assert!(number(&one["dodged"]) > 10 && findings(&one)[0]["dodged"] == true, "{one}");
    assert_eq!([&one["failed"], &one["dodged"]], [&three["failed"], &three["dodged"]]);
    let told = sandbox.line("merge lamdiff-out --out again").stdout;
    assert_has(&told, "to leave it out: no key of the target file does");

    let gate = format!("{FUZZ} --cases 400 --expected lamdiff-out/findings --out gate");
    assert_eq!(number(&sandbox.summary(&gate, 0)["dodged"]), 0);
}

#[test]
fn one_captured_name_is_one_entry_whatever_else_its_programs_need() {
    // Like an optimizer, it goes wrong only where no plainer path is open to it.
    let faults = r#"const names = [...source.matchAll(/\b(?:let|const) (\w+) =/g)].map((it) => it[1]);
        const twice = names.find((name, at) => names.indexOf(name) < at);
        if (twice && /\bfunction\b|\bif\b|\btry\b/.test(source)) {
            throw ReferenceError(`Cannot access '${twice}' before initialization`);
        }"#;
    let Some(sandbox) = tool("forms = ['scopes']", faults) else { return };
    let summary = sandbox.summary(&format!("{FUZZ} --cases 600"), 1);
    let entries: Vec<_> = findings(&summary).iter().map(sources).collect();
    assert!(entries.len() <= 2 && entries.concat().len() > 4, "{entries:#?}");
}

#[test]
fn each_slip_of_a_compiler_in_its_own_code_is_one_entry() {
    let faults = r#"if (/=>.*=>/s.test(source) && source.length % 3) throw TypeError("scope.body.indexOf is not a function");
        if (/\blet\b/.test(source) && source.length % 3) throw TypeError("name.definition is not a function");"#;
    let Some(sandbox) = tool("forms = []", faults) else { return };
    let summary = sandbox.summary(&format!("{FUZZ} --cases 300"), 1);
    let errors: Vec<_> = findings(&summary).iter().map(|it| text(&it["got"])).collect();
    assert!(errors.len() == 2 && errors[0] != errors[1], "{errors:#?}");
}
