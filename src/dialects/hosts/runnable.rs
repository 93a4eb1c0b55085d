//! A program that needs no adapter, and what it prints.

use super::standalone::import;
use crate::dialects::Dialect;
use crate::syntax::{Kind, Term};

pub struct Runnable {
    pub program: String,
    booleans: [&'static str; 2],
    /// What follows each comma and colon of JSON.
    gap: &'static str,
}

impl Dialect {
    /// `source`, whose result is `value`, made to print it. Its own text stays as it was tested.
    pub fn runnable(&self, source: &str, value: Term<'_>, es5: bool) -> Option<Runnable> {
        let (report, gap) = (self.report(false)?, if self.name == "python" { " " } else { "" });
        let (source, is_integer) = (source.trim_end(), matches!(value.kind(), Kind::Int(_)));
        let is_scalar = is_integer || matches!(value.kind(), Kind::Bool(_));
        let usual = ["false", "true"];
        let (program, booleans) = match self.name {
            _ if self.unframed(source) != source => (source.into(), usual),
            // To a minifier it is then as unknown a function as it was in the campaign.
            "js" if is_scalar && !es5 => {
                (format!("globalThis.report = console.log;\n{source}"), usual)
            }
            // A product may be `-0`, and a quotient `3.0`.
            "lua" if is_scalar && !(is_integer && source.contains(['*', '/'])) => {
                (format!("report = print\n{source}"), usual)
            }
            "python" if is_scalar => (format!("report = print\n{source}"), ["False", "True"]),
            "scheme" if is_scalar => (format!("(display {source})\n(newline)"), ["#f", "#t"]),
            "scheme" => (format!("({report}\n {source})"), usual),
            _ => (format!("{report}{source}"), usual),
        };
        let is_adapted = self.name == "scheme" && self.unframed(source) == source;
        let program = match import(source).filter(|_| is_adapted) {
            Some(import) => format!("{import}\n{program}"),
            None => program,
        };
        Some(Runnable { program, booleans, gap })
    }
}

impl Runnable {
    /// What the program prints if its result is `value`.
    pub fn output(&self, value: Term<'_>) -> String {
        let gap = self.gap;
        match value.kind() {
            Kind::Int(n) => n.to_string(),
            Kind::Bool(b) => self.booleans[usize::from(b)].into(),
            Kind::Con(name, fields) => {
                let field = |&field| format!(",{gap}{}", value.descend(|| self.output(field)));
                format!("[\"{}\"{}]", name.as_str(), fields.iter().map(field).collect::<String>())
            }
            _ => format!("{{\"fun\":{gap}null}}"),
        }
    }
}
