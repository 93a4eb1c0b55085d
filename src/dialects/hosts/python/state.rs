//! Python for terms with state.

use super::expressions::{DIVIDE, is_constructor};
use crate::dialects::hosts::code::{Code, Extent, Token, code};
use crate::dialects::hosts::context::Context;
use crate::dialects::hosts::expr::Var;
use crate::dialects::hosts::forms::Group;
use crate::dialects::hosts::infix::{Level, Phrase};
use crate::dialects::hosts::spelling::Spelling;
use crate::dialects::hosts::state::program::{Expr, Function, Head, Jump, Loop, Statement};
use crate::dialects::hosts::state::{Abilities, Ranges, lower};
use crate::syntax::stack::deep;
use crate::syntax::{Op, Term};

/// CPython compiles no more than 20 nested loops.
const MAX_LOOPS: usize = 19;

pub fn program(term: Term<'_>, context: &Context) -> Option<Code> {
    let host = Abilities {
        has_variables_per_turn: false,
        has_labels: false,
        has_continue: true,
        is_like_c: false,
        assigns_in_expressions: context.forms.has(Group::Walrus),
        ranges: Ranges::Counted,
        assigns_to_range_variables: true,
        reads_locals_late: false,
        can_be_expression: |function| is_lambda(function) && function.own.is_none(),
        ..Abilities::USUAL
    };
    let mut printer = Printer { frames: vec![Frame::default()], most_loops: 0 };
    let lines = printer.lines(&lower(term, host, &context.variables));
    let globals = printer.frames.pop()?.locals;
    (printer.most_loops <= MAX_LOOPS)
        .then(|| context.finish(Code::join(lines, Token::Line), globals))
}

/// In a `lambda`, `:=` would make a new variable.
fn is_lambda(function: &Function) -> bool {
    function.result().is_some_and(|result| !result.holds(|part| matches!(part, Expr::Assign(..))))
        && !function.spelling.percent("def", 40)
}

struct Printer {
    /// The script's, and then those of the `def`s that are being written.
    frames: Vec<Frame>,
    most_loops: usize,
}

#[derive(Default)]
struct Frame {
    locals: Vec<Var>,
    /// Those of other frames that this one assigns to.
    foreign: Vec<Var>,
    loops: usize,
}

impl Printer {
    fn frame(&mut self) -> &mut Frame {
        let innermost = self.frames.len() - 1;
        &mut self.frames[innermost]
    }

    fn lines(&mut self, block: &[Statement]) -> Vec<Code> {
        let mut lines = Vec::new();
        block.iter().for_each(|statement| self.statement(statement, &mut lines));
        lines
    }

    fn suite(&mut self, block: &[Statement]) -> Code {
        let lines = self.lines(block);
        code![":", Code::indented(if lines.is_empty() { vec!["pass".into()] } else { lines })]
    }

    fn statement(&mut self, statement: &Statement, lines: &mut Vec<Code>) {
        deep(|| match statement {
            Statement::Declare(local, value, spelling) => {
                let var = local.var;
                self.frame().locals.push(var);
                match value {
                    Some(Expr::Function(function)) => {
                        let line = self.named_function(var, function).replace(function.own, var);
                        // It computes nothing, so it may stand before the variables that it uses.
                        let is_first = spelling.percent("define first", 35);
                        lines.insert(if is_first { 0 } else { lines.len() }, line);
                    }
                    Some(value) => lines.push(code![var, " = ", self.phrase(value).0]),
                    // A `nonlocal` needs this even if all that would assign to it is a jump.
                    None => lines.push(code![var, " = None"]),
                }
            }
            Statement::Evaluate(Expr::Assign(parts, spelling)) => {
                lines.push(self.assignment(&parts[0], &parts[1], *spelling));
            }
            Statement::Evaluate(expr) => lines.push(self.phrase(expr).0),
            Statement::Return(result) => lines.push(code!["return ", self.phrase(result).0]),
            Statement::Report(result) => lines.push(code!["report(", self.phrase(result).0, ")"]),
            Statement::Block(block, _) => block.iter().for_each(|it| self.statement(it, lines)),
            Statement::If(test, then, otherwise, spelling) => {
                lines.push(code!["if ", self.phrase(test).0, self.suite(then)]);
                match &otherwise[..] {
                    [] => {}
                    [Statement::If(..)] if spelling.percent("elif", 60) => {
                        lines.push(code!["el", Code::join(self.lines(otherwise), Token::Line)]);
                    }
                    _ => lines.push(code!["else", self.suite(otherwise)]),
                }
            }
            Statement::Loop(repeated) => lines.push(self.repetition(repeated)),
            Statement::Jump(Jump::Break(_)) => lines.push("break".into()),
            Statement::Jump(Jump::Continue(_)) => lines.push("continue".into()),
        });
    }

    fn assignment(&mut self, target: &Expr, value: &Expr, spelling: Spelling) -> Code {
        let place = self.target(target);
        match target.update(value).filter(|_| spelling.percent("update", 65)) {
            Some((op, amount)) => code![place, " ", op.symbol(), "= ", self.phrase(amount).0],
            None if spelling.percent("unpack", 6) => {
                code!["[", place, "] = [", self.phrase(value).0, "]"]
            }
            None => code![place, " = ", self.phrase(value).0],
        }
    }

    fn target(&mut self, target: &Expr) -> Code {
        if let (Expr::Var(local), Frame { locals, foreign, .. }) = (target, self.frame())
            && !locals.contains(&local.var)
            && !foreign.contains(&local.var)
        {
            foreign.push(local.var);
        }
        self.phrase(target).0
    }

    fn repetition(&mut self, Loop { head, body, spelling, .. }: &Loop) -> Code {
        let head = match head {
            Head::Once => "for _ in [0]".into(),
            Head::Forever => "while True".into(),
            Head::While(test) => code!["while ", self.phrase(test).0],
            Head::Range(local, start, range) => {
                self.frame().locals.push(local.var);
                let stop = range.last + range.step.signum();
                let values = match (start.listed(*range), range.step) {
                    (Some(all), _) if spelling.percent("list", 25) => {
                        code!["[", Code::commas(all), "]"]
                    }
                    (_, 1) => code!["range(", self.phrase(start).0, format!(", {stop})")],
                    (_, step) => {
                        code!["range(", self.phrase(start).0, format!(", {stop}, {step})")]
                    }
                };
                code!["for ", local.var, " in ", values]
            }
            Head::DoWhile(_) | Head::For { .. } => unreachable!("Python is not like C"),
        };
        self.frame().loops += 1;
        self.most_loops = self.most_loops.max(self.frame().loops);
        let suite = self.suite(body);
        self.frame().loops -= 1;
        code![head, suite]
    }

    fn named_function(&mut self, name: Var, function: &Function) -> Code {
        if is_lambda(function) {
            return code![name, " = ", self.lambda(function)];
        }
        self.frames.push(Frame { locals: function.parameters.clone(), ..Frame::default() });
        let body = self.lines(&function.body);
        let Frame { locals, foreign, .. } = self.frames.pop().unwrap_or_default();
        let (global, nonlocal): (Vec<Var>, Vec<Var>) =
            foreign.into_iter().partition(|var| self.frames[0].locals.contains(var));
        let heads = [("global ", global), ("nonlocal ", nonlocal)].into_iter();
        let heads = heads
            .filter(|head| !head.1.is_empty())
            .map(|(word, all)| code![word, Code::commas(all)]);
        let suite = Code::indented(heads.chain(body).collect()).scope_of(locals, Extent::Function);
        code!["def ", name, "(", Code::labels(&function.parameters), "):", suite]
    }

    fn lambda(&mut self, function: &Function) -> Code {
        let (parameters, Some(result)) = (&function.parameters, function.result()) else {
            unreachable!("a lambda is one expression")
        };
        let result = self.phrase(result).0.scope_of(parameters.clone(), Extent::Function);
        code![
            if parameters.is_empty() { "lambda" } else { "lambda " },
            Code::labels(parameters),
            ": ",
            result
        ]
    }

    fn expressions(&mut self, exprs: &[Expr]) -> Vec<Code> {
        exprs.iter().map(|expr| self.phrase(expr).0).collect()
    }

    fn phrase(&mut self, expr: &Expr) -> Phrase {
        deep(|| match expr {
            Expr::Var(local) => Phrase(local.var.into(), Level::Call),
            &Expr::Int(n) => Phrase::integer(n),
            &Expr::Bool(b) => Phrase(if b { "True" } else { "False" }.into(), Level::Call),
            Expr::Not(test) => {
                Phrase(code!["not ", self.phrase(test).at(Level::Comparison)], Level::Loose)
            }
            Expr::Op(Op::Div, parts, _) => {
                Phrase::call(DIVIDE.into(), self.expressions(&parts[..]))
            }
            Expr::Op(op, parts, _) => {
                Phrase::binary(*op, op.symbol(), self.phrase(&parts[0]), self.phrase(&parts[1]))
            }
            Expr::If(parts, _) => {
                let [test, then, otherwise] = parts.each_ref().map(|part| self.phrase(part));
                let (test, then) = (test.at(Level::Comparison), then.at(Level::Comparison));
                Phrase(code![then, " if ", test, " else ", otherwise.0], Level::Loose)
            }
            Expr::Function(function) => Phrase(self.lambda(function), Level::Loose),
            Expr::Call(callee, arguments, _) => {
                Phrase::call(self.phrase(callee).at(Level::Call), self.expressions(arguments))
            }
            Expr::Con(name, fields) => Phrase::constructor(*name, self.expressions(fields)),
            &Expr::Is(whole, name, arity) => is_constructor(whole, name, arity),
            &Expr::Field(whole, position) => Phrase::field(whole, position),
            Expr::Cell(item) => Phrase(code!["[", self.phrase(item).0, "]"], Level::Call),
            Expr::Assign(parts, _) => Phrase(
                code!["(", self.target(&parts[0]), " := ", self.phrase(&parts[1]).0, ")"],
                Level::Call,
            ),
            Expr::Comma(_) | Expr::Scope(_) => unreachable!("Python asks for neither"),
        })
    }
}
