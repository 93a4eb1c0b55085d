//! Types as text, for the templates that have holes for them.

use super::Printer;
use crate::dialects::custom::filler::{Part, Parts};
use crate::dialects::custom::names::numbered;
use crate::dialects::custom::template::Filling;
use crate::dialects::custom::types::{Type, Types};
use crate::dialects::custom::{Construct, Template};
use crate::syntax::digest;

impl Printer<'_> {
    /// What goes into `hole`, if `template` has that.
    pub(super) fn typed(
        &mut self,
        template: &Template,
        hole: &'static str,
        of: impl FnOnce(&Types) -> Type,
    ) -> Option<(&'static str, Part)> {
        let found = self.types.as_ref().filter(|_| template.has(hole)).map(of)?;
        Some((hole, Part::Word(self.type_text(&found))))
    }

    /// What goes into the holes `from` and `to`, for the type of a function.
    pub(super) fn signature(
        &mut self,
        template: &Template,
        of: impl FnOnce(&Types) -> Type,
    ) -> Parts {
        let is_wanted = template.has("from") || template.has("to");
        let Some(Type::Function(from, to)) = self.types.as_ref().filter(|_| is_wanted).map(of)
        else {
            return Parts::new();
        };
        let from = from.iter().map(|it| self.type_text(it)).collect();
        vec![("from", Part::Word(self.join(from))), ("to", Part::Word(self.type_text(&to)))]
    }

    fn type_text(&mut self, whole: &Type) -> String {
        match whole {
            Type::Int => self.plainly(Construct::IntType, &[]),
            Type::Bool => self.plainly(Construct::BoolType, &[]),
            Type::Cell(content) => {
                let content = self.type_text(content);
                self.plainly(Construct::CellType, &[("type", &content)])
            }
            Type::Function(from, to) => {
                let (from, to): (Vec<_>, _) =
                    (from.iter().map(|it| self.type_text(it)).collect(), self.type_text(to));
                let (name, arity, types) =
                    (name_of(whole), from.len().to_string(), self.join(from.clone()));
                let holes = [("name", &*name), ("arity", &arity), ("from", &types), ("to", &to)];
                if self.syntax.has(Construct::TypeDeclaration) {
                    let parameters = (0..).zip(&from).map(|(n, own)| {
                        self.plainly(
                            Construct::Parameter,
                            &[("x", numbered('x', n).as_str()), ("type", own)],
                        )
                    });
                    let parameters = parameters.collect();
                    let parameters = self.join(parameters);
                    let declaration = self.plainly(
                        Construct::TypeDeclaration,
                        &[&holes[..], &[("parameters", &parameters)]].concat(),
                    );
                    self.declarations.insert(declaration);
                }
                self.plainly(Construct::FunctionType, &holes)
            }
        }
    }

    /// The same text in every case of a batch, so that it is declared once.
    pub(super) fn plainly(
        &mut self,
        construct: Construct,
        holes: &[(&'static str, &str)],
    ) -> String {
        let Some(template) = self.syntax.all(construct).next() else { return String::new() };
        self.filler.note(template);
        let holes = holes.iter().chain(&[("fresh", "za")]);
        let fillings: Vec<_> =
            holes.map(|&(hole, text)| (hole, Filling::Text(text.into()))).collect();
        template.fill(&fillings, self.syntax.options.separator())
    }
}

/// Such as `FnIIToB`. It has a capital, so it is no variable's.
fn name_of(whole: &Type) -> String {
    /// A compiler may name a file after it.
    const LONGEST: usize = 40;
    fn spell(part: &Type) -> String {
        match part {
            Type::Int => "I".into(),
            Type::Bool => "B".into(),
            Type::Cell(content) => format!("Of{}", spell(content)),
            Type::Function(from, to) => {
                format!("Fn{}To{}", from.iter().map(spell).collect::<String>(), spell(to))
            }
        }
    }
    let name = spell(whole);
    if name.len() <= LONGEST { name } else { format!("Fn{}", digest(name.as_bytes())) }
}
