//! Where a campaign's time went, and what would help.

use crate::campaign::{Remedy, Spent};

/// `71% searching, 25% shrinking, 4% waiting on hangs`
pub fn shares(spent: &Spent) -> String {
    let [searching, shrinking, hanging] = spent.shares();
    format!("{searching:.0}% searching, {shrinking:.0}% shrinking, {hanging:.0}% waiting on hangs")
}

/// Each key or flag that would give more cases, the most promising first, with why.
pub fn remedies(spent: &Spent) -> Vec<(&'static str, String)> {
    const MUCH: f64 = 30.0;
    /// A short run is soon over, whatever it is spent on.
    const WORTH_SAVING: f64 = 2.0;
    let [_, shrinking, hanging] = spent.shares();
    let start = spent.remedy.map(|remedy| match remedy {
        Remedy::Batch => {
            ("`batch`", "each case starts a process: try `batch = 50` in the target's file".into())
        }
        Remedy::Adapter => (
            "an adapter",
            "each case starts a process: an adapter that stays up (`mode = \"lines\"`) would not"
                .into(),
        ),
    });
    let slowest = (spent.slowest * 1000.0).ceil();
    let hangs = (hanging > MUCH && spent.hanging > WORTH_SAVING).then(|| {
        (
            "`timeout_ms`",
            format!("a lower `timeout_ms` makes hangs cheaper; no answer took over {slowest} ms"),
        )
    });
    let shrinks = (shrinking > 2.0 * MUCH && spent.shrinking > 10.0 * WORTH_SAVING).then(|| {
        ("--shrink-time", "a lower --shrink-time leaves findings larger, and sooner".into())
    });
    let start = start.filter(|_| spent.searching + spent.shrinking > WORTH_SAVING);
    [hangs, start, shrinks].into_iter().flatten().collect()
}
