//! The fuel-bounded interpreter with environments. A closure keeps its whole environment.

pub mod stateful;
mod value;

pub use value::{Value, operate};

use super::machinery::decode::{Memo, close};
use super::machinery::observer::Observer;
use super::{Halt, Holding, Run, WithState};
use crate::syntax::{Arm, Index, Kind, Term};

pub static ENGINE: WithState = WithState {
    name: "env",
    about: "environments as linked lists, and full closures",
    stateless: |term, run| evaluate::<List<'_>>(term, run),
    stateful: |term, run| stateful::evaluate(term, (), run),
};

/// A persistent container of the values in scope.
pub trait Environment<'a>: Copy + Default + 'a {
    fn bind(self, value: Value<'a, Self>, run: &mut Run<'a>) -> Result<Self, Halt>;

    fn lookup(self, index: Index, run: &mut Run<'a>) -> Result<Value<'a, Self>, Halt>;

    /// What a closure of `function` keeps.
    #[inline(always)]
    fn capture(self, _function: Term<'a>, _: &mut Run<'a>) -> Result<Self, Halt> {
        Ok(self)
    }

    /// How many values this keeps alive, if `capture` claims to keep only the needed ones.
    fn held(self) -> Option<usize> {
        None
    }
}

#[derive(Clone, Copy, Default)]
pub struct List<'a>(super::machinery::list::List<'a, Value<'a, List<'a>>>);

impl<'a> Environment<'a> for List<'a> {
    fn bind(self, value: Value<'a, Self>, run: &mut Run<'a>) -> Result<Self, Halt> {
        Ok(List(self.0.push(value, run.arena)))
    }

    fn lookup(self, index: Index, run: &mut Run<'a>) -> Result<Value<'a, Self>, Halt> {
        self.0.at(index, run)
    }
}

pub fn evaluate<'a, E: Environment<'a>>(
    term: Term<'a>,
    run: &mut Run<'a>,
) -> Result<Term<'a>, Halt> {
    observe::<E>(term, (), run)
}

pub fn observe<'a, E: Environment<'a>>(
    term: Term<'a>,
    observer: impl Observer<(E, Term<'a>), Value<'a, E>>,
    run: &mut Run<'a>,
) -> Result<Term<'a>, Halt> {
    let value = observer.derive(|| eval(E::default(), term, observer, run))?;
    decode(value, &mut Memo::default(), run)
}

/// e ⊢ t ⇓ v. A rule's last premise is the next turn of the loop.
fn eval<'a, E: Environment<'a>>(
    mut env: E,
    mut term: Term<'a>,
    observer: impl Observer<(E, Term<'a>), Value<'a, E>>,
    run: &mut Run<'a>,
) -> Result<Value<'a, E>, Halt> {
    loop {
        run.step()?;
        observer.goal((env, term));
        let premise = |term, run: &mut Run<'a>| {
            observer.derive(|| run.descend(|run| eval(env, term, observer, run)))
        };
        (env, term) = match term.kind() {
            Kind::Var(index) => return env.lookup(index, run),
            Kind::Int(n) => return Ok(Value::Int(n)),
            Kind::Bool(b) => return Ok(Value::Bool(b)),
            // e ⊢ λx.b ⇓ ⟨λx.b | e⟩
            Kind::Lam(..) | Kind::Fix(..) => {
                return Ok(Value::Closure(run.arena.alloc((term, env.capture(term, run)?))));
            }
            // e ⊢ f ⇓ ⟨λx.b | e'⟩    e ⊢ a ⇓ v    v·e' ⊢ b ⇓ w
            Kind::App(function, argument) => {
                enter(premise(function, run)?, premise(argument, run)?, run)?
            }
            // e ⊢ a ⇓ v    v·e ⊢ b ⇓ w
            Kind::Let(_, bound, body) => (env.bind(premise(bound, run)?, run)?, body),
            Kind::Op(op, a, b) => return operate(op, premise(a, run)?, premise(b, run)?),
            Kind::If(condition, then, otherwise) => match premise(condition, run)? {
                Value::Bool(true) => (env, then),
                Value::Bool(false) => (env, otherwise),
                _ => return Err(Halt::TYPE),
            },
            Kind::Con(name, fields) => {
                let fields = run.arena.try_slice(fields.len(), |n| premise(fields[n], run))?;
                return Ok(Value::Data(run.arena.alloc((name, fields))));
            }
            // e ⊢ s ⇓ C(vs)    vs·e ⊢ b ⇓ w, for the first arm C(xs) -> b
            Kind::Match(scrutinee, arms) => select(premise(scrutinee, run)?, arms, env, run)?,
        };
    }
}

/// The body of `function`, and the environment to evaluate it in.
fn enter<'a, E: Environment<'a>>(
    function: Value<'a, E>,
    argument: Value<'a, E>,
    run: &mut Run<'a>,
) -> Result<(E, Term<'a>), Halt> {
    let Value::Closure(&(code, env)) = function else {
        return Err(Halt::TYPE);
    };
    run.call(|run| {
        let memo = &mut Memo::default();
        Ok((decode(function, memo, run)?, decode(argument, memo, run)?))
    })?;
    let (env, body) = match code.kind() {
        Kind::Fix(_, _, body) => (env.bind(function, run)?, body),
        Kind::Lam(_, body) => (env, body),
        _ => unreachable!("a closure is made of a function"),
    };
    Ok((env.bind(argument, run)?, body))
}

/// The body of the arm that takes `value`, and the environment to evaluate it in.
fn select<'a, E: Environment<'a>>(
    value: Value<'a, E>,
    arms: &[Arm<'a>],
    env: E,
    run: &mut Run<'a>,
) -> Result<(E, Term<'a>), Halt> {
    let Value::Data(&(name, fields)) = value else {
        return Err(Halt::TYPE);
    };
    for arm in arms {
        run.step()?;
        if (arm.constructor, arm.binders.len()) == (name, fields.len()) {
            let env = fields.iter().try_fold(env, |env, &field| env.bind(field, run))?;
            return Ok((env, arm.body));
        }
    }
    Err(Halt::NO_MATCH)
}

/// ⌈⟨t | e⟩⌉ = t[⌈e⌉]
pub fn decode<'a, E: Environment<'a>>(
    value: Value<'a, E>,
    memo: &mut Memo<'a>,
    run: &mut Run<'a>,
) -> Result<Term<'a>, Halt> {
    match value {
        Value::Int(n) => Ok(run.arena.int(n)),
        Value::Bool(b) => Ok(run.arena.bool(b)),
        Value::Data(data @ &(name, fields)) => memo.once(data, run, |memo, run| {
            let fields = run.arena.try_slice(fields.len(), |n| decode(fields[n], memo, run))?;
            Ok(run.arena.term(Kind::Con(name, fields)))
        }),
        Value::Closure(closure @ &(function, env)) => memo.once(closure, run, |memo, run| {
            if let Some(slots) = env.held() {
                run.holdings.push(Holding { function, slots });
            }
            close(function, run, &mut |index, run| decode(env.lookup(index, run)?, memo, run))
        }),
    }
}
