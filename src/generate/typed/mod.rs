//! Type-directed terms. They run long, and their results depend on their variables: a variable
//! that nothing has used is the first choice everywhere, and is folded into the result at the end.

mod repetition;
mod scope;
mod types;
mod width;

use super::swarm::Swarm;
use super::{Dice, literals, untyped};
use crate::syntax::{Arena, Arm, Case, Kind, Name, Op, Term};
use scope::{Level, Scope};
use types::{Type, Variant};

const FUEL: u64 = 120;
/// A term with mischief in it may diverge.
const MISCHIEF_FUEL: u64 = 50;

pub fn program<'a>(swarm: &Swarm, dice: &mut Dice<'_>, arena: &'a Arena) -> Case<'a> {
    let mut typed =
        Typed { swarm, dice, arena, scope: Scope::new(arena), loops: 0, turns: swarm.turns };
    let goal =
        if typed.dice.percent(55) || swarm.typed { Type::Base } else { typed.random_type(2) };
    let term = if swarm.strong {
        // Under binders, so that values of the base type are open terms.
        typed.lambda(Type::Base, |this| this.lambda(Type::Base, |this| this.core(goal)))
    } else if swarm.width > 0 {
        typed.wide(goal)
    } else {
        typed.core(goal)
    };
    let fuel = if swarm.mischief > 0 { MISCHIEF_FUEL } else { FUEL };
    Case { term, fuel: fuel + u64::from(4 * swarm.turns + 4 * swarm.width) }
}

struct Typed<'g, 't, 'a> {
    swarm: &'g Swarm,
    dice: &'g mut Dice<'t>,
    arena: &'a Arena,
    scope: Scope<'a>,
    /// How many loops the program has so far. Later ones turn less, as they may nest.
    loops: u32,
    /// What is left of [`Swarm::turns`].
    turns: u32,
}

#[derive(Clone, Copy)]
enum Form {
    Build,
    UseVariable,
    Bind,
    Twins,
    If,
    Match,
    Repeat,
}

impl<'a> Typed<'_, '_, 'a> {
    /// A few definitions, around a loop if the case is to have one.
    fn core(&mut self, goal: Type<'a>) -> Term<'a> {
        self.definitions(goal, self.swarm.size)
    }

    fn definitions(&mut self, goal: Type<'a>, size: u32) -> Term<'a> {
        if size < 14 || self.dice.percent(25) {
            return if self.swarm.repeats {
                self.repeat(goal, size)
            } else {
                self.term(goal, size)
            };
        }
        let (ty, bound_size) = (self.random_type(2), self.dice.between(2, size / 3));
        let bound = self.term(ty, bound_size);
        self.bind(bound, ty, goal, |this| this.definitions(goal, size - bound_size - 1))
    }

    /// A term of type `goal` with about `size` nodes.
    fn term(&mut self, goal: Type<'a>, size: u32) -> Term<'a> {
        if self.swarm.mischief > 0 && self.dice.percent(self.swarm.mischief) {
            return self.mischief(size);
        }
        if size <= 2 || goal == Type::Count {
            return self.leaf(goal);
        }
        let (swarm, from) = (self.swarm, |least, weight| if size >= least { weight } else { 0 });
        let form = self.dice.weighted(&[
            (if goal == Type::Base { 6 } else { 30 }, Form::Build),
            (12, Form::UseVariable),
            (from(5, swarm.bindings), Form::Bind),
            (from(10, 3), Form::Twins),
            (from(6, swarm.conditionals), Form::If),
            (from(6, swarm.matches), Form::Match),
            (from(12, u32::from(self.loops < 2)), Form::Repeat),
        ]);
        let (first, second) = self.dice.split(size - 1);
        match form {
            Form::Build => self.build(goal, size),
            Form::UseVariable => match self.scope.choose(self.dice, |_| true) {
                Some(level) => self.consume_variable(level, goal, size),
                None => self.build(goal, size),
            },
            Form::Bind => {
                let ty = self.random_type(2);
                let bound = self.term(ty, first.min(second));
                self.bind(bound, ty, goal, |this| this.term(goal, first.max(second)))
            }
            Form::Twins => self.twins(goal, first, second),
            Form::If => {
                let condition = self.term(Type::Bool, 3);
                self.consume(condition, Type::Bool, goal, size - 3)
            }
            Form::Match => {
                let ty = Type::random_data(2, swarm, self.dice, self.arena);
                let scrutinee = self.term(ty, first.min(second));
                self.case_analysis(scrutinee, ty, goal, first.max(second))
            }
            Form::Repeat => self.repeat(goal, size),
        }
    }

    /// As small a term as still uses something: a variable, a call of one, or a value.
    fn leaf(&mut self, goal: Type<'a>) -> Term<'a> {
        if goal == Type::Count {
            return self.count();
        }
        // Calls take only base arguments here, or leaves could grow without end.
        let yields_goal = |ty: Type<'a>| match ty {
            Type::Function(&[Type::Base, result]) if goal == Type::Base => result == goal,
            _ => ty.fits(goal),
        };
        let chosen = self.dice.percent(85).then(|| self.scope.choose(self.dice, yields_goal));
        match chosen.flatten().map(|level| self.scope.take(level)) {
            Some((variable, ty)) if ty.fits(goal) => variable,
            Some((function, _)) => self.arena.app(function, self.atom()),
            None => self.build(goal, 0),
        }
    }

    /// A variable of the base type, or a literal.
    fn atom(&mut self) -> Term<'a> {
        match self.scope.choose(self.dice, |ty| ty.fits(Type::Base)) {
            Some(level) if self.dice.percent(80) => self.scope.take(level).0,
            _ => self.literal(),
        }
    }

    fn literal(&mut self) -> Term<'a> {
        let (arena, features) = (self.arena, self.swarm.features);
        if features.int {
            arena.int(literals::integer(self.swarm, self.dice))
        } else if features.data {
            arena.con(self.dice.pick(&Name::TAGS), &[])
        } else if features.bool {
            arena.bool(self.dice.percent(50))
        } else {
            let binders = self.dice.between(1, 3);
            let body = arena.var(self.dice.below(binders));
            (0..binders).fold(body, |body, _| arena.lam(self.name(), body))
        }
    }

    /// A term whose outermost construct makes a value of type `goal`.
    fn build(&mut self, goal: Type<'a>, size: u32) -> Term<'a> {
        let (arena, rest) = (self.arena, size.saturating_sub(1));
        match goal {
            Type::Base | Type::Count if size == 0 => self.literal(),
            Type::Base | Type::Count => {
                let (first, second) = self.dice.split(rest);
                let (left, right) = (self.term(goal, first), self.term(goal, second));
                self.combine(left, right)
            }
            Type::Bool if size == 0 => arena.bool(self.dice.percent(50)),
            Type::Bool => {
                let of_integers = self.swarm.features.int && self.dice.percent(85);
                let (ty, ops) = if of_integers { (Type::Base, 4..) } else { (Type::Bool, 8..) };
                let op = self.dice.pick(&Op::ALL[ops]);
                let left = self.term(ty, rest / 2);
                // Equal operands tell `<` from `<=`.
                let is_tie = left.size() == 1 && self.dice.percent(20);
                arena.op(op, left, if is_tie { left } else { self.term(ty, rest / 2) })
            }
            Type::Function(&[parameter, result]) => {
                let body =
                    |this: &mut Self| this.settled(result, 3, |this| this.term(result, rest));
                if self.swarm.features.fix && self.dice.percent(6) {
                    return self.fix(parameter, |this, _, _| body(this));
                }
                self.lambda(parameter, body)
            }
            Type::List(&item) if size > 0 => {
                let head = self.term(item, rest / 3);
                arena.con(Name::CONS, &[head, self.term(goal, rest - rest / 3)])
            }
            Type::List(_) => arena.con(Name::NIL, &[]),
            Type::Data(variants) => {
                let Variant { constructor, fields } = self.dice.pick(variants);
                let each = rest / fields.len().max(1) as u32;
                let fields = arena.slice_with(fields.len(), |n| self.term(fields[n], each));
                arena.term(Kind::Con(constructor, fields))
            }
        }
    }

    /// A base value that depends on both operands.
    fn combine(&mut self, left: Term<'a>, right: Term<'a>) -> Term<'a> {
        let (arena, features) = (self.arena, self.swarm.features);
        if features.int {
            // Products overflow and quotients divide by zero, unless an operand is a literal.
            let is_tame =
                self.swarm.boundaries > 0 || matches!(right.kind(), Kind::Int(n) if n != 0);
            let (times, over) = if is_tame { (5, 4) } else { (1, 0) };
            let ops = [(6, Op::Add), (6, Op::Sub), (times, Op::Mul), (over, Op::Div)];
            return arena.op(self.dice.weighted(&ops), left, right);
        }
        if features.data {
            return arena.con(Name::PAIR, &[left, right]);
        }
        if features.bool {
            return arena.op(self.dice.pick(&[Op::Eq, Op::Ne]), left, right);
        }
        // `(\a. \b. \s. s a b) left right`
        let body = arena.app(arena.app(arena.var(0), arena.var(2)), arena.var(1));
        let pair = (0..3).fold(body, |body, _| arena.lam(self.name(), body));
        arena.app(arena.app(pair, left), right)
    }

    fn consume_variable(&mut self, level: Level, goal: Type<'a>, size: u32) -> Term<'a> {
        let (variable, ty) = self.scope.take(level);
        self.consume(variable, ty, goal, size.saturating_sub(variable.size()))
    }

    /// A term of type `goal` that depends on `given`, of type `ty`, and adds about `size` nodes.
    fn consume(&mut self, given: Term<'a>, ty: Type<'a>, goal: Type<'a>, size: u32) -> Term<'a> {
        if ty.fits(goal)
            && (size <= 2 || self.dice.percent(if goal == Type::Base { 10 } else { 60 }))
        {
            return given;
        }
        let rest = size.saturating_sub(1);
        match ty {
            Type::Function(&[parameter, result]) => {
                let argument_size = self.dice.between(rest / 3, rest);
                let call = self.arena.app(given, self.term(parameter, argument_size));
                self.consume(call, result, goal, rest - argument_size)
            }
            Type::Bool => {
                let (then, otherwise) = (self.term(goal, rest / 2), self.term(goal, rest / 2));
                self.arena.term(Kind::If(given, then, otherwise))
            }
            Type::List(&item) if size >= 6 && self.swarm.features.fix && self.loops < 2 => {
                let fold = self.fold(item, goal, rest);
                self.arena.app(fold, given)
            }
            Type::Data(_) | Type::List(_) => self.case_analysis(given, ty, goal, rest),
            Type::Base | Type::Count if goal == Type::Base => {
                let other = self.term(goal, rest);
                let (left, right) =
                    if self.dice.percent(60) { (given, other) } else { (other, given) };
                self.combine(left, right)
            }
            Type::Base | Type::Count => self.bind(given, ty, goal, |this| this.build(goal, rest)),
        }
    }

    fn case_analysis(
        &mut self,
        scrutinee: Term<'a>,
        ty: Type<'a>,
        goal: Type<'a>,
        size: u32,
    ) -> Term<'a> {
        let (arena, variants) = (self.arena, ty.variants(self.arena));
        // An arm that comes again is never taken.
        let count = variants.len() + usize::from(self.dice.percent(10));
        let first = self.dice.below(variants.len() as u32) as usize;
        let arms = arena.slice_with(count, |n| {
            self.arm(variants[(first + n) % variants.len()], |this, bound| {
                // A list's tail is left alone here: using it would need another `match`.
                if matches!(ty, Type::List(_)) && bound > 0 {
                    this.scope.get(Level(this.scope.depth() - 1)).is_used = true;
                }
                this.settled(goal, bound, |this| this.term(goal, size / count as u32))
            })
        });
        arena.term(Kind::Match(scrutinee, arms))
    }

    /// `body` is told how many variables the arm binds.
    fn arm(
        &mut self,
        variant: Variant<'a>,
        body: impl FnOnce(&mut Self, u32) -> Term<'a>,
    ) -> Arm<'a> {
        let outer = self.scope.depth();
        let binders = self.arena.slice_with(variant.fields.len(), |n| {
            self.scope.push(variant.fields[n]);
            self.name()
        });
        let body = body(self, binders.len() as u32);
        self.scope.truncate(outer);
        Arm { constructor: variant.constructor, binders, body }
    }

    /// Two closures from one function, both alive before either is called.
    fn twins(&mut self, goal: Type<'a>, first: u32, second: u32) -> Term<'a> {
        let arena = self.arena;
        let made = Type::random_function(1, self.swarm, self.dice, arena);
        let maker_type = Type::function(Type::Base, made, arena);
        let (maker, level) = (self.term(maker_type, first), Level(self.scope.depth()));
        let make = |this: &mut Self| arena.app(this.scope.take(level).0, this.literal());
        self.bind(maker, maker_type, goal, |this| {
            let elder = make(this);
            this.bind(elder, made, goal, |this| {
                let younger = make(this);
                this.bind(younger, made, goal, |this| this.term(goal, second.saturating_sub(6)))
            })
        })
    }

    /// Gets stuck or diverges, perhaps after some calls: that shows the order of evaluation.
    fn mischief(&mut self, size: u32) -> Term<'a> {
        let (arena, features) = (self.arena, self.swarm.features);
        match self.dice.below(6) {
            0 if features.int => arena.op(Op::Div, self.term(Type::Base, size / 2), arena.int(0)),
            1 if self.dice.percent(40) => {
                let half = arena.lam(self.name(), arena.app(arena.var(0), arena.var(0)));
                arena.app(half, half)
            }
            2 => arena.app(self.literal(), self.term(Type::Base, size / 2)),
            3 => untyped::subterm(self.swarm, self.scope.depth(), size, self.dice, arena),
            _ => {
                let other = self.random_type(1);
                self.build(other, size / 2)
            }
        }
    }

    /// `let x = bound in body`, or the same as a redex.
    fn bind(
        &mut self,
        bound: Term<'a>,
        ty: Type<'a>,
        goal: Type<'a>,
        body: impl FnOnce(&mut Self) -> Term<'a>,
    ) -> Term<'a> {
        let (name, Level(outer)) = (self.name(), self.scope.push(ty));
        let body = self.settled(goal, 1, body);
        self.scope.truncate(outer);
        self.binding(name, bound, body)
    }

    fn binding(&mut self, name: Name, bound: Term<'a>, body: Term<'a>) -> Term<'a> {
        match self.dice.percent(self.swarm.redexes) {
            true => self.arena.app(self.arena.lam(name, body), bound),
            false => self.arena.term(Kind::Let(name, bound, body)),
        }
    }

    fn lambda(
        &mut self,
        parameter: Type<'a>,
        body: impl FnOnce(&mut Self) -> Term<'a>,
    ) -> Term<'a> {
        let (name, Level(outer)) = (self.name(), self.scope.push(parameter));
        let body = body(self);
        self.scope.truncate(outer);
        self.arena.lam(name, body)
    }

    /// `body`, mostly combined with those of the last `reach` variables that it left unused.
    /// Some stay unused, as faults in trimming and in dead code need those.
    fn settled(
        &mut self,
        goal: Type<'a>,
        reach: u32,
        body: impl FnOnce(&mut Self) -> Term<'a>,
    ) -> Term<'a> {
        let mut body = body(self);
        while goal == Type::Base
            && let Some(level) = self.scope.unused(reach)
            && self.dice.percent(85)
        {
            let observed = self.consume_variable(level, Type::Base, 0);
            body = self.combine(body, observed);
        }
        body
    }

    fn random_type(&mut self, depth: u32) -> Type<'a> {
        Type::random(depth, self.swarm, self.dice, self.arena)
    }

    fn name(&mut self) -> Name {
        self.swarm.name(self.dice)
    }
}
