//! Names for variables, reused as far as the language's scopes allow.

use super::Printer;
use super::scopes::Taken;
use crate::dialects::custom::options::LetScope;
use crate::dialects::hosts::Var;
use crate::dialects::hosts::state::program::Statement;
use crate::syntax::Name;

impl Printer<'_> {
    pub(super) fn sees_itself(&self) -> bool {
        self.syntax.options.let_scope != LetScope::After
    }

    /// The names that a `let` before `rest` cannot have, but for those that its value uses.
    pub(super) fn taken_before(&self, rest: &[Statement], is_statement: bool) -> Taken {
        let (mut taken, options) = (self.scopes.used_by(rest), &self.syntax.options);
        if is_statement && (self.sees_itself() || options.later.forbids_redeclaration) {
            taken.extend(&self.scopes.block);
        }
        if is_statement && options.let_scope == LetScope::Function {
            taken.extend(&self.scopes.function);
        }
        taken
    }

    pub(super) fn name_for(&mut self, var: Var, taken: &Taken) -> Name {
        self.filler.supply.choose(var.hint, taken)
    }

    /// Runs `write` in a block that has declared nothing but `own`.
    pub(super) fn in_a_block<T>(&mut self, own: Taken, write: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.scopes.block, own);
        let written = write(self);
        self.scopes.block = outer;
        written
    }

    /// Names the `parameters`, and runs `write` in their function. Where a list names what that
    /// captures, those count as declared in it.
    pub(super) fn in_a_function<T>(
        &mut self,
        (parameters, body): (&[Var], &[Statement]),
        lists_captures: bool,
        write: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let captured = self.scopes.used_by(body);
        let own = if lists_captures { captured.clone() } else { Taken::default() };
        let outer = std::mem::replace(&mut self.scopes.function, captured);
        self.filler.functions += 1;
        let written = self.in_a_block(own, |this| {
            for &parameter in parameters {
                let name = this.filler.supply.choose(parameter.hint, &this.scopes.function);
                this.scopes.declare(parameter, name);
            }
            write(this)
        });
        self.filler.functions -= 1;
        self.scopes.function = outer;
        written
    }
}
