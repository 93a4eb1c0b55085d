//! `lamdiff normalize`

use super::eval::{engine_or_mutant, print_answer, require_pure};
use super::input::InputArgs;
use super::output::{self, Output, Status};
use crate::engines::lectures::strong::{nbe, normal_order};
use crate::engines::{self, Answer, DEFAULT_FUEL, Engine, Outcome, Strategy};
use crate::syntax::{Arena, MAX_NODES};
use anyhow::bail;

#[derive(clap::Args)]
#[command(after_help = r"Examples:
  lamdiff normalize -e 'let two f x = f (f x) in two two'
  lamdiff normalize terms.lam --engine nbe --json

A term that has no normal form within the fuel gets a line with its outcome instead,
and the exit status is 3.")]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,
    /// normal-order, full-sigma, nbe, or a mutant of theirs [default: normal-order, and nbe
    /// for a term on which that reaches its limit]
    #[arg(long, value_name = "NAME")]
    engine: Option<String>,
    /// How many beta steps each term may take.
    #[arg(long, value_name = "N", default_value_t = DEFAULT_FUEL)]
    fuel: u64,
}

pub fn run(args: Args, out: &mut Output) -> anyhow::Result<Status> {
    let name = args.engine.as_deref().unwrap_or(normal_order::ENGINE.name);
    let engine = engine_or_mutant(name)?;
    if engine.strategy() != Strategy::Strong {
        let names: Vec<_> = engines::normalizers().into_iter().map(Engine::name).collect();
        bail!("`{name}` does not reduce under functions: use {}", names.join(", "));
    }
    let source = args.input.read()?;
    require_pure(&source)?;
    let (mut arena, mut status) = (Arena::new(), Status::Success);
    for (number, entry) in (1..).zip(&source.entries) {
        if out.is_closed() {
            break;
        }
        arena.reset();
        let mut answer = Answer::of(engine, entry.program.term(&arena), args.fuel, &arena);
        // Substitution copies what closures share.
        if answer.outcome == Outcome::Limit && args.engine.is_none() {
            arena.reset();
            answer = Answer::of(&nbe::ENGINE, entry.program.term(&arena), args.fuel, &arena);
        }
        let why = match answer.outcome {
            Outcome::Value(normal) if normal.size() <= MAX_NODES => {
                out.term(normal)?;
                continue;
            }
            Outcome::Value(_) => {
                answer.outcome = Outcome::Limit;
                format!("its normal form has more than {MAX_NODES} nodes")
            }
            Outcome::OutOfFuel => format!("no normal form within {} steps; see --fuel", args.fuel),
            Outcome::Limit => format!("`{name}` reached its cap on work or memory"),
            _ => format!("`{name}` failed"),
        };
        print_answer(&answer, out)?;
        output::note(format_args!("term {number}: {why}"));
        status = Status::Inconclusive;
    }
    Ok(status)
}
