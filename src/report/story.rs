//! One finding in plain words.

use super::words::{counted, plain, way_around};
use crate::campaign::Listed;
use crate::engines::{Answer, Outcome, verified};
use crate::findings::Finding;
use crate::judge::TARGET;
use crate::oracle::complaint::{fold, headline};
use crate::oracle::foreign::{hidden_function, is_function, outwardly};
use crate::oracle::{Mismatch, Quotes, Symptom};
use crate::syntax::{Arena, Brief, Kind, Term};
use std::fmt::Write;

/// The account of a finding, where it is, and what reproduces it.
pub fn story(listed: &Listed) -> String {
    let Listed { finding, count, variants, .. } = listed;
    let mut story = match &finding.mismatch.source {
        Some(source) if finding.mismatch.engine == TARGET => of_a_target(finding, source),
        _ => format!("{}\n", finding.account()),
    };
    let alike = if *count > 1 {
        format!("; about {} fail this way", counted(*count, "case"))
    } else {
        "".into()
    };
    row(&mut story, "found", &format!("{}{alike}", finding.origin));
    if !variants.is_empty() {
        let more = counted(variants.len() as u64, "other program");
        row(
            &mut story,
            "variants",
            &format!("{more} (--all prints them){}", other_failures(listed)),
        );
    }
    if !listed.shared.is_empty() {
        row(&mut story, "they share", &listed.shared.join("; "));
    }
    if listed.is_dodged {
        let what = "most cases failed this way, so many later ones were edited to avoid it";
        row(&mut story, "dodged", &format!("{what}\nto leave it out: {}", way_around(listed)));
    }
    if listed.may_shrink {
        row(&mut story, "shrinking", "was cut short: `lamdiff shrink` goes on from the file");
    }
    match &listed.command {
        Some(command) => row(&mut story, "reproduce", command),
        None => story += &format!("  not saved; its file would read:\n\n{}", finding.text()),
    }
    story
}

/// Its implementer knows their own language, and none of ours.
fn of_a_target(finding: &Finding, source: &str) -> String {
    const NODES_SHOWN: u32 = 60;
    const CHARS_SHOWN: usize = 6000;
    let Mismatch { engine, symptom, .. } = &finding.mismatch;
    let how = finding.mismatch.circumstances();
    let mut text =
        format!("{engine}: {symptom}{how} ({})\n\n", counted(finding.size().into(), "node"));
    let rest =
        if source.chars().count() > CHARS_SHOWN { " … (the file has the rest)" } else { "" };
    let source = format!("{:.CHARS_SHOWN$}{rest}", source.trim_end());
    let _ = writeln!(text, "    {}\n", plain(&source).replace('\n', "\n    "));
    row(&mut text, "expected", &expected(finding));
    row(&mut text, "got", &got(&finding.mismatch));
    details(&finding.mismatch).iter().for_each(|detail| row(&mut text, "", detail));
    if finding.size() <= NODES_SHOWN && finding.style.as_ref().is_some_and(|it| it.dialect != "lam")
    {
        row(
            &mut text,
            "as .lam",
            &finding.program.with_term(|it| Brief(it, NODES_SHOWN).to_string()),
        );
    }
    text
}

/// The right answer. A target counts no calls, and any error will do for a program with no value.
pub fn expected(finding: &Finding) -> String {
    let (Finding { program, fuel, mismatch, .. }, arena) = (finding, &Arena::new());
    if mismatch.engine != TARGET {
        return finding.answers.first().map_or(String::new(), |(_, answer)| answer.clone());
    }
    let got = mismatch.value.as_ref().map(|value| value.0.term(arena));
    let shows_a_body = got.is_some_and(is_function) && !is_hidden(mismatch);
    let right = Answer::of(verified::REFERENCE, program.term(arena), *fuel, arena).outcome;
    match outwardly(&right) {
        Outcome::OutOfFuel => "an error (out of fuel)".into(),
        Outcome::Stuck(reason) => format!("an error ({})", reason.as_str()),
        // Its body is in our notation, which helps only beside another's.
        Outcome::Value(value) if is_function(value) && !shows_a_body => "a function".into(),
        Outcome::Value(value) if let Some(n) = integer(value) => n,
        _ => right.to_string(),
    }
}

pub fn got(mismatch @ Mismatch { engine, symptom, got, value, .. }: &Mismatch) -> String {
    match symptom {
        _ if engine != TARGET => got.clone(),
        Symptom::Error => format!("an error: {}", fold(got)),
        Symptom::Garbage if got == "nothing" => "nothing: it printed no value".into(),
        Symptom::Garbage => format!("output that is no value: {}", fold(got)),
        Symptom::Crash => format!("a crash: it {got}"),
        _ if is_hidden(mismatch) => "a function".into(),
        _ => value.as_ref().and_then(|it| it.0.with_term(integer)).unwrap_or_else(|| fold(got)),
    }
}

fn is_hidden(mismatch: &Mismatch) -> bool {
    mismatch.got == Outcome::Value(hidden_function(&Arena::new())).to_string()
}

/// `-3`, where a term has `(-3)`.
fn integer(value: Term<'_>) -> Option<String> {
    if let Kind::Int(n) = value.kind() { Some(n.to_string()) } else { None }
}

/// Those that add to its answer.
pub fn quotes(mismatch: &Mismatch) -> Quotes {
    let mut quotes = mismatch.quotes.clone();
    for text in [&mut quotes.output, &mut quotes.errors] {
        if mismatch.got.starts_with(text.trim()) {
            text.clear();
        }
    }
    quotes
}

/// What the two answers alone do not show, with long output folded.
pub fn details(mismatch: &Mismatch) -> Vec<String> {
    let quotes = quotes(mismatch);
    let quoted = quotes
        .titled()
        .map(|(title, text)| format!("{title}\n  {}", fold(text).replace('\n', "\n  ")));
    mismatch.detail.clone().into_iter().chain(quoted).collect()
}

/// The ways in which variants fail and their finding does not, so that no error goes unseen.
fn other_failures(listed: &Listed) -> String {
    const MOST: usize = 3;
    let mut seen = indexmap::IndexMap::new();
    for it in std::iter::once(listed).chain(&listed.variants) {
        seen.entry(it.finding.mismatch.signature()).or_insert(&it.finding.mismatch);
    }
    let others = seen.values().skip(1).take(MOST).map(|it| match it.symptom {
        Symptom::Error => format!("\none fails with: {:.100}", headline(&it.got)),
        symptom => format!("\none fails with: {symptom}"),
    });
    others.collect()
}

fn row(text: &mut String, label: &str, content: &str) {
    let _ = writeln!(text, "  {label:10} {}", plain(content).replace('\n', "\n             "));
}
