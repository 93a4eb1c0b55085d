//! A mixed batch means what its cases mean alone, and shows the faults of the top level.

use super::common::{Finished, Sandbox, has, in_repository};
use super::outcome;
use lamdiff::internal::custom::{Construct, Options, Syntax, Template};
use lamdiff::internal::{Arena, Dialect, Generator, Layout, Outcome, PrintStyle, Settings, Writer};
use lamdiff::{Kind, Term};
use std::process::Command;

const BATCH: usize = 20;

fn javascript(es5: bool) -> Writer {
    let mut style = PrintStyle { es5, standalone: true, ..PrintStyle::default() };
    for name in "scopes control rest objects classes fields generators async sloppy".split(' ') {
        style.forms = style.forms.with_named(name, "js").unwrap();
    }
    let dialect = Dialect::named("js").unwrap();
    Writer { dialect, style, syntax: None, spellings: true, max_nesting: 100 }
}

fn lox() -> Writer {
    let file = std::fs::read_to_string(in_repository("src/targets/adapters/lox.toml")).unwrap();
    let table = &file.parse::<toml::Table>().unwrap()["syntax"];
    let templates = Construct::all().flat_map(|construct| {
        let value = table.get(construct.key());
        let texts =
            value.map_or(&[][..], |it| it.as_array().map_or(std::slice::from_ref(it), |all| all));
        texts
            .iter()
            .map(move |text| Template::parse(construct, text.as_str().unwrap(), None).unwrap())
    });
    let options = Options {
        let_scope: table["let_scope"].clone().try_into().unwrap(),
        division: table["division"].clone().try_into().unwrap(),
        ..Options::default()
    };
    let (syntax, mut writer) =
        (Syntax::new(templates.collect(), options).unwrap(), javascript(false));
    writer.style.forms = syntax.with_own(writer.style.forms);
    Writer { dialect: Dialect::named("custom").unwrap(), syntax: Some(syntax.into()), ..writer }
}

/// The programs for those of the first `count` cases that give a small integer, and what they print.
fn batches(writer: &Writer, state: bool, count: u64, layout: Layout) -> Vec<(String, String)> {
    let all = writer.syntax.as_ref().map_or(writer.dialect.features, |syntax| syntax.features());
    let features = if state { all } else { all.without_state() };
    let settings =
        Settings { features, spellings: true, external: true, int_bits: 32, ..Settings::default() };
    let (generator, arena) = (Generator::new(1, settings), &Arena::new());
    let with_value = |term: Term<'_>| match outcome(term, 100, &Arena::new()) {
        Outcome::Value(value) if let Kind::Int(n @ -999..1000) = value.kind() => Some(n),
        _ => None,
    };
    let terms = (0..count).map(|number| generator.case(number, arena).term);
    let fit = terms.filter(|&term| writer.write(term).is_ok());
    let cases: Vec<_> = fit.filter_map(|term| Some((term, with_value(term)?))).collect();
    let batch = |cases: &[(Term<'_>, i64)]| {
        let terms: Vec<_> = cases.iter().map(|case| case.0).collect();
        let output = cases.iter().map(|(_, n)| format!("{n}\n1000\n")).collect();
        (writer.join(&terms, arena.int(1000), layout).unwrap(), output)
    };
    cases.chunks(BATCH).map(batch).collect()
}

/// Whether `host`, a script for `interpreter` that runs the file `program`, is right on all.
fn agrees(interpreter: &str, host: &str, batches: Vec<(String, String)>) -> bool {
    let sandbox = Sandbox::new();
    sandbox.write("host", host);
    assert!(batches.len() > 5);
    batches.into_iter().all(|(program, right)| {
        sandbox.write("program", program);
        let mut command = Command::new(interpreter);
        let got = Finished::of(command.args(["host", "program"]).current_dir(sandbox.path("")));
        got.stdout.replace("-0\n", "0\n") == right
    })
}

#[test]
fn a_javascript_that_hoists_no_global_function_is_caught() {
    const RIGHT: &str = r#"let source = require("fs").readFileSync("program", "utf8");
        require("vm").runInNewContext(source, { console });"#;
    const FAULT: &str = r#"source = `const late = {};
        for (const name in this) if (name != "report" && typeof this[name] == "function")
          [late[name], this[name]] = [this[name]];
        ` + source.replace(/^function (\w+)\(/gm, "if (late.$1) globalThis.$1 = late.$1;\n$&");
        require("vm")"#;
    if !has(&["node", "--version"]) {
        return;
    }
    let faulty = RIGHT.replace(r#"require("vm")"#, FAULT);
    for es5 in [false, true] {
        let batches = |layout| batches(&javascript(es5), true, 600, layout);
        assert!(agrees("node", RIGHT, batches(Layout::Mixed)));
        assert!(agrees("node", &faulty, batches(Layout::Enclosed)));
        assert!(!agrees("node", &faulty, batches(Layout::Mixed)));
    }
}

#[test]
fn a_lox_whose_parameters_hide_globals_from_other_functions_is_caught() {
    const RIGHT: &str =
        "import sys\nsys.setrecursionlimit(20000)\nfrom loxygen.loxygen import main\nmain()";
    const FAULT: &str = "from loxygen.runtime import LoxFunction
def call(self, interpreter, arguments, call=LoxFunction.call):
    values, name = interpreter.globals.values, self.declaration.params[0].lexeme
    hidden = {name: values[name]} if name in values else {}
    values.update({name: arguments[0] for name in hidden})
    result = call(self, interpreter, arguments)
    values.update(hidden)
    return result
LoxFunction.call = call
";
    if !has(&["python3", "-c", "import loxygen"]) {
        return;
    }
    // As findings with the old layout were written: with no classes, which the fault breaks anyway.
    let lox = Writer { style: javascript(false).style, ..lox() };
    let (faulty, batches) =
        (format!("{FAULT}{RIGHT}"), |layout| batches(&lox, false, 1400, layout));
    assert!(agrees("python3", RIGHT, batches(Layout::Mixed)));
    assert!(agrees("python3", &faulty, batches(Layout::Enclosed)));
    assert!(!agrees("python3", &faulty, batches(Layout::Mixed)));
}

/// Each number and each mention of a global is a constant of the script, and so is each function.
#[test]
fn a_batch_of_lox_fits_the_constants_of_clox() {
    let constants = |program: &str| {
        let (mut count, mut end_of_function) = (0, None);
        for line in program.lines() {
            if end_of_function.is_some() {
                end_of_function.take_if(|end| *end == line);
                continue;
            }
            end_of_function = line.split_once("fun ").map(|(indent, _)| format!("{indent}}}"));
            let words = line.split(|c: char| !c.is_alphanumeric());
            count += words.filter(|it| it.contains("zq") || it.parse::<u64>().is_ok()).count();
        }
        count
    };
    for state in [false, true] {
        let batches = batches(&lox(), state, 1500, Layout::Mixed);
        let most = batches.iter().map(|(program, _)| constants(program)).max().unwrap();
        assert!((100..=256).contains(&most), "{most}");
    }
}
