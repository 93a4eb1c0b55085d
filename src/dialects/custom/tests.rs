use super::options::{Division, LetScope};
use super::*;
use crate::dialects::lower::{ends_in, outcome};
use crate::dialects::{Forms, Offer, PrintStyle};
use crate::engines::{Answer, Outcome, verified};
use crate::generate::{Operators, Settings};
use crate::syntax::{Arena, Op, Term};
use crate::testing::{for_cases, term};

/// Each line of `table` is a key and a template.
pub fn syntax(table: &str, options: Options) -> Syntax {
    let operators = Op::ALL.map(|op| format!("{0} {{a}} {0} {{b}}", op.symbol()));
    let print = (!table.contains("print ")).then_some("print {value}");
    let common = print.into_iter().chain(["int {n}", "true true", "false false"]);
    let lines = table.trim().lines().chain(common).chain(operators.iter().map(String::as_str));
    let templates = lines.map(|line| {
        let (key, text) = line.trim().split_once(' ').unwrap();
        let construct = Construct::all().find(|construct| construct.key() == key).unwrap();
        Template::parse(construct, &text.replace('¶', "\n"), Some(1)).unwrap()
    });
    Syntax::new(templates.collect(), options).unwrap()
}

pub const LAM: &str = r"
    function \{x}. {body}
    function let {fresh} {x} = {body} in {fresh}
    call {function} {argument}
    let let {x} = {value} in {rest}
    let_rec let rec {f} {x} = {body} in {rest}
    if if {test} then {then} else {else}
    negative -{n}
    && {a} && {b}
    || {a} || {b}";

/// With no expression for a function, a `let` or an `if`.
pub const L0: &str = "
    program {body};;
    return {value}
    function_statement let {f} = fn {x} => { {body} };
    call {function}({argument})
    let_statement let {x} = {value};
    let_statement (let {x} = {value}; {rest})
    if_statement if {test} {¶  {then}¶} else {¶  {else}¶}
    not ~{a}
    && {a} && {b}";

fn keeps_the_value(syntax: &Syntax, read: impl for<'a> Fn(&str, &'a Arena) -> Term<'a>) {
    let style =
        PrintStyle { forms: Forms::offered("custom", Offer::OnRequest), ..Default::default() };
    let (features, mut compared) = (syntax.features(), 0);
    let settings = Settings { features, spellings: true, external: true, ..Settings::default() };
    for_cases(settings, 1000, |case, arena| {
        let right = Answer::of(verified::REFERENCE, case.term, case.fuel, arena).outcome;
        if let Outcome::Value(_) = right
            && let Ok(text) = syntax.print(case.term, &style)
        {
            assert!(ends_in(&right, read(&text, arena), arena), "{}\n{text}", case.term);
            compared += 1;
        }
    });
    assert!(compared > 850, "{compared}");
    for trial in syntax.trials(features, Operators::default()) {
        let arena = &Arena::new();
        let right = outcome(trial.program.term(arena), arena);
        assert_eq!(outcome(read(&trial.source, arena), arena), right, "{}", trial.source);
    }
}

#[test]
fn expressions_keep_the_value() {
    let options = Options { let_scope: LetScope::After, ..Options::default() };
    keeps_the_value(&syntax(LAM, options), term);
}

/// The reader refuses a program on which one frame and nested scopes would differ.
#[test]
fn statements_keep_the_value() {
    keeps_the_value(&syntax(L0, Options::default()), |text, arena| {
        crate::syntax::l0::read(text).expect(text)[0].program.term(arena)
    });
}

#[test]
fn every_template_is_tried_out() {
    for syntax in [LAM, L0].map(|table| syntax(table, Options::default())) {
        let trials = syntax.trials(syntax.features(), Operators::default());
        let tried: Vec<_> = trials.iter().flat_map(|trial| trial.suspects.clone()).collect();
        for template in &syntax.templates {
            assert!(template.is_among(&tried), "{template:?}");
        }
    }
}

fn print(table: &str, options: Options, text: &str) -> Option<String> {
    syntax(table, options).print(term(text, &Arena::new()), &PrintStyle::default()).ok()
}

#[test]
fn names_are_reused_as_far_as_the_scope_of_a_let_allows() {
    let program = r"let x = 1 in \u. let a = x in let x = a in let x = x in x";
    for (let_scope, forbids_shadowing, body) in [
        (LetScope::After, false, "let a = x; let x = a; let x = x; x"),
        (LetScope::Itself, false, "let a = x; let x = a; let y = x; y"),
        (LetScope::Function, false, "let a = x; let y = a; let z = y; z"),
        (LetScope::After, true, "let a = x; let y = a; let z = y; z"),
    ] {
        let options = Options { let_scope, forbids_shadowing, ..Options::default() };
        let text = print(L0, options, program).unwrap();
        assert_eq!(text, format!("let x = 1; let zb = fn u => {{ {body} }}; zb;;"));
    }
}

#[test]
fn no_name_hides_a_word_of_the_templates() {
    let (prelude, reserved) = ("x()".into(), vec!["y".into()]);
    let text = print(LAM, Options { prelude, reserved, ..Options::default() }, r"\x. \while. x");
    assert_eq!(text.unwrap(), "x()\n(\\z. (\\f. z))");
}

#[test]
fn a_division_is_sent_only_where_the_language_rounds_as_we_do() {
    let programs = ["(-6) / 2", "7 / 2", "(-7) / (-2)", "(-7) / 2", "if true then 0 else 1 / 2"];
    for (division, sent) in [
        (Division::Truncate, [true; 5]),
        (Division::Floor, [true, true, true, false, true]),
        (Division::Float, [true, false, false, false, true]),
    ] {
        let is_sent = |text| print(LAM, Options { division, ..Options::default() }, text).is_some();
        assert_eq!(programs.map(is_sent), sent, "{division:?}");
    }
}

#[test]
fn precedence_leaves_out_only_needless_parentheses() {
    let arena = &Arena::new();
    let program = term("let f = 0 in \\g. 2 * g 3 4 - (f - 1) - f * (f + 1) < 5", arena);
    let program = arena.respell(program, &mut || 2);
    let style =
        PrintStyle { forms: Forms::offered("custom", Offer::OnRequest), ..Default::default() };
    let text = syntax(L0, Options::default()).print(program, &style).unwrap();
    assert!(text.contains("2 * g(3)(4) - (f - 1) - f * (f + 1) < 5"), "{text}");
}

#[test]
fn a_bare_comma_is_grouped_wherever_it_could_part_a_list() {
    let table = format!("{L0}\nassign {{x}} = {{value}}\nsequence {{first}}, {{second}}");
    let (syntax, arena) = (syntax(&table, Options::default()), &Arena::new());
    let program = term(r"let x = { 0; 1 } in (\y. y) { 0; 13 }", arena);
    let text = |unrevised| syntax.print(program, &PrintStyle { unrevised, ..Default::default() });
    assert_eq!(text(false).unwrap(), "let x = (0, 1); let zb = fn y => { y }; (zb((0, 13)));;");
    assert_eq!(text(true).unwrap(), "let x = 0, 1; let zb = fn y => { y }; (zb(0, 13));;");
}

#[test]
fn a_refusal_names_the_construct_and_what_would_admit_it() {
    let state = "\nassign {x} = {value}\nblock { {body} }\nstatement {value};\nearly_return return {value};";
    let data = "\ntuple [{items}]\nitem {tuple}[{index}]";
    let options = Options { division: Division::Floor, ..Options::default() };
    let syntax = syntax(&format!("{L0}{state}{data}"), options);
    for (program, words) in [
        ("A(1)", ["result", "`print`"]),
        (r"let x = 1 in \u. x := 2", ["result", "`print`"]),
        ("(-7) / 2", ["quotient", "`division"]),
        (r"(\u. 1 + { return 2 }) 0", ["jump inside an operand", "`jump`"]),
        ("1 + true", ["no value", "meaning"]),
    ] {
        let why = syntax.print(term(program, &Arena::new()), &PrintStyle::default()).unwrap_err();
        assert!(words.iter().all(|word| why.0.contains(word)), "{program}: {}", why.0);
    }
}
