//! Runs closure-converted code. Locals live on one stack, and a tail call reuses its frame.

mod effects;

use super::code::{Atom, Code, Function};
use super::value::{Closure, Value, operate, show};
use crate::engines::machinery::store::{Jump, Store};
use crate::engines::{Halt, Run};
use crate::syntax::{ArenaVec, Term};

/// In values. The arena does not count the stack, so it has a cap of its own.
const MAX_STACK: usize = 1 << 23;
const RECENT: usize = 16;

/// The activation of a closure: its locals are the stack from `base` on.
#[derive(Clone, Copy)]
struct Frame<'a> {
    closure: &'a Closure<'a>,
    base: usize,
}

impl Frame<'_> {
    fn top(self) -> usize {
        self.base + self.closure.function.frame
    }
}

struct Machine<'a> {
    stack: ArenaVec<'a, Value<'a>>,
    /// Why the last `None` was returned. A `Result` would have to pass through memory.
    halt: Halt,
    jump: Jump<Value<'a>>,
    boxes: Store<Value<'a>>,
    /// The last closure made of each function, by its number. A curried recursion makes the same
    /// one on every turn, and fresh memory is what a long run costs most.
    recent: [&'a Closure<'a>; RECENT],
}

pub fn evaluate<'a>(program: &'a Function<'a>, run: &mut Run<'a>) -> Result<Term<'a>, Halt> {
    let closure = run.arena.alloc(Closure { function: program, captured: &[] });
    let (stack, boxes, recent) = (run.arena.vec(0), Store::default(), [closure; RECENT]);
    let mut machine = Machine { stack, halt: Halt::Limit, jump: Jump::Break(0), boxes, recent };
    machine.reserve(program.frame)?;
    let value = machine.exec(&program.body, Frame { closure, base: 0 }, 0, run);
    show(value.ok_or(machine.halt)?, &machine.boxes, run)
}

impl<'a> Machine<'a> {
    /// Evaluates `code`. Its last call puts its frame at `free`: over `frame` if nobody needs
    /// that afterwards, else above it.
    fn exec(
        &mut self,
        mut code: &'a Code<'a>,
        mut frame: Frame<'a>,
        free: usize,
        run: &mut Run<'a>,
    ) -> Option<Value<'a>> {
        loop {
            code = match *code {
                Code::Atom(atom) => return Some(self.atom(atom, frame)),
                Code::Simple(op, &[left, right]) => {
                    return self.ok(operate(op, self.atom(left, frame), self.atom(right, frame)));
                }
                Code::Closure(function) => return Some(self.capture(function, frame, run)),
                Code::App([function, argument]) => {
                    let function = self.operand(function, frame, run)?;
                    let argument = self.operand(argument, frame, run)?;
                    let entered = self.enter(function, argument, free, run);
                    frame = self.ok(entered)?;
                    &frame.closure.function.body
                }
                Code::Let(local, [bound, body]) => {
                    self.stack[frame.base + local as usize] = self.operand(bound, frame, run)?;
                    body
                }
                Code::Op(op, [left, right]) => {
                    let (left, right) =
                        (self.operand(left, frame, run)?, self.operand(right, frame, run)?);
                    return self.ok(operate(op, left, right));
                }
                Code::If([condition, then, otherwise]) => {
                    match self.operand(condition, frame, run)? {
                        Value::True => then,
                        Value::False => otherwise,
                        _ => return self.ok(Err(Halt::TYPE)),
                    }
                }
                Code::Con(name, fields) => {
                    let arena = run.arena;
                    let field = |n| self.operand(&fields[n], frame, run).ok_or(());
                    return Some(Value::Data(
                        arena.alloc((name, arena.try_slice(fields.len(), field).ok()?)),
                    ));
                }
                Code::Match(first, (scrutinee, branches)) => {
                    let Value::Data(&(name, fields)) = self.operand(scrutinee, frame, run)? else {
                        return self.ok(Err(Halt::TYPE));
                    };
                    let taken =
                        branches.iter().find(|b| b.constructor == name && b.arity == fields.len());
                    let body = &self.ok(taken.ok_or(Halt::NO_MATCH))?.body;
                    let locals = &mut self.stack[frame.base + first as usize..];
                    locals.iter_mut().zip(fields).for_each(|(local, &field)| *local = field);
                    body
                }
                Code::Box(local, body) => self.box_local(local, frame, run).map(|()| body)?,
                Code::Sequence([first, second]) => {
                    self.operand(first, frame, run).map(|_| second)?
                }
                Code::Effect(effect) => return self.perform(effect, frame, run),
            };
        }
    }

    /// Evaluates `code` and leaves `frame` intact.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn operand(
        &mut self,
        code: &'a Code<'a>,
        frame: Frame<'a>,
        run: &mut Run<'a>,
    ) -> Option<Value<'a>> {
        match *code {
            Code::Atom(atom) => Some(self.atom(atom, frame)),
            Code::Simple(op, &[left, right]) => {
                self.ok(operate(op, self.atom(left, frame), self.atom(right, frame)))
            }
            _ => {
                let value = run.descend(|run| Ok(self.exec(code, frame, frame.top(), run)));
                self.ok(value)?
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn atom(&self, atom: Atom, frame: Frame<'a>) -> Value<'a> {
        match atom {
            Atom::Local(n) => self.stack[frame.base + n as usize],
            Atom::Captured(n) => frame.closure.captured[n as usize],
            Atom::Itself => Value::Closure(frame.closure),
            Atom::Int(n) => Value::Int(n),
            Atom::Bool(b) => b.into(),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn enter(
        &mut self,
        function: Value<'a>,
        argument: Value<'a>,
        base: usize,
        run: &mut Run<'a>,
    ) -> Result<Frame<'a>, Halt> {
        let Value::Closure(closure) = function else { return Err(Halt::TYPE) };
        let boxes = &self.boxes;
        run.call(move |run| {
            Ok((show(Value::Closure(closure), boxes, run)?, show(argument, boxes, run)?))
        })?;
        run.spend(closure.function.work)?;
        let frame = Frame { closure, base };
        if frame.top() > self.stack.len() {
            self.reserve(frame.top())?;
        }
        self.stack[base] = argument;
        Ok(frame)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn capture(
        &mut self,
        function: &'a Function<'a>,
        frame: Frame<'a>,
        run: &Run<'a>,
    ) -> Value<'a> {
        let captures = function.captures;
        let value = |n: usize| self.atom(captures[n].from, frame);
        let mut closure = self.recent[function.number % RECENT];
        let is_same = std::ptr::eq(closure.function, function)
            && closure.captured.iter().enumerate().all(|(n, old)| old.is(value(n)));
        if !is_same {
            let captured = run.arena.slice_with(captures.len(), value);
            closure = run.arena.alloc(Closure { function, captured });
            self.recent[function.number % RECENT] = closure;
        }
        Value::Closure(closure)
    }

    #[cold]
    fn reserve(&mut self, len: usize) -> Result<(), Halt> {
        if len > MAX_STACK {
            return Err(Halt::Limit);
        }
        let len = len.next_power_of_two().max(32);
        self.stack.try_reserve(len.saturating_sub(self.stack.len())).or(Err(Halt::Limit))?;
        self.stack.resize(len, Value::False);
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ok<T>(&mut self, result: Result<T, Halt>) -> Option<T> {
        result.map_err(|halt| self.halt = halt).ok()
    }
}
