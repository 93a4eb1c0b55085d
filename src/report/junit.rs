//! JUnit XML: a test for each stored term, or for each engine of a campaign.

use super::story::story;
use super::words::{known_status, plain, title};
use crate::campaign::{Listed, Results};
use crate::findings::Finding;
use indexmap::IndexMap;
use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};
use std::io;

struct Test {
    name: String,
    file: Option<String>,
    /// The element that says why it did not pass, its message and its text.
    remark: Option<(&'static str, String, String)>,
}

pub fn render(results: &Results) -> io::Result<Vec<u8>> {
    let tests = tests(results);
    let count = |element| {
        let has_it = |test: &&Test| test.remark.as_ref().is_some_and(|remark| remark.0 == element);
        tests.iter().filter(has_it).count().to_string()
    };
    let totals = [
        ("name", "lamdiff".into()),
        ("tests", tests.len().to_string()),
        ("failures", count("failure")),
        ("errors", count("error")),
        ("time", format!("{:.3}", results.seconds)),
    ];
    let totals = || totals.iter().map(|(key, value): &(_, String)| (*key, value.as_str()));
    let mut xml = Writer::new_with_indent(Vec::new(), b' ', 2);
    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    xml.create_element("testsuites").with_attributes(totals()).write_inner_content(|xml| {
        let suite = xml.create_element("testsuite").with_attributes(totals());
        let suite = suite.with_attribute(("skipped", count("skipped").as_str()));
        suite.write_inner_content(|xml| tests.iter().try_for_each(|test| test.write(xml))).map(drop)
    })?;
    Ok([xml.into_inner(), b"\n".into()].concat())
}

fn tests(results: &Results) -> Vec<Test> {
    let mut tests = Vec::new();
    let skipped = |why: String| ("skipped", why, String::new());
    // A test has one name whether it passes or fails, so that CI systems can follow its history.
    let mut failing: IndexMap<&str, Vec<&Listed>> = IndexMap::new();
    for listed in &results.findings {
        let Finding { mismatch, origin, .. } = &listed.finding;
        let name = if results.seed.is_some() { &mismatch.engine } else { origin };
        failing.entry(name).or_default().push(listed);
    }
    for (name, findings) in failing {
        let file = findings[0].place.as_ref().map(|(file, _)| file.clone());
        let stories: Vec<_> = findings.iter().map(|listed| story(listed)).collect();
        let remark = Some(("failure", title(findings[0]), stories.join("\n")));
        tests.push(Test { name: name.into(), file, remark });
    }
    for doubt in &results.ledger.doubts {
        let remark = Some(("error", doubt.lines().next().unwrap_or("").into(), doubt.clone()));
        tests.push(Test { name: "the run is conclusive".into(), file: None, remark });
    }
    for known in &results.known {
        let (name, remark) = (format!("expected: {}", known.name), skipped(known_status(known)));
        tests.push(Test { name, file: None, remark: Some(remark) });
    }
    for term in &results.replayed {
        let (name, file) = (format!("{}:{}", term.file, term.line), Some(term.file.clone()));
        tests.push(Test { name, file, remark: term.excuse.clone().map(skipped) });
    }
    if results.seed.is_some() && results.ledger.doubts.is_empty() {
        let agrees =
            |name: &&String| results.findings.iter().all(|l| l.finding.mismatch.engine != **name);
        let names = results.names.iter().skip(1).filter(agrees);
        tests.extend(names.map(|name| Test { name: name.clone(), file: None, remark: None }));
    }
    tests
}

impl Test {
    fn write(&self, xml: &mut Writer<Vec<u8>>) -> io::Result<()> {
        let (name, file) = (legal(&self.name), self.file.as_deref().map(legal));
        let test = xml
            .create_element("testcase")
            .with_attributes([("classname", "lamdiff"), ("name", &name)])
            .with_attributes(file.as_deref().map(|file| ("file", file)));
        let Some((element, message, text)) = &self.remark else {
            return test.write_empty().map(drop);
        };
        let remark = |xml: &mut Writer<Vec<u8>>| {
            let remark = xml.create_element(*element).with_attribute(("message", &*legal(message)));
            remark.write_text_content(BytesText::new(&legal(text))).map(drop)
        };
        test.write_inner_content(remark).map(drop)
    }
}

/// XML has no way at all to write control characters, or these two.
fn legal(text: &str) -> String {
    plain(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}
