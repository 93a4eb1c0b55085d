//! `lamdiff gen`

use super::check::files;
use super::output::{Output, Status, note};
use super::selection::{GeneratorArgs, SubjectArgs};
use crate::campaign::Surroundings;
use crate::engines::DEFAULT_FUEL;
use crate::generate::Generator;
use crate::judge::Spared;
use crate::syntax::{Arena, Case};
use crate::targets::Target;
use serde_json::json;
use std::io::Write;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  lamdiff gen --seed 7 --cases 3
  lamdiff gen --features int,bool --json
  lamdiff gen --target target.toml --source
  lamdiff gen --target target.toml --source --from terms.lam")]
pub struct Args {
    /// The campaign's seed.
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How many terms to print.
    #[arg(long, value_name = "N", default_value_t = 10)]
    cases: u64,
    /// Print the programs that the target would be sent, and start nothing.
    #[arg(long, requires = "target")]
    source: bool,
    /// Take the terms of this file, such as a finding; `-` is standard input.
    #[arg(long, value_name = "FILE", requires = "source", conflicts_with_all = ["seed", "cases", "exhaustive"])]
    from: Option<PathBuf>,
    #[command(flatten)]
    generator: GeneratorArgs,
    #[command(flatten)]
    subjects: SubjectArgs,
}

pub fn run(args: Args, out: &mut Output) -> anyhow::Result<Status> {
    let subjects = args.subjects.choice().load(&Surroundings::real())?;
    let target = subjects.target.as_ref().filter(|_| args.source);
    if let Some((target, path)) = target.zip(args.from.as_deref()) {
        return sources_of_file(target, path, args.generator.fuel, out);
    }
    let generator = Generator::new(args.seed, args.generator.settings(&subjects)?);
    let mut arena = Arena::new();
    for number in 0..args.cases {
        if out.is_closed() {
            break;
        }
        arena.reset();
        let case = generator.case(number, &arena);
        match target {
            Some(target) => print_source(target, number, case, &arena, out)?,
            None => out.term(case.term)?,
        }
    }
    Ok(Status::Success)
}

fn sources_of_file(
    target: &Target,
    path: &Path,
    fuel: Option<u64>,
    out: &mut Output,
) -> anyhow::Result<Status> {
    let file = files::read(path)?.file;
    anyhow::ensure!(!file.terms.is_empty(), "{} holds no term", file.name);
    for (number, stored) in (0..).zip(&file.terms) {
        let arena = &Arena::new();
        let styled = stored.style.as_ref().map(|style| target.styled(style));
        let fuel = stored.fuel.or(fuel).unwrap_or(DEFAULT_FUEL);
        let case = Case { term: stored.program.term(arena), fuel };
        print_source(styled.as_ref().unwrap_or(target), number, case, arena, out)?;
    }
    Ok(Status::Success)
}

fn print_source<'a>(
    target: &Target,
    number: u64,
    case: Case<'a>,
    arena: &'a Arena,
    out: &mut Output,
) -> std::io::Result<()> {
    match (target.rules.question(case, arena).map(|it| it.text.unwrap_or_default()), out.json) {
        (Ok(source), true) => out.json_line(&json!({ "case": number, "source": source })),
        (Err(Spared(why, _)), true) => out.json_line(&json!({ "case": number, "skipped": why })),
        (Ok(source), false) => writeln!(out, "{}\n", source.trim_end()),
        (Err(Spared(why, unwritable)), false) => {
            let why = unwritable.map_or(why.to_string(), |it| it.0.into());
            out.flush()?;
            note(format_args!("case {number} is not sent: it is among the cases {why}"));
            Ok(())
        }
    }
}
