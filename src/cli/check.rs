//! `lamdiff check`

pub mod files;

use super::output::{Output, Status, note};
use super::report::publish::{GateArgs, PublishArgs, expect};
use super::selection::SubjectArgs;
use crate::campaign::{Choice, Folder, Replay, Surroundings};
use crate::findings::corpus;
use crate::findings::saving::write_atomically;
use crate::judge::{TARGET, Unanswered};
use crate::oracle::Plain;
use crate::report::counted;
use files::Loaded;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  lamdiff check                                replay the folder `corpus`
  lamdiff check lamdiff-out --mutant dynamic-scope
  lamdiff check corpus --target target.toml --expected known/ --junit junit.xml
  lamdiff check fuzz/artifacts/differential
  lamdiff check corpus/mine.lam --accept       write the reference's answers into the file")]
pub struct Args {
    /// Files and folders of terms, findings and libFuzzer artifacts; `-` is standard input.
    #[arg(value_name = "PATH", default_value = "corpus")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    subjects: SubjectArgs,
    /// How many calls a term may make if it does not say [default: 1000000]
    #[arg(long, value_name = "N")]
    fuel: Option<u64>,
    /// First set each missing or wrong expectation to the reference's answer.
    #[arg(long)]
    accept: bool,
    /// Save each mismatch as a finding in this folder.
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// How many workers replay terms; the results are the same for any.
    #[arg(short, long, value_name = "N", default_value_t = 1)]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=4096))]
    jobs: u16,
    #[command(flatten)]
    gate: GateArgs,
    #[command(flatten)]
    publish: PublishArgs,
}

pub fn run(args: Args, surroundings: &Surroundings, out: &mut Output) -> anyhow::Result<Status> {
    let subjects = Choice { baseline: args.gate.baseline.clone(), ..args.subjects.choice() }
        .load(surroundings)?;
    let mut replay = Replay::new(&subjects, args.fuel);
    let mut files = files::read_all(&args.paths)?;
    if args.accept {
        files.iter_mut().try_for_each(|loaded| accept(loaded, args.fuel))?;
    }
    for path in &args.paths {
        if !files
            .iter()
            .any(|loaded| loaded.path.starts_with(path) && !loaded.file.terms.is_empty())
        {
            replay.doubt(format!("{} holds no term", path.display()));
        }
    }
    let replayed = expect(&args.gate.expected, &mut replay);
    let terms: Vec<_> = files.iter().map(|loaded| &loaded.file).collect();
    let replayed = replayed.and_then(|()| replay.check(&terms, args.jobs.into()));
    doubt_if_unanswered(replayed, &mut replay)?;
    note_absentees(&files, &replay);
    let mut results = replay.finish(args.gate.allowance());
    let saved = args.out.map_or(Ok(()), |folder| results.save(&Folder(folder), &subjects.choice));
    args.publish.publish(&results, saved, out)
}

/// A target that does not answer still leaves a summary.
pub fn doubt_if_unanswered(
    result: anyhow::Result<()>,
    replay: &mut Replay<'_>,
) -> anyhow::Result<()> {
    result.or_else(|error| error.downcast().map(|why: Unanswered| replay.doubt(why.to_string())))
}

pub fn note_absentees(files: &[Loaded], replay: &Replay<'_>) {
    let terms = files.iter().flat_map(|loaded| &loaded.file.terms);
    let mut absent: Vec<_> = terms
        .filter(|term| replay.is_absent(term))
        .filter_map(|term| term.engine.as_deref())
        .filter(|&engine| engine != TARGET)
        .collect();
    absent.sort_unstable();
    absent.dedup();
    if !absent.is_empty() {
        let names = absent.join(", ");
        note(format_args!("note: found against {names}, which only --mutant runs"));
    }
}

fn accept(loaded: &mut Loaded, fuel: Option<u64>) -> anyhow::Result<()> {
    let Loaded { path, file, text, has_crlf } = loaded;
    let Some(old) = text.as_ref().filter(|_| path.is_file()) else {
        note(format_args!("note: only a .lam file holds expectations, not {}", Plain(&file.name)));
        return Ok(());
    };
    let (new, changes) = corpus::accept(old, &file.terms, fuel);
    if changes > 0 {
        file.terms = files::with_notes(&file.name, &new)?;
        write_atomically(path, if *has_crlf { new.replace('\n', "\r\n") } else { new }.as_bytes())?;
        note(format_args!(
            "{}: wrote {}",
            Plain(&file.name),
            counted(changes as u64, "expectation")
        ));
    }
    Ok(())
}
