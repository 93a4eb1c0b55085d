//! What standard error shows while a campaign runs.

use crate::campaign::{Event, State};
use crate::cli::output::note;
use crate::oracle::Plain;
use crate::report::{counted, grouped, time};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::time::{Duration, Instant};

const STEPS: u64 = 1000;
const REDRAW_EVERY: Duration = Duration::from_millis(100);

/// One line that is drawn on a terminal only, and leaves no trace.
pub struct Progress {
    bar: ProgressBar,
    drawn: Instant,
}

impl Progress {
    pub fn new() -> Progress {
        let style = ProgressStyle::with_template("{bar:24} {wide_msg}");
        let bar = ProgressBar::new(STEPS).with_finish(ProgressFinish::AndClear);
        let bar = bar.with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        Progress { bar, drawn: Instant::now() }
    }

    pub fn show(&mut self, event: Event<'_>) {
        match event {
            Event::Progress(state) if self.drawn.elapsed() >= REDRAW_EVERY => {
                self.drawn = Instant::now();
                self.draw(state);
            }
            Event::Progress(_) => {}
            Event::Shrinking(case, finding) => {
                let (mismatch, size) = (&finding.mismatch, finding.size());
                let what = format!("{}: {}", mismatch.engine, mismatch.symptom);
                self.bar.set_message(format!("case {case}: {what}; shrinking {size} nodes"));
            }
            Event::CannotSave(error) => self.bar.suspend(|| {
                note(format_args!("warning: {}; going on", Plain(&format!("{error:#}"))));
            }),
        }
    }

    fn draw(&self, state: &State) {
        let (cases, bounds) = (state.ledger.tally.cases(), state.bounds);
        let by_cases = bounds.cases.map(|all| state.next as f64 / state.shard.share(all) as f64);
        let by_time = bounds.seconds.map(|all| state.seconds / all);
        let done = by_cases.into_iter().chain(by_time).fold(0.0, f64::max);
        let rate = grouped((cases as f64 / state.seconds) as u64);
        let findings = if state.has_findings() { ", mismatches found" } else { "" };
        self.bar.set_position((done * STEPS as f64) as u64);
        let mut line = format!("{}, {rate} a second{findings}", counted(cases, "case"));
        if state.plan.choice.target.is_some() && state.spent.searching > 0.0 {
            line += &format!("; {}", time::shares(&state.spent));
            line.extend(
                time::remedies(&state.spent).first().map(|(key, _)| format!("; try {key}")),
            );
        }
        self.bar.set_message(line);
    }
}
