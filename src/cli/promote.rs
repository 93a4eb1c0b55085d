//! `lamdiff promote`

use super::{Output, Status};

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args, _: &mut Output) -> anyhow::Result<Status> {
    anyhow::bail!("`promote` is not built yet")
}
