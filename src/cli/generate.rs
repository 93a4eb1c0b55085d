//! `lamdiff gen`

use super::selection::{GeneratorArgs, SubjectArgs};
use super::{Output, Status};
use crate::generate::Generator;
use crate::syntax::Arena;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  lamdiff gen --seed 7 --cases 3
  lamdiff gen --features int,bool --json")]
pub struct Args {
    /// The campaign's seed.
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How many terms to print.
    #[arg(long, value_name = "N", default_value_t = 10)]
    cases: u64,
    #[command(flatten)]
    generator: GeneratorArgs,
    #[command(flatten)]
    subjects: SubjectArgs,
}

pub fn run(args: Args, out: &mut Output) -> anyhow::Result<Status> {
    let generator = Generator::new(args.seed, args.generator.settings(&args.subjects.load()?)?);
    let mut arena = Arena::new();
    for number in 0..args.cases {
        if out.is_closed() {
            break;
        }
        arena.reset();
        out.term(generator.case(number, &arena).term)?;
    }
    Ok(Status::Success)
}
