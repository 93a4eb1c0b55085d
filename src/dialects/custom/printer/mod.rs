//! Chooses a template for each node of a lowered term, and fills it in.

mod expressions;
mod functions;
mod state;
mod statements;

use super::construct::WORD_HOLES;
use super::names::{Names, suffix};
use super::template::Filling;
use super::{Construct, Syntax, Template};
use crate::dialects::hosts::Spelling;
use crate::dialects::operators::Level;
use crate::dialects::{PrintStyle, Unwritable};
use crate::syntax::{Arena, Term};

pub struct Printer<'s, 'a> {
    syntax: &'s Syntax,
    arena: &'a Arena,
    style: PrintStyle,
    names: Names<'s>,
    /// What each name ends in.
    suffix: String,
    /// The statements so far of the innermost block. `None` under a binder that is an expression,
    /// as no declaration can be hoisted past that.
    block: Option<Vec<String>>,
    /// How many are around what is being written.
    functions: usize,
    top_level_words: usize,
    /// Why a method gave `None`.
    lack: Unwritable,
    /// A template that is being tried out, and so is taken wherever it can be.
    pub favourite: Option<&'s Template>,
    pub used: Vec<&'s Template>,
}

/// What prints the value of one term on one line.
pub struct Case {
    /// They may declare names at the top.
    pub statements: Vec<String>,
    /// How many names and numbers they have outside any function.
    pub top_level_words: usize,
}

struct Phrase {
    text: String,
    level: Level,
}

/// What goes into a hole.
enum Part {
    Word(String),
    /// It is grouped unless it reaches the level, or the hole has brackets of its own.
    Expression(Phrase, Level),
    Statements(Vec<String>),
}

impl Part {
    fn word(word: impl ToString) -> Part {
        Part::Word(word.to_string())
    }

    /// Safe next to any text.
    fn operand(phrase: Phrase) -> Part {
        Part::Expression(phrase, Level::Literal)
    }
}

impl<'s, 'a> Printer<'s, 'a> {
    pub fn new(syntax: &'s Syntax, style: &PrintStyle, arena: &'a Arena) -> Self {
        Printer {
            syntax,
            arena,
            style: *style,
            names: Names::new(syntax),
            suffix: style.place.map_or(String::new(), |place| suffix(place, syntax)),
            block: None,
            functions: 0,
            top_level_words: 0,
            lack: Unwritable("with a construct that has no template; `features` names too much"),
            favourite: None,
            used: Vec::new(),
        }
    }

    /// The templates of those `constructs` that are wanted, in that order.
    fn offer(&self, constructs: &[(Construct, bool)]) -> Vec<&'s Template> {
        let wanted = constructs.iter().filter(|(_, is_wanted)| *is_wanted);
        wanted.flat_map(|&(construct, _)| self.syntax.all(construct)).collect()
    }

    /// The plain spelling takes the first.
    fn choose(&self, term: Term<'_>, templates: &[&'s Template]) -> Option<&'s Template> {
        let question = templates.first()?.construct.key();
        let is_favourite = |template: &&Template| {
            self.favourite.is_some_and(|favourite| {
                let leads_to_it = favourite.construct == Construct::Return && template.has("body");
                std::ptr::eq(*template, favourite) || leads_to_it
            })
        };
        let weighted: Vec<_> = templates.iter().map(|&template| (1, template)).collect();
        let favourite = templates.iter().copied().find(is_favourite);
        Some(favourite.unwrap_or_else(|| Spelling::of(term).pick(question, &weighted)))
    }

    fn template(&self, construct: Construct, term: Term<'_>) -> Option<&'s Template> {
        self.choose(term, &self.offer(&[(construct, true)]))
    }

    /// `term` gives the spelling of any grouping.
    fn fill(
        &mut self,
        template: &'s Template,
        term: Term<'_>,
        mut parts: Vec<(&'static str, Part)>,
    ) -> Option<Phrase> {
        if !self.used.iter().any(|&used| std::ptr::eq(used, template)) {
            self.used.push(template);
        }
        let mut fillings = Vec::new();
        if template.has("fresh") {
            parts.push(("fresh", Part::word(self.names.fresh())));
        }
        for (hole, part) in parts {
            self.top_level_words += usize::from(self.functions == 0 && WORD_HOLES.contains(&hole));
            let filling = match part {
                Part::Word(name) if matches!(hole, "x" | "f" | "fresh") => {
                    Filling::Text(name + &self.suffix)
                }
                Part::Word(text) => Filling::Text(text),
                Part::Statements(statements) => Filling::Statements(statements),
                Part::Expression(phrase, _) if template.encloses(hole) => {
                    Filling::Text(self.group(phrase, Level::Open, term)?)
                }
                Part::Expression(phrase, needed) => {
                    Filling::Text(self.group(phrase, needed, term)?)
                }
            };
            fillings.push((hole, filling));
        }
        let level = match template.level() {
            Level::List if self.style.unrevised => Level::Open,
            level => level,
        };
        Some(Phrase { text: template.fill(&fillings), level })
    }

    fn group(&mut self, phrase: Phrase, needed: Level, term: Term<'_>) -> Option<String> {
        if phrase.level >= needed {
            return Some(phrase.text);
        }
        let template = self.template(Construct::Group, term)?;
        Some(self.fill(template, term, vec![("value", Part::Word(phrase.text))])?.text)
    }
}
