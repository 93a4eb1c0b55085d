//! Faults of an interpreter with linked environments: scope, order, recursion, data, arithmetic.

use crate::engines::env::{self, Environment, List};
use crate::engines::machinery::decode::{Memo, close};
use crate::engines::{Halt, Run, Strategy, naive};
use crate::syntax::{Arm, Index, Kind, Op, Term};

super::family::family! { evaluate;
    DynamicScope ByValue "dynamic-scope" "a call extends the caller's environment, not the closure's (a slip in the L0 lecture)",
    IfSwapped ByValue "if-swapped" "the branches of `if` are swapped (a slip in the L0 lecture)",
    CheckBeforeArgument ByValue "check-before-argument" "a non-function is refused before its argument runs (Leroy's canonical interpreter)",
    FuelIsDepth ByValue "fuel-is-depth" "fuel bounds the height of the derivation, not the calls (Pottier's interpreter)",
    FuelOffByOne ByValue "fuel-off-by-one" "the last call that fuel allows is refused",
    ArgumentFirst ByValue "argument-first" "the argument is evaluated before the function",
    RightOperandFirst ByValue "right-operand-first" "an operator's right operand is evaluated first",
    FieldsRightToLeft ByValue "fields-right-to-left" "a constructor's fields are evaluated last to first",
    DeadLetSkipped ByValue "dead-let-skipped" "a `let` whose variable is unused does not evaluate its definition",
    ScopeNotRestored ByValue "scope-not-restored" "after a call in an operator's left operand, the right one runs in the callee's environment",
    FixSwapped ByValue "fix-binders-swapped" "a recursive function binds itself and its argument in the wrong order",
    SelfWithoutEnvironment ByValue "self-without-environment" "a recursive function sees itself with an empty environment",
    MatchIgnoresArity ByValue "match-ignores-arity" "an arm is taken on its constructor's name alone",
    MatchIgnoresName ByValue "match-ignores-name" "an arm is taken on its arity alone",
    MatchLastArm ByValue "match-last-arm" "of two arms for one constructor, the later is taken",
    FieldsReversed ByValue "fields-bound-reversed" "an arm binds its fields in reverse",
    DivisionFloors ByValue "division-floors" "division rounds down, not toward zero",
    AdditionWraps ByValue "addition-wraps" "a sum wraps around instead of overflowing",
    QuotientWraps ByValue "quotient-wraps" "the least integer divided by -1 wraps around",
    CompareBySubtraction ByValue "compare-by-subtraction" "`<` tests the sign of a wrapping difference",
    MixedEquality ByValue "mixed-equality" "an integer and a boolean are unequal instead of stuck",
    IndexByte ByValue "index-in-a-byte" "a variable's index is stored in eight bits",
    FrameLimit ByValue "lookup-stops-at-32" "lookup follows at most 32 links",
    StackWraps ByValue "return-stack-wraps" "saved environments live in a ring of 128, which deep recursion overwrites",
    DecodeNoSubstitution ByValue "decode-ignores-environment" "a closure decodes to its bare function",
    DecodeShallow ByValue "decode-shallow" "closures inside a closure's environment decode to their bare functions",
    DecodeSkipsData ByValue "decode-skips-data" "decoding does not look inside constructors and matches in a body",
    DecodeMemoByCode ByValue "decode-memo-by-code" "decoding remembers closures by their code, whatever their environment",
}

type Value<'a> = env::Value<'a, List<'a>>;

const RING: usize = 128;

struct Interpreter<'a> {
    fault: Fault,
    /// The environment of the last body entered.
    latest: List<'a>,
    /// The environments of the operators that wait for their left operand.
    saved: Vec<List<'a>>,
    waiting: usize,
    height: u64,
    decoded: Vec<(Term<'a>, Term<'a>)>,
}

fn evaluate<'a>(
    fault: Fault,
    _: Strategy,
    term: Term<'a>,
    run: &mut Run<'a>,
) -> Result<Term<'a>, Halt> {
    let (latest, saved, decoded) = (List::default(), Vec::new(), Vec::new());
    let mut interpreter = Interpreter { fault, latest, saved, waiting: 0, height: 0, decoded };
    let value = interpreter.eval(latest, term, run)?;
    interpreter.decode(value, true, &mut Memo::default(), run)
}

impl<'a> Interpreter<'a> {
    fn eval(
        &mut self,
        env: List<'a>,
        term: Term<'a>,
        run: &mut Run<'a>,
    ) -> Result<Value<'a>, Halt> {
        run.step()?;
        run.descend(|run| self.rule(env, term, run))
    }

    fn rule(
        &mut self,
        env: List<'a>,
        term: Term<'a>,
        run: &mut Run<'a>,
    ) -> Result<Value<'a>, Halt> {
        let (fault, arena) = (self.fault, run.arena);
        match term.kind() {
            Kind::Var(Index(index)) => match fault {
                Fault::IndexByte => env.lookup(Index(index % 256), run),
                Fault::FrameLimit => env.lookup(Index(index.min(32)), run),
                _ => env.lookup(Index(index), run),
            },
            Kind::Int(n) => Ok(Value::Int(n)),
            Kind::Bool(b) => Ok(Value::Bool(b)),
            Kind::Lam(..) | Kind::Fix(..) => Ok(Value::Closure(arena.alloc((term, env)))),
            Kind::App(function, argument) if fault == Fault::ArgumentFirst => {
                let argument = self.eval(env, argument, run)?;
                let function = self.eval(env, function, run)?;
                self.apply(function, argument, env, run)
            }
            Kind::App(function, argument) => {
                let function = self.eval(env, function, run)?;
                if fault == Fault::CheckBeforeArgument && !matches!(function, Value::Closure(_)) {
                    return Err(Halt::TYPE);
                }
                let argument = self.eval(env, argument, run)?;
                self.apply(function, argument, env, run)
            }
            Kind::Let(_, bound, body) => {
                let is_skipped = fault == Fault::DeadLetSkipped && !body.uses(Index(0));
                let value = if is_skipped { Value::Int(0) } else { self.eval(env, bound, run)? };
                self.eval(env.bind(value, run)?, body, run)
            }
            Kind::Op(op, left, right) => {
                let (left, right) = self.operands(env, left, right, run)?;
                self.operate(op, left, right, run)
            }
            Kind::If(condition, then, otherwise) => match self.eval(env, condition, run)? {
                Value::Bool(b) if b != (fault == Fault::IfSwapped) => self.eval(env, then, run),
                Value::Bool(_) => self.eval(env, otherwise, run),
                _ => Err(Halt::TYPE),
            },
            Kind::Con(name, fields) => {
                let last = fields.len().wrapping_sub(1);
                let order = |n| if fault == Fault::FieldsRightToLeft { last - n } else { n };
                let values =
                    arena.try_slice(fields.len(), |n| self.eval(env, fields[order(n)], run))?;
                let values = arena.slice_with(values.len(), |n| values[order(n)]);
                Ok(Value::Data(arena.alloc((name, values))))
            }
            Kind::Match(scrutinee, arms) => {
                let value = self.eval(env, scrutinee, run)?;
                self.select(value, arms, env, run)
            }
        }
    }

    fn apply(
        &mut self,
        function: Value<'a>,
        argument: Value<'a>,
        caller: List<'a>,
        run: &mut Run<'a>,
    ) -> Result<Value<'a>, Halt> {
        let Value::Closure(&(code, captured)) = function else { return Err(Halt::TYPE) };
        let describe = |run: &mut Run<'a>| {
            let memo = &mut Memo::default();
            Ok((env::decode(function, memo, run)?, env::decode(argument, memo, run)?))
        };
        match self.fault {
            Fault::FuelIsDepth if self.height < run.fuel() => run.set_calls(run.calls() + 1),
            Fault::FuelIsDepth => return Err(run.refuse(describe)),
            Fault::FuelOffByOne if run.calls() + 1 >= run.fuel() => {
                return Err(run.refuse(describe));
            }
            _ => run.call(describe)?,
        }
        let env = if self.fault == Fault::DynamicScope { caller } else { captured };
        let (env, body) = match (code.kind(), self.fault) {
            (Kind::Fix(_, _, body), Fault::FixSwapped) => {
                (env.bind(argument, run)?.bind(function, run)?, body)
            }
            (Kind::Fix(_, _, body), Fault::SelfWithoutEnvironment) => {
                let itself = Value::Closure(run.arena.alloc((code, List::default())));
                (env.bind(itself, run)?.bind(argument, run)?, body)
            }
            (Kind::Fix(_, _, body), _) => (env.bind(function, run)?.bind(argument, run)?, body),
            (Kind::Lam(_, body), _) => (env.bind(argument, run)?, body),
            _ => unreachable!("a closure is made of a function"),
        };
        self.latest = env;
        self.height += 1;
        let value = self.eval(env, body, run);
        self.height -= 1;
        value
    }

    fn operands(
        &mut self,
        env: List<'a>,
        left: Term<'a>,
        right: Term<'a>,
        run: &mut Run<'a>,
    ) -> Result<(Value<'a>, Value<'a>), Halt> {
        match self.fault {
            Fault::RightOperandFirst => {
                let right = self.eval(env, right, run)?;
                Ok((self.eval(env, left, run)?, right))
            }
            Fault::ScopeNotRestored => {
                self.latest = env;
                Ok((self.eval(env, left, run)?, self.eval(self.latest, right, run)?))
            }
            Fault::StackWraps => {
                let slot = self.waiting % RING;
                self.saved.resize(RING, env);
                self.saved[slot] = env;
                self.waiting += 1;
                let left = self.eval(env, left, run)?;
                self.waiting -= 1;
                Ok((left, self.eval(self.saved[slot], right, run)?))
            }
            _ => Ok((self.eval(env, left, run)?, self.eval(env, right, run)?)),
        }
    }

    fn select(
        &mut self,
        value: Value<'a>,
        arms: &[Arm<'a>],
        mut env: List<'a>,
        run: &mut Run<'a>,
    ) -> Result<Value<'a>, Halt> {
        let (fault, Value::Data(&(name, fields))) = (self.fault, value) else {
            return Err(Halt::TYPE);
        };
        let mut taken = arms.iter().filter(|arm| {
            (arm.constructor == name || fault == Fault::MatchIgnoresName)
                && (arm.binders.len() == fields.len() || fault == Fault::MatchIgnoresArity)
        });
        let arm = if fault == Fault::MatchLastArm { taken.next_back() } else { taken.next() };
        for n in 0..fields.len() {
            let n = if fault == Fault::FieldsReversed { fields.len() - 1 - n } else { n };
            env = env.bind(fields[n], run)?;
        }
        self.eval(env, arm.ok_or(Halt::NO_MATCH)?.body, run)
    }

    fn operate(
        &self,
        op: Op,
        left: Value<'a>,
        right: Value<'a>,
        run: &Run<'a>,
    ) -> Result<Value<'a>, Halt> {
        use env::Value::{Bool, Int};
        Ok(match (self.fault, op, left, right) {
            (Fault::AdditionWraps, Op::Add, Int(a), Int(b)) => Int(a.wrapping_add(b)),
            (Fault::QuotientWraps, Op::Div, Int(a), Int(b)) if b != 0 => Int(a.wrapping_div(b)),
            (Fault::DivisionFloors, Op::Div, Int(a), Int(b))
                if a.checked_rem(b).is_some_and(|rest| rest != 0) && (a < 0) != (b < 0) =>
            {
                Int(a / b - 1)
            }
            (Fault::CompareBySubtraction, Op::Lt, Int(a), Int(b)) => Bool(a.wrapping_sub(b) < 0),
            (Fault::MixedEquality, Op::Eq | Op::Ne, Int(_), Bool(_))
            | (Fault::MixedEquality, Op::Eq | Op::Ne, Bool(_), Int(_)) => Bool(op == Op::Ne),
            _ => {
                let literal = |value| match value {
                    Int(n) => Ok(run.arena.int(n)),
                    Bool(b) => Ok(run.arena.bool(b)),
                    _ => Err(Halt::TYPE),
                };
                match naive::operate(op, literal(left)?, literal(right)?)? {
                    Kind::Int(n) => Int(n),
                    result => Bool(matches!(result, Kind::Bool(true))),
                }
            }
        })
    }

    fn decode(
        &mut self,
        value: Value<'a>,
        is_outermost: bool,
        memo: &mut Memo<'a>,
        run: &mut Run<'a>,
    ) -> Result<Term<'a>, Halt> {
        let arena = run.arena;
        match (value, self.fault) {
            (Value::Data(data @ &(name, fields)), _) => memo.once(data, run, |memo, run| {
                let field = |n| self.decode(fields[n], is_outermost, memo, run);
                Ok(arena.term(Kind::Con(name, arena.try_slice(fields.len(), field)?)))
            }),
            (Value::Closure(&(code, _)), Fault::DecodeNoSubstitution) => Ok(code),
            (Value::Closure(&(code, _)), Fault::DecodeShallow) if !is_outermost => Ok(code),
            (Value::Closure(&(code, env)), Fault::DecodeSkipsData) => {
                close_outside_data(code, 0, env, memo, run)
            }
            (Value::Closure(closure @ &(code, env)), fault) => {
                memo.once(closure, run, |memo, run| {
                    let known =
                        self.decoded.iter().find(|(seen, _)| seen.address() == code.address());
                    if let Some(&(_, term)) = known {
                        return Ok(term);
                    }
                    let term = close(code, run, &mut |index, run| {
                        self.decode(env.lookup(index, run)?, false, memo, run)
                    })?;
                    if fault == Fault::DecodeMemoByCode {
                        self.decoded.push((code, term));
                    }
                    Ok(term)
                })
            }
            _ => env::decode(value, memo, run),
        }
    }
}

fn close_outside_data<'a>(
    term: Term<'a>,
    depth: u32,
    env: List<'a>,
    memo: &mut Memo<'a>,
    run: &mut Run<'a>,
) -> Result<Term<'a>, Halt> {
    match term.kind() {
        Kind::Con(..) | Kind::Match(..) => Ok(term),
        Kind::Var(Index(index)) if index >= depth => {
            env::decode(env.lookup(Index(index - depth), run)?, memo, run)
        }
        _ => run.descend(|run| {
            run.arena.try_map(term, |child, n| close_outside_data(child, depth + n, env, memo, run))
        }),
    }
}
