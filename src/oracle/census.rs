//! Which rules a run exercised.

use crate::engines::env::stateful::{self, Locations, Witness};
use crate::engines::env::{self, List, Value};
use crate::engines::machinery::observer::Observer;
use crate::engines::{Answer, Halt, Outcome, Run};
use crate::generate::Features;
use crate::syntax::{Arena, Arm, Kind, Op, Term};
use std::cell::Cell;

/// A rule of the semantics, or a way for one to fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    Variable,
    Literal,
    Closure,
    RecursiveClosure,
    Call,
    RecursiveCall,
    Let,
    IfTrue,
    IfFalse,
    Constructor,
    MatchTake,
    MatchSkipName,
    MatchSkipArity,
    CompareBooleans,
    CallNonFunction,
    IfNonBoolean,
    MatchNonConstructor,
    BadOperands,
    NoMatch,
    DivisionByZero,
    Overflow,
    OutOfFuel,
}

const RULE_NAMES: [&str; 22] = [
    "variable",
    "literal",
    "closure",
    "recursive closure",
    "call",
    "recursive call",
    "let",
    "if true",
    "if false",
    "constructor",
    "match takes an arm",
    "match skips a name",
    "match skips an arity",
    "booleans compared",
    "stuck: not a function",
    "stuck: not a boolean",
    "stuck: not a constructor",
    "stuck: wrong operands",
    "stuck: no arm",
    "stuck: division by zero",
    "stuck: overflow",
    "out of fuel",
];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Census {
    /// Bit `n` is set if rule `n` of [`Census::rule_names`] was used.
    pub rules: u32,
}

impl Census {
    pub const RULES: usize = RULE_NAMES.len() + Op::ALL.len();

    /// Watches a run of `env`. `None` if that reaches its limit.
    pub fn of(term: Term<'_>, fuel: u64, arena: &Arena) -> Option<Census> {
        let (plain, with_state) = (Taker::<List<'_>>::default(), Taker::default());
        let (run, is_stateful) = (Run::new(arena, term, fuel), term.is_stateful());
        let answer = Answer::of_run(run, |run| match is_stateful {
            true => stateful::evaluate(term, &with_state, run),
            false => env::observe(term, &plain, run),
        });
        let census = if is_stateful { with_state.census } else { plain.census };
        (answer.outcome != Outcome::Limit).then_some(census.get())
    }

    /// The rules that programs with only these features can use, as in [`Census::rules`].
    pub fn possible(Features { int, bool, lets, fix, data, .. }: Features) -> u32 {
        use Rule::*;
        let groups: [(bool, &[Rule]); 8] = [
            (true, &[Variable, Closure, Call, OutOfFuel]),
            (int || bool, &[Literal, BadOperands]),
            (int || bool || data, &[CallNonFunction]),
            (fix, &[RecursiveClosure, RecursiveCall]),
            (lets, &[Let]),
            (bool, &[IfTrue, IfFalse, CompareBooleans, IfNonBoolean]),
            (int, &[DivisionByZero, Overflow]),
            (
                data,
                &[
                    Constructor,
                    MatchTake,
                    MatchSkipName,
                    MatchSkipArity,
                    MatchNonConstructor,
                    NoMatch,
                ],
            ),
        ];
        let rules = groups.into_iter().filter(|group| group.0).flat_map(|group| group.1);
        let operators = Op::ALL.into_iter().filter(|op| int && (bool || !op.is_comparison()));
        let bits = rules
            .map(|&rule| rule as usize)
            .chain(operators.map(|op| RULE_NAMES.len() + op as usize));
        bits.fold(0, |all, bit| all | 1 << bit)
    }

    pub fn rule_names() -> impl Iterator<Item = String> {
        let operators = Op::ALL.into_iter().map(|op| format!("operator {}", op.symbol()));
        RULE_NAMES.into_iter().map(String::from).chain(operators)
    }

    pub fn has(self, rule: Rule) -> bool {
        self.rules & 1 << rule as u32 != 0
    }

    fn note(&mut self, rule: Rule) {
        self.rules |= 1 << rule as u32;
    }

    /// Notes the rule that was applied to `goal`. `end` is `None` if it went on to a last premise.
    #[cfg_attr(any(fuzzing, not(debug_assertions)), inline(always))]
    fn conclude<'a, E>(&mut self, goal: Goal<'a, E>, end: Option<Result<Value<'a, E>, Halt>>) {
        let Some(term) = goal.term else { return };
        let halt = end.and_then(Result::err);
        let rule = match (term.kind(), goal.premises) {
            (Kind::Var(_), _) => Rule::Variable,
            (Kind::Int(_) | Kind::Bool(_), _) => Rule::Literal,
            (Kind::Lam(..), _) => Rule::Closure,
            (Kind::Fix(..), _) => Rule::RecursiveClosure,
            (Kind::App(..), [Some(function), Some(_)]) => match function {
                Value::Closure(_) if halt == Some(Halt::OutOfFuel) => Rule::OutOfFuel,
                Value::Closure((code, _)) if matches!(code.kind(), Kind::Lam(..)) => Rule::Call,
                Value::Closure(_) => Rule::RecursiveCall,
                _ => Rule::CallNonFunction,
            },
            (Kind::Let(..), [Some(_), _]) => Rule::Let,
            (Kind::Op(op, ..), [Some(Value::Int(_)), Some(Value::Int(_))]) => {
                self.rules |= 1 << (RULE_NAMES.len() + op as usize);
                match halt {
                    Some(Halt::DIVISION_BY_ZERO) => Rule::DivisionByZero,
                    Some(Halt::OVERFLOW) => Rule::Overflow,
                    _ => return,
                }
            }
            (Kind::Op(..), [Some(_), Some(_)]) if halt.is_none() => Rule::CompareBooleans,
            (Kind::Op(..), [Some(_), Some(_)]) => Rule::BadOperands,
            (Kind::If(..), [Some(Value::Bool(true)), _]) => Rule::IfTrue,
            (Kind::If(..), [Some(Value::Bool(false)), _]) => Rule::IfFalse,
            (Kind::If(..), [Some(_), _]) => Rule::IfNonBoolean,
            (Kind::Con(name, _), _) if halt.is_none() && !name.is_reserved() => Rule::Constructor,
            (Kind::Match(_, arms), [Some(value), _]) => self.try_arms(value, arms),
            // A premise failed, so the rule was never applied.
            _ => return,
        };
        self.note(rule);
    }

    fn try_arms<E>(&mut self, value: Value<'_, E>, arms: &[Arm<'_>]) -> Rule {
        let Value::Data(&(name, fields)) = value else { return Rule::MatchNonConstructor };
        for arm in arms {
            match (arm.constructor == name, arm.binders.len() == fields.len()) {
                (false, _) => self.note(Rule::MatchSkipName),
                (true, false) => self.note(Rule::MatchSkipArity),
                (true, true) => return Rule::MatchTake,
            }
        }
        Rule::NoMatch
    }
}

/// A term that is being evaluated, with the values of its first two premises so far.
#[derive(Clone, Copy, Default)]
struct Goal<'a, E> {
    term: Option<Term<'a>>,
    premises: [Option<Value<'a, E>>; 2],
}

/// Tells the rules from the goals and values that `env` shows any observer.
#[derive(Default)]
struct Taker<'a, E: Copy> {
    census: Cell<Census>,
    goal: Cell<Goal<'a, E>>,
}

impl<'a, E: Copy> Taker<'a, E> {
    fn conclude(&self, end: Option<Result<Value<'a, E>, Halt>>, next: Goal<'a, E>) {
        let mut census = self.census.get();
        census.conclude(self.goal.replace(next), end);
        self.census.set(census);
    }
}

impl<'a> Witness<'a> for &Taker<'a, Locations<'a>> {}

impl<'a, E: Copy + Default> Observer<(E, Term<'a>), Value<'a, E>> for &Taker<'a, E> {
    fn derive(
        self,
        derivation: impl FnOnce() -> Result<Value<'a, E>, Halt>,
    ) -> Result<Value<'a, E>, Halt> {
        let mut outer = self.goal.take();
        let end = derivation();
        if let Some(free) = outer.premises.iter_mut().find(|premise| premise.is_none()) {
            *free = end.ok();
        }
        self.conclude(Some(end), outer);
        end
    }

    fn goal(self, (_, term): (E, Term<'a>)) {
        self.conclude(None, Goal { term: Some(term), ..Goal::default() });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::term;

    fn census(text: &str) -> Census {
        let arena = Arena::new();
        Census::of(term(text, &arena), 1, &arena).unwrap()
    }

    #[test]
    fn a_run_names_the_rules_that_it_used_and_no_others() {
        for (text, rules) in [
            (r"(\x. x) 1", "variable, literal, closure, call"),
            (
                r"(mu f. \x. f x) 1",
                "variable, literal, recursive closure, recursive call, out of fuel",
            ),
            (
                "if 1 < 2 then 1 / 0 else 0",
                "literal, if true, stuck: division by zero, operator /, operator <",
            ),
            ("match A() with B() -> 0", "constructor, match skips a name, stuck: no arm"),
            (
                "match A() with A(x) -> 0 | A() -> 1",
                "literal, constructor, match takes an arm, match skips an arity",
            ),
        ] {
            let used =
                Census::rule_names().enumerate().filter(|(n, _)| census(text).rules >> n & 1 == 1);
            assert_eq!(used.map(|(_, name)| name).collect::<Vec<_>>().join(", "), rules);
        }
    }
}
