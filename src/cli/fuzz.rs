//! `lamdiff fuzz`

use super::{Output, Status};

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args, _: &mut Output) -> anyhow::Result<Status> {
    anyhow::bail!("`fuzz` is not built yet")
}
