//! From a case to a panic with a minimized program, or to the knowledge that it was compared.

use crate::judge::{Care, Judge, Ledger, Request};
use crate::oracle::{Account, Ending};
use crate::shrink::shrink;
use crate::syntax::stack::with_room;
use crate::syntax::{Arena, Case, Program};
use std::convert::Infallible;
use std::io::Write;

pub const NOTHING_COMPARED: &str = "a program is sent only if it has a value within your features and \
    limits, and `Value::Function(None)` can be compared only through `int`, `bool`, `data` or `calls`";

/// Ends a fuzzer that compares nothing. It may well make thousands of inputs in a row that are not
/// sent, but not the first ones.
#[derive(Default)]
pub struct Patience {
    inputs: u32,
    has_compared: bool,
}

impl Patience {
    const INPUTS: u32 = 10_000;

    pub fn note(&mut self, was_compared: bool) {
        (self.inputs, self.has_compared) =
            (self.inputs.saturating_add(1), self.has_compared || was_compared);
        let is_hopeful = self.has_compared || self.inputs < Self::INPUTS;
        assert!(is_hopeful, "nothing was compared in {} inputs: {NOTHING_COMPARED}", Self::INPUTS);
    }
}

/// Runs `tests` with more stack than a test's thread has, and panics with what they find.
#[track_caller]
pub fn conclude<T>(tests: impl FnOnce() -> Result<T, Box<Account>>) -> T {
    match with_room(4 << 20, tests) {
        Ok(tested) => tested,
        Err(account) => panic!("\n\n{account}"),
    }
}

/// Tells whether the case was really compared.
pub fn test(
    judge: &mut Judge<'_>,
    ledger: &mut Ledger,
    case: Case<'_>,
) -> Result<bool, Box<Account>> {
    const ALWAYS: &str = "an implementation in this process always answers";
    let Ledger { tally, replies, .. } = ledger;
    let mut judged = judge.judge(Request::new(case, Care::Confirmed), replies).expect(ALWAYS);
    judge.look_into_a_limit(case, &mut judged, (tally, replies), &|| false).expect(ALWAYS);
    tally.count(judged.observation);
    // The ledger also has what failed on the way, as in looking into a limit.
    let Some(owed) = replies.failures().next().cloned() else {
        return Ok(
            judged.observation.skipped.is_none() && judged.observation.ending != Ending::Limit
        );
    };
    let arena = Arena::new();
    let (case, mut mismatch) = (owed.case(&arena), owed.mismatch);
    // Past the test harness's capture: a candidate may yet hang the implementation or overflow it.
    let program = mismatch.source.clone().unwrap_or_else(|| format!("{:?}", case.term));
    let _ = writeln!(std::io::stderr(), "lamdiff: shrinking {program}");
    let (signature, name, symptom) =
        (mismatch.signature(), mismatch.engine.clone(), mismatch.symptom);
    let Ok(shrunk) = shrink::<Infallible>(&Program::new(case.term), |term| {
        let request = Request::new(Case { term, ..case }, Care::Probe);
        let again = judge.ask(&name, request, replies).expect(ALWAYS).mismatch();
        // An engine of a real language has many errors, and a smaller program may meet another.
        let again = again.filter(|it| {
            it.symptom == symptom && (it.source.is_none() || it.signature() == signature)
        });
        Ok(again.map(|again| mismatch = again).is_some())
    });
    let case = Case { term: shrunk.term(&arena), fuel: case.fuel };
    Err(Box::new(Account::new(&mut judge.oracle, case, mismatch)))
}
