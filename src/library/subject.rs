//! What the library tests, as the judge sees it.

use super::Implementation;
use crate::engines::{Reason, catch_panic};
use crate::generate::Features;
use crate::judge::excuses::Pleas;
use crate::judge::{Manner, Question, Reply, Rules, Said, TARGET, Transport};
use crate::oracle::foreign::Limits;
use crate::syntax::{Arena, unclash};
use std::path::PathBuf;

/// An [`Implementation`], a [`Source`](super::Source), or an [`Expecting`] of either.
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

/// A subject, and what it may be asked.
pub struct Plugged<'i> {
    pub(super) rules: Rules,
    pub(super) transport: Box<dyn Transport + 'i>,
    /// Files and folders of the findings that it is expected to fail on.
    pub(super) expected: Vec<PathBuf>,
}

impl<'i> Plugged<'i> {
    pub(super) fn new(rules: Rules, transport: impl Transport + 'i) -> Self {
        Plugged { rules, transport: Box::new(transport), expected: Vec::new() }
    }
}

/// A subject with faults that you know of. It goes wherever the subject does, and only other faults
/// fail the run, as under the command's `--expected`.
///
/// ```no_run
/// # let subject = lamdiff::Source::new("lua", |_| Err(String::new()));
/// lamdiff::assert_agrees(&mut lamdiff::Expecting::new(subject, "tests/closures/known"));
/// ```
pub struct Expecting<Subject> {
    subject: Subject,
    findings: PathBuf,
}

impl<Subject: Testable> Expecting<Subject> {
    /// `findings` is a saved finding, or a folder of them. One that no longer fails as its file
    /// says excuses nothing.
    pub fn new(subject: Subject, findings: impl Into<PathBuf>) -> Self {
        Expecting { subject, findings: findings.into() }
    }
}

impl<Subject: Testable> Plug for Expecting<Subject> {
    #[track_caller]
    fn plug(&mut self, around: Around) -> Plugged<'_> {
        let mut plugged = self.subject.plug(around);
        plugged.expected.push(self.findings.clone());
        plugged
    }
}

#[track_caller]
pub fn not_blank(texts: &[&str]) -> Vec<String> {
    assert!(texts.iter().all(|it| !it.trim().is_empty()), "a blank text excuses every error");
    texts.iter().map(|&text| text.into()).collect()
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
        let (skip_errors, limit_errors) =
            (not_blank(self.skip_errors()), not_blank(self.limit_errors()));
        let pleas = Pleas { skip_errors, limit_errors, may_round: false };
        Plugged::new(
            Rules { pleas, ..Rules::new(TARGET, limits, None) },
            OfTerms { implementation: self, around },
        )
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
