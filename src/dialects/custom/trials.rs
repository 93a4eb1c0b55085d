//! One tiny program or two for each template, spelled so that it uses that template.

use super::filler::Case;
use super::samples::RULES;
use super::{Construct, Syntax, Template};
use crate::dialects::hosts::Spelling;
use crate::dialects::{Forms, PrintStyle};
use crate::generate::{Features, Operators};
use crate::syntax::{Arena, Program, Term};

pub struct Trial<'s> {
    pub program: Program,
    pub source: String,
    /// Those of its templates that no earlier trial has. None if it tries a rule of the language,
    /// which only an error on it can show.
    pub suspects: Vec<&'s Template>,
    /// What else a failure may mean.
    pub hint: &'static str,
}

struct Series<'s> {
    syntax: &'s Syntax,
    style: PrintStyle,
    trials: Vec<Trial<'s>>,
    tried: Vec<&'s Template>,
}

impl Syntax {
    pub fn trials(&self, features: Features, without: Operators) -> Vec<Trial<'_>> {
        let style = PrintStyle { forms: self.with_own(Forms::default()), ..PrintStyle::default() };
        let mut series = Series { syntax: self, style, trials: Vec::new(), tried: Vec::new() };
        let mut add = |template: Option<_>, text: &str, hint| {
            let Ok(program) = text.parse::<Program>() else { unreachable!("{text}") };
            let is_let =
                |it: &Template| matches!(it.construct, Construct::Let | Construct::LetStatement);
            let features =
                Features { lets: features.lets || !template.is_some_and(is_let), ..features };
            let arena = &Arena::new();
            let term = program.term(arena);
            if features.allow(term) && !without.occur_in(term) {
                series.add(template, term, hint, arena);
            }
        };
        for (construct, samples) in self.all_samples(features.int) {
            for template in self.all(construct) {
                samples.iter().for_each(|(text, hint)| add(Some(template), text, *hint));
            }
        }
        RULES.iter().filter(|_| self.is_typed()).for_each(|(text, hint)| add(None, text, hint));
        series.trials
    }
}

impl<'s> Series<'s> {
    fn add<'a>(
        &mut self,
        template: Option<&'s Template>,
        term: Term<'a>,
        hint: &'static str,
        arena: &'a Arena,
    ) {
        let Some((term, case)) = self.spelled_for(template, term, arena) else { return };
        let mut suspects = self.untried(&case);
        suspects.extend(self.syntax.all(Construct::Program).filter(|it| !it.is_among(&self.tried)));
        let source = self.syntax.program(vec![case]);
        if self.trials.iter().any(|trial| trial.source == source) {
            return;
        }
        self.tried.extend(&suspects);
        match template {
            Some(template) if suspects.is_empty() => suspects.push(template),
            Some(_) => {}
            None => suspects.clear(),
        }
        self.trials.push(Trial { program: Program::new(term), source, suspects, hint });
    }

    /// `term` in the spelling that uses `template` with the fewest others that are new, and then
    /// the least text. Failing that, in the plain one.
    fn spelled_for<'a>(
        &self,
        template: Option<&'s Template>,
        term: Term<'a>,
        arena: &'a Arena,
    ) -> Option<(Term<'a>, Case<'s>)> {
        /// Of those that use the template, so many are compared.
        const ENOUGH: usize = 12;
        let write = |byte| {
            let term = arena.respell(term, &mut || byte);
            let case = (!Spelling::of(term).is_bare()).then(|| self.syntax.case(term, &self.style));
            Some((term, case?.ok()?))
        };
        let plain = write(0)?;
        let Some(template) = template else { return Some(plain) };
        let shows = |case: &Case<'_>| {
            // These may read a variable or make garbage for real in a sample that is not theirs.
            let is_risky = |it: &&Template| match it.construct {
                Construct::Garbage => !matches!(
                    template.construct,
                    Construct::Garbage | Construct::GarbageDeclaration
                ),
                Construct::Field => !matches!(
                    template.construct,
                    Construct::Field | Construct::Method | Construct::MethodStatement
                ),
                _ => false,
            };
            template.is_among(&case.used) && !case.used.iter().any(is_risky)
        };
        // Of a function's spellings, the shortest has lost its parameter, or has joined two.
        let wants_the_shortest = template.construct == Construct::Parameter;
        if shows(&plain.1) && !wants_the_shortest || template.construct == Construct::Program {
            return Some(plain);
        }
        let found = (1..=u8::MAX).filter_map(write).filter(|it| shows(&it.1));
        let found = found.take(if wants_the_shortest { usize::MAX } else { ENOUGH });
        let length = |case: &Case<'_>| case.statements.iter().map(String::len).sum::<usize>();
        found.min_by_key(|(_, case)| (self.untried(case).len(), length(case))).or(Some(plain))
    }

    fn untried(&self, case: &Case<'s>) -> Vec<&'s Template> {
        case.used.iter().copied().filter(|it| !it.is_among(&self.tried)).collect()
    }
}
