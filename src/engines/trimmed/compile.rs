//! Closure conversion in one pass: a function captures a variable when its body first needs it.

use super::code::{Atom, Branch, Capture, Code, Function};
use crate::engines::{Halt, Run};
use crate::syntax::{ArenaVec, Index, Kind, Term};

/// The whole program, as a function that is entered without a call.
pub fn compile<'a>(term: Term<'a>, run: &mut Run<'a>) -> Result<&'a Function<'a>, Halt> {
    let (variables, open) = (run.arena.vec(24), run.arena.vec(8));
    Compiler { run, variables, open, functions: 0 }.function(term, term, &[])
}

/// A variable in scope, as the innermost function that has needed it so far sees it.
#[derive(Clone, Copy)]
struct Variable {
    /// A position in `Compiler::open`.
    function: usize,
    slot: Atom,
}

/// A function whose body is being compiled.
struct Open<'a> {
    /// How many variables are in scope outside it.
    outer: usize,
    locals: u32,
    frame: u32,
    work: usize,
    captures: ArenaVec<'a, Capture>,
}

struct Compiler<'r, 'a> {
    run: &'r mut Run<'a>,
    variables: ArenaVec<'a, Variable>,
    open: ArenaVec<'a, Open<'a>>,
    functions: usize,
}

impl<'a> Compiler<'_, 'a> {
    fn code(&mut self, term: Term<'a>) -> Result<Code<'a>, Halt> {
        self.current().work += 1;
        let arena = self.run.arena;
        term.descend(|| {
            Ok(match term.kind() {
                Kind::Var(index) => Code::Atom(self.slot(index)?),
                Kind::Int(n) => Code::Atom(Atom::Int(n)),
                Kind::Bool(b) => Code::Atom(Atom::Bool(b)),
                Kind::Lam(_, body) => self.closure(term, body, &[Atom::Local(0)])?,
                Kind::Fix(_, _, body) => {
                    self.closure(term, body, &[Atom::Itself, Atom::Local(0)])?
                }
                Kind::App(f, a) => Code::App(arena.alloc([self.code(f)?, self.code(a)?])),
                Kind::Op(op, a, b) => match [self.code(a)?, self.code(b)?] {
                    [Code::Atom(a), Code::Atom(b)] => Code::Simple(op, arena.alloc([a, b])),
                    operands => Code::Op(op, arena.alloc(operands)),
                },
                Kind::If(c, a, b) => {
                    Code::If(arena.alloc([self.code(c)?, self.code(a)?, self.code(b)?]))
                }
                Kind::Let(_, bound, body) => {
                    let parts = [self.code(bound)?, self.with_locals(1, body)?];
                    Code::Let(self.current().locals, arena.alloc(parts))
                }
                Kind::Con(name, fields) => {
                    let fields = arena.try_slice(fields.len(), |n| self.code(fields[n]))?;
                    Code::Con(name, arena.alloc(fields))
                }
                Kind::Match(scrutinee, arms) => {
                    let scrutinee = self.code(scrutinee)?;
                    let branches = arena.try_slice(arms.len(), |n| {
                        let (constructor, arity) = (arms[n].constructor, arms[n].binders.len());
                        Ok(Branch {
                            constructor,
                            arity,
                            body: self.with_locals(arity, arms[n].body)?,
                        })
                    })?;
                    Code::Match(self.current().locals, arena.alloc((scrutinee, branches)))
                }
            })
        })
    }

    fn closure(
        &mut self,
        source: Term<'a>,
        body: Term<'a>,
        own: &[Atom],
    ) -> Result<Code<'a>, Halt> {
        let function = self.function(source, body, own)?;
        self.current().work += function.captures.len();
        Ok(Code::Closure(function))
    }

    /// `own` says where the function finds the variables that it binds itself.
    fn function(
        &mut self,
        source: Term<'a>,
        body: Term<'a>,
        own: &[Atom],
    ) -> Result<&'a Function<'a>, Halt> {
        let (arena, outer, function) = (self.run.arena, self.variables.len(), self.open.len());
        self.open.push(Open { outer, locals: 1, frame: 1, work: 0, captures: arena.vec(0) });
        self.variables.extend(own.iter().map(|&slot| Variable { function, slot }));
        let body = self.code(body)?;
        self.variables.truncate(outer);
        let Open { frame, work, captures, .. } = self.open.swap_remove(function);
        for &Capture { from, index } in &captures {
            self.variables[outer - 1 - index.0 as usize] =
                Variable { function: function - 1, slot: from };
        }
        let captures = captures.into_bump_slice();
        self.functions += 1;
        Ok(arena.alloc(Function {
            number: self.functions,
            body,
            frame: frame as usize,
            work,
            captures,
            source,
        }))
    }

    fn with_locals(&mut self, count: usize, body: Term<'a>) -> Result<Code<'a>, Halt> {
        let (outer, function) = (self.variables.len(), self.open.len() - 1);
        let first = self.current().locals;
        let end = first + count as u32;
        self.variables.extend((first..end).map(|n| Variable { function, slot: Atom::Local(n) }));
        let open = self.current();
        (open.locals, open.frame, open.work) = (end, open.frame.max(end), open.work + count);
        let body = self.code(body);
        self.current().locals = first;
        self.variables.truncate(outer);
        body
    }

    /// Makes each function between the variable's binder and here capture it, if it does not yet.
    fn slot(&mut self, Index(index): Index) -> Result<Atom, Halt> {
        let level = self.variables.len().checked_sub(index as usize + 1).ok_or(Halt::Unbound)?;
        let variable = &mut self.variables[level];
        while let Some(inner) = self.open.get_mut(variable.function + 1) {
            self.run.spend(CAPTURE_WORK)?;
            let slot = Atom::Captured(inner.captures.len() as u32);
            let index = Index((inner.outer - 1 - level) as u32);
            inner.captures.push(Capture { from: variable.slot, index });
            *variable = Variable { function: variable.function + 1, slot };
        }
        Ok(variable.slot)
    }

    fn current(&mut self) -> &mut Open<'a> {
        self.open.last_mut().expect("the program itself is an open function")
    }
}

/// Captures can be quadratic in the term, and the arena does not count growing lists, so their
/// bytes are paid for as work.
const CAPTURE_WORK: usize = 4 * size_of::<Capture>();
