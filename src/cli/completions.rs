//! `lamdiff completions`

use super::{Cli, Output, Status};
use clap::CommandFactory;
use clap_complete::{Generator, Shell};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  source <(lamdiff completions bash)
  lamdiff completions fish > ~/.config/fish/completions/lamdiff.fish")]
pub struct Args {
    shell: Shell,
}

pub fn run(args: Args, out: &mut Output) -> anyhow::Result<Status> {
    let mut command = Cli::command().bin_name("lamdiff");
    command.build();
    args.shell.try_generate(&command, out)?;
    Ok(Status::Success)
}
