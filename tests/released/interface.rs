//! Target files, libFuzzer inputs, flags and JSON keys mean what they meant.

use super::*;

#[test]
fn a_target_file_of_each_mode_runs() {
    for sandbox in releases() {
        sandbox.write("terms.lam", r"(\x. \y. x - y) 5 3");
        let modes = ["stdin", "file", "repl"].map(|mode| format!("{mode}.toml"));
        let lines = has(&["python3", "--version"]).then(|| "lines/target.toml".into());
        for file in modes.into_iter().chain(lines) {
            assert_eq!(
                summary(&sandbox, &format!("check terms.lam --target {file}"), 0)["cases"],
                1
            );
        }
    }
}

#[test]
fn a_libfuzzer_input_is_the_same_program() {
    for sandbox in releases() {
        run(&sandbox, "promote libfuzzer --corpus now").exits(0);
        let then: Vec<_> = std::fs::read_dir(sandbox.path("libfuzzer-promoted")).unwrap().collect();
        assert!(then.len() >= 10);
        for name in then.into_iter().map(|file| file.unwrap().file_name().into_string().unwrap()) {
            let then = sandbox.read(&format!("libfuzzer-promoted/{name}"));
            assert_eq!(sandbox.read(&format!("now/{name}")), then);
        }
    }
}

#[test]
fn every_flag_is_still_there() {
    for sandbox in releases() {
        for line in sandbox.read("flags.txt").lines() {
            let (command, flags) = line.split_once(':').unwrap();
            let help = run(&sandbox, &format!("{command} --help")).exits(0).stdout;
            let now = flags_of(&help);
            for flag in flags.split(',').map(str::trim) {
                assert!(now.iter().any(|known| known == flag), "`{command}` lost {flag}");
            }
        }
    }
}

/// Each as `--name`, with ` VALUE` if it takes one.
fn flags_of(help: &str) -> Vec<String> {
    let lines = help.lines().filter(|line| line.starts_with("  -") || line.starts_with("      --"));
    let usages = lines.map(|line| line.trim().split("  ").next().unwrap());
    let flags = usages.flat_map(|usage| {
        let value = if usage.contains('<') { " VALUE" } else { "" };
        let names = usage.split([' ', ',']).filter(|word| word.starts_with('-'));
        names.map(move |name| format!("{name}{value}"))
    });
    flags.collect()
}

#[test]
fn every_key_of_the_json_is_still_there() {
    for sandbox in releases() {
        for line in unpacked(&sandbox, "outputs.jsonl").lines() {
            let then: Value = serde_json::from_str(line).unwrap();
            let words = then["arguments"].as_array().unwrap().iter().map(|w| w.as_str().unwrap());
            let words: Vec<_> = words.collect();
            let now = sandbox.run(&words).exits(then["status"].as_i64().unwrap() as i32);
            assert_has_keys(&now.json_lines()[0], &then["first_line"], &words.join(" "));
        }
    }
}

fn assert_has_keys(now: &Value, then: &Value, place: &str) {
    assert_eq!(std::mem::discriminant(now), std::mem::discriminant(then), "{place}");
    for (key, old) in then.as_object().into_iter().flatten() {
        let place = format!("{place}.{key}");
        let new = now.get(key).expect(&place);
        // The release gave `null` for this one too, where it had nothing to add.
        if key != "detail" {
            assert_has_keys(new, old, &place);
        }
    }
    if let Some(first) = then.get(0) {
        assert_has_keys(now.get(0).expect(place), first, place);
    }
}
