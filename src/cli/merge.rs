//! `lamdiff merge`

use super::fuzz::PaceArgs;
use super::output::note;
use super::report::publish::PublishArgs;
use super::{Output, Status};
use crate::campaign::{Folder, Results, Shard, interrupt, merge};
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

pub fn run(args: Args, out: &mut Output) -> anyhow::Result<Status> {
    let tell = &mut |message: String| note(format_args!("note: {}", Plain(&message)));
    let mut states = Vec::new();
    for folder in args.folders.into_iter().map(Folder) {
        let shards = folder.shards()?;
        for &shard in if shards.is_empty() { &[Shard::WHOLE] } else { shards.as_slice() } {
            match folder.load(shard)? {
                Some(state) => states.push((folder.state_path(shard).display().to_string(), state)),
                None => tell(format!("{} holds no campaign", folder.0.display())),
            }
        }
    }
    if states.is_empty() {
        let results =
            Results { doubts: vec!["every shard is missing".into()], ..Results::default() };
        return args.publish.publish(&results, Ok(()), out);
    }
    interrupt::listen()?;
    let whole = merge(states, args.target.as_deref(), args.pace.pace(), tell)?;
    let folder = Folder(args.out);
    let saved = folder.save(&whole);
    args.publish.publish(&Results::of(&whole, &folder), saved, out)
}
