//! Finds arguments that take the functions in a value to something that can be seen.
//!
//! Terms have no types, so the search is a series of random walks, tried on our own engine. The
//! dice are the same each time: the observations depend on the value alone, and a finding replays.

use super::{Limits, holds_function, is_function};
use crate::engines::{Answer, Outcome, env};
use crate::generate::{Dice, Features};
use crate::syntax::{Arena, Arm, Kind, Name, Op, Snapshot, Term};

const WALKS: u64 = 48;
/// The search ends early with this many walks that show something.
const ENOUGH: usize = 4;
const MAX_STEPS: usize = 10;
const FUEL_PER_STEP: u64 = 100;

#[derive(Clone, Copy, PartialEq)]
enum Step<'a> {
    Apply(Term<'a>),
    Field {
        constructor: Name,
        arity: usize,
        field: usize,
    },
    /// Each of these walks in turn, on one value.
    Each(&'a [&'a [Step<'a>]]),
    /// The same without data, so that only the last result shows.
    Last(&'a [&'a [Step<'a>]]),
    /// From a boolean to an integer.
    Bit,
    /// From this constructor to a sum of the integers that its fields lead to, and from another to 0.
    Sum(Name, &'a [Option<&'a [Step<'a>]>]),
}

/// A context to put a program in.
#[derive(Clone, Default, PartialEq)]
pub struct Observation<'a> {
    steps: Vec<Step<'a>>,
    /// At least as many as the context adds to those of the program.
    pub calls: u64,
    /// Whether it leads to more than another function.
    shows: bool,
}

impl<'a> Observation<'a> {
    pub fn of(&self, program: Term<'a>, arena: &'a Arena) -> Term<'a> {
        follow(&self.steps, program, arena)
    }

    /// All the `walks` twice over, which shows what each leaves in the variables that the others reach.
    fn interleaving(walks: &[Self], features: Features, arena: &'a Arena) -> Self {
        let each =
            arena.slice_with(2 * walks.len(), |n| arena.slice(&walks[n % walks.len()].steps));
        let calls = walks.iter().map(|walk| 2 * (walk.calls + FUEL_PER_STEP)).sum();
        let steps = vec![if features.data { Step::Each(each) } else { Step::Last(each) }];
        Observation { steps, calls, shows: true }
    }
}

fn follow<'a>(steps: &[Step<'a>], program: Term<'a>, arena: &'a Arena) -> Term<'a> {
    let bind = |bound, body| arena.app(arena.lam(Name::X, body), bound);
    steps.iter().fold(program, |term, step| match *step {
        Step::Apply(argument) => arena.app(term, argument),
        Step::Field { constructor, arity, field } => {
            let binders = arena.slice_with(arity, |n| Name::nth(n as u32));
            let body = arena.var((arity - 1 - field) as u32);
            arena.term(Kind::Match(term, arena.slice(&[Arm { constructor, binders, body }])))
        }
        Step::Each(walks) => {
            let results = arena.slice_with(walks.len(), |n| follow(walks[n], arena.var(0), arena));
            bind(term, arena.con(Name::TAGS[0], results))
        }
        Step::Last(walks) => {
            let results = (0..).zip(walks).map(|(n, walk)| follow(walk, arena.var(n), arena));
            let results = results.collect::<Vec<_>>().into_iter().rev();
            results.chain([term]).reduce(|body, bound| bind(bound, body)).unwrap_or(term)
        }
        Step::Bit => arena.term(Kind::If(term, arena.int(1), arena.int(0))),
        Step::Sum(constructor, fields) => {
            let variables = (0..fields.len() as u32).rev().map(|n| arena.var(n));
            let parts = fields
                .iter()
                .zip(variables)
                .filter_map(|(&steps, it)| Some(follow(steps?, it, arena)));
            // Unlike weights, so that two fields that change places seldom give the same.
            let weights = [(Op::Add, 1), (Op::Sub, 1), (Op::Add, 2), (Op::Sub, 3), (Op::Add, 5)];
            let body = parts.zip(weights.into_iter().cycle()).fold(
                arena.int(1),
                |sum, (part, (op, weight))| {
                    arena.op(
                        op,
                        sum,
                        if weight > 1 { arena.op(Op::Mul, part, arena.int(weight)) } else { part },
                    )
                },
            );
            let binders = arena.slice_with(fields.len(), |n| Name::nth(n as u32));
            let other = if constructor == Name::NIL { Name::TAGS[0] } else { Name::NIL };
            let arms = [
                Arm { constructor, binders, body },
                Arm { constructor: other, binders: &[], body: arena.int(0) },
            ];
            arena.term(Kind::Match(term, arena.slice(&arms)))
        }
    })
}

/// At most two, as each costs the subject a run: the first that shows something, and the one that
/// makes the most calls; or, where calls can change variables, all that show something in one.
pub fn observations<'a>(
    value: Term<'a>,
    features: Features,
    arena: &'a Arena,
) -> Vec<Observation<'a>> {
    let mut walks: Vec<Observation<'a>> = Vec::new();
    for number in 0..WALKS {
        let (walk, _) = Walker { dice: Dice::seeded(0, number), features, arena }.walk(value);
        if walk.calls > 0 && !walks.contains(&walk) {
            walks.push(walk);
        }
        if walks.iter().filter(|walk| walk.shows).count() == ENOUGH {
            break;
        }
    }
    if value.is_stateful() && walks.iter().any(|walk| walk.shows) {
        walks.retain(|walk| walk.shows);
        return vec![walks[0].clone(), Observation::interleaving(&walks, features, arena)];
    }
    let first = walks.iter().position(|walk| walk.shows).map(|at| walks.remove(at));
    first.into_iter().chain(walks.into_iter().max_by_key(|walk| (walk.shows, walk.calls))).collect()
}

/// A context that takes `value` to an integer which depends on all of it that can be seen.
pub fn summary<'a>(
    value: Term<'a>,
    features: Features,
    arena: &'a Arena,
) -> Option<Observation<'a>> {
    let whole = Snapshot::of(value);
    let (step, calls) = match whole.value.kind() {
        Kind::Int(_) => return Some(Observation::default()),
        _ if !features.int => return None,
        Kind::Bool(_) => (Step::Bit, 0),
        Kind::Con(constructor, fields) => {
            let part =
                |&field| Snapshot { value: field, variables: whole.variables.clone() }.term(arena);
            let parts: Vec<_> = value
                .descend(|| fields.iter().map(|it| summary(part(it), features, arena)).collect());
            let steps =
                arena.slice_with(parts.len(), |n| Some(arena.slice(&parts[n].as_ref()?.steps)));
            (Step::Sum(constructor, steps), parts.iter().flatten().map(|it| it.calls).sum())
        }
        _ => {
            let walk =
                |number| Walker { dice: Dice::seeded(0, number), features, arena }.walk(value);
            let (mut walk, end) =
                (0..WALKS).map(walk).find(|(_, end)| !holds_function(Snapshot::of(*end).value))?;
            walk.steps.extend(summary(end, features, arena)?.steps);
            // Calls before it may have changed the variables that it reaches.
            return Some(Observation { calls: walk.calls + FUEL_PER_STEP, ..walk });
        }
    };
    Some(Observation { steps: vec![step], calls, shows: true })
}

struct Walker<'a> {
    dice: Dice<'static>,
    features: Features,
    arena: &'a Arena,
}

impl<'a> Walker<'a> {
    /// Goes on while the steps give values, and tells the last.
    fn walk(&mut self, mut value: Term<'a>) -> (Observation<'a>, Term<'a>) {
        let mut walk = Observation::default();
        while walk.steps.len() < MAX_STEPS && holds_function(Snapshot::of(value).value) {
            let whole = Snapshot::of(value);
            let step;
            (step, value) = match whole.value.kind() {
                Kind::Con(..) if walk.calls > 0 && self.dice.percent(30) => break,
                Kind::Con(constructor, fields) => {
                    let arity = fields.len();
                    let open: Vec<_> = (0..arity).filter(|&n| holds_function(fields[n])).collect();
                    let field = self.dice.pick(&open);
                    let part = Snapshot { value: fields[field], ..whole }.term(self.arena);
                    (Step::Field { constructor, arity, field }, part)
                }
                _ => {
                    let argument = self.argument(&patterns(value), 3);
                    let call = self.arena.app(value, argument);
                    let answer = Answer::of(&env::ENGINE, call, FUEL_PER_STEP, self.arena);
                    match answer.outcome {
                        Outcome::Value(result) if result.size() <= Limits::MAX_NODES => {
                            walk.calls += answer.calls;
                            (Step::Apply(argument), result)
                        }
                        _ => break,
                    }
                }
            };
            walk.steps.push(step);
        }
        walk.shows = !is_function(Snapshot::of(value).value);
        (walk, value)
    }

    /// A closed value.
    fn argument(&mut self, patterns: &[(Name, usize)], levels: u32) -> Term<'a> {
        #[derive(Clone, Copy)]
        enum Sort {
            Int,
            Bool,
            Identity,
            Affine,
            Constant,
            Caller,
            Data,
            Tag,
        }
        let (arena, Features { int, bool, data, .. }) = (self.arena, self.features);
        let weight = |allowed: bool, weight| if allowed { weight } else { 0 };
        let sort = self.dice.weighted(&[
            (weight(int, 9), Sort::Int),
            (weight(bool, 2), Sort::Bool),
            (1, Sort::Identity),
            (weight(int, 2), Sort::Affine),
            (weight(levels > 0, 3), Sort::Constant),
            (weight(levels > 0, 1), Sort::Caller),
            (weight(levels > 0 && !patterns.is_empty(), 6), Sort::Data),
            // With nothing else to see, a constructor tells which argument came out.
            (weight(data && !int && !bool, 9), Sort::Tag),
        ]);
        let function = |body| arena.lam(Name::X, body);
        match sort {
            Sort::Int => arena.int(self.dice.pick(&[3, 5, 2, 0, 7])),
            Sort::Bool => arena.bool(self.dice.percent(50)),
            Sort::Tag => arena.con(self.dice.pick(&Name::TAGS), &[]),
            Sort::Identity => function(arena.var(0)),
            Sort::Affine => function(arena.op(Op::Add, arena.var(0), arena.int(10))),
            Sort::Constant => function(self.argument(patterns, levels - 1)),
            Sort::Caller => function(arena.app(arena.var(0), self.argument(patterns, levels - 1))),
            Sort::Data => {
                let (name, arity) = self.dice.pick(patterns);
                // Wide data has plain fields, or the argument would grow with a power of the arity.
                let levels = if arity > 4 { 0 } else { levels - 1 };
                let fields = arena.slice_with(arity, |_| self.argument(patterns, levels));
                arena.term(Kind::Con(name, fields))
            }
        }
    }
}

/// The constructors that `function` takes apart, with their arities.
fn patterns(function: Term<'_>) -> Vec<(Name, usize)> {
    let mut found = Vec::new();
    function.for_each(&mut |node, _| {
        if let Kind::Match(_, arms) = node.kind() {
            found.extend(arms.iter().map(|arm| (arm.constructor, arm.binders.len())));
        }
    });
    found
}
