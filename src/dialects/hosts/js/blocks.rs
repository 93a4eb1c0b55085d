//! JavaScript's blocks, and the statements that run one exactly once.

use super::body::{Block, Body, Frame};
use crate::dialects::hosts::code::{Code, Extent, Token, code};
use crate::dialects::hosts::expr::Var;
use crate::dialects::hosts::forms::Group;
use crate::dialects::hosts::spelling::Spelling;

#[derive(Clone, Copy)]
enum Once {
    Bare,
    If,
    Catch,
    Try,
    Finally,
    DoWhile,
    While,
    ForIn,
    Switch,
    Labelled,
}

pub fn braces(statements: Vec<Code>) -> Code {
    match &statements[..] {
        [only] if only.is_one_line() => code!["{ ", only.clone(), " }"],
        _ => code!["{", Code::indented(statements), Token::Line, "}"],
    }
}

impl Body<'_> {
    /// The new block takes all further statements of the one that it is in.
    pub(super) fn open(&mut self, frame: Frame) {
        let inner = Block { frame, ..Block::default() };
        self.outer_blocks.push(std::mem::replace(&mut self.block, inner));
    }

    /// Opens the block of some statement that runs it once.
    pub(super) fn open_any(&mut self, spelling: Spelling) {
        let kinds = [
            (Group::Scopes, 3, Once::Bare),
            (Group::Scopes, 2, Once::If),
            (Group::Scopes, 1, Once::Catch),
            (Group::Control, 1, Once::Try),
            (Group::Control, 1, Once::Finally),
            (Group::Control, 1, Once::DoWhile),
            (Group::Control, 1, Once::While),
            (Group::Control, 1, Once::ForIn),
            (Group::Control, 1, Once::Switch),
            (Group::Control, 1, Once::Labelled),
        ];
        let spare = self.context.variables.spare(spelling);
        let kind = self.context.forms.pick(spelling, "block that runs once", 100, &kinds);
        let frame = match kind.unwrap_or(Once::Bare) {
            Once::Bare => Frame::default(),
            Once::If => Frame::after("if (true) "),
            Once::Catch => return self.open_catch("0".into(), spare),
            Once::Try => Frame { footer: " finally {}".into(), ..Frame::after("try ") },
            Once::Finally => Frame::after("try {} finally "),
            Once::DoWhile => Frame { footer: " while (false);".into(), ..Frame::after("do ") },
            Once::While => Frame::after("while (true) ").breaking(),
            Once::ForIn if self.es5 => {
                self.hoisted.push(spare);
                Frame::after(code!["for (var ", spare, " in [0]) "])
            }
            Once::ForIn => {
                let head = code!["for (const ", spare, " in [0]) "];
                Frame { head, bound: vec![spare], ..Frame::default() }
            }
            Once::Switch => {
                Frame { first_line: Some("case 0:".into()), ..Frame::after("switch (0) ") }
            }
            Once::Labelled => {
                // A label may be a variable's name, but not that of a label around it.
                let label = match self.outer_blocks.len() {
                    0 => spare.word().to_owned(),
                    depth => format!("L{depth}"),
                };
                let last_line = Some(format!("break {label};").into());
                Frame { last_line, ..Frame::after(format!("{label}: ")) }
            }
        };
        self.open(frame);
    }

    pub(super) fn open_catch(&mut self, thrown: Code, var: Var) {
        let header = code!["try { throw ", thrown, "; } catch (", Token::Label(var), ") "];
        self.open(Frame::after(header));
        self.block.lexical.push(var);
    }

    pub(super) fn close(&mut self) -> Code {
        let outer = self.outer_blocks.pop().unwrap_or_default();
        let Block { frame, statements, trailing, lexical } =
            std::mem::replace(&mut self.block, outer);
        let Frame { header, head, bound, is_exclusive, first_line, last_line, footer } = frame;
        let lines = first_line.into_iter().chain(statements).chain(trailing).chain(last_line);
        let kept = Code::keeping(if is_exclusive { &bound } else { &[] });
        let block = code![kept, braces(lines.collect())].scope_of(lexical, Extent::Block);
        code![header, code![head, block].scope_of(bound, Extent::Block), footer]
    }

    pub(super) fn close_down_to(&mut self, depth: usize) {
        while self.outer_blocks.len() > depth {
            let block = self.close();
            self.push(block);
        }
    }

    pub(super) fn push(&mut self, statement: Code) {
        self.block.statements.push(statement);
    }

    pub(super) fn is_empty(&self) -> bool {
        let Block { statements, trailing, .. } = &self.block;
        self.outer_blocks.is_empty() && statements.is_empty() && trailing.is_empty()
    }

    /// The statements, and the variables whose scope is all of them.
    pub(super) fn finish(mut self) -> (Vec<Code>, Vec<Var>) {
        self.close_down_to(0);
        let Block { mut statements, trailing, lexical, .. } = self.block;
        statements.extend(trailing);
        // Declared functions get their values before any statement runs, in the order of the text.
        let on_entry = Code::join(statements.iter_mut().filter_map(Code::take_leading_mark), "");
        if let Some(first) = statements.first_mut() {
            *first = on_entry.then(std::mem::take(first));
        }
        self.hoisted.extend(lexical);
        (statements, self.hoisted)
    }
}
