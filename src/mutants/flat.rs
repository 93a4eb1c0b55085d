//! Faults of an interpreter with flat closures: capture analysis, trimming, sharing, tail calls.

use crate::engines::machinery::decode::{Memo, close};
use crate::engines::machinery::list::List;
use crate::engines::{Halt, Holding, Run, Strategy, naive};
use crate::syntax::{Index, Kind, Name, Term};

super::family::family! { evaluate;
    TrimNeeded ByValue "trim-needed" "a closure drops the outermost of its free variables",
    KeepNeedless ByValue "keep-needless" "a closure also keeps the innermost variable, needed or not: a space leak",
    SkipNested ByValue "capture-skips-inner-functions" "free variables of inner functions are not captured",
    SkipElse ByValue "capture-skips-else" "capture analysis does not visit the else-branch",
    SkipLaterArms ByValue "capture-skips-later-arms" "capture analysis visits only the first arm of a match",
    LetBindsDefinition ByValue "capture-let-off-by-one" "capture analysis takes a `let` to bind in its own definition",
    FixBindsOne ByValue "capture-fix-binds-one" "capture analysis counts one binder for a recursive function",
    CaptureTwice ByValue "capture-duplicates" "a variable used twice is captured twice: a space leak",
    MaskWraps ByValue "capture-mask-64" "free variables are a 64-bit mask, so farther ones are lost",
    InlineSlots ByValue "capture-8-slots" "a closure has room for 8 values; later ones overwrite the last",
    SharedCaptures ByValue "closures-share-captures" "captured values are stored with the code, so a closure made again changes the first",
    CachedClosure ByValue "closure-cached" "each function's closure is made once and reused",
    TailKeepsCaptures ByValue "tail-call-keeps-captures" "a tail call to the same code keeps the caller's captured values",
    TailNotCounted ByValue "self-tail-call-is-free" "a function's tail call to itself is a jump that uses no fuel",
    ArgumentInClosure ByValue "argument-stored-in-closure" "the argument lives in the closure, so a recursive call overwrites it",
}

#[derive(Clone, Copy)]
enum Value<'a> {
    /// An integer or a boolean.
    Literal(Term<'a>),
    Data(&'a (Name, &'a [Value<'a>])),
    /// A position in `Machine::closures`, which are mutable, as some faults need.
    Closure(usize),
}

#[derive(Clone, Copy)]
struct Closure<'a> {
    code: Term<'a>,
    captured: &'a [(Index, Value<'a>)],
    last_argument: Option<Value<'a>>,
}

/// The variables that a running function has bound itself, the latest first.
type Locals<'a> = List<'a, Value<'a>>;

#[derive(Clone, Copy)]
struct Frame<'a> {
    closure: usize,
    locals: Locals<'a>,
    depth: u32,
}

struct Machine<'a> {
    fault: Fault,
    closures: Vec<Closure<'a>>,
}

fn evaluate<'a>(
    fault: Fault,
    _: Strategy,
    term: Term<'a>,
    run: &mut Run<'a>,
) -> Result<Term<'a>, Halt> {
    let closures = vec![Closure { code: term, captured: &[], last_argument: None }];
    let mut machine = Machine { fault, closures };
    let value = machine.eval(
        Frame { closure: 0, locals: Locals::default(), depth: 0 },
        term,
        false,
        run,
    )?;
    machine.decode(value, &mut Memo::default(), run)
}

impl<'a> Frame<'a> {
    fn bind(self, value: Value<'a>, run: &Run<'a>) -> Self {
        let locals = self.locals.push(value, run.arena);
        Frame { locals, depth: self.depth + 1, ..self }
    }
}

impl<'a> Machine<'a> {
    fn operand(
        &mut self,
        frame: Frame<'a>,
        term: Term<'a>,
        run: &mut Run<'a>,
    ) -> Result<Value<'a>, Halt> {
        run.descend(|run| self.eval(frame, term, false, run))
    }

    fn eval(
        &mut self,
        mut frame: Frame<'a>,
        mut term: Term<'a>,
        mut is_tail: bool,
        run: &mut Run<'a>,
    ) -> Result<Value<'a>, Halt> {
        let arena = run.arena;
        loop {
            run.step()?;
            (frame, term) = match term.kind() {
                Kind::Var(index) => return self.lookup(frame, index, run),
                Kind::Int(_) | Kind::Bool(_) => return Ok(Value::Literal(term)),
                Kind::Lam(..) | Kind::Fix(..) => return self.capture(term, frame, run),
                Kind::App(function, argument) => {
                    let function = self.operand(frame, function, run)?;
                    let argument = self.operand(frame, argument, run)?;
                    let caller = std::mem::replace(&mut is_tail, true).then_some(frame.closure);
                    self.enter(function, argument, caller, run)?
                }
                Kind::Let(_, bound, body) => {
                    (frame.bind(self.operand(frame, bound, run)?, run), body)
                }
                Kind::Op(op, left, right) => {
                    let operands =
                        (self.operand(frame, left, run)?, self.operand(frame, right, run)?);
                    let (Value::Literal(a), Value::Literal(b)) = operands else {
                        return Err(Halt::TYPE);
                    };
                    return Ok(Value::Literal(arena.term(naive::operate(op, a, b)?)));
                }
                Kind::If(condition, then, otherwise) => {
                    let Value::Literal(test) = self.operand(frame, condition, run)? else {
                        return Err(Halt::TYPE);
                    };
                    let Kind::Bool(b) = test.kind() else { return Err(Halt::TYPE) };
                    (frame, if b { then } else { otherwise })
                }
                Kind::Con(name, fields) => {
                    let fields =
                        arena.try_slice(fields.len(), |n| self.operand(frame, fields[n], run))?;
                    return Ok(Value::Data(arena.alloc((name, fields))));
                }
                Kind::Match(scrutinee, arms) => {
                    let Value::Data(&(name, fields)) = self.operand(frame, scrutinee, run)? else {
                        return Err(Halt::TYPE);
                    };
                    let arm = arms
                        .iter()
                        .find(|a| (a.constructor, a.binders.len()) == (name, fields.len()));
                    let frame = fields.iter().fold(frame, |frame, &field| frame.bind(field, run));
                    (frame, arm.ok_or(Halt::NO_MATCH)?.body)
                }
            };
        }
    }

    /// `tail_caller` is the running closure, if this is a tail call.
    fn enter(
        &mut self,
        function: Value<'a>,
        argument: Value<'a>,
        tail_caller: Option<usize>,
        run: &mut Run<'a>,
    ) -> Result<(Frame<'a>, Term<'a>), Halt> {
        let Value::Closure(mut closure) = function else { return Err(Halt::TYPE) };
        if self.fault != Fault::TailNotCounted || tail_caller != Some(closure) {
            run.call(|run| {
                let memo = &mut Memo::default();
                Ok((self.decode(function, memo, run)?, self.decode(argument, memo, run)?))
            })?;
        }
        let code = self.closures[closure].code;
        if let (Fault::TailKeepsCaptures, Some(caller)) = (self.fault, tail_caller)
            && self.closures[caller].code.address() == code.address()
        {
            closure = caller;
        }
        self.closures[closure].last_argument = Some(argument);
        let frame = Frame { closure, locals: Locals::default(), depth: 0 };
        match code.kind() {
            Kind::Fix(_, _, body) => Ok((frame.bind(function, run).bind(argument, run), body)),
            Kind::Lam(_, body) => Ok((frame.bind(argument, run), body)),
            _ => unreachable!("a closure is made of a function"),
        }
    }

    fn lookup(
        &self,
        frame: Frame<'a>,
        Index(index): Index,
        run: &mut Run<'a>,
    ) -> Result<Value<'a>, Halt> {
        run.spend(index as usize)?;
        let closure = self.closures[frame.closure];
        if let Some(outer) = index.checked_sub(frame.depth) {
            return closure.find(Index(outer));
        }
        let parameter_level = u32::from(matches!(closure.code.kind(), Kind::Fix(..)));
        if let (Fault::ArgumentInClosure, Some(argument)) = (self.fault, closure.last_argument)
            && frame.depth - 1 - index == parameter_level
        {
            return Ok(argument);
        }
        frame.locals.iter().nth(index as usize).ok_or(Halt::Unbound)
    }

    fn capture(
        &mut self,
        code: Term<'a>,
        frame: Frame<'a>,
        run: &mut Run<'a>,
    ) -> Result<Value<'a>, Halt> {
        run.spend(code.size() as usize)?;
        let mut free = Vec::new();
        self.analyze(code, 0, &mut free);
        free.sort();
        match self.fault {
            Fault::KeepNeedless => free.insert(0, Index(0)),
            Fault::MaskWraps => free.retain(|&Index(index)| index < 64),
            _ => {}
        }
        if self.fault != Fault::CaptureTwice {
            free.dedup();
        }
        if self.fault == Fault::TrimNeeded {
            free.pop();
        }
        // A variable that the analysis imagined, or an outer one lost, fails only when it is used.
        let found = |&index| Some((index, self.lookup(frame, index, run).ok()?));
        let mut captured: Vec<_> = free.iter().filter_map(found).collect();
        run.step()?;
        if let (Fault::InlineSlots, Some(&(_, last))) = (self.fault, captured.last()) {
            captured.iter_mut().skip(7).for_each(|(_, value)| *value = last);
        }
        let closure = Closure { code, captured: run.arena.slice(&captured), last_argument: None };
        if matches!(self.fault, Fault::SharedCaptures | Fault::CachedClosure)
            && let Some(n) =
                self.closures.iter().skip(1).position(|c| c.code.address() == code.address())
        {
            if self.fault == Fault::SharedCaptures {
                self.closures[n + 1] = closure;
            }
            return Ok(Value::Closure(n + 1));
        }
        self.closures.push(closure);
        Ok(Value::Closure(self.closures.len() - 1))
    }

    /// Adds the variables of `term` that are free beyond `depth` binders.
    fn analyze(&self, term: Term<'a>, depth: u32, free: &mut Vec<Index>) {
        if let Kind::Var(Index(index)) = term.kind() {
            free.extend(index.checked_sub(depth).map(Index));
        }
        for (n, (child, bound)) in term.children().enumerate() {
            let bound = match (self.fault, term.kind(), n) {
                (Fault::SkipNested, Kind::Lam(..) | Kind::Fix(..), _) if depth > 0 => continue,
                (Fault::SkipElse, Kind::If(..), 2)
                | (Fault::SkipLaterArms, Kind::Match(..), 2..) => {
                    continue;
                }
                (Fault::LetBindsDefinition, Kind::Let(..), _)
                | (Fault::FixBindsOne, Kind::Fix(..), _) => 1,
                _ => bound,
            };
            term.descend(|| self.analyze(child, depth + bound, free));
        }
    }

    fn decode(
        &self,
        value: Value<'a>,
        memo: &mut Memo<'a>,
        run: &mut Run<'a>,
    ) -> Result<Term<'a>, Halt> {
        let arena = run.arena;
        match value {
            Value::Literal(term) => Ok(term),
            Value::Data(data @ &(name, fields)) => memo.once(data, run, |memo, run| {
                let field = |n| self.decode(fields[n], memo, run);
                Ok(arena.term(Kind::Con(name, arena.try_slice(fields.len(), field)?)))
            }),
            Value::Closure(n) => memo.once(&self.closures[n], run, |memo, run| {
                let closure = self.closures[n];
                run.holdings
                    .push(Holding { function: closure.code, slots: closure.captured.len() });
                close(closure.code, run, &mut |index, run| {
                    self.decode(closure.find(index)?, memo, run)
                })
            }),
        }
    }
}

impl<'a> Closure<'a> {
    fn find(self, index: Index) -> Result<Value<'a>, Halt> {
        let slot = self.captured.binary_search_by_key(&index, |&(index, _)| index);
        slot.map(|slot| self.captured[slot].1).or(Err(Halt::Unbound))
    }
}
