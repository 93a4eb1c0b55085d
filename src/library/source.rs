//! An engine that takes source text, in the same process.

use super::Value;
use super::subject::{Around, NAME, Plug, Plugged, features_named};
use crate::dialects::folded_case::{needs_case, restore_case};
use crate::dialects::{Dialect, Family, Forms, Offer, PrintStyle, bracket_depth};
use crate::engines::Outcome;
use crate::oracle::foreign::{Limits, Reply, Ruling, Subject, hide_functions, weigh};
use crate::oracle::{Request, Skip, Unanswered, Verdict};
use crate::syntax::Arena;

const DIALECTS: [&str; 6] = ["js", "python", "scheme", "lua", "l0", "lam"];

/// An engine that reads a language of its own. It goes wherever an
/// [`Implementation`](super::Implementation) does.
///
/// ```should_panic
/// use lamdiff::{Source, Value};
///
/// // No Lua at all: the test fails, and shows a Lua program whose result is not 0.
/// lamdiff::assert_agrees(&mut Source::new("lua", |_chunk| Ok(Value::Int(0))));
/// ```
///
/// The methods are the keys of a target file, with the same defaults. Each panics on a value that
/// the dialect cannot take.
pub struct Source<Run> {
    run: Run,
    dialect: &'static Dialect,
    style: PrintStyle,
    limits: Limits,
    skip_errors: Vec<String>,
}

impl<Run: FnMut(&str) -> Result<Value, String>> Source<Run> {
    /// `run` gives a program's result, or an error message. A panic is a finding too.
    ///
    /// In `js`, `python` and `lua`, a program passes its result to the global `report`, which you
    /// define. In `scheme`, `l0` and `lam` it is one expression. A constructor is a list with its
    /// name first. Answer `Value::Function(None)` for a function.
    #[track_caller]
    pub fn new(dialect: &str, run: Run) -> Self {
        let Some(dialect) = Dialect::named(dialect).ok().filter(|_| DIALECTS.contains(&dialect))
        else {
            panic!("unknown dialect `{dialect}`: use one of {}", DIALECTS.join(", "))
        };
        let forms = Forms::offered(dialect.name, Offer::Default);
        Source {
            run,
            dialect,
            style: PrintStyle { forms, ..PrintStyle::default() },
            limits: Limits { features: dialect.features.without_state(), ..Limits::default() },
            skip_errors: Vec::new(),
        }
    }

    /// The constructs besides functions. `assign`, `loop` and `jump` are off unless you name them.
    #[track_caller]
    pub fn features(mut self, names: &[&str]) -> Self {
        self.limits.features = features_named(names);
        for name in names {
            let is_offered = self.dialect.features.names().contains(name);
            assert!(is_offered, "the dialect `{}` has no `{name}`", self.dialect.name);
        }
        self
    }

    /// The width of the signed integers that the engine computes exactly: 32 unless you set it.
    #[track_caller]
    pub fn int_bits(mut self, bits: u32) -> Self {
        let most = self.dialect.max_int_bits;
        assert!((8..=most).contains(&bits), "`int_bits` is from 8 to {most}, not {bits}");
        self.limits.int_bits = bits;
        self
    }

    /// The groups of optional forms, in place of those that nearly every implementation has.
    #[track_caller]
    pub fn forms(mut self, names: &[&str]) -> Self {
        self.style.forms = Forms::default();
        for name in names {
            match self.style.forms.with_named(name, self.dialect.name) {
                Ok(forms) => self.style.forms = forms,
                Err(error) => panic!("{error}"),
            }
        }
        self
    }

    /// For `js`: nothing newer than ES5.
    #[track_caller]
    pub fn es5(mut self) -> Self {
        assert!(self.dialect.name == "js", "`es5` is for the dialect `js`");
        self.style.es5 = true;
        self
    }

    /// Texts that mark a limit of the engine. A program whose error holds one is skipped.
    #[track_caller]
    pub fn skip_errors(mut self, texts: &[&str]) -> Self {
        assert!(texts.iter().all(|it| !it.trim().is_empty()), "a blank text excuses every error");
        self.skip_errors = texts.iter().map(|&text| text.into()).collect();
        self
    }
}

impl<Run: FnMut(&str) -> Result<Value, String>> Plug for Source<Run> {
    fn plug(&mut self, around: Around) -> Plugged<'_> {
        let Source { run, dialect, style, limits, skip_errors } = self;
        let max_nesting = limits.max_nesting;
        let subject = OfText { run, around, dialect, style: *style, max_nesting, skip_errors };
        Plugged::new(subject, limits.clone(), true)
    }
}

struct OfText<'s> {
    run: &'s mut dyn FnMut(&str) -> Result<Value, String>,
    around: Around,
    dialect: &'static Dialect,
    style: PrintStyle,
    max_nesting: u32,
    skip_errors: &'s [String],
}

impl Subject for OfText<'_> {
    fn ask<'a>(
        &mut self,
        Request { case, .. }: Request<'a>,
        expected: &Outcome<'a>,
        arena: &'a Arena,
    ) -> Result<Ruling, Unanswered> {
        let skipped = |why| Ok(Ruling::Settled(Verdict::Skipped(why)));
        let (family, folds_case) = (self.dialect.family, self.dialect.name == "scheme");
        let source = (self.dialect.print)(case.term, &self.style)
            .ok()
            .filter(|source| family != Family::L0 || bracket_depth(source) <= self.max_nesting)
            .filter(|_| !(folds_case && needs_case(case.term)));
        let Some(source) = source else { return skipped(Skip::Dialect) };
        let mut ruling = match self.around.run(|| (self.run)(&source)) {
            Err(panic) => panic,
            Ok(Err(error)) if self.skip_errors.iter().any(|text| error.contains(text)) => {
                return skipped(Skip::Declined);
            }
            Ok(Err(error)) => weigh(NAME, expected, Reply::Error(error), arena),
            Ok(Ok(value)) => {
                let got = value.term(arena);
                let got = if folds_case { restore_case(got, case.term, arena) } else { got };
                // Any other dialect may have rewritten a function's body.
                let got = if family == Family::Lam { got } else { hide_functions(got, arena) };
                weigh(NAME, expected, Reply::Value(got), arena)
            }
        };
        if let Ruling::Settled(Verdict::Mismatch(mismatch)) = &mut ruling {
            mismatch.source = Some(source);
        }
        Ok(ruling)
    }
}
