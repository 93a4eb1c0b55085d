//! Lua for terms with state.

use super::expressions::{function_text, is_constructor, operation, table};
use crate::dialects::hosts::code::{Code, Extent, Token, code};
use crate::dialects::hosts::context::Context;
use crate::dialects::hosts::expr::Var;
use crate::dialects::hosts::forms::Group;
use crate::dialects::hosts::infix::{Level, Phrase};
use crate::dialects::hosts::spelling::Spelling;
use crate::dialects::hosts::state::program::{
    Expr, Function, Head, Jump, Label, Local, Loop, Statement,
};
use crate::dialects::hosts::state::{Abilities, Ranges, lower};
use crate::syntax::Term;
use crate::syntax::stack::deep;

pub fn program(term: Term<'_>, context: &Context) -> Code {
    let host = Abilities {
        has_variables_per_turn: true,
        has_labels: context.forms.has(Group::Goto),
        has_continue: false,
        is_like_c: false,
        assigns_in_expressions: false,
        ranges: Ranges::Counted,
        assigns_to_range_variables: context.forms.has(Group::Control)
            && !context.forms.has(Group::ReadonlyFor),
        reads_locals_late: true,
        can_be_expression: |function| function.own.is_none(),
        ..Abilities::USUAL
    };
    let mut chunk = Body { globals: Some(Vec::new()), ..Body::new(context) };
    let text = chunk.lines(&lower(term, host, &context.variables), |_| Code::default());
    context.finish(text, chunk.globals.unwrap_or_default())
}

/// The chunk, or the body of one function, while it is being written.
struct Body<'c> {
    context: &'c Context,
    /// What a plain `break` leaves, unless it is to be a `goto`.
    innermost: Option<Label>,
    /// The loops that a `goto` leaves.
    labelled: Vec<Label>,
    /// Only the chunk has globals, as only it runs just once.
    globals: Option<Vec<Var>>,
}

impl<'c> Body<'c> {
    fn new(context: &'c Context) -> Self {
        Body { context, innermost: None, labelled: Vec::new(), globals: None }
    }

    /// Each statement starts with a line break. What `ending` writes sees the block's variables.
    fn lines(&mut self, block: &[Statement], ending: impl FnOnce(&Self) -> Code) -> Code {
        let mut text = Code::default();
        for (n, statement) in block.iter().enumerate() {
            let line = deep(|| self.statement(statement));
            // Nothing may follow these in their block.
            let must_be_last = matches!(statement, Statement::Return(_) | Statement::Jump(_));
            let is_wrapped = must_be_last && n + 1 < block.len();
            text = code![
                text,
                Token::Line,
                if is_wrapped { code!["do ", line, " end"] } else { line }
            ];
        }
        let open = text.tokens().iter().fold(0, |open, token| match token {
            Token::Enter(..) => open + 1,
            Token::Leave => open - 1,
            _ => open,
        });
        code![text, ending(self), Code::join(vec![Token::Leave; open], "")]
    }

    /// `block` one level further in, and the start of the line after it.
    fn indented(&mut self, block: &[Statement]) -> Code {
        code![Token::Indent, self.lines(block, |_| Code::default()), Token::Dedent, Token::Line]
    }

    /// A declaration leaves its scope open.
    fn statement(&mut self, statement: &Statement) -> Code {
        match statement {
            Statement::Declare(local, value, spelling) => {
                self.declaration(*local, value.as_ref(), *spelling)
            }
            Statement::Evaluate(Expr::Assign(parts, spelling)) => match &**parts {
                [Expr::Var(local), Expr::Function(function)]
                    if spelling.percent("function statement", 25) =>
                {
                    code!["function ", local.var, self.definition(function)]
                }
                [target, value] => code![self.phrase(target).0, " = ", self.phrase(value).0],
            },
            Statement::Evaluate(expr) if is_call_of_a_name(expr) => self.phrase(expr).0,
            // Any other would be no statement, or be read as arguments to the line before.
            Statement::Evaluate(expr) => code!["local _ = ", self.phrase(expr).0, self.unnamed()],
            Statement::Return(result) => code!["return ", self.phrase(result).0],
            Statement::Report(result) => code!["report(", self.phrase(result).0, ")"],
            Statement::Block(block, _) => code!["do", self.indented(block), "end"],
            Statement::If(test, then, otherwise, spelling) => {
                let head = code!["if ", self.phrase(test).0, " then", self.indented(then)];
                match &otherwise[..] {
                    [] => code![head, "end"],
                    [next @ Statement::If(..)] if spelling.percent("elseif", 60) => {
                        code![head, "else", deep(|| self.statement(next))]
                    }
                    _ => code![head, "else", self.indented(otherwise), "end"],
                }
            }
            Statement::Loop(repeated) => self.repetition(repeated),
            Statement::Jump(jump) if self.innermost == Some(jump.label()) => "break".into(),
            Statement::Jump(jump) => {
                self.labelled.push(jump.label());
                format!("goto done{}", jump.label()).into()
            }
        }
    }

    /// The scope of a local that nothing reads, which counts toward the compiler's limit all the same.
    fn unnamed(&self) -> Token {
        Token::Enter(vec![self.context.variables.spare(Spelling::PLAIN)], Extent::Block)
    }

    fn declaration(&mut self, local: Local, value: Option<&Expr>, spelling: Spelling) -> Code {
        let (var, forms) = (local.var, self.context.forms);
        let (name, enter) = (Token::Label(var), Token::Enter(vec![var], Extent::Block));
        let Some(value) = value else { return code!["local ", name, enter] };
        if let Expr::Function(function) = value {
            let definition = self.definition(function).replace(function.own, var);
            let is_recursive = definition.free_variables().contains(&var);
            return match spelling.percent("function value", 40) {
                _ if self.is_global(local, spelling) => {
                    self.globals.get_or_insert_default().push(var);
                    code!["function ", var, definition]
                }
                false => code![enter, "local function ", var, definition],
                true if is_recursive => {
                    code!["local ", name, enter, Token::Line, var, " = function", definition]
                }
                true => code!["local ", name, " = function", definition, enter],
            };
        }
        let value = self.phrase(value).0;
        if self.is_global(local, spelling) {
            self.globals.get_or_insert_default().push(var);
            return code![var, " = ", value];
        }
        let is_constant = !local.changes && forms.percent(Group::Attributes, spelling, "const", 30);
        code!["local ", name, if is_constant { " <const> = " } else { " = " }, value, enter]
    }

    fn is_global(&self, local: Local, spelling: Spelling) -> bool {
        let is_wanted = self.context.forms.percent(Group::Globals, spelling, "global", 15);
        is_wanted && self.globals.is_some() && !local.is_in_loop
    }

    fn repetition(&mut self, Loop { label, head, body, spelling }: &Loop) -> Code {
        let forms = self.context.forms;
        let outer = self.innermost;
        let by_goto =
            forms.has(Group::Goto) && (matches!(head, Head::Once) || spelling.percent("goto", 25));
        self.innermost = (!by_goto).then_some(*label);
        let whole = match head {
            Head::Once if by_goto => code!["do", self.indented(body), "end"],
            Head::Once => code!["repeat", self.indented(body), "until true"],
            Head::Forever => self.endless(body, *label, *spelling),
            Head::While(test) => {
                code!["while ", self.phrase(test).0, " do", self.indented(body), "end"]
            }
            Head::Range(Local { var, .. }, start, range) => {
                let is_listed = forms.percent(Group::Control, *spelling, "generic for", 50);
                let head = match start.listed(*range).filter(|_| is_listed) {
                    Some(all) => {
                        code!["_, ", Token::Label(*var), " in ipairs({", Code::commas(all), "})"]
                    }
                    None => {
                        let step = if range.step == 1 {
                            String::new()
                        } else {
                            format!(", {}", range.step)
                        };
                        code![
                            Token::Label(*var),
                            " = ",
                            self.phrase(start).0,
                            format!(", {}{step}", range.last)
                        ]
                    }
                };
                code![
                    "for ",
                    head,
                    " do",
                    self.indented(body).scope_of(vec![*var], Extent::Block),
                    "end"
                ]
            }
            Head::DoWhile(_) | Head::For { .. } => unreachable!("Lua is not like C"),
        };
        self.innermost = outer;
        match self.labelled.contains(label) {
            true => code![whole, Token::Line, format!("::done{label}::")],
            false => whole,
        }
    }

    /// A last statement that breaks on some condition becomes an `until`, which sees the body.
    fn endless(&mut self, body: &[Statement], label: Label, spelling: Spelling) -> Code {
        if let [before @ .., Statement::If(test, then, otherwise, _)] = body
            && matches!((&then[..], &otherwise[..]), (&[Statement::Jump(jump)], []) if jump == Jump::Break(label))
            && !spelling.percent("no until", 10)
        {
            let until =
                |body: &Self| code![Token::Dedent, Token::Line, "until ", body.phrase(test).0];
            return code!["repeat", Token::Indent, self.lines(before, until)];
        }
        match spelling.percent("until false", 25) {
            true => code!["repeat", self.indented(body), "until false"],
            false => code!["while true do", self.indented(body), "end"],
        }
    }

    /// Literals and tables are below `Level::Call`, as Lua calls them only in parentheses.
    fn phrase(&self, expr: &Expr) -> Phrase {
        let all = |exprs: &[Expr]| exprs.iter().map(|expr| self.phrase(expr).0).collect();
        deep(|| match expr {
            Expr::Var(local) => Phrase(local.var.into(), Level::Call),
            &Expr::Int(n @ ..0) => Phrase::integer(n),
            Expr::Int(n) => Phrase(n.to_string().into(), Level::Literal),
            Expr::Bool(b) => Phrase(b.to_string().into(), Level::Literal),
            Expr::Not(test) => {
                Phrase(code!["not ", self.phrase(test).at(Level::Literal)], Level::Loose)
            }
            Expr::Op(op, parts, _) => {
                operation(*op, self.phrase(&parts[0]), self.phrase(&parts[1]))
            }
            Expr::If(parts, _) => {
                let [c, a, b] =
                    parts.each_ref().map(|part| self.phrase(part).at(Level::Comparison));
                let is_never_false = match parts[1] {
                    Expr::Op(op, ..) => !op.is_comparison(),
                    ref then => matches!(then, Expr::Int(_) | Expr::Con(..) | Expr::Function(_)),
                };
                match is_never_false {
                    true => Phrase(code![c, " and ", a, " or ", b], Level::Loose),
                    false => Phrase(code!["(", c, " and {", a, "} or {", b, "})[1]"], Level::Call),
                }
            }
            Expr::Function(function) => {
                Phrase(code!["function", self.definition(function)], Level::Loose)
            }
            Expr::Call(callee, arguments, _) => {
                Phrase::call(self.phrase(callee).at(Level::Call), all(arguments))
            }
            Expr::Con(name, fields) => table(*name, all(fields)),
            &Expr::Is(whole, name, arity) => is_constructor(whole, name, arity),
            &Expr::Field(whole, position) => Phrase::field(whole, position + 1),
            Expr::Cell(_) | Expr::Assign(..) | Expr::Comma(_) | Expr::Scope(_) => {
                unreachable!("Lua asks for none")
            }
        })
    }

    /// What follows `function` and its name.
    fn definition(&self, Function { parameters, body, spelling, .. }: &Function) -> Code {
        let text = Body::new(self.context).lines(body, |_| Code::default());
        if !parameters.is_empty() && self.context.forms.percent(Group::Rest, *spelling, "...", 12) {
            let first = code![Token::Line, "local ", Code::labels(parameters), " = ..."];
            let text = code![first, text.scope_of(parameters.clone(), Extent::Block)];
            return function_text("...".into(), &[], text);
        }
        function_text(Code::labels(parameters), parameters, text)
    }
}

fn is_call_of_a_name(mut expr: &Expr) -> bool {
    let is_call = matches!(expr, Expr::Call(..));
    while let Expr::Call(callee, ..) = expr {
        expr = callee;
    }
    is_call && matches!(expr, Expr::Var(_))
}
