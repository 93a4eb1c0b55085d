//! `lamdiff engines`

use super::output::{Output, Status};
use crate::engines;
use crate::oracle::laws;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  lamdiff engines
  lamdiff engines --laws --json")]
pub struct Args {
    /// List the laws instead.
    #[arg(long)]
    laws: bool,
}

pub fn run(args: Args, out: &mut Output) -> anyhow::Result<Status> {
    let entries: Vec<_> = match args.laws {
        true => laws::all().map(|law| (law.name, law.about)).collect(),
        false => engines::all().into_iter().map(|engine| (engine.name(), engine.about())).collect(),
    };
    out.listing(&entries)?;
    Ok(Status::Success)
}
