//! JavaScript's patterns, for every place that takes one.

use super::body::Body;
use crate::dialects::hosts::code::{Code, code};
use crate::dialects::hosts::expr::{Binding, unpacked, variables};
use crate::dialects::hosts::forms::Group;
use crate::dialects::hosts::infix::assigned_together;
use crate::dialects::hosts::spelling::Spelling;

/// Matching `source` against `target` binds the variables.
pub struct Match {
    pub target: Code,
    pub source: Code,
}

#[derive(Clone, Copy, PartialEq)]
enum Pattern {
    /// `[x]` and `[a]`
    Array,
    /// `{ k: x }` and `{ k: a }`
    Renamed,
    /// `{ ["k"]: [x] }` and `{ k: [a] }`
    Nested,
    /// `[x = a]` and `[]`
    ArrayDefaults,
    /// `{ x = a }` and `{}`
    ObjectDefaults,
    /// `{ k: [x] = [a] }` and `{}`
    NestedDefault,
    /// `[, ...[x]]` and `[0, a]`
    Rest,
}

impl Body<'_> {
    /// Often only a name, and in ES5, which must give one binding, always.
    pub(super) fn name_or_pattern(
        &mut self,
        bindings: &[Binding<'_>],
        are_vars: bool,
        spelling: Spelling,
    ) -> Match {
        match *bindings {
            [Binding { var, value }]
                if self.es5 || !spelling.percent("a pattern in a head", 35) =>
            {
                let assigned = assigned_together(are_vars.then_some(var).as_slice());
                Match { target: var.into(), source: code![self.expression(value), assigned] }
            }
            _ => self.pattern(bindings, are_vars, spelling),
        }
    }

    /// `are_vars` if they are declared by `var`, and so may take the place of dead variables.
    pub(super) fn pattern(
        &mut self,
        bindings: &[Binding<'_>],
        are_vars: bool,
        spelling: Spelling,
    ) -> Match {
        let assigned = |some: &[Binding<'_>]| match are_vars {
            true => assigned_together(&variables(some)),
            false => Code::default(),
        };
        let names = Code::commas(variables(bindings));
        if let Some(whole) = unpacked(bindings)
            && spelling.percent("fields by position", 50)
        {
            let fields = bindings.iter().zip(1..).map(|(b, n)| code![format!("{n}: "), b.var]);
            let target = code!["{ ", Code::commas(fields), " }"];
            return Match { target, source: code![whole, assigned(bindings)] };
        }
        let patterns = [
            (1, Pattern::Array),
            (if bindings.len() == 1 { 2 } else { 0 }, Pattern::Renamed),
            (1, Pattern::Nested),
            (2, Pattern::ArrayDefaults),
            (2, Pattern::ObjectDefaults),
            (1, Pattern::NestedDefault),
        ];
        let rest = (Group::Rest, 1, Pattern::Rest);
        let key = self.context.variables.spare(spelling).word();
        let values = self.expressions(bindings.iter().map(|binding| binding.value));
        let defaults = || {
            let pairs = bindings.iter().zip(values.clone());
            Code::commas(pairs.map(|(&b, value)| code![b.var, " = ", value, assigned(&[b])]))
        };
        let list = Code::commas(values.clone());
        let (target, source) =
            match self.context.forms.pick_beside(spelling, "kind of pattern", &patterns, rest) {
                Pattern::Array => (code!["[", names, "]"], code!["[", list, "]"]),
                Pattern::Renamed => {
                    (code!["{ ", key, ": ", names, " }"], code!["{ ", key, ": ", list, " }"])
                }
                Pattern::Nested => (
                    code!["{ [\"", key, "\"]: [", names, "] }"],
                    code!["{ ", key, ": [", list, "] }"],
                ),
                Pattern::ArrayDefaults => (code!["[", defaults(), "]"], "[]".into()),
                Pattern::ObjectDefaults => (code!["{ ", defaults(), " }"], "{}".into()),
                Pattern::NestedDefault => {
                    (code!["{ ", key, ": [", names, "] = [", list, "] }"], "{}".into())
                }
                Pattern::Rest => (code!["[, ...[", names, "]]"], code!["[0, ", list, "]"]),
            };
        Match { target, source: code![source, assigned(bindings)] }
    }
}
