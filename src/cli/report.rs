//! `lamdiff report`

pub mod publish;

use super::{Output, Status};

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args, _: &mut Output) -> anyhow::Result<Status> {
    anyhow::bail!("`report` is not built yet")
}
