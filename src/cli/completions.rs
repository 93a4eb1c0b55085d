//! `lamdiff completions`

use super::output::{Output, Status};
use clap_complete::{Generator, Shell};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  source <(lamdiff completions bash)
  lamdiff completions fish > ~/.config/fish/completions/lamdiff.fish")]
pub struct Args {
    shell: Shell,
}

pub fn run(args: Args, command: clap::Command, out: &mut Output) -> anyhow::Result<Status> {
    let mut command = command.bin_name("lamdiff");
    command.build();
    args.shell.try_generate(&command, out)?;
    Ok(Status::Success)
}
