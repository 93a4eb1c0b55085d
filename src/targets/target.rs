//! What a target file describes.

use super::client::Client;
use super::process::Spawn;
use super::timing::{Curfew, Timing};
use crate::dialects::{Style, Writer};
use crate::judge::{Rules, Subject, Wait};
use crate::oracle::foreign::Limits;
use crate::syntax::{Op, digest, text};
use crate::target_file::{self, Launch};
use anyhow::{Context, anyhow};
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{env, fs};

/// Files that a program is likelier to write than to run.
const OUTPUTS: [&str; 10] =
    ["log", "txt", "out", "err", "json", "jsonl", "csv", "lock", "pid", "tmp"];

/// Shared by all workers.
#[derive(Clone)]
pub struct Target {
    pub(super) launch: Launch,
    pub rules: Rules,
    pub(super) timing: Timing,
}

impl Target {
    /// Reads the file and starts nothing. An error is bad input.
    pub fn load(path: &Path) -> anyhow::Result<Target> {
        let cannot_read = || format!("cannot read {}", path.display());
        let text = text::read_file(path).with_context(cannot_read)?;
        let absolute = std::path::absolute(path).with_context(cannot_read)?;
        let read = target_file::read(&text, absolute.parent().unwrap_or(&absolute));
        let (launch, rules) = read.map_err(|error| anyhow!("{}:{error}", path.display()))?;
        Ok(Target { timing: Timing::new(launch.timeout, launch.startup), launch, rules })
    }

    /// One worker's. It starts nothing yet.
    pub fn subject(&self, spawn: &Spawn, curfew: &Curfew) -> Subject<'static> {
        let (features, clocks) =
            (self.rules.limits.features, (self.timing.clone(), curfew.clone()));
        let client = Client::new(&self.launch, self.writer(), features, spawn, clocks);
        Subject::new(self.rules.clone(), client)
    }

    pub fn writer(&self) -> &Writer {
        self.rules.writer.as_ref().expect("a target takes text")
    }

    /// This target, writing programs as a finding's were written, as far as it can take them.
    pub fn styled(&self, style: &Style) -> Target {
        let mut target = self.clone();
        target.rules.writer = Some(self.writer().styled(style));
        target
    }

    /// This target as the baseline of `new`, which is sent the same programs; or what it lacks.
    pub fn as_baseline_of(&self, new: &Target) -> Result<Target, String> {
        let (ours, theirs) = (&self.rules.limits, &new.rules.limits);
        let width = |it: &Limits| it.max_width.unwrap_or(u32::MAX);
        let has_operator = |it: &Limits, op| !it.without_operators.has(op);
        let narrower = [
            ("int_bits", ours.int_bits < theirs.int_bits),
            ("max_nesting", ours.max_nesting < theirs.max_nesting),
            ("max_depth", ours.max_depth < theirs.max_depth),
            ("max_width", width(ours) < width(theirs)),
            (
                "without_operators",
                Op::ALL.iter().any(|&op| has_operator(theirs, op) && !has_operator(ours, op)),
            ),
            ("also_send", theirs.out_of_fuel && !ours.out_of_fuel),
            ("also_send", theirs.stuck.iter().any(|reason| !ours.stuck.contains(reason))),
        ];
        let feature =
            theirs.features.names().into_iter().find(|it| !ours.features.names().contains(it));
        let lack = (self.writer().lacks(new.writer()))
            .or(feature.map(|name| format!("lacks `{name}` in `features`")))
            .or(narrower.iter().find(|it| it.1).map(|it| format!("admits less by `{}`", it.0)));
        let mut baseline = self.styled(&new.writer().recorded());
        baseline.rules.limits = theirs.clone();
        baseline.rules.writer.iter_mut().for_each(|it| it.spellings = new.writer().spellings);
        baseline.rules.batch = if self.stays_up() { 1 } else { new.rules.batch };
        lack.map_or(Ok(baseline), Err)
    }

    /// A digest of the program that the command starts, and of the files that it names.
    pub fn fingerprint(&self) -> String {
        let (folder, command) = (&self.launch.folder, &self.launch.command);
        let on_the_path = env::var_os("PATH").unwrap_or_default();
        let places = std::iter::once(folder.clone()).chain(env::split_paths(&on_the_path));
        let program = places.map(|place| place.join(&command[0])).find(|path| path.is_file());
        let named = command[1..].iter().map(|word| folder.join(word)).filter(|path| is_code(path));
        let files: Vec<PathBuf> = program.into_iter().chain(named).collect();
        let digests = files.iter().map(|path| digest(&fs::read(path).unwrap_or_default()));
        digest(digests.collect::<String>().as_bytes())
    }

    pub fn stays_up(&self) -> bool {
        self.launch.stays_up()
    }

    /// Whether its file could have `batch`.
    pub fn can_take_batches(&self) -> bool {
        !self.stays_up() && self.writer().dialect.takes_batches() && self.rules.limits.features.int
    }

    /// How long it is waited for, by what has been learnt so far.
    pub fn wait(&self, wait: Wait, curfew: &Curfew) -> Duration {
        self.timing.learnt().wait(wait, curfew)
    }

    /// How many candidates of the shrinker go in one run. Most of them are run in vain.
    pub fn width(&self) -> usize {
        const UNTIL_KNOWN: usize = 16;
        let cheap = self.timing.learnt().cheap_batch().unwrap_or(UNTIL_KNOWN);
        cheap.max(4).min(self.rules.open_batch())
    }

    pub fn start_time(&self) -> Duration {
        self.timing.learnt().start
    }

    /// Of one program alone. With a process for each, the trivial one counts too.
    pub fn slowest_run(&self) -> Duration {
        let learnt = self.timing.learnt();
        learnt.slowest.max(if self.stays_up() { Duration::ZERO } else { learnt.start })
    }
}

fn is_code(path: &Path) -> bool {
    let extension = path.extension().and_then(|extension| extension.to_str());
    path.is_file() && extension.is_some_and(|extension| !OUTPUTS.contains(&extension))
}
