//! What a run exercised: which rules, and how wide its integers grew.

use super::{Answer, Halt, Outcome, Reason, env};
use crate::syntax::{Arena, Op, Term};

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
    /// Every integer seen, complemented if negative, or-ed together.
    magnitudes: u64,
}

impl Census {
    pub const RULES: usize = RULE_NAMES.len() + Op::ALL.len();

    /// Runs `env`, the engine that keeps a census.
    pub fn of(term: Term<'_>, fuel: u64, arena: &Arena) -> Option<Census> {
        let answer = Answer::of(&env::ENGINE, term, fuel, arena);
        (answer.outcome != Outcome::Limit).then_some(answer.census)
    }

    pub fn rule_names() -> impl Iterator<Item = String> {
        let operators = Op::ALL.into_iter().map(|op| format!("operator {}", op.symbol()));
        RULE_NAMES.into_iter().map(String::from).chain(operators)
    }

    /// The width of the narrowest signed type that holds every integer that was evaluated.
    pub fn int_bits(self) -> u32 {
        u64::BITS + 1 - self.magnitudes.leading_zeros()
    }

    #[inline(always)]
    pub fn note(&mut self, rule: Rule) {
        self.rules |= 1 << rule as u32;
    }

    /// `conclusion`, reached by `rule`.
    #[inline(always)]
    pub fn by<T>(&mut self, rule: Rule, conclusion: T) -> T {
        self.note(rule);
        conclusion
    }

    #[inline(always)]
    pub fn note_operator(&mut self, op: Op) {
        self.rules |= 1 << (RULE_NAMES.len() + op as usize);
    }

    #[inline(always)]
    pub fn note_int(&mut self, n: i64) {
        self.magnitudes |= (n ^ (n >> 63)) as u64;
    }

    /// Notes a failing rule, and gives the reason that it stands for.
    #[cold]
    pub fn stuck(&mut self, rule: Rule) -> Halt {
        self.note(rule);
        Halt::Stuck(match rule {
            Rule::NoMatch => Reason::NoMatch,
            Rule::DivisionByZero => Reason::DivisionByZero,
            Rule::Overflow => Reason::Overflow,
            _ => Reason::Type,
        })
    }
}
