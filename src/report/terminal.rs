//! The findings, then a short summary of what was really tested.

use super::story::story;
use super::time;
use super::words::{counted, grouped, headline, known_statuses, plain, replies, results_line};
use super::words::{rules, shared_needs, skips, title, verdict_word};
use crate::campaign::{Listed, Results, Resumed};
use crate::judge::{Conclusion, DEEP_CALLS, Histogram};
use anstyle::{AnsiColor, Style};
use std::fmt::Write;

const FINDINGS_TOLD_IN_FULL: usize = 15;
const FINDINGS_NAMED: usize = 40;

/// With `all`, nothing is folded.
pub fn render(results: &Results, all: bool, has_color: bool) -> String {
    let mut text = String::new();
    for (number, listed) in results.findings.iter().enumerate() {
        let _ = match &listed.place {
            Some(_) if !all && number >= FINDINGS_NAMED && results.seed.is_some() => Ok(()),
            Some(_) if !all && number >= FINDINGS_TOLD_IN_FULL => {
                writeln!(text, "{}", one_line(listed))
            }
            _ => writeln!(text, "{}", story(listed)),
        };
        for variant in listed.variants.iter().filter(|_| all) {
            let _ = writeln!(text, "a variant of the above, {}", story(variant));
        }
    }
    if !all && results.findings.len() > FINDINGS_TOLD_IN_FULL {
        let more = results.findings.len() - FINDINGS_TOLD_IN_FULL;
        let _ =
            writeln!(text, "--all prints the last {} in full\n", counted(more as u64, "finding"));
    }
    for listed in results.inherited.iter().filter(|_| all) {
        let _ = writeln!(text, "in the baseline too, {}", story(listed));
    }
    let color = match results.ledger.conclusion() {
        Conclusion::Agree if results.ledger.tally.excused == 0 => AnsiColor::Green,
        Conclusion::Mismatch => AnsiColor::Red,
        Conclusion::Agree | Conclusion::Inconclusive => AnsiColor::Yellow,
    };
    let style = if has_color { color.on_default().bold() } else { Style::new() };
    let verdict = verdict_word(results);
    let _ = writeln!(text, "{style}{verdict}{style:#}: {}", headline(results));
    for (label, fact) in facts(results).into_iter().chain(way_to_a_bug_report(results)) {
        let _ = writeln!(text, "  {label:9} {}", plain(&fact));
    }
    text
}

/// For the first finding of a target's campaign.
fn way_to_a_bug_report(results: &Results) -> Option<(&'static str, String)> {
    let is_of_a_target = results.target.is_some() && results.seed.is_some();
    let (file, _) = results.findings.first().filter(|_| is_of_a_target)?.place.as_ref()?;
    let file = shlex::try_quote(file).ok()?;
    Some(("next", format!("to write a bug report: lamdiff report --markdown {file}")))
}

fn one_line(listed: &Listed) -> String {
    let place =
        listed.place.as_ref().map_or(String::new(), |(file, line)| format!("{file}:{line}: "));
    plain(&format!("{place}{}", title(listed)))
}

/// Each line of the summary, with its label.
pub(super) fn facts(results: &Results) -> Vec<(&'static str, String)> {
    let tally = &results.ledger.tally;
    let mut facts = Vec::new();
    if let [reference, others @ ..] = results.names.as_slice() {
        facts.push(("engines", format!("{} against {reference}", others.join(", "))));
    }
    facts.extend(results.target.clone().map(|target| ("target", target)));
    if tally.cases() > 0 {
        let outcomes =
            tally.outcomes.named().map(|(name, count)| format!("{} {name}", grouped(count)));
        let spread = |of: &Histogram| format!("mean {:.1}, up to {}", of.mean(), grouped(of.max));
        let deep = tally.percent(tally.deep);
        facts.extend([
            ("results", results_line(results)),
            ("outcomes", format!("by the reference: {}", outcomes.join(", "))),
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
        facts.push(("rules", rules_line(results)));
    }
    if results.exhausted_size > 0 {
        facts.push((
            "exhausted",
            format!("every closed term of up to {} nodes", results.exhausted_size),
        ));
    }
    if tally.skipped > 0 {
        facts.push(("skipped", format!("{} not tested:", counted(tally.skipped, "more case"))));
        facts.extend(skips(results).into_iter().map(|skip| ("", skip)));
    }
    facts.extend(["replies"].into_iter().chain(std::iter::repeat("")).zip(replies(results)));
    if let Some(spent) = &results.spent {
        facts.push(("time", time::shares(spent)));
        facts.extend(time::remedies(spent).into_iter().map(|(_, why)| ("", why)));
    }
    facts.extend(shared_needs(results).into_iter().map(|need| ("shared", need)));
    facts.extend(results.undecided.iter().map(|listed| ("undecided", one_line(listed))));
    if let Some(Resumed { below, rechecked }) = results.resumed {
        let what =
            if results.findings.is_empty() { "of them" } else { "of them or of their findings" };
        let (below, rechecked) = (grouped(below), grouped(rechecked));
        facts.push((
            "resumed",
            format!(
                "the cases before number {below} were run earlier; {rechecked} {what} ran again"
            ),
        ));
    }
    facts.extend(known_statuses(results).into_iter().map(|status| ("expected", status)));
    if !results.known.is_empty() && !results.findings.is_empty() {
        let how = match results.seed {
            Some(_) => {
                "copy its file to where --expected looks, or name it with another --expected"
            }
            None => "save it with --out, and name that folder with --expected",
        };
        facts.push(("", format!("if a finding above is a known fault in a new form, {how}")));
    }
    for listed in results.inherited.iter().take(FINDINGS_NAMED) {
        let count = counted(listed.count, "case");
        facts.push(("baseline", format!("fails too, on {count}: {}", one_line(listed))));
    }
    facts
}

fn rules_line(results: &Results) -> String {
    const UNUSED_NAMED: usize = 4;
    let (mut rules, tally) = (rules(results), &results.ledger.tally);
    rules.retain(|rule| !rule.is_unsent);
    let unused: Vec<_> =
        rules.iter().filter(|rule| rule.uses == 0).map(|it| it.name.as_str()).collect();
    let mut line =
        format!("{} of the {} that these cases can use", rules.len() - unused.len(), rules.len());
    if tally.sampled < tally.cases() {
        line += &format!(", in a sample of {}", counted(tally.sampled, "case"));
    }
    if (1..=UNUSED_NAMED).contains(&unused.len()) {
        line += &format!("; never: {}", unused.join(", "));
    }
    line
}
