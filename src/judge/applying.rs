//! Where the subject hides the body of a function, asks further programs that apply it.

use super::batch::{Way, rule_on};
use super::compare::Ruling;
use super::examiner::{Examiner, Put};
use super::request::{Care, Request, Sending, Unanswered};
use super::transport::Question;
use crate::engines::Outcome;
use crate::oracle::foreign::observations;
use crate::oracle::{Skip, Verdict};
use crate::syntax::{Case, Program};

/// The verdicts on the first so many questions.
pub(super) fn examine<'a>(
    examiner: &mut Examiner<'_, '_, 'a>,
    asked: &[(Request<'_>, &Question<'a>)],
    stops_at_once: bool,
) -> (Vec<Verdict>, Result<(), Unanswered>) {
    let care = asked.first().map_or(Care::Probe, |(request, _)| request.care);
    let is_a_glance = asked.iter().any(|(it, _)| matches!(it.sending, Sending::Glancing));
    let way = Way { care, stops_at_once, is_a_glance };
    let (rulings, mut end) = match *asked {
        [(Request { sending: Sending::Among(company), .. }, question)] => {
            let ruling = examiner.ask(Put(question, Some(company)), care);
            (ruling.iter().cloned().collect(), ruling.map(drop))
        }
        _ => rule_on(examiner, &asked.iter().map(|it| it.1).collect::<Vec<_>>(), way),
    };
    let mut verdicts = Vec::new();
    let mut further = Vec::new();
    for (at, ruling) in rulings.into_iter().enumerate() {
        if !matches!(ruling, Ruling::Settled(_)) && !care.is_probe() {
            further.push((at, applications(examiner, asked[at].1).into_iter()));
        }
        let (mut verdict, (request, Question { case: sent, .. })) = (ruling.verdict(), asked[at]);
        // Another program went in its place: one that dodges a fault, or sums up its value.
        if let Verdict::Mismatch(mismatch) = &mut verdict
            && (sent.term != request.case.term || matches!(request.sending, Sending::Dodged(_)))
        {
            mismatch.applied.get_or_insert_with(|| (Program::new(sent.term), sent.fuel));
        }
        verdicts.push(verdict);
    }
    loop {
        further.retain(|(at, _)| verdicts.get(*at).is_some_and(is_open));
        // Where programs share a run, those that may prove needless cost less than further runs.
        let each = if examiner.dock.subject.rules.batch > 1 { usize::MAX } else { 1 };
        let round = further.iter_mut().flat_map(|(at, rest)| rest.take(each).map(|it| (*at, it)));
        let round: Vec<_> = round.collect();
        let mut rulings = Vec::new();
        if round.is_empty() {
            return (verdicts, end);
        } else if end.is_ok() {
            let questions: Vec<_> = round.iter().map(|it| &it.1).collect();
            (rulings, end) = rule_on(examiner, &questions, way);
        }
        let first_unheard = round.get(rulings.len()).map(|it| it.0);
        for ((at, Question { case, .. }), ruling) in round.into_iter().zip(rulings) {
            verdicts[at] = match ruling.verdict() {
                _ if !is_open(&verdicts[at]) => continue,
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
        if let Some(at) = first_unheard {
            verdicts.truncate(at + usize::from(!is_open(&verdicts[at])));
        }
    }
}

/// Whether a further program may change it.
fn is_open(verdict: &Verdict) -> bool {
    matches!(verdict, Verdict::Agree | Verdict::Skipped(_))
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
