//! The summary as one line of JSON.

use crate::campaign::{Listed, Results};
use crate::syntax::json::TermJson;
use serde::Serialize;
use serde_json::value::{RawValue, to_raw_value};
use serde_json::{Map, Value, json};

#[derive(Serialize)]
struct Summary {
    #[serde(flatten)]
    facts: Value,
    findings: Vec<Entry>,
}

#[derive(Serialize)]
struct Entry {
    #[serde(flatten)]
    facts: Value,
    /// Not a `Value`, which recurses as deep as the term is.
    term: Box<RawValue>,
}

pub fn render(results: &Results) -> serde_json::Result<String> {
    let tally = &results.tally;
    let rules: Map<_, _> = tally.rules().map(|(rule, uses)| (rule, uses.into())).collect();
    let expected = results.known.iter().map(|known| {
        json!({ "file": known.name, "engine": known.engine, "fails": known.cause.is_some(), "count": known.hits })
    });
    let facts = json!({
        "verdict": results.verdict(),
        "cases": tally.cases(),
        "seconds": (results.seconds * 1000.0).round() / 1000.0,
        "outcomes": tally.outcomes,
        "seed": results.seed,
        "shard": results.shard,
        "engines": results.names,
        "skipped": tally.skipped,
        "deep": tally.deep,
        "exhausted_size": results.exhausted_size,
        "sizes": tally.sizes,
        "calls": tally.calls,
        "rules": { "sampled": tally.sampled, "used": rules },
        "expected": expected.collect::<Value>(),
        "doubts": results.doubts,
    });
    let findings = results.findings.iter().map(entry).collect::<Result<_, _>>()?;
    serde_json::to_string(&Summary { facts, findings })
}

fn entry(
    Listed { finding, case, count, place, command, .. }: &Listed,
) -> serde_json::Result<Entry> {
    let mismatch = &finding.mismatch;
    let facts = json!({
        "engine": mismatch.engine,
        "case": case,
        "size": finding.size(),
        "file": place.as_ref().map(|(file, _)| file),
        "line": place.as_ref().map(|(_, line)| line),
        "count": count,
        "symptom": mismatch.symptom,
        "fuel": finding.fuel,
        "expected": finding.answers.first().map(|(_, answer)| answer),
        "got": mismatch.got,
        "detail": mismatch.detail,
        "source": mismatch.source,
        "flaky": mismatch.flaky,
        "command": command,
    });
    Ok(Entry { facts, term: finding.program.with_term(|term| to_raw_value(&TermJson(term)))? })
}
