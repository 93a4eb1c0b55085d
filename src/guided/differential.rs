//! The target `differential`: our engines against the reference.

use super::{Guided, Search, WATCHED};
use crate::generate::{Features, Settings};
use crate::judge::{Care, Judge, Replies, Request};
use crate::library::Tested;
use crate::mutants;
use crate::oracle::{Account, Lineup};
use crate::syntax::Case;

/// A mismatch is a panic with the term and each engine's answer.
pub fn differential() -> Guided {
    let (lineup, settings) = from_environment().unwrap_or_else(|error| {
        eprintln!("error: {error}");
        std::process::exit(2)
    });
    let mut judge = Judge::new(lineup.oracle());
    Guided::new(Search::new(settings).marking(), move |case: Case<'_>| {
        let (request, mut replies) = (Request::new(case, Care::Hasty), Replies::default());
        WATCHED.0(&mut || drop(judge.judge(request, &mut replies)));
        let Some(failure) = replies.failures().next() else { return Tested::Agreed };
        let account = Account::new(&mut judge.oracle, case, failure.mismatch.clone());
        panic!("\n\n{account}\nMinimize it with `lamdiff shrink` on the artifact below.\n");
    })
}

fn from_environment() -> Result<(Lineup, Settings), String> {
    let variable = |name| std::env::var(name).ok().filter(|value| !value.is_empty());
    let mutant = variable("LAMDIFF_MUTANT").map(|name| mutants::find(&name)).transpose()?;
    let strong = variable("LAMDIFF_STRONG").is_some_and(|value| value != "0");
    let names = variable("LAMDIFF_ENGINES");
    let lineup = Lineup::chosen(names.iter().flat_map(|n| n.split(',')), mutant, strong, true)?;
    if lineup.is_empty() {
        return Err("LAMDIFF_ENGINES names no engine to compare with the reference".into());
    }
    let features = variable("LAMDIFF_FEATURES").map(|names| Features::listed(names.split(',')));
    let features = features.transpose()?.unwrap_or(mutants::features(mutant));
    let settings = Settings { strong: lineup.is_strong(), features, ..Settings::default() };
    Ok((lineup, settings))
}
