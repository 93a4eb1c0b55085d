//! Runs closure-converted code. Locals live on one stack, and a tail call reuses its frame.

use super::code::{Code, Function, Slot};
use crate::engines::decode::{Memo, close};
use crate::engines::{Halt, Holding, Run};
use crate::syntax::{ArenaVec, Kind, Name, Op, Term};

#[derive(Clone, Copy)]
enum Value<'a> {
    Int(i64),
    Bool(bool),
    Data(&'a (Name, &'a [Value<'a>])),
    Closure(&'a Closure<'a>),
}

#[derive(Clone, Copy)]
struct Closure<'a> {
    function: &'a Function<'a>,
    /// One for each of the function's captures.
    captured: &'a [Value<'a>],
}

/// The activation of a closure: its locals are the stack from `base` up to `top`.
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

/// In values. The arena does not count the stack, so it has a cap of its own.
const MAX_STACK: usize = 1 << 23;

pub fn evaluate<'a>(program: &'a Function<'a>, run: &mut Run<'a>) -> Result<Term<'a>, Halt> {
    let frame =
        Frame { closure: run.arena.alloc(Closure { function: program, captured: &[] }), base: 0 };
    let mut stack = run.arena.vec(0);
    reserve(&mut stack, frame.top())?;
    let value = exec(&program.body, frame, 0, &mut stack, run)?;
    decode(value, &mut Memo::default(), run)
}

type Stack<'a> = ArenaVec<'a, Value<'a>>;

/// Evaluates `code`. Its last call puts its frame at `free`: over `frame` if nobody needs that
/// afterwards, else above it.
fn exec<'a>(
    mut code: &'a Code<'a>,
    mut frame: Frame<'a>,
    free: usize,
    stack: &mut Stack<'a>,
    run: &mut Run<'a>,
) -> Result<Value<'a>, Halt> {
    loop {
        code = match *code {
            Code::Local(n) => return Ok(stack[frame.base + n as usize]),
            Code::Captured(n) => return Ok(frame.closure.captured[n as usize]),
            Code::Itself => return Ok(Value::Closure(frame.closure)),
            Code::Int(n) => return Ok(Value::Int(n)),
            Code::Bool(b) => return Ok(Value::Bool(b)),
            Code::Closure(function) => return Ok(capture(function, frame, stack, run)),
            Code::App([function, argument]) => {
                let function = operand(function, frame, stack, run)?;
                let argument = operand(argument, frame, stack, run)?;
                let Value::Closure(closure) = function else { return Err(Halt::TYPE) };
                run.call(move |run| describe_call(function, argument, run))?;
                run.spend(closure.function.work)?;
                frame = Frame { closure, base: free };
                if frame.top() > stack.len() {
                    reserve(stack, frame.top())?;
                }
                stack[free] = argument;
                &closure.function.body
            }
            Code::Let(local, [bound, body]) => {
                stack[frame.base + local as usize] = operand(bound, frame, stack, run)?;
                body
            }
            Code::Op(op, [left, right]) => {
                let left = operand(left, frame, stack, run)?;
                return operate(op, left, operand(right, frame, stack, run)?);
            }
            Code::If([condition, then, otherwise]) => {
                match operand(condition, frame, stack, run)? {
                    Value::Bool(true) => then,
                    Value::Bool(false) => otherwise,
                    _ => return Err(Halt::TYPE),
                }
            }
            Code::Con(name, fields) => {
                let arena = run.arena;
                let fields =
                    arena.try_slice(fields.len(), |n| operand(&fields[n], frame, stack, run))?;
                return Ok(Value::Data(arena.alloc((name, fields))));
            }
            Code::Match(first, (scrutinee, branches)) => {
                let Value::Data(&(name, fields)) = operand(scrutinee, frame, stack, run)? else {
                    return Err(Halt::TYPE);
                };
                let taken =
                    branches.iter().find(|b| b.constructor == name && b.arity == fields.len());
                let body = &taken.ok_or(Halt::NO_MATCH)?.body;
                stack[frame.base + first as usize..][..fields.len()].copy_from_slice(fields);
                body
            }
        };
    }
}

/// Evaluates `code` and leaves `frame` intact.
#[inline(always)]
fn operand<'a>(
    code: &'a Code<'a>,
    frame: Frame<'a>,
    stack: &mut Stack<'a>,
    run: &mut Run<'a>,
) -> Result<Value<'a>, Halt> {
    match *code {
        Code::Local(n) => Ok(stack[frame.base + n as usize]),
        Code::Captured(n) => Ok(frame.closure.captured[n as usize]),
        Code::Itself => Ok(Value::Closure(frame.closure)),
        Code::Int(n) => Ok(Value::Int(n)),
        _ => run.descend(|run| exec(code, frame, frame.top(), stack, run)),
    }
}

fn capture<'a>(
    function: &'a Function<'a>,
    frame: Frame<'a>,
    stack: &Stack<'a>,
    run: &Run<'a>,
) -> Value<'a> {
    let captured =
        run.arena.slice_with(function.captures.len(), |n| match function.captures[n].from {
            Slot::Local(n) => stack[frame.base + n as usize],
            Slot::Captured(n) => frame.closure.captured[n as usize],
            Slot::Itself => Value::Closure(frame.closure),
        });
    Value::Closure(run.arena.alloc(Closure { function, captured }))
}

#[cold]
fn reserve(stack: &mut Stack<'_>, len: usize) -> Result<(), Halt> {
    if len > MAX_STACK {
        return Err(Halt::Limit);
    }
    stack.resize(len.next_power_of_two().max(32), Value::Int(0));
    Ok(())
}

#[inline(always)]
fn operate<'a>(op: Op, left: Value<'a>, right: Value<'a>) -> Result<Value<'a>, Halt> {
    let int = |(n, overflowed)| if overflowed { Err(Halt::OVERFLOW) } else { Ok(Value::Int(n)) };
    match (left, right) {
        (Value::Int(a), Value::Int(b)) => match op {
            Op::Add => int(a.overflowing_add(b)),
            Op::Sub => int(a.overflowing_sub(b)),
            Op::Mul => int(a.overflowing_mul(b)),
            Op::Div if b == 0 => Err(Halt::DIVISION_BY_ZERO),
            Op::Div => int(a.overflowing_div(b)),
            Op::Lt => Ok(Value::Bool(a < b)),
            Op::Le => Ok(Value::Bool(a <= b)),
            Op::Gt => Ok(Value::Bool(a > b)),
            Op::Ge => Ok(Value::Bool(a >= b)),
            Op::Eq => Ok(Value::Bool(a == b)),
            Op::Ne => Ok(Value::Bool(a != b)),
        },
        (Value::Bool(a), Value::Bool(b)) if op == Op::Eq => Ok(Value::Bool(a == b)),
        (Value::Bool(a), Value::Bool(b)) if op == Op::Ne => Ok(Value::Bool(a != b)),
        _ => Err(Halt::TYPE),
    }
}

fn describe_call<'a>(
    function: Value<'a>,
    argument: Value<'a>,
    run: &mut Run<'a>,
) -> Result<(Term<'a>, Term<'a>), Halt> {
    let memo = &mut Memo::default();
    Ok((decode(function, memo, run)?, decode(argument, memo, run)?))
}

/// Also tells the oracle how much each closure holds.
fn decode<'a>(value: Value<'a>, memo: &mut Memo<'a>, run: &mut Run<'a>) -> Result<Term<'a>, Halt> {
    let arena = run.arena;
    match value {
        Value::Int(n) => Ok(arena.int(n)),
        Value::Bool(b) => Ok(arena.bool(b)),
        Value::Data(data @ &(name, fields)) => memo.once(data, run, |memo, run| {
            let fields = arena.try_slice(fields.len(), |n| decode(fields[n], memo, run))?;
            Ok(arena.term(Kind::Con(name, fields)))
        }),
        Value::Closure(closure @ &Closure { function, captured }) => {
            memo.once(closure, run, |memo, run| {
                run.spend(function.source.size() as usize)?;
                run.holdings.push(Holding { function: function.source, slots: captured.len() });
                close(function.source, run, &mut |index, run| {
                    run.spend(captured.len())?;
                    let slot = function.captures.iter().position(|capture| capture.index == index);
                    decode(captured[slot.ok_or(Halt::Unbound)?], memo, run)
                })
            })
        }
    }
}
