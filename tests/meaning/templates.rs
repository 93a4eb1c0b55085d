//! JavaScript by templates, which has every construct as a statement and as an expression.

use super::*;

const TEMPLATES: &str = r#"
print = "report({value});"
return = "return {value};"
call = "{function}({argument})"
function = ["{x} => {result}", "function({x}) { {body} }"]
function_statement = "function {f}({x}) { {body} }"
let = "({x} => {rest})({value})"
let_statement = ["let {x} = {value};", "{ let {x} = {value}; {rest} }"]
if = "{test} ? {then} : {else}"
if_statement = "if ({test}) { {then} } else { {else} }"
tuple = "[{items}]"
item = "{tuple}[{index}]"
division = "float"
int = "{n}"
negative = "-{n}"
true = "true"
false = "false"
not = "!{a}"
# In sloppy mode, a function leaks out of its block.
prelude = '"use strict";'
left_to_right = true
assign = "{x} = {value}"
assign_statement = "{x} = {value};"
statement = "void ({value});"
block = "{ {body} }"
while_statement = "while ({test}) { {body} }"
for_statement = "for (let {x} = {start}; {test}; {x} = {next}) { {body} }"
break = "break;"
continue = "continue;"
early_return = "return {value};"
"#;

/// Each changes a key of [`TEMPLATES`], or adds one. An empty text takes it out.
const WITH_EVERYTHING: &[(&str, &str)] = &[
    ("call", "['{function}({arguments})', '{function}.call(null, {arguments})']"),
    ("function", "['({parameters}) => {result}', '({parameters}) => { {body} }']"),
    ("function_statement", "'const {f} = ({parameters}) => { {body} };'"),
    ("method", "'(own => own.run.bind(own))({ held: {value}, run({parameters}) { {body} } })'"),
    ("field", "'this.held'"),
    ("garbage", "'[{}, []];'"),
    ("constant_statement", "'const {x} = {value};'"),
    ("let_in_turn_statement", "'let {bindings};'"),
    ("let_parallel_statement", "'let [{names}] = [{values}];'"),
    ("let_parallel", "'(({names}) => {rest})({values})'"),
    ("when_statement", "'if ({test}) { {then} }'"),
    ("range_statement", "'for (let {x} = {start}; {x} <= {last}; {x}++) { {body} }'"),
];

/// Variables of the whole function, as in ES5, and no jump but `return`.
const WITH_SHARED_TURNS: &[(&str, &str)] = &[
    ("variables_per_turn", "false"),
    ("let_statement", "'var {x} = {value};'"),
    ("function_statement", "'var {f} = function({x}) { {body} };'"),
    ("for_statement", "'for (var {x} = {start}; {test}; {x} = {next}) { {body} }'"),
    ("cell", "'[{value}]'"),
    ("cell_get", "'{cell}[0]'"),
    ("cell_set", "'{cell}[0] = {value}'"),
    ("let", "''"),
    ("if", "''"),
    ("not", "''"),
    ("break", "''"),
    ("continue", "''"),
];

/// A closure holds copies of what it lists, and arguments are evaluated from right to left.
const WITH_COPIES: &[(&str, &str)] = &[
    ("function", "'(({captures}) => ({parameters}) => { {body} })({captures})'"),
    ("function_statement", "''"),
    ("let", "''"),
    ("call", "'((all, own) => own(...all))([{arguments}], {function})'"),
    ("left_to_right", "false"),
    ("cell", "'[{value}]'"),
    ("cell_get", "'{cell}[0]'"),
    ("cell_set_statement", "'{cell}[0] = {value};'"),
];

fn holds_with(changes: &[(&str, &str)]) {
    if !has(&["node", "--version"]) {
        return;
    }
    let sandbox = Sandbox::new();
    sandbox.run(&["init", "js"]).exits(0);
    let symbols = ["+", "-", "*", "/", "<", "<=", ">", ">=", "==", "!=", "&&", "||"];
    let operators = symbols.map(|symbol| format!("'{symbol}' = '{{a}} {symbol} {{b}}'\n")).concat();
    let mut table: toml::Table = format!("{TEMPLATES}{operators}").parse().unwrap();
    table.extend(
        changes
            .iter()
            .flat_map(|(key, text)| format!("{key} = {text}").parse::<toml::Table>().unwrap()),
    );
    table.retain(|_, value| value.as_str() != Some(""));
    let lines: String = table.iter().map(|(key, value)| format!("'{key}' = {value}\n")).collect();
    let keys = "command = ['node', 'adapter.js']\ndialect = 'custom'\nforms = ['precedence']";
    let features = "features = ['int', 'bool', 'let', 'fix', 'data', 'assign', 'loop', 'jump']";
    sandbox
        .write("target.toml", format!("{keys}\n{features}\ntimeout_ms = 60000\n[syntax]\n{lines}"));
    holds_on_target(&sandbox, "custom", true);
    let summary = sandbox.run(&[
        "fuzz",
        "--target",
        "target.toml",
        "--seed",
        "1",
        "--cases",
        "400",
        "--json",
    ]);
    let summary = summary.exits(0).json();
    assert!(common::number(&summary["cases"]) > 360, "{}", summary["skipped_for"]);
}

#[test]
fn the_oldest_keys_mean_the_same() {
    holds_with(&[]);
}

#[test]
fn parameters_methods_and_several_binders_mean_the_same() {
    holds_with(WITH_EVERYTHING);
}

#[test]
fn turns_that_share_their_variables_mean_the_same() {
    holds_with(WITH_SHARED_TURNS);
}

#[test]
fn closures_that_hold_copies_mean_the_same() {
    holds_with(WITH_COPIES);
}
