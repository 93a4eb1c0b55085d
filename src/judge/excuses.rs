//! Every way for a run to pass although some program was not answered rightly.
//!
//! A case is *spared* if it is never sent: it lies outside the target's [`Limits`], its dialect
//! cannot write it, or it is *dodged*, as it would hang or crash the target in a known way. A
//! failure that did happen needs an [`Excuse`]. [`doubt`] bounds how many cases either may take.

use super::tally::Tally;
use super::transport::{Reply, Said, Stop};
use crate::engines::Outcome;
use crate::oracle::complaint::follows_a_wrong_value;
use crate::oracle::foreign::Limits;
use crate::oracle::{Mismatch, Skip, Symptom};
use crate::syntax::{Arena, Case, Kind};
use std::collections::BTreeSet;
use std::time::Duration;

/// Why a reply that is not right fails no run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "cli", serde(rename_all = "kebab-case"))]
pub enum Excuse {
    /// An adapter's `skip`, or a text of `skip_errors`. Void if a baseline gets the program right.
    Declined,
    /// A text of `limit_errors`. Void likewise, and if the program [is slight](is_slight).
    Limit,
    /// The right integer, as C's `%g` prints it. Only for templates, which have no other way.
    Rounded,
    /// A time-out, where more time gave the right answer.
    Slow,
    /// A failure that [may come from outside](may_come_from_outside), and did not recur.
    Machine,
    /// The baseline fails twice on that very program, and [in the same way](is_the_same_failure).
    Baseline,
    /// It recurs, and an expected finding [covers it](is_covered_by). In `check` it must be that
    /// very program; in a campaign it must go away with that finding's trigger.
    Expected,
}

impl Excuse {
    /// How its case counts, if the target itself pleaded it.
    pub fn skip(self) -> Skip {
        match self {
            Excuse::Limit => Skip::Limit,
            Excuse::Rounded => Skip::Rounded,
            _ => Skip::Declined,
        }
    }
}

/// What a target's file lets it plead.
#[derive(Clone, Default)]
pub struct Pleas {
    pub skip_errors: Vec<String>,
    pub limit_errors: Vec<String>,
    pub may_round: bool,
}

impl Pleas {
    /// The excuse that a `reply` which is not `right` claims. Only an error's own text counts: not
    /// the rest of an adapter's reply, and not what was logged before a hang or a crash.
    pub fn of(&self, reply: &Reply<'_>, right: &Outcome<'_>) -> Option<Excuse> {
        const SIGABRT: i32 = 6;
        let is_in = |texts: &[String], said: &[&String]| {
            texts.iter().any(|text| said.iter().any(|said| said.contains(text)))
        };
        let said = match (&reply.said, reply.stop) {
            (Said::Declined(_), _) => return Some(Excuse::Declined),
            (Said::Printed(text, _) | Said::Foreign(text, _), _)
                if self.is_rounded(right, text) =>
            {
                return Some(Excuse::Rounded);
            }
            (Said::Error(text), _) => vec![text],
            (Said::Complaint(_) | Said::Printed(_, None), _) => vec![&reply.output, &reply.errors],
            // A runtime that has no stack left says so, and gives up.
            (Said::Nothing, Some(Stop::Exit(1..) | Stop::Signal(SIGABRT))) => {
                return is_in(&self.limit_errors, &[&reply.errors]).then_some(Excuse::Limit);
            }
            _ => return None,
        };
        let limit = is_in(&self.limit_errors, &said).then_some(Excuse::Limit);
        limit.or(is_in(&self.skip_errors, &said).then_some(Excuse::Declined))
    }

    fn is_rounded(&self, right: &Outcome<'_>, text: &str) -> bool {
        let Outcome::Value(value) = right else { return false };
        let printed = text.split_whitespace().rfind(|word| word.ends_with(char::is_numeric));
        self.may_round
            && matches!((value.kind(), printed), (Kind::Int(n), Some(it)) if rounds_to(n, it))
    }
}

/// Whether `text` is `n` with an exponent, to six digits or more.
fn rounds_to(n: i64, text: &str) -> bool {
    let Some((mantissa, _)) = text.split_once(['e', 'E']) else { return false };
    let decimals = mantissa.matches(char::is_numeric).count().clamp(6, 17) - 1;
    text.parse::<f64>().is_ok_and(|got| format!("{:.decimals$e}", n as f64).parse() == Ok(got))
}

/// A run that nests no deeper is shallow.
pub const SHALLOW: u32 = 16;

/// Whether the case is so small, shallow and short that no limit can stand in its way.
pub fn is_slight(case: Case<'_>) -> bool {
    const SMALL: u32 = 30;
    let limits = Limits { max_depth: SHALLOW, max_steps: 300, ..Limits::default() };
    case.term.size() <= SMALL && limits.is_light(case, &Arena::new())
}

/// A loaded machine causes time-outs, a job scheduler sends HUP, INT or TERM to every process, and
/// a shell that cannot start a program exits with 126 or 127.
pub fn may_come_from_outside(stop: Option<Stop>) -> bool {
    matches!(stop, Some(Stop::Timeout | Stop::Signal(1 | 2 | 15) | Stop::Exit(126 | 127)))
}

/// Whether a second try that `took` so long explains a time-out after `allowed`.
pub fn is_slow(took: Duration, allowed: Duration) -> bool {
    took > allowed / 2
}

/// The same symptom, the same end of a crash, and for an error most of the same words.
pub fn is_the_same_failure(one: &Mismatch, other: &Mismatch) -> bool {
    let words = |it: &Mismatch| -> BTreeSet<String> {
        let singular = |word: &str| word.trim_end_matches('s').to_owned();
        it.gist().split_whitespace().filter(|&word| word != "not").map(singular).collect()
    };
    one.symptom == other.symptom
        && match one.symptom {
            Symptom::Crash if one.got != other.got => false,
            Symptom::Crash | Symptom::Error | Symptom::Panic => {
                let (ours, theirs) = (words(one), words(other));
                let shared = ours.intersection(&theirs).count();
                ours == theirs || 2 * shared > ours.len().max(theirs.len())
            }
            _ => true,
        }
}

/// Whether an expected finding, whose file says what it did `then`, excuses anything `now`.
pub fn is_as_listed(then: &Mismatch, now: &Mismatch) -> bool {
    let scalar = |it: &Mismatch| it.value.clone().filter(|it| it.0.with_term(|it| it.size()) == 1);
    let is_another_value = scalar(then).zip(scalar(now)).is_some_and(|(then, now)| then != now);
    match then.symptom {
        _ if now.flaky && !then.flaky => false,
        // A later release may make more of the same text.
        Symptom::Garbage if !now.got.is_empty() && then.got.starts_with(&now.got) => true,
        // A file that was written by hand may not say what the error was.
        symptom if then.got.is_empty() => symptom == now.symptom,
        _ => is_the_same_failure(then, now) && !is_another_value,
    }
}

/// Whether the `listed` failures of one fault stand for `failure`, on a program with its trigger.
/// A fault that gives both wrong values and errors gives any error that comes of a wrong value.
pub fn is_covered_by<'m>(
    failure: &Mismatch,
    listed: impl Iterator<Item = &'m Mismatch> + Clone,
) -> bool {
    let listed = listed.filter(|it| it.circumstances() == failure.circumstances());
    let has = |symptom| listed.clone().any(|it| it.symptom == symptom);
    listed.clone().any(|it| is_the_same_failure(failure, it))
        || failure.symptom == Symptom::Error
            && follows_a_wrong_value(&failure.got)
            && has(Symptom::Error)
            && has(Symptom::WrongAnswer)
}

/// With fewer cases, a share may be chance, and agreement says little.
pub const TELLING: u64 = 20;

/// How much of a run that passes may go uncompared.
#[derive(Clone, Copy)]
pub struct Allowance {
    /// As a percentage of the cases that were tested.
    pub max_inconclusive: f64,
    /// As a percentage of all cases. `None` if there is no subject to be spared any.
    pub max_skipped: Option<f64>,
    /// So many skipped cases were never meant for the subject.
    pub unmeant: u64,
    /// Whether some case must agree, as it need not where each stored term is an expected finding.
    pub needs_agreement: bool,
}

impl Allowance {
    pub const USUAL_MAX_INCONCLUSIVE: f64 = 5.0;
    /// A target is spared 10 to 25% of the cases under the default limits.
    pub const USUAL_MAX_SKIPPED: f64 = 75.0;
    pub const USUAL: Allowance = Allowance {
        max_inconclusive: Allowance::USUAL_MAX_INCONCLUSIVE,
        max_skipped: Some(Allowance::USUAL_MAX_SKIPPED),
        unmeant: 0,
        needs_agreement: true,
    };
}

/// Why the cases of `tally` are too thin to vouch for anything.
pub fn doubt(tally: &Tally, allowance: Allowance) -> Option<String> {
    let Allowance { max_inconclusive, max_skipped, unmeant, needs_agreement } = allowance;
    let (cases, limit, why) = (tally.cases(), tally.outcomes.limit, commonest_skip(tally));
    let skipped = tally.skipped.saturating_sub(unmeant);
    let (all, spared) = (cases.saturating_add(skipped), skipped.saturating_add(tally.dodged));
    let too_many = max_skipped.filter(|&most| 100.0 * spared as f64 / all as f64 > most);
    Some(match too_many.filter(|_| all >= TELLING) {
        _ if cases == 0 && tally.skipped == 0 => "no case ran".into(),
        _ if cases == 0 => format!("no case ran: all {} were skipped{why}", tally.skipped),
        _ if limit > 0 && (limit == cases || tally.percent(limit) > max_inconclusive) => format!(
            "too many inconclusive cases: {limit} of {cases} reached a limit, \
             and --max-inconclusive is {max_inconclusive}%"
        ),
        Some(most) if tally.dodged > skipped => format!(
            "too many cases were not sent: {spared} of {all}, most of them because they would \
             hang or crash the target in a known way; --max-skipped is {most}%"
        ),
        Some(most) => {
            format!("too many cases were skipped: {spared} of {all}{why}; --max-skipped is {most}%")
        }
        None if needs_agreement && tally.agreed() == 0 => {
            "no case agreed: the target fails on each, as its baseline or an expected finding does"
                .into()
        }
        None => return None,
    })
}

fn commonest_skip(tally: &Tally) -> String {
    let commonest = tally.skips().into_iter().next();
    commonest.map_or(String::new(), |(skip, why, _)| match skip {
        Some(Skip::Unobservable) => format!(
            ", most of them cases {why}. Show the bodies of functions, or turn on `int`, `bool` or `data`"
        ),
        _ => format!(", most of them cases {why}"),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_right_number_rounds_to_what_was_printed() {
        for (n, text, is_right) in [
            (1_234_567, "1.23457e+06", true),
            (-1_000_001, "-1e+06", true),
            (1_234_567, "1.23456e+06", false),
            (1_234_567, "1e+06", false),
            (12_345_678, "1.2345679E7", false),
            (1_234_567, "1234570", false),
        ] {
            assert_eq!(rounds_to(n, text), is_right, "{n} as {text}");
        }
    }

    #[test]
    fn an_error_may_be_reworded_but_not_replaced() {
        let error = |text| Mismatch::new("it", Symptom::Error, text);
        let listed = error("ValueError: `*` is not implemented");
        assert!(is_the_same_failure(&listed, &error("ValueError: `/` is not yet implemented")));
        assert!(is_the_same_failure(&error("needs 1 argument"), &error("needs 2 arguments")));
        assert!(!is_the_same_failure(&listed, &error("ValueError: x is not bound")));
        assert!(!is_the_same_failure(
            &listed,
            &Mismatch { symptom: Symptom::Crash, ..listed.clone() }
        ));
    }
}
