//! A finding as a failing test shows it.

use crate::findings::{Finding, spellings};
use crate::judge::TARGET;
use crate::oracle::Account;
use std::path::PathBuf;

/// What the subject is called.
const YOURS: &str = "yours";

/// The first finding of a fault.
pub struct Shown {
    pub finding: Finding,
    /// Or why it could not be saved.
    pub file: Result<PathBuf, String>,
    pub is_cut_short: bool,
}

impl Shown {
    pub fn stored_in(path: PathBuf, finding: Finding) -> Shown {
        Shown { finding, file: Ok(path), is_cut_short: false }
    }

    /// `subject` is an expression that makes the subject.
    pub fn told(&self, subject: &str) -> String {
        let mut account = self.finding.account();
        let Account { answers, mismatch, .. } = &mut account;
        let names = answers.iter_mut().map(|(name, _)| name).chain([&mut mismatch.engine]);
        names.filter(|name| *name == TARGET).for_each(|name| *name = YOURS.into());
        let file = match &self.file {
            Ok(path) if self.is_cut_short => {
                format!(
                    "saved in {}; shrinking was cut short, and `lamdiff shrink` goes on from there",
                    path.display()
                )
            }
            Ok(path) => format!("saved in {}", path.display()),
            Err(why) => format!("not saved: {why}"),
        };
        account
            .with_notes(&format!("\n  {file}\n  as a test:\n\n{}", self.as_a_test(subject)))
            .to_string()
    }

    fn as_a_test(&self, subject: &str) -> String {
        let (name, program) = (
            self.finding.name().replace(TARGET, "lamdiff").replace('-', "_"),
            &self.finding.program,
        );
        let note = match spellings(program) {
            numbers if numbers.is_empty() => numbers,
            numbers => format!("--@ spellings: {numbers}\n            "),
        };
        format!(
            r#"    #[test]
    fn {name}() {{
        let program = r"{note}{program}";
        lamdiff::assert_agrees_on(&mut {subject}, &program.parse().unwrap());
    }}
"#
        )
    }
}
