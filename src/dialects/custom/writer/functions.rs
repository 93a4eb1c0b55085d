//! Functions, and methods that stand for them.

use super::Printer;
use crate::dialects::custom::filler::{Part, Parts, Phrase};
use crate::dialects::custom::{Construct, Template};
use crate::dialects::hosts::Var;
use crate::dialects::hosts::state::program::Function;

impl<'s> Printer<'s> {
    pub(super) fn function(&mut self, function: &Function) -> Option<Phrase> {
        let (template, parts) =
            self.function_parts(function, [Construct::Function, Construct::Method])?;
        self.spelled(function.spelling, |this| this.fill(template, parts))
    }

    /// A template of either construct, and all that goes into it but the name.
    pub(super) fn function_parts(
        &mut self,
        function: &Function,
        [plain, method]: [Construct; 2],
    ) -> Option<(&'s Template, Parts)> {
        let (syntax, Function { parameters, body, spelling, .. }) = (self.syntax, function);
        let mut captured = self.scopes.free_in(body);
        let field = self.field_for(function, &captured).filter(|_| method != plain);
        let mut templates = syntax.for_function(plain, function);
        templates.extend(field.iter().flat_map(|_| syntax.for_function(method, function)));
        let template = Template::choose(*spelling, &templates)?;
        self.has_a_closure = true;
        self.spelled(*spelling, |this| {
            let (mut parts, outer) =
                (this.signature(template, |it| it.of_function(function)), this.field);
            if let Some(field) = field.filter(|_| template.construct != plain) {
                parts.push(("value", Part::operand(this.variable(field)?)));
                parts.extend(this.typed(template, "field_type", |it| it.of_variable(field)));
                this.field = Some(field);
            }
            captured.retain(|&it| Some(it) != this.field);
            if template.has("captures") {
                parts.push(("captures", this.captures(&captured)?));
            }
            this.in_a_function((parameters, body), template.has("captures"), |this| {
                parts.extend(this.parameters(template, function)?);
                parts.push(match (template.has("body"), syntax.has(Construct::Return)) {
                    (true, true) => ("body", Part::Statements(this.statements(body, true)?)),
                    (true, false) => ("body", Part::operand(this.scope(body)?)),
                    (false, _) => ("result", Part::operand(this.scope(body)?)),
                });
                Some(())
            })?;
            this.field = outer;
            Some((template, parts))
        })
    }

    /// One of the `captured` variables that an object can hold for `function`, as it never changes.
    /// None, if that reads the field of a method further out, whose object its own would hide.
    fn field_for(&self, function: &Function, captured: &[Var]) -> Option<Var> {
        let is_constant =
            |&var: &Var| !self.usage.get(var).is_assigned && Some(var) != function.own;
        let constants: Vec<_> =
            captured.iter().copied().filter(is_constant).map(|it| (1, it)).collect();
        let reads_a_field = self.field.is_some_and(|it| captured.contains(&it));
        (!constants.is_empty() && !reads_a_field)
            .then(|| function.spelling.pick("field", &constants))
    }

    /// The hole `type` is that of the parameter `x`, or else that of the function.
    fn parameters(&mut self, template: &Template, function: &Function) -> Option<Parts> {
        if !template.is_variadic() {
            return Some(self.with_type(template, function.parameters[0]));
        }
        let names =
            function.parameters.iter().map(|&it| self.filler.suffixed(self.scopes.name(it)));
        let mut parts = vec![("names", Part::Word(self.join(names.collect())))];
        if template.has("parameters") {
            parts.push((
                "parameters",
                Part::Word(self.each(Construct::Parameter, &function.parameters)?),
            ));
        }
        parts.extend(self.typed(template, "type", |it| it.of_function(function)));
        Some(parts)
    }

    fn captures(&mut self, captured: &[Var]) -> Option<Part> {
        if captured.is_empty() {
            return Some(Part::word(""));
        }
        let items = self.each(Construct::Capture, captured)?;
        Some(Part::Word(
            self.write(Construct::CaptureList, vec![("items", Part::Word(items))])?.text,
        ))
    }

    fn each(&mut self, construct: Construct, variables: &[Var]) -> Option<String> {
        let mut items = Vec::new();
        for &var in variables {
            let template = self.template(construct)?;
            let parts = self.with_type(template, var);
            items.push(self.fill(template, parts)?.text);
        }
        Some(self.join(items))
    }

    fn with_type(&mut self, template: &Template, var: Var) -> Parts {
        let own_type = self.typed(template, "type", |it| it.of_variable(var));
        [("x", Part::word(self.scopes.name(var)))].into_iter().chain(own_type).collect()
    }
}
