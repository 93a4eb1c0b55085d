//! An engine that takes source text, in the same process.

use super::Value;
use super::subject::{Around, NAME, Plug, Plugged, features_named};
use crate::dialects::{Dialect, Family, Forms, Offer, PrintStyle, Writer};
use crate::judge::excuses::Pleas;
use crate::judge::{Manner, Question, Reply, Rules, Said, Transport};
use crate::oracle::foreign::{Limits, hide_functions};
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
    pleas: Pleas,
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
            pleas: Pleas::default(),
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

    /// Texts that mark what the engine does not support. A program whose error holds one is skipped.
    #[track_caller]
    pub fn skip_errors(mut self, texts: &[&str]) -> Self {
        self.pleas.skip_errors = not_blank(texts);
        self
    }

    /// Texts that mark a limit of depth or size. A program whose error holds one is skipped, unless
    /// a small, shallow program meets the limit too.
    #[track_caller]
    pub fn limit_errors(mut self, texts: &[&str]) -> Self {
        self.pleas.limit_errors = not_blank(texts);
        self
    }
}

#[track_caller]
fn not_blank(texts: &[&str]) -> Vec<String> {
    assert!(texts.iter().all(|it| !it.trim().is_empty()), "a blank text excuses every error");
    texts.iter().map(|&text| text.into()).collect()
}

impl<Run: FnMut(&str) -> Result<Value, String>> Plug for Source<Run> {
    fn plug(&mut self, around: Around) -> Plugged<'_> {
        let Source { dialect, style, .. } = *self;
        let max_nesting = self.limits.max_nesting;
        let writer = Writer { dialect, style, syntax: None, spellings: true, max_nesting };
        let rules = Rules::new(NAME, self.limits.clone(), Some(writer));
        // Any other dialect may have rewritten a function's body.
        let shows_bodies = dialect.family == Family::Lam;
        let rules = Rules { pleas: self.pleas.clone(), ..rules };
        Plugged::new(rules, OfText { run: &mut self.run, around, shows_bodies })
    }
}

struct OfText<'s> {
    run: &'s mut dyn FnMut(&str) -> Result<Value, String>,
    around: Around,
    shows_bodies: bool,
}

impl Transport for OfText<'_> {
    fn run<'a>(
        &mut self,
        programs: &[&Question<'a>],
        _: Manner,
        arena: &'a Arena,
    ) -> Vec<Reply<'a>> {
        let texts = programs.iter().map(|it| it.text.as_deref().unwrap_or_default());
        let said = texts.map(|text| match self.around.run(|| (self.run)(text)) {
            Ok(Ok(value)) if self.shows_bodies => Said::Value(value.term(arena)),
            Ok(Ok(value)) => Said::Value(hide_functions(value.term(arena), arena)),
            Ok(Err(error)) => Said::Error(error),
            Err(panic) => Said::Panic(panic),
        });
        said.map(Reply::from).collect()
    }
}
