//! Annotations and a job summary for GitHub Actions.

use super::markdown::fenced;
use super::story::story;
use super::terminal;
use super::words::{headline, known_status, plain, title, verdict_word};
use crate::campaign::Results;
use std::fmt::Write;

/// The runner shows ten annotations of a kind for a step, and takes a summary of up to 1 MiB.
const FINDINGS_SHOWN: usize = 10;
/// It cuts an annotation at 4,096 characters, and the command at its end must stay.
const CHARS_OF_AN_ANNOTATION: usize = 3500;
const CHARS_OF_A_STORY: usize = 15_000;

/// Workflow commands, one a line.
pub fn annotations(results: &Results) -> String {
    let mut text = String::new();
    for listed in results.findings.iter().take(FINDINGS_SHOWN) {
        let place = listed
            .place
            .as_ref()
            .map_or(String::new(), |(file, line)| format!("file={},line={line},", property(file)));
        let (title, mut story) = (property(&title(listed)), story(listed));
        if let Some(command) =
            listed.command.as_ref().filter(|_| story.chars().count() > CHARS_OF_AN_ANNOTATION)
        {
            let room = CHARS_OF_AN_ANNOTATION.saturating_sub(command.chars().count());
            story = format!("{story:.room$} …\n  reproduce  {command}");
        }
        let _ = writeln!(text, "::error {place}title={title}::{}", data(&story));
    }
    for doubt in &results.ledger.doubts {
        let _ = writeln!(text, "::error title=lamdiff is inconclusive::{}", data(doubt));
    }
    for known in results.known.iter().filter(|known| !known.fails) {
        let _ = writeln!(
            text,
            "::warning title=An expected finding has changed::{}",
            data(&known_status(known))
        );
    }
    text
}

fn data(text: &str) -> String {
    let text = format!("{:.CHARS_OF_A_STORY$}", plain(text.trim_end()));
    defuse(&text).replace('%', "%25").replace('\n', "%0A")
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}

/// `text` with nothing left that the runner would take for a command: `::` at the start of a
/// line, or the older `##[` anywhere.
pub fn defuse(text: &str) -> String {
    let lines = text.split_inclusive('\n').map(|line| match line.trim_start().starts_with("::") {
        true => line.replacen("::", r"\::", 1),
        false => line.into(),
    });
    // JSON reads the escape as the bracket again.
    lines.collect::<String>().replace("##[", r"##\u005b")
}

/// Markdown. Whatever is not our own words is in a code block.
pub fn summary(results: &Results) -> String {
    let verdict = verdict_word(results);
    let mut text = format!("### lamdiff: {verdict}\n\n{}\n", headline(results));
    let facts =
        terminal::facts(results).into_iter().map(|(label, fact)| format!("{label:9} {fact}\n"));
    let stories = results.findings.iter().take(FINDINGS_SHOWN).map(story);
    let doubts = (!results.ledger.doubts.is_empty()).then(|| results.ledger.doubts.join("\n"));
    for block in [facts.collect()].into_iter().chain(doubts).chain(stories) {
        let block = format!("{:.CHARS_OF_A_STORY$}", plain(block.trim_end()));
        let _ = writeln!(text, "\n{}", fenced("text", &block));
    }
    text + "\n"
}
