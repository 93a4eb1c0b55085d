//! `lamdiff mutants`

use super::{Output, Status};
use crate::mutants;

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args, out: &mut Output) -> anyhow::Result<Status> {
    out.listing(&mutants::all().map(|e| (e.name, e.about)).collect::<Vec<_>>())?;
    Ok(Status::Success)
}
