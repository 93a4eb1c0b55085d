//! Text with holes. A hole is a small word in braces; any other brace is text, as most languages
//! need braces of their own. No template crate tells what surrounds a hole, which grouping needs.

use super::construct::{Construct, LIST_HOLES, may_repeat};
use crate::dialects::hosts::Spelling;
use crate::dialects::operators::Level;

#[derive(Clone, Debug)]
pub struct Template {
    pub construct: Construct,
    /// Of the target file; `None` for a default.
    pub line: Option<usize>,
    /// The text before each hole, and after the last.
    texts: Vec<String>,
    holes: Vec<&'static str>,
}

/// What goes into a hole.
pub enum Filling {
    Text(String),
    /// One a line where the hole has a line to itself, else side by side.
    Statements(Vec<String>),
}

const BRACKETS: [(char, char); 3] = [('(', ')'), ('[', ']'), ('{', '}')];

impl Template {
    pub fn parse(construct: Construct, text: &str, line: Option<usize>) -> Result<Self, String> {
        let key = construct.key();
        let known = || construct.holes().flat_map(alternatives).chain(["fresh"]);
        let (mut texts, mut holes, mut rest) = (Vec::new(), Vec::new(), text.trim());
        while let Some((before, word, after)) = split_at_hole(rest) {
            holes.push(known().find(|&hole| hole == word).ok_or_else(|| {
                let known = listed(known(), ", ");
                format!("`{key}` has no hole {{{word:.40}}}, only {known}; text needs a space after `{{`")
            })?);
            texts.push(before.to_owned());
            rest = after;
        }
        texts.push(rest.to_owned());
        for wanted in construct.holes() {
            let found = holes.iter().filter(|&hole| alternatives(wanted).any(|h| h == *hole));
            let shown = listed(alternatives(wanted), " or ");
            match Vec::from_iter(found)[..] {
                [] if !wanted.ends_with('?') => return Err(format!("`{key}` needs {shown}")),
                // A method may pass its parameters on by their names.
                ref all if all.iter().all(|it| ["parameters", "names"].contains(it)) => {}
                [first, ref rest @ ..] if rest.iter().any(|&it| it != first) => {
                    return Err(format!("`{key}` takes {shown}, and not both"));
                }
                [hole, _, ..] if !may_repeat(hole) => {
                    return Err(format!(
                        "`{key}` may have {{{hole}}} only once; name it {{fresh}}"
                    ));
                }
                _ => {}
            }
        }
        if known().any(|it| it == "values") && holes.contains(&"names") != holes.contains(&"values")
        {
            return Err(format!("`{key}` takes {{bindings}}, or both {{names}} and {{values}}"));
        }
        if text.trim().is_empty() {
            return Err(format!("`{key}` is empty"));
        }
        Ok(Template { construct, line, texts, holes })
    }

    /// The plain spelling takes the first.
    pub fn choose<'s>(spelling: Spelling, templates: &[&'s Template]) -> Option<&'s Template> {
        let weighted: Vec<_> = templates.iter().map(|&template| (1, template)).collect();
        templates.first().map(|first| spelling.pick(first.construct.key(), &weighted))
    }

    /// Two templates with one text are still two.
    pub fn is_among(&self, templates: &[&Template]) -> bool {
        templates.iter().any(|&it| std::ptr::eq(it, self))
    }

    pub fn has(&self, hole: &str) -> bool {
        self.holes.contains(&hole)
    }

    /// Whether it writes a function of any number of parameters.
    pub fn is_variadic(&self) -> bool {
        self.has("parameters") || self.has("names")
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.texts.iter().map(String::as_str)
    }

    /// All that decides what it writes.
    pub fn parts(&self) -> (&[String], &[&'static str]) {
        (&self.texts, &self.holes)
    }

    /// Whether `hole` has a pair of brackets to itself.
    pub fn encloses(&self, hole: &str) -> bool {
        self.holes.iter().position(|&own| own == hole).is_some_and(|at| {
            let (before, after) = (self.texts[at].trim_end(), self.texts[at + 1].trim_start());
            BRACKETS.iter().any(|&(open, close)| before.ends_with(open) && after.starts_with(close))
        })
    }

    /// The usual level of the construct if the template has the usual shape, and else a safe one.
    pub fn level(&self) -> Level {
        let (first, last) = (&self.texts[0], &self.texts[self.holes.len()]);
        let is_word = |c: char| c.is_alphanumeric() || "_$#@%.()".contains(c);
        let is_one_word = self.texts().all(|text| text.chars().all(is_word));
        let is_infix = self.holes == ["a", "b"] && first.is_empty() && last.is_empty();
        let is_postfix = first.is_empty() && last.ends_with([')', ']']);
        let is_sign = first.len() == 1 && !first.starts_with(is_word) && last.is_empty();
        match self.construct {
            _ if self.is_wrapped_in(BRACKETS[0]) => Level::Atom,
            _ if self.is_wrapped_in(BRACKETS[1]) => Level::Literal,
            Construct::Var | Construct::Field if is_one_word => Level::Atom,
            Construct::Int | Construct::True | Construct::False if is_one_word => Level::Literal,
            Construct::Call if is_postfix && self.holes[0] == "function" => Level::Call,
            Construct::Negative | Construct::Not if is_sign => Level::Prefix,
            Construct::Op(op) if is_infix && self.has_one_operator() => Level::of(op),
            Construct::And if is_infix && self.has_one_operator() => Level::And,
            Construct::Or if is_infix && self.has_one_operator() => Level::Or,
            _ if self.has_bare_separator() && !self.construct.is_statement() => Level::List,
            _ => Level::Open,
        }
    }

    /// As in `{cell}[0]`.
    pub fn is_an_index(&self) -> bool {
        matches!(&self.texts[..], [before, after] if before.is_empty() && after.starts_with('[') && after.ends_with(']') && !after.contains(' '))
    }

    fn has_bare_separator(&self) -> bool {
        let mut depth = 0;
        self.texts().flat_map(str::chars).any(|c| {
            depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
            depth == 0 && ",;".contains(c)
        })
    }

    /// Spaces keep it from running into a sign, as in `1--2`.
    fn has_one_operator(&self) -> bool {
        let between = &self.texts[1];
        between.starts_with(' ') && between.ends_with(' ') && !between.trim().contains(' ')
    }

    fn is_wrapped_in(&self, (open, close): (char, char)) -> bool {
        let text = self.texts.join("_");
        let mut depth = 0;
        let mut closes = |c| {
            depth += i32::from(c == open) - i32::from(c == close);
            depth == 0
        };
        text.starts_with(open) && text.find(&mut closes) == Some(text.len() - 1)
    }

    /// The later lines of a filling are indented as the line of its hole is. An empty list takes a
    /// `separator` beside it away.
    pub fn fill(&self, fillings: &[(&str, Filling)], separator: &str) -> String {
        let mut out = self.texts[0].clone();
        for (hole, after) in self.holes.iter().zip(&self.texts[1..]) {
            let line = out.rsplit('\n').next().unwrap_or_default();
            let new_line = format!("\n{}", &line[..line.len() - line.trim_start().len()]);
            let is_alone = line.trim().is_empty() && (after.is_empty() || after.starts_with('\n'));
            let text = match fillings.iter().find(|filling| filling.0 == *hole) {
                Some((_, Filling::Text(text))) => text,
                Some((_, Filling::Statements(all))) => &all.join(if is_alone { "\n" } else { " " }),
                None => unreachable!("the printer fills {{{hole}}}"),
            };
            out += &text.replace('\n', &new_line);
            let (mark, is_empty) = (separator.trim(), text.is_empty() && LIST_HOLES.contains(hole));
            match (after.strip_prefix(mark), out.trim_end().strip_suffix(mark)) {
                _ if !is_empty || mark.is_empty() => out += after,
                (Some(rest), _) => out += rest.trim_start_matches(' '),
                (_, Some(before)) => out = format!("{before}{after}"),
                _ => out += after,
            }
        }
        out
    }
}

fn alternatives(holes: &'static str) -> impl Iterator<Item = &'static str> {
    holes.trim_end_matches('?').split('|')
}

fn listed(holes: impl Iterator<Item = &'static str>, separator: &str) -> String {
    holes.map(|hole| format!("{{{hole}}}")).collect::<Vec<_>>().join(separator)
}

/// The text before the first hole, its word, and the text after it.
fn split_at_hole(text: &str) -> Option<(&str, &str, &str)> {
    text.match_indices('{').find_map(|(at, _)| {
        let inside = &text[at + 1..];
        let (word, after) = inside.split_at(inside.find(|c: char| !c.is_ascii_alphabetic())?);
        let (word, after) = match after.strip_prefix("_type") {
            Some(after) if word == "field" => ("field_type", after),
            _ => (word, after),
        };
        Some((&text[..at], word, after.strip_prefix('}').filter(|_| !word.is_empty())?))
    })
}
