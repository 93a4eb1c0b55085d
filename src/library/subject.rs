//! What the library tests, as the judge sees it.

use super::Implementation;
use crate::engines::{Reason, catch_panic};
use crate::generate::{Features, Settings};
use crate::judge::{Judge, Manner, Question, Reply, Rules, Said, Subject, Transport};
use crate::oracle::Lineup;
use crate::oracle::foreign::Limits;
use crate::syntax::{Arena, unclash};

pub const NAME: &str = "yours";

/// An [`Implementation`], or a [`Source`](super::Source).
pub trait Testable: Plug {}

impl<T: Plug> Testable for T {}

/// Nobody outside can name this, so [`Testable`] may change.
#[diagnostic::on_unimplemented(message = "`{Self}` does not implement `lamdiff::Implementation`")]
pub trait Plug {
    fn plug(&mut self, around: Around) -> Plugged<'_>;
}

/// Is given each run of the user's code, and nothing of ours.
#[derive(Clone, Copy)]
pub struct Around(pub fn(&mut dyn FnMut()));

impl Around {
    pub const NOTHING: Around = Around(|run| run());

    /// What the user's code returns, or what it panicked with.
    pub fn run<T>(self, mut code: impl FnMut() -> T) -> Result<T, String> {
        let mut result = Err(String::new());
        self.0(&mut || result = catch_panic(&mut code));
        result
    }
}

/// The judge of one subject, and the cases that suit it.
pub struct Plugged<'i> {
    pub(crate) judge: Judge<'i>,
    pub(crate) settings: Settings,
}

impl<'i> Plugged<'i> {
    pub(super) fn new(rules: Rules, transport: impl Transport + 'i) -> Self {
        let settings = rules.settings(Settings::default());
        let judge =
            Judge::new(Lineup::new().oracle()).of(Subject::new(rules, transport), None, false);
        Plugged { judge, settings }
    }
}

#[track_caller]
pub fn features_named(names: &[&str]) -> Features {
    match Features::named(names.iter().copied()) {
        Ok(features) => features,
        Err(error) => panic!("{error}"),
    }
}

impl<I: Implementation> Plug for I {
    #[track_caller]
    fn plug(&mut self, around: Around) -> Plugged<'_> {
        let (features, int_bits) = (features_named(self.features()), self.int_bits());
        assert!((2..=64).contains(&int_bits), "`int_bits` is from 2 to 64, not {int_bits}");
        let is_sent = |&reason: &Reason| {
            self.detects_errors() && (reason != Reason::Overflow || int_bits == 64)
        };
        let stuck = Reason::ALL.into_iter().filter(is_sent).collect();
        let limits = Limits { features, int_bits, stuck, ..Limits::default() };
        Plugged::new(Rules::new(NAME, limits, None), OfTerms { implementation: self, around })
    }
}

struct OfTerms<'i> {
    implementation: &'i mut dyn Implementation,
    around: Around,
}

impl Transport for OfTerms<'_> {
    fn run<'a>(
        &mut self,
        programs: &[&Question<'a>],
        _: Manner,
        arena: &'a Arena,
    ) -> Vec<Reply<'a>> {
        let run = |&&Question { case, .. }: &&Question<'a>| {
            // Indices alone would do for most, but one that reads names needs them to be right.
            let term = unclash(case.term, arena);
            match self.around.run(|| self.implementation.eval(term, case.fuel)) {
                Ok(Ok(value)) => Reply {
                    calls: self.implementation.calls(),
                    ..Said::Value(value.term(arena)).into()
                },
                Ok(Err(message)) => Said::Error(message).into(),
                Err(panic) => Said::Panic(panic).into(),
            }
        };
        programs.iter().map(run).collect()
    }
}
