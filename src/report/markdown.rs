//! A finding as a bug report, for someone who knows their own language and has no lamdiff.

use super::story;
use super::words::plain;
use crate::dialects::{Dialect, lower};
use crate::engines::Outcome;
use crate::findings::Finding;
use crate::judge::TARGET;
use crate::oracle::complaint::fold;
use crate::oracle::foreign::outwardly;
use crate::oracle::{Mismatch, Quotes, Symptom};
use crate::syntax::Arena;

const LARGEST_VALUE_SHOWN: u32 = 2000;

/// A program, and how it should and did end.
struct Claim {
    program: String,
    /// Whether it prints its result, or only has one.
    prints: bool,
    expected: String,
    /// The wrong result, if there was one and it can be told as `expected` is.
    got: Option<String>,
}

/// Whatever is not our own words is in a code block.
pub fn render(finding: &Finding) -> String {
    let mismatch = &finding.mismatch;
    let dialect = finding.style.as_ref().and_then(|style| Dialect::named(&style.dialect).ok());
    let language = dialect.map_or("", |dialect| dialect.extension);
    let claim = dialect.and_then(|dialect| printing(finding, dialect));
    let claim = claim.unwrap_or_else(|| in_words(finding));
    let mut parts = vec![
        format!("## {}", title(mismatch, &claim)),
        fenced(language, &claim.program),
        format!("**Expected {}**", if claim.prints { "output" } else { "result" }),
        fenced("text", &claim.expected),
        "**Actual**".into(),
        fenced("text", &claim.got.unwrap_or_else(|| failure(mismatch))),
    ];
    let remarks = [
        (claim.expected.contains("{\"fun\":"), "The program prints any function as `fun`."),
        (mismatch.flaky, "It does not fail every time."),
        (mismatch.company.is_some(), "That is one of the results. Its part does not fail alone."),
    ];
    parts.extend(remarks.iter().filter(|(applies, _)| *applies).map(|(_, it)| it.to_string()));
    let Quotes { output, ran, errors } = &story::quotes(mismatch);
    let printed = |text: &str| fenced("text", &fold(&without_folders(text)));
    for (heading, text, block) in [
        ("Output:", output, printed(output)),
        ("The program was translated to:", ran, fenced(language, ran)),
        ("Error output:", errors, printed(errors)),
    ] {
        parts.extend((!text.is_empty()).then(|| format!("{heading}\n\n{block}")));
    }
    parts.push(format!("Found by fuzzing, with lamdiff {}.", env!("CARGO_PKG_VERSION")));
    parts.join("\n\n") + "\n"
}

/// `None` unless the dialect is a language in which the program can be made to print its result.
fn printing(finding: &Finding, dialect: &Dialect) -> Option<Claim> {
    let (Finding { mismatch, style, .. }, arena) = (finding, &Arena::new());
    let source = mismatch.source.as_ref().filter(|_| mismatch.company.is_none())?;
    let Outcome::Value(right) = outwardly(&lower::outcome(finding.program.term(arena), arena))
    else {
        return None;
    };
    let runnable = dialect.runnable(source, right, style.as_ref()?.es5)?;
    let got = mismatch.value.as_ref().map(|value| value.0.term(arena));
    (right.size() <= LARGEST_VALUE_SHOWN).then(|| Claim {
        prints: true,
        expected: runnable.output(right),
        got: got.map(|value| runnable.output(value)),
        program: runnable.program,
    })
}

fn in_words(finding: &Finding) -> Claim {
    let Finding { program, mismatch, .. } = finding;
    let program = mismatch.source.clone().unwrap_or_else(|| program.to_string());
    let is_a_result = mismatch.symptom == Symptom::WrongAnswer && mismatch.got != "null";
    let got = is_a_result.then(|| without_folders(&story::got(mismatch)));
    Claim { program, prints: false, expected: story::expected(finding), got }
}

fn title(mismatch: &Mismatch, Claim { expected, got, .. }: &Claim) -> String {
    let is_a_word = |text: &str| {
        text.len() <= 20 && text.chars().all(|c| c.is_ascii_alphanumeric() || "-#".contains(c))
    };
    match (mismatch.symptom, got) {
        (_, Some(got)) if is_a_word(got) && is_a_word(expected) => {
            format!("Wrong result: `{got}` instead of `{expected}`")
        }
        (Symptom::WrongAnswer | Symptom::Garbage, _) => "Wrong result".into(),
        (Symptom::Error, _) => "A valid program fails with an error".into(),
        (Symptom::Crash | Symptom::Panic, _) => "A program causes a crash".into(),
        (Symptom::Timeout, _) => "A program that should end does not end in time".into(),
        (Symptom::SpaceLeak, _) => "A closure keeps more than it needs".into(),
        (Symptom::BrokenLaw, _) => "A law does not hold".into(),
    }
}

fn failure(mismatch @ Mismatch { engine, symptom, got, .. }: &Mismatch) -> String {
    without_folders(&match symptom {
        // An adapter's JSON has no other word for these.
        Symptom::WrongAnswer if got == "null" => "no value, or one such as undefined or NaN".into(),
        Symptom::Error if engine == TARGET => fold(got),
        _ => story::got(mismatch),
    })
}

/// `text` with each absolute path cut down to its last name, as it tells of the reporter's machine.
fn without_folders(text: &str) -> String {
    let words = text.split_inclusive(|c: char| c.is_whitespace() || "\"'`()[]<>=,".contains(c));
    let shortened = words.map(|word| {
        let path = word.strip_prefix("file://").unwrap_or(word);
        let last = path.strip_prefix('/').and_then(|inside| inside.rsplit_once('/'));
        last.filter(|(folders, _)| !folders.is_empty()).map_or(word, |(_, name)| name)
    });
    shortened.collect()
}

/// A code block that nothing in `text` can end.
pub(super) fn fenced(language: &str, text: &str) -> String {
    let text = plain(text.trim_end());
    let longest_run = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run.max(2) + 1);
    format!("{fence}{language}\n{text}\n{fence}")
}
