//! `lamdiff supervise`, which lamdiff itself runs between it and each target.

use super::output::{Output, Status};
use std::ffi::OsString;

#[derive(clap::Args)]
pub struct Args {
    /// In milliseconds.
    #[arg(long, default_value_t = 0)]
    linger: u64,
    program: OsString,
    arguments: Vec<OsString>,
}

/// Exits with the program's own status.
#[cfg(unix)]
pub fn run(args: Args, _: &mut Output) -> anyhow::Result<Status> {
    let linger = std::time::Duration::from_millis(args.linger);
    std::process::exit(crate::targets::supervisor::supervise(
        &args.program,
        &args.arguments,
        linger,
    ))
}

#[cfg(not(unix))]
pub fn run(args: Args, _: &mut Output) -> anyhow::Result<Status> {
    let Args { linger: _, program, arguments } = args;
    anyhow::bail!("{program:?} {arguments:?} can be supervised only on Unix")
}
