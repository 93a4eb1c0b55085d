//! A mismatch with all that its replay needs, and its file.

use super::stored::{FORMAT, NEWEST_FORMAT, write_note};
use crate::dialects::Style;
use crate::oracle::{Account, Company, Mismatch};
use crate::syntax::{Arena, Program, digest};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Finding {
    #[serde(with = "as_bytes")]
    pub program: Program,
    pub fuel: u64,
    pub strong: bool,
    /// The reference's answer, as an `Expectation` is written.
    pub expectation: Option<String>,
    /// The reference's comes first.
    pub answers: Vec<(String, String)>,
    pub mismatch: Mismatch,
    pub style: Option<Style>,
    /// Where it was found, in words.
    pub origin: String,
    /// Programs much like it that the target got right, as [`write_passing`] gives them.
    #[serde(default)]
    pub passes: Vec<String>,
}

impl Finding {
    pub fn size(&self) -> u32 {
        self.program.with_term(|term| term.size())
    }

    pub fn account(&self) -> Account {
        let Finding { program, fuel, answers, mismatch, .. } = self.clone();
        Account { program, fuel, answers, mismatch }
    }

    /// Equal findings have equal names, so no file is ever replaced by a different finding.
    pub fn name(&self) -> String {
        let Finding { program, fuel, style, mismatch, .. } = self;
        let style = style.as_ref().map_or("None".into(), |it| format!("Some({})", it.identity()));
        let identity =
            format!("{program} {} {fuel} {style} {}", spellings(&self.program), mismatch.symptom);
        let own_text =
            mismatch.source.as_deref().filter(|_| mismatch.written || mismatch.company.is_some());
        let identity = identity + own_text.unwrap_or_default();
        let engine = mismatch.engine.replace(|c: char| !c.is_ascii_alphanumeric(), "-");
        format!("{engine:.60}-{:.10}", digest(identity.as_bytes()))
    }

    /// The file: notes, then the program.
    pub fn text(&self) -> String {
        let Mismatch { engine, symptom, got, detail, source, flaky, written, company, .. } =
            &self.mismatch;
        let mut text = String::from("-- A lamdiff finding: `lamdiff check` replays it.\n");
        let is_stateful = self.program.with_term(|term| term.is_stateful());
        let is_newer = is_stateful || *written || company.is_some() || !self.passes.is_empty();
        let notes = [
            ("format", Some(if is_newer { NEWEST_FORMAT } else { FORMAT }.to_string())),
            ("found", Some(self.origin.clone())),
            ("engine", Some(engine.replace('\n', " "))),
            ("symptom", Some(symptom.to_string())),
            ("flaky", flaky.then(|| "true".into())),
            ("strong", self.strong.then(|| "true".into())),
            ("fuel", Some(self.fuel.to_string())),
            ("expect", self.expectation.clone()),
            ("got", Some(got.clone())),
            ("detail", detail.clone()),
            ("style", self.style.as_ref().and_then(|style| serde_json::to_string(style).ok())),
            ("passes", Some(self.passes.join("\n"))),
            ("batch", company.as_ref().map(write_batch)),
            ("spellings", Some(spellings(&self.program))),
            ("written", written.then(|| "true".into())),
            ("sent", source.clone()),
        ];
        for (key, value) in notes {
            write_note(&mut text, key, value.unwrap_or_default());
        }
        format!("{text}{}\n", self.program)
    }
}

/// The value of a `passes` or `batch` note: the term, and in a comment any spellings.
pub fn write_passing(program: &Program) -> String {
    let spellings = spellings(program);
    format!("{program}{}{spellings}", if spellings.is_empty() { "" } else { " -- " })
}

/// Stands for a finding's own program among the others of its batch.
pub(super) const ITS_PLACE: &str = "(here)";

fn write_batch(Company { before, after }: &Company) -> String {
    let arena = &Arena::new();
    let line =
        |bytes: &Vec<u8>| Program::decode(bytes, arena).map(|it| write_passing(&Program::new(it)));
    let lines = before.iter().filter_map(line).chain([ITS_PLACE.into()]);
    lines.chain(after.iter().filter_map(line)).collect::<Vec<_>>().join("\n")
}

/// One number for each node, parents first; empty if all are the plainest.
pub fn spellings(program: &Program) -> String {
    let mut spellings = Vec::new();
    program.with_term(|term| term.for_each(&mut |node, _| spellings.push(node.spelling())));
    if spellings.iter().all(|&spelling| spelling == 0) {
        return String::new();
    }
    spellings.iter().map(u8::to_string).collect::<Vec<_>>().join(" ")
}

/// A program's own encoding keeps its spellings, and does not nest.
mod as_bytes {
    use crate::syntax::{Arena, Program};
    use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

    pub fn serialize<S: Serializer>(program: &Program, out: S) -> Result<S::Ok, S::Error> {
        let mut bytes = Vec::new();
        program.with_term(|term| Program::write(term, &mut bytes));
        bytes.serialize(out)
    }

    pub fn deserialize<'d, D: Deserializer<'d>>(from: D) -> Result<Program, D::Error> {
        let (bytes, arena) = (Vec::deserialize(from)?, Arena::new());
        Program::decode(&bytes, &arena).map(Program::new).ok_or(Error::custom("a damaged program"))
    }
}
