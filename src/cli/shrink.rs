//! `lamdiff shrink`

use super::check::{doubt_if_unanswered, files, note_absentees};
use super::fuzz::seconds;
use super::output::{Output, Status, note};
use super::report::publish::PublishArgs;
use super::selection::SubjectArgs;
use crate::campaign::{Folder, Replay, Surroundings};
use crate::judge::Conclusion;
use crate::judge::excuses::Allowance;
use anyhow::bail;
use std::path::PathBuf;
use std::time::Duration;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  lamdiff shrink big.lam --mutant dynamic-scope
  lamdiff shrink program.l0 --target target.toml --time 60
  lamdiff shrink fuzz/artifacts/differential/crash-HASH

The result is saved as a finding, and FILE stays as it is. The exit status is 1 if a term fails.")]
pub struct Args {
    /// Terms, a finding or a libFuzzer artifact; the first term that fails is shrunk.
    file: PathBuf,
    #[command(flatten)]
    subjects: SubjectArgs,
    /// How many calls the term may make if it does not say [default: 1000000]
    #[arg(long, value_name = "N")]
    fuel: Option<u64>,
    /// Stop with the smallest so far after this long, as on Ctrl-C.
    #[arg(long, value_name = "SECONDS", default_value = "300", value_parser = seconds)]
    time: Duration,
    /// Where the finding goes.
    #[arg(long, value_name = "DIR", default_value = Folder::DEFAULT)]
    out: PathBuf,
}

pub fn run(args: Args, surroundings: &Surroundings, out: &mut Output) -> anyhow::Result<Status> {
    let subjects = args.subjects.choice().load(surroundings)?;
    let mut replay = Replay::new(&subjects, args.fuel);
    let loaded = files::read(&args.file)?;
    if loaded.file.terms.is_empty() {
        bail!("{} holds no term", loaded.file.name);
    }
    let shrunk = replay.check(&[&loaded.file], 1).and_then(|()| {
        surroundings.listen()?;
        Ok(replay.shrink_first(args.time)?)
    });
    doubt_if_unanswered(shrunk, &mut replay)?;
    note_absentees(&[loaded], &replay);
    let mut results = replay.finish(Allowance::USUAL);
    let saved = results.save(&Folder(args.out), &subjects.choice);
    if results.ledger.conclusion() == Conclusion::Agree {
        note("note: no term fails, so there is nothing to shrink");
    }
    PublishArgs::default().publish(&results, saved, out)
}
