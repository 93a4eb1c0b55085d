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

    #[test]
    fn the_width_counts_every_integer_on_the_way() {
        let widths = ["127", "-128", "128", "100 + 28 - 100", "if true then 0 else 128"];
        assert_eq!(widths.map(|text| census(text).int_bits()), [8, 8, 9, 9, 1]);
    }
}
