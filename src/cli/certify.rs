//! `lamdiff certify`

use super::check::files;
use super::input::InputArgs;
use super::output::{Output, Status, note};
use crate::certify::Certificate;
use crate::engines::{Answer, DEFAULT_FUEL, verified};
use crate::oracle::Plain;
use crate::syntax::{Arena, Case};
use anyhow::ensure;
use std::io::Write;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = r"Examples:
  lamdiff certify -e '(\x. \y. x) 1 2' > certificate.v
  lamdiff certify findings/*.lam > certificate.v
  coqc certificate.v          needs only Coq and its standard library

Nothing is written if the file expects a wrong outcome (exit status 1), or if a term or its
value is too large to state (exit status 3).")]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,
    /// More files, for the same certificate.
    #[arg(value_name = "MORE", conflicts_with = "expression")]
    more: Vec<PathBuf>,
    /// How many calls a term may make, unless its file says.
    #[arg(long, value_name = "N", default_value_t = DEFAULT_FUEL)]
    fuel: u64,
}

pub fn run(args: Args, out: &mut Output) -> anyhow::Result<Status> {
    let mut inputs = vec![files::read_input(&args.input)?];
    for file in args.more {
        let input = InputArgs { file: Some(file), expression: None, syntax: args.input.syntax };
        inputs.push(files::read_input(&input)?);
    }
    let (mut certificate, mut arena) = (Certificate::default(), Arena::new());
    for (file, stored) in inputs.iter().flat_map(|it| it.terms.iter().map(move |term| (it, term))) {
        let place = format!("{}:{}", Plain(&file.name), stored.line);
        ensure!(!stored.strong, "{place}: the specification does not cover full normal forms");
        arena.reset();
        let fuel = stored.fuel.unwrap_or(args.fuel);
        let case = Case { term: stored.program.term(&arena), fuel };
        let answer = Answer::of(verified::REFERENCE, case.term, fuel, &arena);
        if let Err(obstacle) = certificate.claim(case, &answer) {
            note(format_args!("{place}: no certificate: {obstacle}"));
            return Ok(Status::Inconclusive);
        }
        if let Some(wrong) = stored.expectation.as_ref().filter(|it| !it.is_met_by(&answer)) {
            note(format_args!("{place}: no certificate: expects {wrong}, but ends in {answer}"));
            return Ok(Status::Mismatch);
        }
    }
    if out.json {
        out.json_line(&serde_json::json!({ "certificate": certificate.to_string() }))?;
    } else {
        write!(out, "{certificate}")?;
    }
    Ok(Status::Success)
}
