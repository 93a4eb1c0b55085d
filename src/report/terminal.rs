//! The findings, then a short summary of what was really tested.

use super::{counted, grouped, headline, known_status, plain, story, title, verdict_word};
use crate::campaign::{DEEP_CALLS, Histogram, Results, Tally, Verdict};
use anstyle::{AnsiColor, Style};
use std::fmt::Write;

const FINDINGS_TOLD_IN_FULL: usize = 10;

pub fn render(results: &Results, has_color: bool) -> String {
    let mut text = String::new();
    for (number, listed) in results.findings.iter().enumerate() {
        let _ = match &listed.place {
            Some((file, line)) if number >= FINDINGS_TOLD_IN_FULL => {
                writeln!(text, "{}", plain(&format!("{file}:{line}: {}", title(listed))))
            }
            _ => writeln!(text, "{}", story(listed)),
        };
    }
    let color = match results.verdict() {
        Verdict::Agree => AnsiColor::Green,
        Verdict::Mismatch => AnsiColor::Red,
        Verdict::Inconclusive => AnsiColor::Yellow,
    };
    let style = if has_color { color.on_default().bold() } else { Style::new() };
    let verdict = verdict_word(results.verdict());
    let _ = writeln!(text, "{style}{verdict}{style:#}: {}", headline(results));
    for (label, fact) in facts(results) {
        let _ = writeln!(text, "  {label:9} {}", plain(&fact));
    }
    text
}

/// Each line of the summary, with its label.
pub(super) fn facts(results: &Results) -> Vec<(&'static str, String)> {
    let tally = &results.tally;
    let mut facts = Vec::new();
    if let [reference, others @ ..] = results.names.as_slice() {
        facts.push(("engines", format!("{} against {reference}", others.join(", "))));
    }
    if tally.cases() > 0 {
        let outcomes =
            tally.outcomes.named().map(|(name, count)| format!("{} {name}", grouped(count)));
        let spread = |of: &Histogram| format!("mean {:.1}, up to {}", of.mean(), grouped(of.max));
        let deep = tally.percent(tally.deep);
        facts.extend([
            ("outcomes", outcomes.join(", ")),
            ("nodes", spread(&tally.sizes)),
            (
                "calls",
                format!(
                    "{}; {deep:.0}% reach a value after {DEEP_CALLS} or more",
                    spread(&tally.calls)
                ),
            ),
        ]);
    }
    if tally.sampled > 0 {
        facts.push(("rules", rules(tally)));
    }
    if results.exhausted_size > 0 {
        facts.push((
            "exhausted",
            format!("every closed term of up to {} nodes", results.exhausted_size),
        ));
    }
    if tally.skipped > 0 {
        facts.push(("skipped", format!("{} more, not tested", grouped(tally.skipped))));
    }
    facts.extend(results.known.iter().map(|known| ("expected", known_status(known))));
    facts
}

fn rules(tally: &Tally) -> String {
    const UNUSED_NAMED: usize = 4;
    let all = tally.rules().count();
    let unused: Vec<_> =
        tally.rules().filter(|(_, uses)| *uses == 0).map(|(rule, _)| rule).collect();
    let mut line = format!("{} of {all} used", all - unused.len());
    if tally.sampled < tally.cases() {
        line += &format!(" in a sample of {}", counted(tally.sampled, "case"));
    }
    if (1..=UNUSED_NAMED).contains(&unused.len()) {
        line += &format!("; never: {}", unused.join(", "));
    }
    line
}
