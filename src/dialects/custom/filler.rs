//! Fills the templates of one case: groups what goes into a hole, and notes what was used.

use super::construct::WORD_HOLES;
use super::names::{Supply, suffix};
use super::template::Filling;
use super::{Construct, Syntax, Template};
use crate::dialects::hosts::Spelling;
use crate::dialects::operators::Level;
use crate::dialects::{Group, PrintStyle};

pub struct Filler<'s> {
    pub syntax: &'s Syntax,
    pub supply: Supply<'s>,
    /// How many are around what is being written.
    pub functions: usize,
    style: PrintStyle,
    /// What each name ends in.
    suffix: String,
    top_level_words: usize,
    used: Vec<&'s Template>,
}

/// What prints the value of one term on one line.
#[derive(Default)]
pub struct Case<'s> {
    /// They may declare names at the top.
    pub statements: Vec<String>,
    /// Of its types and of what makes its garbage, each after those that it needs.
    pub declarations: Vec<String>,
    /// How many names and numbers the statements have outside any function.
    pub top_level_words: usize,
    pub used: Vec<&'s Template>,
    pub has_unused_variable: bool,
    /// A function uses a variable from outside that changes, and is in no cell.
    pub shares_a_variable: bool,
}

pub struct Phrase {
    pub text: String,
    pub level: Level,
}

/// What goes into a hole.
pub enum Part {
    Word(String),
    /// It is grouped unless it reaches the level, or the hole has brackets of its own.
    Expression(Phrase, Level),
    Statements(Vec<String>),
}

pub type Parts = Vec<(&'static str, Part)>;

impl Part {
    pub fn word(word: impl ToString) -> Part {
        Part::Word(word.to_string())
    }

    /// Safe next to any text.
    pub fn operand(phrase: Phrase) -> Part {
        Part::Expression(phrase, Level::Literal)
    }
}

impl<'s> Filler<'s> {
    pub fn new(syntax: &'s Syntax, style: &PrintStyle) -> Self {
        Filler {
            syntax,
            supply: Supply::new(syntax),
            functions: 0,
            style: *style,
            suffix: style.place.map_or(String::new(), |place| suffix(place, syntax)),
            top_level_words: 0,
            used: Vec::new(),
        }
    }

    pub fn finish(self, statements: Vec<String>) -> Case<'s> {
        Case {
            statements,
            top_level_words: self.top_level_words,
            used: self.used,
            ..Case::default()
        }
    }

    pub fn note(&mut self, template: &'s Template) {
        if !template.is_among(&self.used) {
            self.used.push(template);
        }
    }

    /// A variable's name, as this case writes it.
    pub fn suffixed(&self, name: impl ToString) -> String {
        name.to_string() + &self.suffix
    }

    /// `spelling` is that of any grouping.
    pub fn fill(
        &mut self,
        template: &'s Template,
        spelling: Spelling,
        mut parts: Parts,
    ) -> Option<Phrase> {
        /// A class has names of its own, for itself and its members.
        const WORDS_OF_A_CLASS: usize = 8;
        self.note(template);
        let mut fillings = Vec::new();
        if template.has("fresh") {
            parts.push(("fresh", Part::word(self.supply.fresh())));
        }
        if self.functions == 0 {
            let is_class =
                matches!(template.construct, Construct::Method | Construct::MethodStatement);
            self.top_level_words += parts.iter().filter(|it| WORD_HOLES.contains(&it.0)).count();
            self.top_level_words += if is_class { WORDS_OF_A_CLASS } else { 0 };
        }
        for (hole, part) in parts {
            let filling = match part {
                Part::Word(name) if matches!(hole, "x" | "f" | "fresh") => {
                    Filling::Text(self.suffixed(name))
                }
                Part::Word(text) => Filling::Text(text),
                Part::Statements(statements) => Filling::Statements(statements),
                Part::Expression(phrase, _) if template.encloses(hole) => {
                    Filling::Text(self.group(phrase, Level::Open, spelling)?)
                }
                Part::Expression(phrase, needed) => {
                    Filling::Text(self.group(phrase, needed, spelling)?)
                }
            };
            fillings.push((hole, filling));
        }
        let level = match template.level() {
            Level::List if self.style.unrevised => Level::Open,
            level => level,
        };
        Some(Phrase { text: template.fill(&fillings, self.syntax.options.separator()), level })
    }

    pub fn group(&mut self, phrase: Phrase, needed: Level, spelling: Spelling) -> Option<String> {
        if phrase.level >= needed {
            return Some(phrase.text);
        }
        let template = self.syntax.template(Construct::Group, spelling)?;
        Some(self.fill(template, spelling, vec![("value", Part::Word(phrase.text))])?.text)
    }

    pub fn infix(
        &mut self,
        template: &'s Template,
        spelling: Spelling,
        [a, b]: [Phrase; 2],
    ) -> Option<Phrase> {
        let is_bare = self.is_bare(template, spelling);
        let [left, right] = if is_bare { template.level().operands() } else { [Level::Literal; 2] };
        let parts = vec![("a", Part::Expression(a, left)), ("b", Part::Expression(b, right))];
        self.fill(template, spelling, parts)
    }

    /// `function`, for its hole in the template of a call.
    pub fn callee(&self, template: &Template, spelling: Spelling, function: Phrase) -> Part {
        let is_chain = self.is_bare(template, spelling) && function.level == Level::Call;
        Part::Expression(function, if is_chain { Level::Call } else { Level::Atom })
    }

    fn is_bare(&self, template: &Template, spelling: Spelling) -> bool {
        let has_usual_shape = (Level::Or..=Level::Call).contains(&template.level());
        self.style.forms.has(Group::Precedence) && has_usual_shape && spelling.is_bare()
    }
}
