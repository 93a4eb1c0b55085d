//! One worker's dealings with a target: greeting it, asking it, and confirming its failures.

use super::dialect::Family;
use super::reply::{self, Said};
use super::session::{Mode, Session, Stop, Transcript};
use super::{NAME, Target, l0, lower, uplc};
use crate::engines::{Answer, Outcome};
use crate::oracle::foreign::{self, Reply, Ruling, Subject, holds_function, is_function, weigh};
use crate::oracle::{Check, Mismatch, Symptom, Unanswered, Verdict};
use crate::syntax::{Arena, Case, Name, Term};
use std::io::{self, Write};
use std::time::{Duration, Instant};

pub struct Client {
    target: Target,
    session: Session,
    /// With a process for each case, what starting it is allowed on top of the time-out.
    start_time: Duration,
    next_id: u64,
    is_hasty: bool,
    has_warned: bool,
}

/// A case, its program and the right answer.
struct Question<'q, 'a> {
    case: Case<'a>,
    source: &'q str,
    expected: &'q Outcome<'a>,
}

/// One try at a question.
struct Attempt {
    ruling: Ruling,
    stop: Option<Stop>,
}

impl Client {
    pub fn start(target: Target) -> Result<Client, Unanswered> {
        let session = Session::new(&target.launch, target.dialect.extension).map_err(cannot_run)?;
        let start_time = Duration::ZERO;
        let mut client =
            Client { target, session, start_time, next_id: 0, is_hasty: false, has_warned: false };
        client.greet()?;
        Ok(client)
    }

    /// Tries a trivial program, on a new process if none is up. A wrong value is still an answer.
    fn greet(&mut self) -> Result<(), Unanswered> {
        // A target that fails at random must not end a campaign by failing here.
        const TRIES: u32 = 3;
        let (arena, features) = (&Arena::new(), self.target.limits.features);
        let term = match () {
            _ if features.int => arena.int(1),
            _ if features.bool => arena.bool(true),
            _ => arena.lam(Name::X, arena.var(0)),
        };
        let source = &self.target.source(term, arena).unwrap_or_default();
        let question =
            Question { case: Case { term, fuel: 1 }, source, expected: &Outcome::Value(term) };
        for tries_left in (0..TRIES).rev() {
            let start = Instant::now();
            let Attempt { ruling, stop } = self.attempt(&question, true, arena)?;
            if !self.target.launch.stays_up() {
                self.start_time = 2 * start.elapsed();
            }
            match mismatch_of(&ruling).filter(|failure| failure.symptom != Symptom::WrongAnswer) {
                None => break,
                Some(failure) if tries_left == 0 || stop == Some(Stop::Timeout) => {
                    return Err(self.unanswered(failure, source, stop));
                }
                Some(_) => self.session.end_process(),
            }
        }
        Ok(())
    }

    fn unanswered(&self, failure: &Mismatch, source: &str, stop: Option<Stop>) -> Unanswered {
        let launch = &self.target.launch;
        let hint = match (stop, launch.mode) {
            (Some(Stop::Timeout), Mode::Lines) => {
                "\nIt must flush each reply. If it is only slow to start, raise `startup_ms`."
            }
            (Some(Stop::Timeout), Mode::Repl) => {
                "\nCheck `prompt`. If it is only slow to start, raise `startup_ms`."
            }
            (Some(Stop::Timeout), _) => "\nIf it is only slow to start, raise `startup_ms`.",
            _ => "",
        };
        let Mismatch { symptom, got, detail, .. } = failure;
        let detail = detail.as_ref().map_or(String::new(), |detail| format!("\n{detail}"));
        Unanswered(format!(
            "the target `{}` did not answer a trivial program, `{}`\n{symptom}: {got}{detail}{hint}",
            launch.command.join(" "),
            source.trim_end(),
        ))
    }

    /// An attempt on a process that has been greeted.
    fn ask_once<'a>(
        &mut self,
        question: &Question<'_, 'a>,
        arena: &'a Arena,
    ) -> Result<Attempt, Unanswered> {
        if self.target.launch.stays_up() && !self.session.is_running() {
            self.greet()?;
        }
        let attempt = self.attempt(question, false, arena)?;
        // A function may have printed more lines, which the greeting passes over.
        if self.target.launch.is_promptless_repl() && attempt.ruling == Ruling::Unseen {
            self.greet()?;
        }
        Ok(attempt)
    }

    fn attempt<'a>(
        &mut self,
        question: &Question<'_, 'a>,
        is_greeting: bool,
        arena: &'a Arena,
    ) -> Result<Attempt, Unanswered> {
        let (launch, id) = (&self.target.launch, self.next_id);
        self.next_id += 1;
        let time = if is_greeting { launch.startup } else { launch.timeout + self.start_time };
        let (family, request) = (self.target.dialect.family, self.request(question, id));
        let is_answer = |line: &str| match launch.mode {
            Mode::Lines => !line.trim().is_empty(),
            // With no prompt, only the trivial program's value tells where the banner ends.
            _ if is_greeting => match reply::printed(line, family, None, &Arena::new()) {
                Said::Printed(term) | Said::Uplc(term) => term == question.case.term,
                _ => false,
            },
            _ => true,
        };
        let transcript = self.session.exchange(&request, time, is_answer).map_err(cannot_run)?;
        let shown_time = if is_greeting { launch.startup } else { launch.timeout };
        let mut ruling = match transcript.stop {
            None => self.judge(question, &transcript, id, arena),
            Some(stop) => self.judge_stop(question, &transcript, stop, shown_time, arena),
        };
        if let Ruling::Settled(Verdict::Mismatch(mismatch)) = &mut ruling {
            mismatch.source = Some(question.source.to_owned());
            add_detail(mismatch, "its error output", &transcript.errors);
            // After garbage, nobody knows where the next reply begins.
            if mismatch.symptom == Symptom::Garbage {
                self.session.end_process();
            }
        }
        Ok(Attempt { ruling, stop: transcript.stop })
    }

    fn request(&self, Question { case, source, .. }: &Question<'_, '_>, id: u64) -> String {
        let Target { launch, dialect, limits, .. } = &self.target;
        let fuel = if limits.out_of_fuel { format!(",\"fuel\":{}", case.fuel) } else { "".into() };
        match (launch.mode, dialect.family) {
            (Mode::Lines, Family::Json) => format!("{{\"id\":{id},\"term\":{source}{fuel}}}\n"),
            (Mode::Lines, _) => {
                format!("{{\"id\":{id},\"source\":{}{fuel}}}\n", serde_json::Value::from(*source))
            }
            _ => format!("{}\n", source.trim_end()),
        }
    }

    fn judge_stop<'a>(
        &self,
        question: &Question<'_, 'a>,
        transcript: &Transcript,
        stop: Stop,
        time: Duration,
        arena: &'a Arena,
    ) -> Ruling {
        let launch = &self.target.launch;
        let error = |text: String| weigh(NAME, question.expected, Reply::Error(text), arena);
        let failure = |symptom, text: String| Mismatch::new(NAME, symptom, text).into();
        let mut ruling = match stop {
            // With no prompt to follow it, a trace on standard error is all that an error shows.
            Stop::Timeout if launch.is_promptless_repl() && !transcript.errors.is_empty() => {
                error("no value".into())
            }
            Stop::Timeout => {
                failure(Symptom::Timeout, format!("no answer in {} ms", time.as_millis()))
            }
            Stop::Flood => failure(Symptom::Garbage, "a flood of output".into()),
            Stop::Exit(status) if !launch.stays_up() => error(format!("exit status {status}")),
            Stop::Exit(status) => failure(Symptom::Crash, format!("ended with status {status}")),
            Stop::Signal(signal) => failure(Symptom::Crash, format!("ended by signal {signal}")),
        };
        if let Ruling::Settled(Verdict::Mismatch(mismatch)) = &mut ruling {
            add_detail(mismatch, "its output", &excerpt(&transcript.output));
        }
        ruling
    }

    fn judge<'a>(
        &self,
        &Question { case, expected, .. }: &Question<'_, 'a>,
        Transcript { output, errors, .. }: &Transcript,
        id: u64,
        arena: &'a Arena,
    ) -> Ruling {
        let (launch, family) = (&self.target.launch, self.target.dialect.family);
        let garbage = |why: &str| {
            Mismatch::new(NAME, Symptom::Garbage, excerpt(output)).detail(excerpt(why)).into()
        };
        let said = match launch.mode {
            Mode::Lines => match reply::line(output, id, arena) {
                Ok(said) => said,
                Err(why) => return garbage(&why),
            },
            _ if output.is_empty() && !errors.is_empty() => Said::Error("no value".into()),
            _ => reply::printed(output, family, launch.prompt.as_deref(), arena),
        };
        match (said, expected) {
            (Said::Error(text), _) => weigh(NAME, expected, Reply::Error(excerpt(&text)), arena),
            (Said::Printed(_), &Outcome::Value(right)) if is_function(right) => Ruling::Unseen,
            (Said::Other, &Outcome::Value(right)) if holds_function(right) => Ruling::Unseen,
            (Said::Other, Outcome::Value(_)) => garbage("its last line is not a value"),
            (Said::Other, _) => Ruling::Settled(Verdict::Agree),
            (Said::Uplc(got), _) if family == Family::Uplc => uplc::weigh(case.term, got, arena),
            (Said::Uplc(_), _) => garbage("`uplc` is for the dialect of that name"),
            (Said::Value(got) | Said::Printed(got), _) => {
                weigh_translated(family, case.term, expected, got, arena)
            }
        }
    }

    /// A failure that the machine, not the target, may have caused. Once a worker is enough.
    fn warn(&mut self, failure: &Mismatch) {
        if !std::mem::replace(&mut self.has_warned, true) {
            let _ = writeln!(
                io::stderr(),
                "warning: flaky {} of the target ({}): a fresh process answered, so such cases \
                 count as inconclusive",
                failure.symptom,
                failure.got
            );
        }
    }
}

impl Subject for Client {
    fn ask<'a>(
        &mut self,
        case: Case<'a>,
        expected: &Outcome<'a>,
        arena: &'a Arena,
    ) -> Result<Ruling, Unanswered> {
        let Some(source) = &self.target.source(case.term, arena) else {
            return Ok(Ruling::Settled(Verdict::Skipped));
        };
        let question = Question { case, source, expected };
        let first = self.ask_once(&question, arena)?;
        let Some(failure) = mismatch_of(&first.ruling).filter(|_| !self.is_hasty) else {
            return Ok(first.ruling);
        };
        self.session.end_process();
        let second = self.ask_once(&question, arena)?;
        let flaky = |failure: &Mismatch| Mismatch { flaky: true, ..failure.clone() }.into();
        Ok(match mismatch_of(&second.ruling) {
            Some(again) if again.symptom == failure.symptom => second.ruling,
            _ if !may_come_from_outside(first.stop) => flaky(failure),
            Some(other) if !may_come_from_outside(second.stop) => flaky(other),
            _ => {
                self.warn(failure);
                Ruling::Settled(Verdict::Inconclusive)
            }
        })
    }
}

impl Check for Client {
    fn name(&self) -> &str {
        NAME
    }

    fn check<'a>(
        &mut self,
        case: Case<'a>,
        expected: &Answer<'a>,
        arena: &'a Arena,
    ) -> Result<Verdict, Unanswered> {
        let limits = self.target.limits.clone();
        foreign::examine(self, &limits, case, &expected.outcome, arena)
    }

    fn is_subject(&self) -> bool {
        true
    }

    fn set_hasty(&mut self, hasty: bool) {
        self.is_hasty = hasty;
    }
}

/// A function that is shown may be that of the program as it was rewritten for the dialect.
fn weigh_translated<'a>(
    family: Family,
    program: Term<'a>,
    expected: &Outcome<'a>,
    got: Term<'a>,
    arena: &'a Arena,
) -> Ruling {
    let (got, rewrite): (_, lower::Pass) = match family {
        Family::L0 => (got, l0::lower),
        Family::Uplc => (uplc::name_constructors(got, program, arena), uplc::lower),
        _ => return weigh(NAME, expected, Reply::Value(got), arena),
    };
    let ruling = weigh(NAME, expected, Reply::Value(got), arena);
    if mismatch_of(&ruling).is_none() || !holds_function(got) {
        return ruling;
    }
    let rewritten = lower::outcome(rewrite(program, arena), arena);
    let other = weigh(NAME, &rewritten, Reply::Value(got), arena);
    if mismatch_of(&other).is_none() { other } else { ruling }
}

fn mismatch_of(ruling: &Ruling) -> Option<&Mismatch> {
    match ruling {
        Ruling::Settled(Verdict::Mismatch(mismatch)) => Some(mismatch),
        _ => None,
    }
}

/// A loaded machine causes time-outs, and a job scheduler sends HUP, INT or TERM to every process.
fn may_come_from_outside(stop: Option<Stop>) -> bool {
    matches!(stop, Some(Stop::Timeout | Stop::Signal(1 | 2 | 15)))
}

fn add_detail(mismatch: &mut Mismatch, title: &str, text: &str) {
    if !text.trim().is_empty() {
        let before = mismatch.detail.take().map_or(String::new(), |detail| detail + "\n");
        let text = text.trim_end().replace('\n', "\n  ");
        mismatch.detail = Some(format!("{before}{title}:\n  {text}"));
    }
}

fn excerpt(text: &str) -> String {
    const BYTES_SHOWN: usize = 600;
    let text = text.trim();
    let start = &text[..text.floor_char_boundary(BYTES_SHOWN)];
    if start.len() == text.len() { text.into() } else { format!("{start}…") }
}

fn cannot_run(error: io::Error) -> Unanswered {
    Unanswered(format!("cannot run the target: {error}"))
}
