//! What makes two runs parts of one campaign, and how far each goes.

use super::{Choice, Subjects};
use crate::generate::{Generator, Settings};
use crate::judge::excuses::Allowance;
use crate::syntax::{Arena, Program, digest, text};
use crate::targets::Target;
use anyhow::Context;
use serde::{Deserialize, Serialize};
use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Plan {
    pub seed: u64,
    pub settings: Settings,
    pub choice: Choice,
    /// The reference, then each check.
    pub names: Vec<String>,
    pub keep_going: bool,
    /// A digest of the target file.
    pub(super) target: Option<String>,
    /// The same of the baseline's.
    #[serde(default)]
    pub(super) baseline: Option<String>,
    /// A digest of the files that the commands of both name. Format 1 has none.
    #[serde(default)]
    pub(super) fingerprint: Option<String>,
    #[serde(default)]
    pub target_in_words: Option<String>,
    /// The version, and a digest of some cases, which tells builds with other generators apart.
    pub(super) build: String,
}

impl Plan {
    pub fn new(
        seed: u64,
        settings: Settings,
        subjects: &Subjects,
        keep_going: bool,
    ) -> anyhow::Result<Plan> {
        let choice = Choice { strong: subjects.strong, ..subjects.choice.clone() };
        let digest_of = |file: &Option<PathBuf>| {
            let text = file.as_deref().map(text::read_file).transpose();
            anyhow::Ok(text.context("cannot read the target file")?.map(|it| digest(it.as_bytes())))
        };
        let (target, baseline) = (digest_of(&choice.target)?, digest_of(&choice.baseline)?);
        let fingerprint = subjects
            .target
            .iter()
            .chain(&subjects.baseline)
            .map(Target::fingerprint)
            .reduce(|a, b| a + &b);
        let (generator, arena, mut cases) = (Generator::new(seed, settings), Arena::new(), vec![]);
        for number in (0..64).map(|n| n * n * n * n) {
            Program::write(generator.case(number, &arena).term, &mut cases);
        }
        let build = format!("{} ({:.8})", env!("CARGO_PKG_VERSION"), digest(&cases));
        Ok(Plan {
            seed,
            settings,
            choice,
            names: subjects.names(),
            keep_going,
            target,
            baseline,
            fingerprint,
            target_in_words: subjects.target_in_words(),
            build,
        })
    }

    /// Whether the two are known to have run different builds of their target.
    pub fn has_another_build_than(&self, other: &Plan) -> bool {
        self.fingerprint.as_ref().zip(other.fingerprint.as_ref()).is_some_and(|(a, b)| a != b)
    }

    /// Whether the two are alike but for the build of their target.
    pub fn is_otherwise_like(&self, other: &Plan) -> bool {
        self.aspects() == other.aspects()
    }

    /// All in which two plans can differ, by name.
    pub(super) fn aspects(&self) -> Vec<(&'static str, String)> {
        let mut names = self.names.clone();
        names.sort();
        vec![
            ("seed", self.seed.to_string()),
            ("engines", names.join(",")),
            ("target file", self.target.clone().unwrap_or_default()),
            ("baseline", self.baseline.clone().unwrap_or_default()),
            ("--keep-going", self.keep_going.to_string()),
            ("generator settings", serde_json::to_string(&self.settings).unwrap_or_default()),
            ("version of lamdiff", self.build.clone()),
        ]
    }
}

/// When to stop, and what still passes. A resumed campaign may change these.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Bounds {
    /// Case numbers stay below this.
    pub cases: Option<u64>,
    /// Over all runs of the campaign.
    pub seconds: Option<f64>,
    /// As a percentage of the cases.
    pub max_inconclusive: f64,
    /// As a percentage of the generated cases.
    #[serde(default = "usual_max_skipped")]
    pub max_skipped: f64,
}

fn usual_max_skipped() -> f64 {
    Allowance::USUAL_MAX_SKIPPED
}

/// Every `count`th case, from number `index`. A case's position is its rank within the shard.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Shard {
    pub index: u32,
    pub count: u32,
}

impl Shard {
    pub const WHOLE: Shard = Shard { index: 0, count: 1 };

    pub fn number(self, position: u64) -> u64 {
        position.saturating_mul(self.count.into()).saturating_add(self.index.into())
    }

    /// How many of the cases numbered below `cases` are this shard's.
    pub fn share(self, cases: u64) -> u64 {
        cases.saturating_sub(self.index.into()).div_ceil(self.count.into())
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Shard, String> {
        match text.split_once('/').map(|(index, count)| (index.parse(), count.parse())) {
            Some((Ok(index), Ok(count))) if index < count => Ok(Shard { index, count }),
            _ => Err("a shard is I/N with I less than N: 0/4 is the first of four".into()),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}/{}", self.index, self.count)
    }
}

impl TryFrom<String> for Shard {
    type Error = String;

    fn try_from(text: String) -> Result<Shard, String> {
        text.parse()
    }
}

impl From<Shard> for String {
    fn from(shard: Shard) -> String {
        shard.to_string()
    }
}
