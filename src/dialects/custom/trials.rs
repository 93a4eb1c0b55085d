//! One tiny program or two for each template. No name is reused in them, and no function outlives
//! its scope or takes a variable from it, so a fault of closures does not pass for a slip.

use super::lower::lower;
use super::printer::Printer;
use super::syntax::Division;
use super::{Construct, Syntax, Template};
use crate::dialects::PrintStyle;
use crate::dialects::lower::outcome;
use crate::engines::Outcome;
use crate::generate::{Features, Operators};
use crate::syntax::{Arena, Op, Program};

const RECURSION: &str = "If a function cannot call itself, leave `fix` out of `features`.";

pub struct Trial<'s> {
    pub program: Program,
    pub source: String,
    /// Those of its templates that no earlier trial has.
    pub suspects: Vec<&'s Template>,
    /// What else a failure may mean.
    pub hint: &'static str,
}

impl Syntax {
    /// In an order in which each adds little to those before it.
    pub fn trials(&self, features: Features, without: Operators) -> Vec<Trial<'_>> {
        let (mut trials, mut tried) = (Vec::<Trial<'_>>::new(), Vec::<&Template>::new());
        let (a, b) = if features.int { ("42", "7") } else { ("true", "false") };
        let recursion = format!(r"let f = mu f. \x. if x then f false else {a} in f true");
        let recursive = [Construct::FunctionStatement, Construct::LetRec]
            .map(|construct| (construct, vec![(recursion.clone(), RECURSION)]));
        let all = Construct::all().map(|it| (it, self.samples(it, a, b))).chain(recursive);
        let all: Vec<_> = all.chain(before_a_bracket()).collect();
        for (template, samples) in all
            .iter()
            .flat_map(|(construct, samples)| self.all(*construct).map(move |it| (it, samples)))
        {
            let is_let = matches!(template.construct, Construct::Let | Construct::LetStatement);
            let features = Features { lets: features.lets || !is_let, ..features };
            for &(ref text, hint) in samples {
                let Ok(program) = text.parse::<Program>() else { unreachable!("{text}") };
                let arena = &Arena::new();
                let (term, mut printer) =
                    (program.term(arena), Printer::new(self, &PrintStyle::default(), arena));
                printer.favourite = Some(template);
                let case = Some(term)
                    .filter(|&term| features.allow(term) && !without.occur_in(term))
                    .and_then(|term| lower(term, self, arena).and_then(|it| printer.case(it)).ok());
                let Some(source) = case.map(|case| self.program(case.statements)) else { continue };
                if trials.iter().any(|trial| trial.source == source) {
                    continue;
                }
                let mut suspects = printer.used;
                suspects.extend(self.all(Construct::Program));
                suspects.retain(|&used| !tried.iter().any(|&known| std::ptr::eq(known, used)));
                tried.extend(&suspects);
                if suspects.is_empty() {
                    suspects.push(template);
                }
                trials.push(Trial { program, source, suspects, hint });
            }
        }
        trials
    }

    /// `a` and `b` are two values that can be printed.
    fn samples(&self, construct: Construct, a: &str, b: &str) -> Vec<(String, &'static str)> {
        use Construct::*;
        const EARLY: &str = "It must not evaluate its right side when the left one decides.";
        const BOOLEAN: &str = "Booleans must print as true and false: see `print_bool`.";
        let plain = |text: String| (text, "");
        let identity = plain(format!(r"(\x. x) {a}"));
        match construct {
            Program | Print | Int => vec![plain(a.into())],
            PrintBool | True => vec![("true".into(), BOOLEAN)],
            False => vec![("false".into(), BOOLEAN)],
            Function | FunctionStatement | Return | Call | Var => vec![identity],
            Group => vec![plain(format!(r"(\x. x) (\y. y) {a}"))],
            Let | LetStatement => vec![plain(format!("let x = {a} in x"))],
            If | IfStatement => {
                ["true", "false"].map(|test| plain(format!("if {test} then {a} else {b}"))).into()
            }
            LetRec => vec![plain(format!(r"let f = mu f. \x. x in f {a}"))],
            Negative => vec![plain("-3".into()), plain(r"(\x. x) (-3)".into())],
            And => vec![plain("true && true".into()), ("false && 1 1 < 0".into(), EARLY)],
            Or => vec![plain("false || false".into()), ("true || 1 1 < 0".into(), EARLY)],
            Not => vec![plain("not true".into()), plain("not false".into())],
            Tuple | Item => vec![plain("match A(42) with A(x) -> x".into())],
            Op(op) => self.operations(op),
            _ => self.samples_with_state(construct),
        }
    }

    fn samples_with_state(&self, construct: Construct) -> Vec<(String, &'static str)> {
        use Construct::*;
        const ORDER: &str =
            "If operands are not evaluated from left to right, take out `left_to_right`.";
        const ZERO: &str = "A loop that is an expression must give 0.";
        let with_x = |text: &str| (format!("let x = 0 in {{ {text}; x }}"), "");
        let count = |rest: &str| with_x(&format!("while (x < 3) {{ x := x + 1{rest} }}"));
        let sum = "for (y = 1; y < 4; y + 1) { x := x + y }";
        match construct {
            Assign | CellSet => vec![
                with_x("x := 42"),
                ("let x = 7 in 1 + (x := 41)".into(), "An assignment must give the new value."),
                ("let x = 1 in x + (x := 10)".into(), ORDER),
            ],
            Block => vec![with_x("(let y = 42 in x := y)")],
            While => vec![count(""), ("{ while (false) { 1 } }".into(), ZERO)],
            WhileStatement => vec![count("")],
            Range => vec![with_x(sum), ("{ for (y = 1; y < 2; y + 1) { 1 } }".into(), ZERO)],
            ForStatement => vec![with_x(&sum.replace("y + 1", "y + 2"))],
            Break => vec![count("; break; x := 7")],
            Continue => vec![count("; continue; x := 7")],
            EarlyReturn => vec![(r"(\x. { if x then return 42 else 0; 7 }) true".into(), "")],
            _ => vec![with_x("x := 42")],
        }
    }

    fn operations(&self, op: Op) -> Vec<(String, &'static str)> {
        const ROUNDING: &str =
            r#"If it does not round toward zero, set `division` to "floor" or "float"."#;
        let symbol = op.symbol();
        if op.is_comparison() {
            let arena = &Arena::new();
            let yes = Outcome::Value(arena.bool(true));
            // Gives 1 only if the comparison is right below, at and above its bound.
            let chain = (1..=3).rfold("1".to_owned(), |rest, n| {
                match outcome(arena.op(op, arena.int(n), arena.int(2)), arena) == yes {
                    true => format!("if {n} {symbol} 2 then ({rest}) else 0"),
                    false => format!("if {n} {symbol} 2 then 0 else ({rest})"),
                }
            });
            return vec![(chain, "")];
        }
        let mut samples = vec![(format!("12 {symbol} 3"), "")];
        if op == Op::Div && self.options.division != Division::Float {
            samples.extend(["7 / 2", "(-7) / 2"].map(|text| (text.into(), ROUNDING)));
        }
        samples
    }
}

/// Each statement before one that starts with a bracket, which some parsers take for its argument.
fn before_a_bracket() -> impl Iterator<Item = (Construct, Vec<(String, &'static str)>)> {
    use Construct::*;
    const RUNS_ON: &str =
        "If the statement runs on into the bracket after it, end its template as with `;`.";
    let then_one = |text| format!("let x = 0 in {{ {text}; (12 + 3) + 3; x }}");
    let samples = [
        (LetStatement, "let x = 42 in (12 + 3) + 3".into()),
        (FunctionStatement, r"let f = \x. x in (12 + 3) + 3".into()),
        (Statement, then_one("12 + 3")),
        (AssignStatement, then_one("x := 42")),
        (Block, then_one("(let y = 42 in x := y)")),
        (IfStatement, then_one("(if true then x := 42 else x := 7)")),
        (WhileStatement, then_one("while (x < 3) { x := x + 1 }")),
        (ForStatement, then_one("for (y = 1; y < 4; y + 2) { x := x + y }")),
    ];
    samples.into_iter().map(|(construct, text)| (construct, vec![(text, RUNS_ON)]))
}
