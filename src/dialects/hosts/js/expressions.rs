//! JavaScript's expressions.

use super::body::Body;
use super::functions::{Parameters, Style, names};
use crate::dialects::hosts::code::{Code, code};
use crate::dialects::hosts::expr::{Binding, Expr, Shape, Var, unpacked, variables};
use crate::dialects::hosts::forms::Group;
use crate::dialects::hosts::infix::{Level, Phrase, Sink, quoted};
use crate::dialects::hosts::spelling::Spelling;
use crate::syntax::stack::deep;
use crate::syntax::{Name, Op};

/// Ways to bind variables in the middle of an expression.
#[derive(Clone, Copy)]
enum LetForm {
    /// `var x = a;` before the statement that the expression is in.
    Ahead,
    /// `(x => b)(a)`
    Arguments,
    /// `(() => { var x = a; return b; })()`
    Wrapped,
    /// `(x = a, b)`
    Comma,
    /// `((x = a) => b)()`
    Defaults,
}

impl Body<'_> {
    pub(super) fn expression(&mut self, expr: Expr<'_>) -> Code {
        self.phrase(expr).0
    }

    pub(super) fn expressions<'a>(
        &mut self,
        exprs: impl IntoIterator<Item = Expr<'a>>,
    ) -> Vec<Code> {
        exprs.into_iter().map(|expr| self.expression(expr)).collect()
    }

    pub(super) fn guarded(&mut self, expr: Expr<'_>) -> Code {
        let was_guarded = std::mem::replace(&mut self.is_guarded, true);
        let code = self.expression(expr);
        self.is_guarded = was_guarded;
        code
    }

    fn phrase(&mut self, expr: Expr<'_>) -> Phrase {
        let spelling = expr.spelling;
        deep(|| match *expr.shape {
            Shape::Var(var) => Phrase(var.into(), Level::Call),
            Shape::Int(n) => Phrase::integer(n),
            Shape::Bool(b) => Phrase(b.to_string().into(), Level::Call),
            Shape::Op(op, left, right) => self.operation(op, left, right, spelling),
            Shape::If(test, then, otherwise) => {
                let test = self.phrase(test).at(Level::Comparison);
                let choice = code![test, " ? ", self.guarded(then), " : ", self.guarded(otherwise)];
                Phrase(choice, Level::Loose)
            }
            Shape::Function(function)
                if self.can_declare_functions() && spelling.percent("name a function", 22) =>
            {
                let name = function.own.unwrap_or_else(|| self.context.variables.spare(spelling));
                self.declare_function(name, function, spelling);
                Phrase(name.into(), Level::Call)
            }
            Shape::Function(function) => Phrase(self.function(function, spelling), Level::Loose),
            Shape::Call(function, arguments) => self.call(function, arguments, spelling),
            Shape::Let(bindings, body) => match self.wrapper(bindings, body, spelling) {
                Some(wrapped) => Phrase(wrapped, Level::Call),
                None => self.binding(bindings, body, spelling),
            },
            Shape::Con(name, fields) => {
                Phrase::constructor(name, self.expressions(fields.iter().copied()))
            }
            Shape::Is(whole, name, arity) => is_constructor(whole, name, arity),
            Shape::Field(whole, position) => Phrase::field(whole, position),
        })
    }

    fn call(&mut self, callee: Expr<'_>, arguments: &[Expr<'_>], spelling: Spelling) -> Phrase {
        // `1.apply` would be a syntax error, even where it never runs.
        let has_methods = matches!(callee.shape, Shape::Var(_) | Shape::Function(_));
        let forms = [
            (Group::Rest, self.modern(1), ("(...[", "])")),
            (Group::Objects, has_methods.into(), (".apply(null, [", "])")),
        ];
        let (open, close) =
            self.context.forms.pick(spelling, "call", 8, &forms).unwrap_or(("(", ")"));
        let function = self.phrase(callee).at(Level::Call);
        let arguments = Code::commas(self.expressions(arguments.iter().copied()));
        Phrase(code![function, open, arguments, close], Level::Call)
    }

    fn operation(&mut self, op: Op, left: Expr<'_>, right: Expr<'_>, spelling: Spelling) -> Phrase {
        let is_zero_positive = match (op, left.shape, right.shape) {
            (Op::Mul, Shape::Int(1..), _) | (Op::Mul, _, Shape::Int(1..)) => true,
            (Op::Mul, Shape::Var(a), Shape::Var(b)) => a == b,
            _ => false,
        };
        let operands = [self.phrase(left), self.phrase(right)];
        operation(op, operands, is_zero_positive, self.es5, spelling)
    }

    fn binding(&mut self, bindings: &[Binding<'_>], body: Expr<'_>, spelling: Spelling) -> Phrase {
        let forms = [
            (if self.is_guarded { 0 } else { 12 }, LetForm::Ahead),
            (2, LetForm::Arguments),
            (5, LetForm::Wrapped),
            (2, LetForm::Comma),
            (self.modern(1), LetForm::Defaults),
        ];
        let (bound, values) = (variables(bindings), bindings.iter().map(|binding| binding.value));
        let (mut inner, mut rest) = (self.inner(), body);
        let (parameters, arguments) = match spelling.pick("let in an expression", &forms) {
            LetForm::Ahead => {
                let rest = self.declare(bindings, body, spelling);
                return self.phrase(rest);
            }
            LetForm::Comma => {
                self.hoisted.extend(&bound);
                self.push(code!["var ", Code::commas(bound), ";"]);
                let assign = |b: &Binding<'_>| Sink::Assign(b.var).receive(self.guarded(b.value));
                let assignments = Code::commas(bindings.iter().map(assign));
                return Phrase(code!["(", assignments, ", ", self.guarded(body), ")"], Level::Call);
            }
            LetForm::Wrapped => {
                rest = inner.declare(bindings, body, spelling);
                (Parameters::plain(&[]), Vec::new())
            }
            LetForm::Arguments => match unpacked(bindings) {
                Some(whole) if !self.es5 && spelling.percent("destructure fields", 50) => {
                    let pattern = code!["[, ", Code::commas(names(&bound)), "]"];
                    (Parameters::new(pattern, &bound, Style::List), vec![whole.into()])
                }
                _ => (Parameters::plain(&bound), self.expressions(values)),
            },
            LetForm::Defaults => {
                let pairs = bound.iter().zip(self.expressions(values));
                let list = Code::commas(pairs.map(|(&var, value)| code![var, " = ", value]));
                let is_apart =
                    self.context.forms.percent(Group::Scopes, spelling, "own scope", 100);
                let style = if is_apart { Style::OwnScope } else { Style::List };
                (Parameters::new(list, &bound, style), Vec::new())
            }
        };
        Phrase::call(code!["(", inner.anonymous(parameters, rest, spelling), ")"], arguments)
    }
}

/// With `is_zero_positive`, the operands are known to give no `-0`.
pub fn operation(
    op: Op,
    [a, b]: [Phrase; 2],
    is_zero_positive: bool,
    es5: bool,
    spelling: Spelling,
) -> Phrase {
    let symbol = match op {
        Op::Eq if !spelling.percent("loose equality", 30) => "===",
        Op::Ne if !spelling.percent("loose equality", 30) => "!==",
        _ => op.symbol(),
    };
    let result = match op {
        Op::Div if es5 => {
            let divide = "(function (a, b) { return (a - a % b) / b; })";
            Phrase::call(divide.into(), vec![a.0, b.0])
        }
        Op::Div => Phrase::call("Math.trunc".into(), vec![Phrase::binary(op, symbol, a, b).0]),
        _ => Phrase::binary(op, symbol, a, b),
    };
    // -0 + 0 is 0.
    let may_be_negative_zero = matches!(op, Op::Mul | Op::Div) && !is_zero_positive;
    if may_be_negative_zero { Phrase(code![result.0, " + 0"], Level::Sum) } else { result }
}

pub fn is_constructor(whole: Var, name: Name, arity: Option<usize>) -> Phrase {
    let test = code![whole, "[0] === ", quoted(name)];
    let Some(arity) = arity else { return Phrase(test, Level::Comparison) };
    Phrase(code![test, " && ", whole, format!(".length === {}", arity + 1)], Level::Loose)
}
