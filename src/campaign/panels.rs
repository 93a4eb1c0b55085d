//! Who judges a stored term, which its own notes have a say in.

use super::lab::{Lab, Notebook};
use super::{Choice, Subjects};
use crate::dialects::Style;
use crate::engines::{Answer, DEFAULT_FUEL, Outcome};
use crate::findings::Finding;
use crate::findings::stored::Stored;
use crate::judge::{Judge, Judged, Ledger, Observation, TARGET};
use crate::mutants;
use crate::oracle::{Ending, Judgement, Mismatch, Skip, Symptom};
use crate::syntax::{Arena, Case};
use anyhow::Context;
use indexmap::map::{Entry, IndexMap};
use std::time::Instant;

/// The `engine` of a mismatch between a stored expectation and the reference.
pub const EXPECTATION: &str = "expectation";

/// One worker's.
pub struct Panels<'s> {
    asked: &'s Subjects,
    names: Vec<String>,
    /// For terms that state none.
    fuel: Option<u64>,
    pub has_expected: bool,
    panels: IndexMap<Needs, Panel>,
    /// Of this worker's replies. Its tally only paces the looking into limits.
    pub ledger: Ledger,
}

/// How a term's own notes change who judges it.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Needs {
    strong: bool,
    engine: Option<String>,
    style: Option<Style>,
}

struct Panel {
    subjects: Subjects,
    judge: Judge<'static>,
    notebook: Notebook,
    /// As in `Judgement::compared`, over all terms.
    compared: u64,
}

/// What came of one term.
pub struct Heard {
    pub observation: Observation,
    pub findings: Vec<Finding>,
    /// It is a finding whose text the target's file cannot write any more.
    pub is_rewritten: bool,
}

/// Someone who took part.
pub struct Witness {
    pub name: String,
    pub is_strong: bool,
    pub has_compared: bool,
}

impl<'s> Panels<'s> {
    pub fn new(asked: &'s Subjects, fuel: Option<u64>, has_expected: bool) -> Self {
        let (panels, ledger) = Default::default();
        Panels { asked, names: asked.names(), fuel, has_expected, panels, ledger }
    }

    /// Whether the term is a finding against a mutant or a target that was not asked for.
    pub fn is_absent(&self, stored: &Stored) -> bool {
        stored.engine.as_ref().is_some_and(|engine| {
            (engine == TARGET || mutants::find(engine).is_ok()) && !self.names.contains(engine)
        })
    }

    /// `stored` is term number `number`, from `origin`.
    pub fn hear(&mut self, stored: &Stored, number: u64, origin: &str) -> anyhow::Result<Heard> {
        let (arena, needs) = (&Arena::new(), self.needs(stored));
        let fuel = stored.fuel.or(self.fuel).unwrap_or(DEFAULT_FUEL);
        let mut case = Case { term: stored.program.term(arena), fuel };
        if !self.seat(stored, origin)? {
            let (skipped, mismatches) = (Some(Skip::Inapplicable), Vec::new());
            let unheard =
                Judgement { ending: Ending::Limit, calls: 0, skipped, compared: 0, mismatches };
            let observation = Observation::new(case, &unheard);
            return Ok(Heard { observation, findings: Vec::new(), is_rewritten: false });
        }
        let panel = &mut self.panels[&needs];
        let as_sent =
            panel.subjects.target.as_ref().and_then(|it| stored.spelled_as_sent(it.writer()));
        case.term = as_sent.iter().flatten().next().map_or(case.term, |it| it.term(arena));
        let Judged { mut observation, mut hits } =
            stored.put(case, &mut panel.judge, &mut self.ledger)?;
        panel.compared |= observation.compared;
        if let Some(expectation) =
            stored.expectation.as_ref().filter(|_| needs.strong == stored.strong)
        {
            let right = Answer::of(panel.judge.oracle.reference(), case.term, fuel, arena);
            if right.outcome == Outcome::Limit {
                observation.skipped = None;
            } else if !expectation.is_met_by(&right) {
                let mismatch = Mismatch::new(EXPECTATION, Symptom::WrongAnswer, expectation);
                hits.push(
                    mismatch.detail("if the file is wrong, `lamdiff check --accept` rewrites it"),
                );
                observation.has_failed = true;
            }
        }
        if !needs.strong {
            observation.sample_rules(number, case, arena);
        }
        let findings = hits.into_iter().map(|mismatch| {
            let mut finding = panel.subjects.finding(case, mismatch, origin);
            if finding.mismatch.engine != EXPECTATION {
                panel.subjects.ask_everyone(&mut finding);
            }
            finding
        });
        Ok(Heard { observation, findings: findings.collect(), is_rewritten: as_sent == Some(None) })
    }

    /// Where programs like `stored`, which has been heard, are tried until `deadline`.
    pub fn lab(&mut self, stored: &Stored, deadline: Instant) -> Lab<'_> {
        let needs = self.needs(stored);
        let Panel { subjects, judge, notebook, .. } = &mut self.panels[&needs];
        Lab::new(subjects, judge, &mut self.ledger.replies, notebook, deadline)
    }

    /// One that has asked the target, if any has. It saves a start.
    pub fn take_a_judge(&mut self) -> Judge<'static> {
        let panel = self.panels.drain(..).find(|(needs, _)| needs.strong == self.asked.strong);
        panel.map_or_else(|| self.asked.judge(self.has_expected), |(_, panel)| panel.judge)
    }

    pub fn witnesses(&self) -> Vec<Witness> {
        let witnesses = self.panels.values().flat_map(|Panel { subjects, compared, .. }| {
            // The reference is first, and is compared with nobody.
            subjects.names().into_iter().zip(0..).map(move |(name, n): (_, u32)| {
                let has_compared =
                    n == 0 || compared.checked_shr(n - 1).is_none_or(|it| it & 1 == 1);
                Witness { name, is_strong: subjects.strong, has_compared }
            })
        });
        witnesses.collect()
    }

    fn needs(&self, stored: &Stored) -> Needs {
        let strong = stored.strong || self.asked.strong;
        let is_extra = |engine: &String| {
            strong == stored.strong && !self.is_absent(stored) && !self.names.contains(engine)
        };
        let style = stored.style.clone().filter(|_| self.asked.target.is_some());
        Needs { strong, engine: stored.engine.clone().filter(is_extra), style }
    }

    /// Makes the term's panel, unless it is not one for the subjects that were asked for.
    fn seat(&mut self, stored: &Stored, name: &str) -> anyhow::Result<bool> {
        let (needs, asked) = (self.needs(stored), self.asked);
        let is_for_others = match (needs.strong, asked.strong) {
            (true, true) => !stored.program.with_term(|term| term.is_pure()),
            (true, false) => asked.target.is_some(),
            (false, _) => false,
        };
        if let (false, Entry::Vacant(place)) = (is_for_others, self.panels.entry(needs)) {
            let subjects =
                place.key().subjects(asked).with_context(|| format!("cannot replay {name}"))?;
            let (judge, notebook) = (subjects.judge(self.has_expected), Notebook::default());
            place.insert(Panel { judge, notebook, subjects, compared: 0 });
        }
        Ok(!is_for_others)
    }
}

impl Needs {
    fn subjects(&self, asked: &Subjects) -> anyhow::Result<Subjects> {
        let mut subjects = match self.strong == asked.strong {
            true => asked.clone(),
            false => Choice { strong: true, ..Choice::default() }.load(&asked.surroundings)?,
        };
        for target in subjects.target.iter_mut().chain(&mut subjects.baseline) {
            self.style.iter().for_each(|style| *target = target.styled(style));
        }
        if let Some(engine) = &self.engine {
            subjects.lineup = subjects.lineup.with_named(engine).map_err(anyhow::Error::msg)?;
        }
        Ok(subjects)
    }
}
