//! `lamdiff merge`

use super::fuzz::{PaceArgs, set_aside_if};
use super::output::{Output, Status, note};
use super::report::publish::PublishArgs;
use crate::campaign::{Folder, Results, Shard, Surroundings, merge};
use crate::oracle::Plain;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  lamdiff merge shard-0 shard-1 shard-2 --out all
  lamdiff merge shards --out all --junit junit.xml    the shards shared one folder")]
pub struct Args {
    /// The shards' output folders.
    #[arg(value_name = "DIR", required = true)]
    folders: Vec<PathBuf>,
    /// Where the whole campaign and its findings go.
    #[arg(long, value_name = "DIR", default_value = Folder::DEFAULT)]
    out: PathBuf,
    /// The shards' target, to count exactly up to the first finding if they lacked --keep-going.
    #[arg(long, value_name = "FILE")]
    target: Option<PathBuf>,
    #[command(flatten)]
    pace: PaceArgs,
    #[command(flatten)]
    publish: PublishArgs,
}

pub fn run(args: Args, surroundings: &Surroundings, out: &mut Output) -> anyhow::Result<Status> {
    let tell = &mut |message: String| note(format_args!("note: {}", Plain(&message)));
    let mut states = Vec::new();
    for folder in args.folders.into_iter().map(Folder) {
        let parts = folder.load_parts()?;
        if parts.is_empty() {
            tell(format!("{} holds no campaign", folder.0.display()));
        }
        states.extend(
            parts.into_iter().map(|it| (folder.state_path(it.shard).display().to_string(), it)),
        );
    }
    if states.is_empty() {
        let mut results = Results::default();
        results.ledger.doubt("every shard is missing".into());
        return args.publish.publish(&results, Ok(()), out);
    }
    surroundings.listen()?;
    let whole = merge(states, args.target.as_deref(), (args.pace.pace(), surroundings), tell)?;
    let folder = Folder(args.out);
    let _claim = folder.claim(Shard::WHOLE)?;
    // Only a merged campaign can be made again from what is on disk.
    let saved =
        set_aside_if(&folder, Shard::WHOLE, |old| !old.merged).and_then(|()| folder.save(&whole));
    args.publish.publish(&Results::of(&whole, &folder), saved, out)
}
