//! A campaign's output folder. A file there is whole or absent, whenever the process dies.

use super::{Shard, State};
use crate::findings::Finding;
use crate::findings::saving::{self, save_finding, write_atomically};
use crate::syntax::text;
use crate::triage::{Entry, Sample, Shrinking};
use anyhow::{Context, bail};
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::PathBuf;

pub struct Folder(pub PathBuf);

impl Folder {
    pub const DEFAULT: &str = "lamdiff-out";

    /// Each shard has its own, so that all may share a folder.
    pub fn state_path(&self, shard: Shard) -> PathBuf {
        self.0.join(match shard {
            Shard::WHOLE => "campaign.json".into(),
            Shard { index, count } => format!("shard-{index}-of-{count}.json"),
        })
    }

    /// A file that holds `finding`, or a free name for one. A variant goes in a folder beneath.
    pub fn finding_path(&self, finding: &Finding, is_variant: bool) -> PathBuf {
        saving::place(&self.0.join("findings"), finding, is_variant)
    }

    /// Where a finding waits while it is shrunk.
    pub(super) fn unshrunk_path(&self, finding: &Finding) -> PathBuf {
        saving::unshrunk_place(&self.0.join("findings"), finding)
    }

    /// For a failure of which nobody can tell whether the subject is at fault.
    pub(super) fn undecided_path(&self, finding: &Finding) -> PathBuf {
        self.0.join("undecided").join(finding.name() + ".lam")
    }

    pub(super) fn path_of(&self, sample: &Sample, is_variant: bool) -> PathBuf {
        match sample.shrinking {
            _ if sample.finding.mismatch.inherited => {
                self.0.join("baseline").join(sample.finding.name() + ".lam")
            }
            Shrinking::Pending => self.unshrunk_path(&sample.finding),
            Shrinking::OutOfTime | Shrinking::Done => {
                self.finding_path(&sample.finding, is_variant)
            }
        }
    }

    /// Keeps other campaigns from this shard's files until the result is dropped. Where the file
    /// system has no locks, or the folder cannot be written, there is nothing to keep.
    pub fn claim(&self, shard: Shard) -> anyhow::Result<Claim> {
        let _ = fs::create_dir_all(&self.0);
        let own = (shard != Shard::WHOLE).then(|| self.state_path(shard).with_extension("lock"));
        let (folder, file) =
            (File::open(&self.0).ok(), own.as_ref().and_then(|it| File::create(it).ok()));
        let of_folder =
            folder.as_ref().map(if own.is_some() { File::try_lock_shared } else { File::try_lock });
        for locked in of_folder.into_iter().chain(file.as_ref().map(File::try_lock)) {
            if matches!(locked, Err(TryLockError::WouldBlock)) {
                bail!(
                    "another campaign is running in {}: give this one its own --out",
                    self.0.display()
                );
            }
        }
        Ok(Claim { own, locked: [folder, file] })
    }

    /// Moves the shard's saved state out of the way, and replaces nothing. Gives its new path.
    pub fn set_aside(&self, shard: Shard) -> anyhow::Result<PathBuf> {
        let path = self.state_path(shard);
        let endings =
            (1..).map(|n| if n == 1 { "json.old".into() } else { format!("json.old.{n}") });
        let backup = endings.map(|ending| path.with_extension(ending)).find(|it| !it.exists());
        let backup = backup.unwrap_or_default();
        fs::rename(&path, &backup).with_context(|| format!("cannot move {}", path.display()))?;
        Ok(backup)
    }

    fn save_state(&self, state: &State) -> anyhow::Result<()> {
        Ok(write_atomically(&self.state_path(state.shard), &serde_json::to_vec(state)?)?)
    }

    /// Writes a file for each sample that has none, then the state. Tries all, whatever fails.
    pub fn save(&self, state: &State) -> anyhow::Result<()> {
        let mut saved = Ok(());
        let entries =
            state.causes.grouped(Sample::is_new).into_iter().chain(state.causes.inherited());
        for Entry { lead, variants, .. } in entries {
            for (sample, is_variant) in
                variants.into_iter().map(|it| (it, true)).chain([(lead, false)])
            {
                saved = saved.and(save_finding(&sample.finding, &self.path_of(sample, is_variant)));
            }
        }
        for finding in &state.undecided {
            saved = saved.and(save_finding(finding, &self.undecided_path(finding)));
        }
        saved.map_err(anyhow::Error::from).and(self.save_state(state))
    }

    /// `None` if the shard has saved nothing.
    pub fn load(&self, shard: Shard) -> anyhow::Result<Option<State>> {
        let path = self.state_path(shard);
        let context = || format!("cannot read {}", path.display());
        match File::open(&path).and_then(text::read_bytes) {
            Err(error) if is_absence(&error) => Ok(None),
            bytes => Ok(Some(State::read(&bytes.with_context(context)?).with_context(context)?)),
        }
    }

    /// The shards of a split campaign that have saved something here.
    fn shards(&self) -> anyhow::Result<Vec<Shard>> {
        let files = match fs::read_dir(&self.0) {
            Err(error) if is_absence(&error) => return Ok(Vec::new()),
            files => files.with_context(|| format!("cannot read {}", self.0.display()))?,
        };
        let shard_of = |name: &str| -> Option<Shard> {
            name.strip_prefix("shard-")?.strip_suffix(".json")?.replace("-of-", "/").parse().ok()
        };
        let mut shards: Vec<_> =
            files.flatten().filter_map(|file| shard_of(file.file_name().to_str()?)).collect();
        shards.sort_by_key(|shard| (shard.count, shard.index));
        Ok(shards)
    }

    /// The whole campaign, or else the only shard.
    pub fn load_only(&self) -> anyhow::Result<Option<State>> {
        let folder = self.0.display();
        match (self.load(Shard::WHOLE)?, self.load_shards()?.as_slice()) {
            (None, [only]) => Ok(Some(only.clone())),
            (None, [_, _, ..]) => {
                bail!("{folder} holds several shards; `lamdiff merge` joins them")
            }
            (Some(whole), shards @ [_, ..]) if !whole.merged || !is_sum(&whole, shards) => {
                bail!(
                    "{folder} holds a campaign and shards that it is not the sum of: merge them again, or move one away"
                )
            }
            (whole, _) => Ok(whole),
        }
    }

    /// What `merge` joins: the shards, or else the whole campaign.
    pub fn load_parts(&self) -> anyhow::Result<Vec<State>> {
        let shards = self.load_shards()?;
        match (self.load(Shard::WHOLE)?, shards.first()) {
            (Some(whole), None) => Ok(vec![whole]),
            (Some(whole), Some(shard))
                if !whole.merged || whole.plan.aspects() != shard.plan.aspects() =>
            {
                bail!("{} holds both shards and another campaign: move one away", self.0.display())
            }
            _ => Ok(shards),
        }
    }

    fn load_shards(&self) -> anyhow::Result<Vec<State>> {
        self.shards()?.into_iter().filter_map(|shard| self.load(shard).transpose()).collect()
    }
}

/// Any later run of a shard changes its seconds.
fn is_sum(whole: &State, shards: &[State]) -> bool {
    (whole.seconds - shards.iter().map(|shard| shard.seconds).sum::<f64>()).abs() < 1e-7
}

pub struct Claim {
    own: Option<PathBuf>,
    locked: [Option<File>; 2],
}

impl Drop for Claim {
    fn drop(&mut self) {
        self.own.iter().for_each(|path| drop(fs::remove_file(path)));
        // Closing would not do while a process that is being started still shares the file.
        self.locked.iter().flatten().for_each(|file| drop(file.unlock()));
    }
}

fn is_absence(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory)
}
