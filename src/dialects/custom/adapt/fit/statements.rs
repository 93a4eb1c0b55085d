//! Blocks where statements may stand.

use super::Fitter;
use crate::dialects::Written;
use crate::dialects::custom::Construct;
use crate::dialects::hosts::state::Part;
use crate::dialects::hosts::state::program::{Block, Expr, Statement};
use crate::syntax::stack::deep;
use std::collections::VecDeque;

pub type Rest = VecDeque<Statement>;

impl Fitter<'_> {
    pub fn program(&self, body: Block) -> Written<Block> {
        self.body(body, self.syntax.has(Construct::Return))
    }

    /// Unless it `takes_statements`, it is one `Return` after any functions that had to be declared.
    pub(super) fn body(&self, block: Block, takes_statements: bool) -> Written<Block> {
        if takes_statements {
            return self.statements(block, true);
        }
        let mut out = Block::new();
        let result = self.as_expression(block.into(), &mut out)?;
        out.push(Statement::Return(result));
        Ok(out)
    }

    /// With `is_tail`, the function ends where the block does.
    fn statements(&self, block: Block, is_tail: bool) -> Written<Block> {
        let (mut rest, mut out) = (Rest::from(block), Block::new());
        while !rest.is_empty() {
            let is_last = is_tail && rest.len() == 1;
            if is_tail
                && (!self.has_statement(&rest[0], is_last)
                    || self.prefers_expression(rest.make_contiguous()))
            {
                let result = self.as_expression(rest, &mut out)?;
                out.push(Statement::Return(result));
                break;
            }
            match rest.pop_front() {
                // The template of a block need not pass a value on.
                Some(Statement::Block(inner, _))
                    if is_last || !self.syntax.has(Construct::Block) =>
                {
                    inner.into_iter().rev().for_each(|it| rest.push_front(it));
                }
                Some(statement) => deep(|| self.statement(statement, is_last, &mut out))?,
                None => {}
            }
        }
        Ok(out)
    }

    fn statement(&self, statement: Statement, is_last: bool, out: &mut Block) -> Written<()> {
        let mut statement = match statement {
            Statement::Declare(local, Some(Expr::Function(function)), spelling)
                if !local.changes =>
            {
                return self.declare(local, self.function(function)?, spelling, out);
            }
            Statement::If(Expr::Not(test), then, otherwise, spelling)
                if !self.syntax.has(Construct::Not) =>
            {
                Statement::If(*test, otherwise, then, spelling)
            }
            other => other,
        };
        let is_tail = is_last && matches!(statement, Statement::If(..));
        for part in statement.parts_mut() {
            match part {
                Part::Expr(expr) => self.expression(expr, out)?,
                Part::Block(block) => *block = self.statements(std::mem::take(block), is_tail)?,
            }
        }
        out.push(statement);
        Ok(())
    }

    pub(super) fn has_statement(&self, statement: &Statement, is_last: bool) -> bool {
        let has = |construct| self.syntax.has(construct);
        match statement {
            Statement::Declare(local, Some(Expr::Function(_)), _) if !local.changes => {
                has(Construct::LetStatement) || has(Construct::FunctionStatement)
            }
            Statement::Declare(..) => has(Construct::LetStatement),
            Statement::If(..) if is_last => has(Construct::IfStatement),
            Statement::Return(_) | Statement::Block(..) => true,
            _ => has(Construct::Block),
        }
    }

    /// Where a language has both, the spelling chooses.
    fn prefers_expression(&self, block: &[Statement]) -> bool {
        let (Statement::Declare(.., spelling) | Statement::If(.., spelling)) = block[0] else {
            return false;
        };
        self.may_enclose && spelling.percent("as an expression", 35) && self.is_expression(block)
    }

    fn is_expression(&self, block: &[Statement]) -> bool {
        let has = |construct| self.syntax.has(construct);
        deep(|| match block {
            [Statement::Return(_)] => true,
            [Statement::Block(inner, _)] => self.is_expression(inner),
            [Statement::If(_, then, otherwise, _)] => {
                has(Construct::If) && self.is_expression(then) && self.is_expression(otherwise)
            }
            [Statement::Declare(..), rest @ ..] => has(Construct::Let) && self.is_expression(rest),
            _ => false,
        })
    }
}
