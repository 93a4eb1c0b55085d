//! `lamdiff engines`

use super::{Output, Status};
use crate::engines;

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args, out: &mut Output) -> anyhow::Result<Status> {
    out.listing(&engines::all().iter().map(|e| (e.name(), e.about())).collect::<Vec<_>>())?;
    Ok(Status::Success)
}
