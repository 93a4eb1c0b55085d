//! Chooses the next input, and learns from the last.

use super::constants;
use super::examinee::Examinee;
use super::frontier::{Chosen, Frontier, OVERHEAD};
use super::probes::Probes;
use crate::engines::{Answer, Outcome};
use crate::findings::artifact::{self, Breeder};
use crate::generate::mutate::{Mutator, mutate};
use crate::generate::{Dice, Features, Settings, random_case, spell};
use crate::oracle::foreign::is_function;
use crate::syntax::{Arena, Case, Term};

/// Fresh cases, and libFuzzer's parents, bring what witnesses lack: long runs, wide closures, deep stacks.
const LARGE_PERCENT_OF_WORK: u64 = 20;
/// A fresh case that opens an edge pays for so many more. With many forms, or a subject that is slow
/// to start, they long stay the quickest way to new code.
const FRESH_CASES_FOR_AN_EDGE: u64 = 16;
const TRIES: u32 = 8;
const MOST_CONSTANTS: usize = 512;

pub struct Search {
    settings: Settings,
    breeder: Breeder,
    frontier: Frontier,
    /// Those that opened an edge.
    constants: Vec<i64>,
    /// Inputs in which a constant took a tracer's place.
    pending: Vec<(Vec<u8>, Origin)>,
    /// The input that was made last.
    input: Vec<u8>,
    origin: Origin,
    edges: Vec<u32>,
    large_work: u64,
    all_work: u64,
    /// How many fresh cases are due, outside the share of large ones.
    earned: u64,
}

#[derive(Clone, Copy, Default)]
struct Origin {
    parent: Option<Chosen>,
    is_fresh: bool,
    is_earned: bool,
    tracer: Option<i64>,
    constant: Option<i64>,
    /// What its run adds to the cost of its nodes.
    effort: Option<u32>,
}

impl Search {
    pub fn new(mut settings: Settings) -> Search {
        if settings.strong {
            settings.features = Features { lets: true, ..Features::PURE };
        }
        let (frontier, constants, pending, input, origin, edges, large_work, all_work, earned) =
            Default::default();
        Search {
            settings,
            breeder: Breeder::User,
            frontier,
            constants,
            pending,
            input,
            origin,
            edges,
            large_work,
            all_work,
            earned,
        }
    }

    /// Marks its inputs as those of the target `differential`.
    pub fn marking(self) -> Search {
        Search { breeder: Breeder::Differential, ..self }
    }

    /// Of at most `room` bytes, or else empty. `parent` and `donor` are libFuzzer's choices.
    pub fn next_input(
        &mut self,
        (parent, donor): (&[u8], Option<&[u8]>),
        room: usize,
        seed: u32,
        examinee: &mut dyn Examinee,
        arena: &Arena,
    ) -> &[u8] {
        if let Some(pending) = self.pending.pop().filter(|(input, _)| input.len() <= room) {
            (self.input, self.origin) = pending;
            return &self.input;
        }
        let dice = &mut Dice::seeded(seed.into(), 0);
        // That is how `cargo fuzz tmin` asks for a smaller crash.
        let must_shrink = donor.is_none() && room < parent.len();
        for attempt in 0..=TRIES {
            self.origin = Origin::default();
            self.input.clear();
            self.origin.is_earned = self.earned > 0 && dice.percent(75);
            let is_large = attempt == TRIES
                || self.origin.is_earned
                || self.large_work * 100 < self.all_work * LARGE_PERCENT_OF_WORK;
            self.origin.parent =
                if must_shrink || is_large { None } else { self.frontier.choose(dice) };
            self.origin.is_fresh =
                !must_shrink && is_large && (self.origin.is_earned || dice.percent(80));
            let case = match self.origin.is_fresh {
                true => Some(self.fresh(dice, arena)),
                false => self.offspring(parent, donor, must_shrink, dice, arena),
            };
            let Some(case) = case else { continue };
            let (answer, is_sent) = examinee.preview(case, arena);
            // A subject that can be sent nothing must still get inputs, so that it is told so.
            let is_wanted = is_sent || attempt == TRIES;
            let Some(case) = is_wanted.then(|| self.tried(case, &answer, dice)).flatten() else {
                continue;
            };
            artifact::write(case, self.breeder, &mut self.input);
            if self.input.len() <= room {
                return &self.input;
            }
        }
        &[]
    }

    pub fn is_fresh(&self, input: &[u8]) -> bool {
        self.origin.is_fresh && input == self.input
    }

    /// `input` holds `case`, and was just run. Tells whether libFuzzer should see its coverage.
    pub fn learn<'a>(
        &mut self,
        case: Case<'a>,
        input: &[u8],
        probes: &mut Probes,
        examinee: &mut dyn Examinee,
        arena: &'a Arena,
    ) -> bool {
        let is_ours = input == self.input;
        let origin = if is_ours { self.origin } else { Origin::default() };
        let effort = origin.effort.unwrap_or_else(|| effort(&examinee.preview(case, arena).0));
        self.edges.clear();
        let has_new_counts = probes.survey(&mut self.edges);
        let cost = case.term.size().saturating_add(effort);
        let has_a_new_edge = self.frontier.hear(input, cost, &self.edges, origin.parent);
        self.earned += FRESH_CASES_FOR_AN_EDGE * u64::from(origin.is_fresh && has_a_new_edge);
        if let Some(constant) =
            origin.constant.filter(|it| has_a_new_edge && !self.constants.contains(it))
        {
            self.constants.insert(0, constant);
            self.constants.truncate(MOST_CONSTANTS);
        }
        if let Some(tracer) = origin.tracer {
            self.follow_up(case, tracer, probes, arena);
        }
        !is_ours || has_new_counts
    }

    fn follow_up<'a>(&mut self, case: Case<'a>, tracer: i64, probes: &Probes, arena: &'a Arena) {
        let fits = |n: &i64| matches!(n >> (self.settings.int_bits - 1), 0 | -1);
        for constant in constants::wanted(tracer, &probes.comparisons()).into_iter().filter(fits) {
            let (term, mut input) =
                (constants::replace(case.term, tracer, constant, arena), Vec::new());
            artifact::write(Case { term, ..case }, self.breeder, &mut input);
            let origin = Origin {
                constant: Some(constant),
                parent: self.origin.parent,
                ..Origin::default()
            };
            self.pending.push((input, origin));
        }
    }

    fn fresh<'a>(&self, dice: &mut Dice<'_>, arena: &'a Arena) -> Case<'a> {
        let case = random_case(&self.settings, u64::MAX, dice, arena);
        Case { term: self.spelled(case.term, dice, arena), ..case }
    }

    fn spelled<'a>(&self, term: Term<'a>, dice: &mut Dice<'_>, arena: &'a Arena) -> Term<'a> {
        if self.settings.spellings { spell(term, dice, arena) } else { term }
    }

    fn offspring<'a>(
        &mut self,
        parent: &[u8],
        donor: Option<&[u8]>,
        must_shrink: bool,
        dice: &mut Dice<'_>,
        arena: &'a Arena,
    ) -> Option<Case<'a>> {
        let read = |input: &[u8], dice: &mut Dice<'_>| {
            Some(dice.pick(&artifact::read(input, arena).ok()?))
        };
        let parent = self.origin.parent.map_or(parent, |it| self.frontier.input(it, dice));
        let Case { mut term, fuel } = read(parent, dice)?;
        let unedited = term.address();
        let mutator = Mutator { settings: &self.settings, constants: &self.constants, arena };
        let cuts = if must_shrink { 1000 } else { term.size().min(60) };
        let traces = if self.settings.features.int { 5 } else { 0 };
        let spells = if self.settings.spellings { 25 } else { 0 };
        let edits = [
            (55, Edit::Regrow),
            (15, Edit::Adjust),
            (cuts, Edit::Cut),
            (8, Edit::Splice),
            (if self.settings.features.has_state() { 25 } else { 6 }, Edit::Blind),
            (traces, Edit::Trace),
            (spells, Edit::Spell),
        ];
        for _ in 0..dice.pick(&[1, 1, 1, 1, 2, 2, 3]) {
            term = match dice.weighted(&edits) {
                Edit::Regrow => mutator.regrow(term, dice),
                Edit::Adjust => mutator.adjust(term, dice),
                Edit::Cut => mutator.cut(term, dice),
                Edit::Blind => mutate(term, &self.settings, dice, arena),
                Edit::Spell => mutator.respell(term, dice),
                Edit::Splice => {
                    let witness = self.frontier.any(dice).map(|it| self.frontier.input(it, dice));
                    let donor = witness.filter(|_| dice.percent(85)).or(donor).unwrap_or(parent);
                    let other = read(donor, dice)?.term;
                    let (host, graft) =
                        if dice.percent(50) { (term, other) } else { (other, term) };
                    mutator.splice(host, graft, dice)
                }
                Edit::Trace => {
                    let (traced, tracer) =
                        constants::with_tracer(term, self.settings.int_bits, dice, arena)?;
                    self.origin.tracer = Some(tracer);
                    return Some(Case { term: traced, fuel });
                }
            };
        }
        let avoided = self.settings.without_operators;
        (term.address() != unedited).then(|| Case { term: avoided.avoid(term, arena), fuel })
    }

    /// `case`, if it is worth the subject's time, with little more fuel than it needs.
    fn tried<'a>(
        &mut self,
        case: Case<'a>,
        answer: &Answer<'_>,
        dice: &mut Dice<'_>,
    ) -> Option<Case<'a>> {
        let fuel = match answer.outcome {
            _ if self.origin.is_fresh || self.settings.strong => case.fuel,
            Outcome::Value(_) => 2 * answer.calls + 20,
            Outcome::Stuck(_) | Outcome::OutOfFuel if dice.percent(5) => case.fuel.min(40),
            _ => return None,
        };
        let effort = effort(answer);
        let work = OVERHEAD + u64::from(case.term.size()) + 4 * u64::from(effort);
        if self.origin.is_earned {
            self.earned -= 1;
        } else {
            self.all_work += work;
            self.large_work += if self.origin.parent.is_none() { work } else { 0 };
        }
        self.origin.effort = Some(effort);
        Some(Case { fuel, ..case })
    }
}

#[derive(Clone, Copy)]
enum Edit {
    Regrow,
    Adjust,
    Cut,
    Splice,
    Blind,
    Trace,
    Spell,
}

/// A good witness is quick, and has a plain value: then its code is run, and its offspring end well.
fn effort(answer: &Answer<'_>) -> u32 {
    // The time of a deep recursion can be quadratic.
    let calls = answer.calls.min(10_000) as u32;
    (calls / 2 + calls * calls / 256).saturating_add(match answer.outcome {
        Outcome::Value(value) => value.size().min(10_000) / 8 + 6 * u32::from(is_function(value)),
        _ => 12,
    })
}
