//! Runs cases, keeps findings, counts.

mod folder;
mod known;
mod lab;
mod merge;
mod panels;
mod plan;
mod recheck;
mod replay;
mod results;
mod run;
mod spent;
mod state;
mod stride;
mod studies;
mod subjects;
mod surroundings;
mod workers;

pub use folder::Folder;
pub use known::Known;
pub use merge::merge;
pub use plan::{Bounds, Plan, Shard};
pub use recheck::{Recheck, recheck};
pub use replay::{Replay, TermFile};
pub use results::{Listed, Results, Resumed};
pub use run::{Campaign, Event, Pace};
pub use spent::{Remedy, Spent};
pub use state::{Expected, FOR_EVER, State};
pub use subjects::{Choice, Subjects};
pub use surroundings::Surroundings;
