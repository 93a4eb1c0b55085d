//! The judge: puts cases to our own engines and to the subject, and says what came of each.

use super::batch::rule_on;
use super::compare::Ruling;
use super::examiner::{Dock, Examiner, Put};
use super::excuses::{Excuse, SHALLOW};
use super::opening;
use super::replies::{Owed, Replies, Standing};
use super::request::{Care, Request, Sending, Unanswered};
use super::subject::{Failure, Spared, Subject};
use super::tally::{Observation, Tally};
use super::transport::Question;
use crate::engines::{Answer, Outcome, verified};
use crate::oracle::foreign::{Limits, observations};
use crate::oracle::{Ending, Mismatch, Oracle, Skip, Symptom, Verdict};
use crate::shrink::shrink;
use crate::syntax::{Arena, Case, Program};
use std::collections::BTreeSet;

/// Each worker has its own. It starts nothing until it is asked.
pub struct Judge<'t> {
    pub oracle: Oracle,
    dock: Option<Dock<'t>>,
    is_open: bool,
}

/// What came of one case.
pub struct Judged {
    pub observation: Observation,
    pub hits: Vec<Mismatch>,
}

/// What a report does with failures of some sort.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Accounted {
    /// They are counted under a finding that fails the run.
    Shown,
    Expected,
    Nowhere,
}

impl<'t> Judge<'t> {
    pub fn new(oracle: Oracle) -> Self {
        Judge { oracle, dock: None, is_open: false }
    }

    /// `has_expected` if expected findings may excuse what `subject` gets wrong.
    pub fn of(
        mut self,
        subject: Subject<'t>,
        baseline: Option<Subject<'t>>,
        has_expected: bool,
    ) -> Self {
        self.dock = Some(Dock { subject, baseline, has_expected, streaks: Default::default() });
        self
    }

    /// Starts the subject and its baseline, unless that is done.
    pub fn open(&mut self, replies: &mut Replies) -> Result<(), Unanswered> {
        if let Some(dock) = self.dock.as_mut().filter(|_| !self.is_open) {
            let opened = opening::open(&mut Examiner { dock, replies, arena: &Arena::new() });
            replies.close();
            self.is_open = opened.map(|()| true)?;
        }
        Ok(())
    }

    pub fn judge(
        &mut self,
        request: Request<'_>,
        replies: &mut Replies,
    ) -> Result<Judged, Unanswered> {
        let mut judged = Vec::with_capacity(1);
        self.hear(&[request], false, &mut judged, replies)?;
        Ok(judged.remove(0))
    }

    /// Adds to `judged` what came of the first so many `requests`, which are of one care: of one at
    /// least, unless there is trouble. It ends early after a hang or a crash, so that the rest may
    /// dodge it, and after any mismatch if it `stops_at_once`.
    pub fn hear(
        &mut self,
        requests: &[Request<'_>],
        stops_at_once: bool,
        judged: &mut Vec<Judged>,
        replies: &mut Replies,
    ) -> Result<(), Unanswered> {
        self.open(replies)?;
        let Some(dock) = &mut self.dock else {
            let all = requests.iter().map(|it| (it.case, self.oracle.judge(it.case)));
            judged.extend(all.map(|(case, judgement)| of_engines(case, judgement, replies)));
            return Ok(());
        };
        let (arena, start) = (&Arena::new(), judged.len());
        let (bit, mut asked) =
            (1u64.rotate_left(self.oracle.names().count() as u32 - 1), Vec::new());
        for request in requests {
            let (judgement, right) = self.oracle.judge_and_tell(request.case);
            let mut one = of_engines(request.case, judgement, replies);
            match question_for(request, &right, &dock.subject, arena) {
                Ok(question) => {
                    one.observation.skipped = None;
                    one.observation.is_dodged = matches!(request.sending, Sending::Dodged(_));
                    asked.extend(question.map(|it| (judged.len(), request, it)));
                }
                Err(Spared(why, unwritable)) => {
                    (one.observation.skipped, one.observation.unwritable) = (Some(why), unwritable);
                }
            }
            judged.push(one);
        }
        let questions: Vec<_> = asked.iter().map(|(_, request, it)| (**request, it)).collect();
        let (verdicts, end) =
            examine(&mut Examiner { dock, replies, arena }, &questions, stops_at_once);
        replies.close();
        if let Some((first_unheard, ..)) = asked.get(verdicts.len()) {
            judged.truncate(*first_unheard);
        }
        for ((at, _, question), verdict) in asked.iter().zip(verdicts) {
            judged[*at].take_in(verdict, question.case, bit);
        }
        for Judged { observation, hits } in &mut judged[start..] {
            observation.has_failed = !hits.is_empty();
            observation.skipped = observation.skipped.filter(|_| hits.is_empty());
        }
        end
    }

    /// The verdict on `engine` alone.
    pub fn ask(
        &mut self,
        engine: &str,
        request: Request<'_>,
        replies: &mut Replies,
    ) -> Result<Verdict, Unanswered> {
        if self.dock.as_ref().is_none_or(|dock| dock.subject.rules.name != engine) {
            return Ok(self.oracle.verdict_of(engine, request.case));
        }
        self.open(replies)?;
        let (arena, Some(dock)) = (&Arena::new(), &mut self.dock) else {
            unreachable!("it has a name")
        };
        let right = Answer::of(verified::REFERENCE, request.case.term, request.case.fuel, arena);
        let question = match question_for(&request, &right, &dock.subject, arena) {
            Ok(Some(question)) => question,
            Ok(None) => return Ok(Verdict::Inconclusive),
            Err(Spared(why, _)) => return Ok(Verdict::Skipped(why)),
        };
        let (mut verdicts, end) =
            examine(&mut Examiner { dock, replies, arena }, &[(request, &question)], false);
        replies.close();
        end.map(|()| verdicts.remove(0))
    }

    /// If the subject met a limit on `case`, looks for a slight program that meets one too, which
    /// is a hit. That costs many runs, so it is done only for a case that is much smaller or
    /// shallower than any before it in `tally`, and ever more seldom for others.
    pub fn look_into_a_limit(
        &mut self,
        case: Case<'_>,
        judged: &mut Judged,
        (tally, replies): (&mut Tally, &mut Replies),
        must_stop: &dyn Fn() -> bool,
    ) -> Result<(), Unanswered> {
        const MAX_RUNS: u32 = 200;
        let has_met_one = judged.observation.skipped == Some(Skip::Limit);
        let Some(name) = self.dock.as_ref().filter(|_| has_met_one).map(|it| it.subject.rules.name)
        else {
            return Ok(());
        };
        let (depth, mut runs) = (depth_of(case), 0);
        if !tally.is_a_telling_limit(depth, case.term.size()) {
            return Ok(());
        }
        let mut found = None;
        shrink(&Program::new(case.term), |term| {
            let smaller = Case { term, ..case };
            if found.is_some() || runs == MAX_RUNS || must_stop() {
                return Err(None);
            } else if !nests_within(depth, smaller) {
                return Ok(false);
            }
            let verdict =
                self.ask(name, Request::new(smaller, Care::Probe), replies).map_err(Some)?;
            let meets_it = verdict == Verdict::Skipped(Skip::Limit);
            runs += u32::from(meets_it || !matches!(verdict, Verdict::Skipped(_)));
            let applied = || Some((Program::new(term), case.fuel));
            found = verdict
                .mismatch()
                .filter(|it| it.declined)
                .map(|it| Mismatch { applied: applied(), ..it });
            Ok(meets_it)
        })
        .err()
        .flatten()
        .map_or(Ok(()), Err)?;
        if let Some(hit) = found {
            (judged.observation.skipped, judged.observation.has_failed) = (None, true);
            judged.hits.push(hit);
        }
        Ok(())
    }

    /// Excuses the owed failures that are expected, and gives those that a report must yet show.
    /// Any that is in doubt is first tried again. Before a run ends, this must have given nothing.
    pub fn unaccounted(
        &mut self,
        replies: &mut Replies,
        account: impl Fn(&Mismatch) -> Accounted,
    ) -> Vec<Owed> {
        let mut tried = BTreeSet::new();
        let mut needs_a_try = |it: &Owed| match (&it.standing, account(&it.mismatch)) {
            (Standing::Stray, Accounted::Expected | Accounted::Nowhere)
            | (Standing::Judged, Accounted::Nowhere) => tried.insert(it.mismatch.signature()),
            _ => false,
        };
        while let Some(owed) = replies.take_owed(&mut needs_a_try) {
            self.try_again(owed, replies);
            replies.close();
        }
        while let Some(owed) = replies.take_owed(|it| account(&it.mismatch) == Accounted::Expected)
        {
            replies.count_excused(Excuse::Expected, owed.count);
        }
        replies
            .failures()
            .filter(|it| account(&it.mismatch) == Accounted::Nowhere)
            .cloned()
            .collect()
    }

    fn try_again(&mut self, owed: Owed, replies: &mut Replies) {
        let (arena, opened) = (&Arena::new(), self.open(replies));
        let asked = self.dock.as_mut().and_then(|dock| {
            dock.subject
                .rules
                .question(owed.case(arena), arena)
                .ok()
                .map(|question| (dock, question))
        });
        let ((dock, question), mismatch) = match (asked, opened) {
            (Some(asked), Ok(())) if !owed.mismatch.flaky => (asked, owed.mismatch.clone()),
            (_, Err(Unanswered(why))) if owed.mismatch.symptom != Symptom::WrongAnswer => {
                return replies.owe(Owed { standing: Standing::Undecided(why), ..owed });
            }
            _ => return replies.owe(Owed { standing: Standing::Confirmed, ..owed }),
        };
        let (company, may_be_from_outside) = (mismatch.company.clone(), owed.may_be_from_outside);
        let (plea, is_unfinished, joined, took, is_its_own) = Default::default();
        let tickets = vec![replies.enter(owed)];
        let failure = Failure {
            mismatch,
            tickets,
            plea,
            may_be_from_outside,
            is_unfinished,
            joined,
            took,
            is_its_own,
        };
        // Whatever comes of it is in the ledger.
        let _ = Examiner { dock, replies, arena }.settle(
            Put(&question, company.as_ref()),
            failure,
            Care::Confirmed,
        );
    }
}

fn of_engines(
    case: Case<'_>,
    judgement: crate::oracle::Judgement,
    replies: &mut Replies,
) -> Judged {
    judgement.mismatches.iter().for_each(|mismatch| replies.owe_for(case, mismatch));
    Judged { observation: Observation::new(case, &judgement), hits: judgement.mismatches }
}

impl Judged {
    /// Adds the subject's verdict on `sent`. Its `bit` is that in [`Observation::compared`].
    fn take_in(&mut self, verdict: Verdict, sent: Case<'_>, bit: u64) {
        let observation = &mut self.observation;
        match verdict {
            Verdict::Mismatch(mut hit) => {
                if observation.is_dodged {
                    hit.applied.get_or_insert_with(|| (Program::new(sent.term), sent.fuel));
                }
                observation.compared |= bit;
                self.hits.push(*hit);
            }
            _ if observation.is_dodged => {}
            Verdict::Agree => observation.compared |= bit,
            Verdict::Inconclusive => observation.ending = Ending::Limit,
            Verdict::Skipped(why) => observation.skipped = Some(why),
        }
    }
}

/// `None` if the case is dodged, and nothing can go in its place.
fn question_for<'a>(
    request: &Request<'a>,
    right: &Answer<'_>,
    subject: &Subject<'_>,
    arena: &'a Arena,
) -> Result<Option<Question<'a>>, Spared> {
    let written = match request.sending {
        Sending::Written { dialect, text } => Some((dialect, text)),
        _ => None,
    };
    let question = subject.rules.question_given(request.case, right, written, arena)?;
    let Sending::Dodged(other) = request.sending else { return Ok(Some(question)) };
    Ok(other.and_then(|term| subject.rules.question(Case { term, ..request.case }, arena).ok()))
}

/// The verdicts on the first so many questions. Where the subject hides the body of a function it
/// is asked further programs, which apply that function.
fn examine<'a>(
    examiner: &mut Examiner<'_, '_, 'a>,
    asked: &[(Request<'_>, &Question<'a>)],
    stops_at_once: bool,
) -> (Vec<Verdict>, Result<(), Unanswered>) {
    let care = asked.first().map_or(Care::Probe, |(request, _)| request.care);
    let (rulings, mut end) = match *asked {
        [(Request { sending: Sending::Among(company), .. }, question)] => {
            let ruling = examiner.ask(Put(question, Some(company)), care);
            (ruling.iter().cloned().collect(), ruling.map(drop))
        }
        _ => {
            rule_on(examiner, &asked.iter().map(|it| it.1).collect::<Vec<_>>(), care, stops_at_once)
        }
    };
    let mut verdicts = Vec::new();
    let mut further = Vec::new();
    for (at, ruling) in rulings.into_iter().enumerate() {
        if !matches!(ruling, Ruling::Settled(_)) && !care.is_probe() {
            further.push((at, applications(examiner, asked[at].1).into_iter()));
        }
        verdicts.push(ruling.verdict());
    }
    loop {
        further.retain(|(at, _)| {
            matches!(verdicts.get(*at), Some(Verdict::Agree | Verdict::Skipped(_)))
        });
        let round: Vec<_> =
            further.iter_mut().filter_map(|(at, rest)| Some((*at, rest.next()?))).collect();
        let mut rulings = Vec::new();
        if round.is_empty() {
            return (verdicts, end);
        } else if end.is_ok() {
            let questions: Vec<_> = round.iter().map(|it| &it.1).collect();
            (rulings, end) = rule_on(examiner, &questions, care, stops_at_once);
        }
        if let Some((first_unheard, _)) = round.get(rulings.len()) {
            verdicts.truncate(*first_unheard);
        }
        for ((at, Question { case, .. }), ruling) in round.into_iter().zip(rulings) {
            verdicts[at] = match ruling.verdict() {
                // A limit on the way leaves as much seen as was before.
                Verdict::Skipped(Skip::Limit) if verdicts[at] != Verdict::Agree => {
                    Verdict::Skipped(Skip::Limit)
                }
                Verdict::Skipped(_) => continue,
                Verdict::Mismatch(mut mismatch) => {
                    mismatch.applied.get_or_insert_with(|| (Program::new(case.term), case.fuel));
                    mismatch.detail("a function in the value is hidden, so it was applied").into()
                }
                verdict => verdict,
            };
        }
    }
}

/// Programs that apply the functions in the value of `question`.
fn applications<'a>(examiner: &Examiner<'_, '_, 'a>, question: &Question<'a>) -> Vec<Question<'a>> {
    let (arena, rules) = (examiner.arena, &examiner.dock.subject.rules);
    let Outcome::Value(value) = question.right else { return Vec::new() };
    let Case { term, fuel } = question.case;
    let applied =
        observations(value, rules.limits.features, arena).into_iter().map(|observation| Case {
            term: observation.of(term, arena),
            fuel: fuel.saturating_add(observation.calls),
        });
    applied.filter_map(|case| rules.question(case, arena).ok()).collect()
}

/// How deep its run nests, on a scale that grows by half at each step.
fn depth_of(case: Case<'_>) -> u32 {
    let mut scale = std::iter::successors(Some(SHALLOW), |depth| depth.checked_add(depth / 2));
    scale.find(|&depth| nests_within(depth, case)).unwrap_or(u32::MAX)
}

fn nests_within(max_depth: u32, case: Case<'_>) -> bool {
    Limits { max_depth, max_steps: 1_000_000, ..Limits::default() }.is_light(case, &Arena::new())
}
