//! Which of our own engines and laws take part, and how each is held to the reference.

use super::laws::{self, Held, Law, Lawful, Trial};
use super::normal_forms::SameNormalForm;
use super::{Agreement, Check, Oracle};
use crate::engines::lectures::strong::normal_order;
use crate::engines::{self, Engine, Strategy, verified};

/// Shared by all workers; each makes its own [`Oracle`] from it.
#[derive(Clone)]
pub struct Lineup {
    reference: &'static dyn Engine,
    engines: Vec<&'static dyn Engine>,
    laws: Vec<&'static Law>,
}

impl Lineup {
    /// The reference alone.
    pub fn new() -> Lineup {
        Lineup::around(verified::REFERENCE)
    }

    /// The normalizers: the reference among them, and the others held to it.
    pub fn strong() -> Lineup {
        engines::normalizers().into_iter().fold(Lineup::around(&normal_order::ENGINE), Lineup::with)
    }

    pub fn defaults() -> Lineup {
        engines::defaults().into_iter().fold(Lineup::new(), Lineup::with)
    }

    /// Those who are `named` (see [`Lineup::with_named`]) and `mutant`, around the reference that
    /// suits them. With none named, the default engines take part if `or_defaults`.
    pub fn chosen<'n>(
        named: impl IntoIterator<Item = &'n str>,
        mutant: Option<&'static dyn Engine>,
        strong: bool,
        or_defaults: bool,
    ) -> Result<Lineup, String> {
        let mut named = named.into_iter().peekable();
        let base = match () {
            _ if strong || mutant.is_some_and(is_strong) => Lineup::strong(),
            _ if or_defaults && named.peek().is_none() => Lineup::defaults(),
            _ => Lineup::new(),
        };
        mutant.into_iter().try_fold(named.try_fold(base, Lineup::with_named)?, Lineup::try_with)
    }

    /// Whether full normal forms are compared.
    pub fn is_strong(&self) -> bool {
        is_strong(self.reference)
    }

    fn around(reference: &'static dyn Engine) -> Lineup {
        Lineup { reference, engines: Vec::new(), laws: Vec::new() }
    }

    /// Adds an engine, unless it is there already. It must fit: for one that a user chose, see
    /// [`Lineup::chosen`].
    pub fn with(self, engine: &'static dyn Engine) -> Lineup {
        self.try_with(engine).unwrap_or_else(|misfit| panic!("{misfit}"))
    }

    /// Adds an engine, unless it is there already. Normalizers and weak engines do not mix.
    fn try_with(mut self, engine: &'static dyn Engine) -> Result<Lineup, String> {
        let name = engine.name();
        match (is_strong(self.reference), is_strong(engine)) {
            (true, false) => return Err(not_strong(name)),
            (false, true) => return Err(format!("`{name}` gives normal forms: it needs --strong")),
            _ => {}
        }
        if !self.engines.iter().chain([&self.reference]).any(|e| e.name() == name) {
            self.engines.push(engine);
        }
        Ok(self)
    }

    /// Adds what a user calls `name`: an engine, `all` for every one that fits, a law as
    /// `law:NAME`, or `laws` for every law.
    pub fn with_named(self, name: &str) -> Result<Lineup, String> {
        if name == "all" {
            let strong = is_strong(self.reference);
            let fitting = engines::all().into_iter().filter(|&engine| is_strong(engine) == strong);
            return Ok(fitting.fold(self, Lineup::with));
        }
        if name == "laws" {
            return laws::all().try_fold(self, Lineup::with_law);
        }
        if let Some(short) = name.strip_prefix("law:") {
            let unknown =
                || format!("no law is named `{short}`; `lamdiff engines --laws` lists them");
            return self.with_law(laws::find(name).ok_or_else(unknown)?);
        }
        let unknown = || format!("no engine is named `{name}`; `lamdiff engines` lists them");
        self.try_with(engines::find(name).ok_or_else(unknown)?)
    }

    fn with_law(mut self, law: &'static Law) -> Result<Lineup, String> {
        if is_strong(self.reference) {
            return Err(not_strong(law.name));
        }
        if !self.laws.iter().any(|known| known.name == law.name) {
            self.laws.push(law);
        }
        Ok(self)
    }

    /// The engines and laws that skip a term with state.
    pub fn stateless(&self) -> Vec<&'static str> {
        let engines = self.engines.iter().filter(|it| !it.has_state()).map(|&it| it.name());
        engines.chain(self.laws.iter().map(|law| law.name)).collect()
    }

    /// Whether there is nothing to hold to the reference.
    pub fn is_empty(&self) -> bool {
        self.engines.is_empty() && self.laws.is_empty()
    }

    pub fn oracle(&self) -> Oracle {
        let engines = self.engines.iter().map(|&engine| check_of(engine));
        let laws = self.laws.iter().map(|law| lawful(law.name, law.check));
        engines.chain(laws).fold(Oracle::new(self.reference), Oracle::with)
    }
}

fn check_of(engine: &'static dyn Engine) -> Box<dyn Check> {
    let name = engine.name();
    match engine.strategy() {
        Strategy::ByValue => Box::new(Agreement(engine)),
        Strategy::RightToLeft => lawful(name, move |trial| laws::right_to_left(trial, engine)),
        Strategy::ByName => lawful(name, move |trial| laws::by_name_engine(trial, engine)),
        Strategy::Strong => Box::new(SameNormalForm(engine)),
    }
}

fn lawful(name: &'static str, law: impl Fn(&Trial<'_, '_>) -> Held + 'static) -> Box<dyn Check> {
    Box::new(Lawful { name, law })
}

fn is_strong(engine: &dyn Engine) -> bool {
    engine.strategy() == Strategy::Strong
}

fn not_strong(name: &str) -> String {
    format!("`{name}` is about weak evaluation: it cannot take part with --strong or a normalizer")
}
