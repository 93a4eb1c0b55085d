//! The transport to a target: sends programs, alone or as a batch, and reads what comes back.

use super::process::Spawn;
use super::reply;
use super::session::{Launch, Mode, Session, Transcript};
use crate::dialects::{Family, Layout, Writer};
use crate::engines::Outcome;
use crate::generate::Features;
use crate::judge::{Manner, Question, Reply, Said, Stop, Transport, Wait};
use crate::oracle::complaint::headline;
use crate::oracle::foreign::{holds_function, is_function, outwardly};
use crate::syntax::{Arena, Term};
use std::io;
use std::time::{Duration, Instant};

/// One worker's.
pub struct Client {
    launch: Launch,
    writer: Writer,
    has_integers: bool,
    session: Session,
    is_cold: bool,
    next_id: u64,
    /// With a process for each case, what starting it is allowed on top of the time-out.
    start_time: Duration,
    /// About the longest that recent answers took: alone, and for each program of a batch.
    usual_time: Duration,
    time_in_a_batch: Duration,
}

impl Transport for Client {
    fn run<'a>(
        &mut self,
        programs: &[&Question<'a>],
        manner: Manner,
        arena: &'a Arena,
    ) -> Vec<Reply<'a>> {
        let trouble = |error: &io::Error| Said::Trouble(error.to_string()).into();
        match manner.batch {
            Some(layout) => (self.run_batch(programs, layout, manner.wait, arena))
                .unwrap_or_else(|error| programs.iter().map(|_| trouble(&error)).collect()),
            None => (programs.iter())
                .map(|it| {
                    self.run_one(it, manner.wait, arena).unwrap_or_else(|error| trouble(&error))
                })
                .collect(),
        }
    }

    fn is_cold(&self) -> bool {
        self.is_cold || self.launch.stays_up() && !self.session.is_running()
    }

    fn restart(&mut self) {
        self.session.end_process();
        self.is_cold = true;
    }
}

impl Client {
    pub fn new(launch: &Launch, writer: &Writer, features: Features, spawn: &Spawn) -> Client {
        let (next_id, start_time, usual_time, time_in_a_batch) = Default::default();
        Client {
            launch: launch.clone(),
            writer: writer.clone(),
            has_integers: features.int,
            session: Session::new(launch, writer.extension(), spawn),
            is_cold: true,
            next_id,
            start_time,
            usual_time,
            time_in_a_batch,
        }
    }

    fn time(&self, wait: Wait) -> Duration {
        let (timeout, seconds) = (self.launch.timeout, Duration::from_secs);
        match wait {
            Wait::Start => self.launch.startup,
            Wait::Short => timeout.min(Duration::from_millis(100).max(20 * self.usual_time)),
            Wait::Usual => timeout,
            Wait::Long => (10 * timeout).clamp(timeout + seconds(3), 3 * timeout + seconds(20)),
        }
    }

    fn run_one<'a>(
        &mut self,
        question: &Question<'a>,
        wait: Wait,
        arena: &'a Arena,
    ) -> io::Result<Reply<'a>> {
        let (is_first, start, id) = (wait == Wait::Start, Instant::now(), self.next_id);
        self.next_id += 1;
        let time = self.time(wait) + if is_first { Duration::ZERO } else { self.start_time };
        let is_promptless = self.launch.is_promptless_repl();
        let can_mark = !is_first && is_promptless && self.has_integers;
        let (family, request) = (self.writer.dialect.family, self.request(question, id));
        let is_answer = |line: &str| match self.launch.mode {
            Mode::Lines => !line.trim().is_empty(),
            // With no prompt, only the trivial program's value tells where the banner ends.
            _ => !is_first || shows(line, question.case.term, family, None),
        };
        let mut transcript = self.session.exchange(&request, time, can_mark, is_answer)?;
        let is_text = || {
            matches!(
                reply::printed(&transcript.output, family, None, arena),
                Said::Printed(_, None)
            )
        };
        let is_unmarked = is_promptless && transcript.stop.is_none() && is_text();
        if can_mark && is_unmarked {
            self.read_to_a_mark(&mut transcript, &question.right, time)?;
        }
        let took =
            if transcript.stop == Some(Stop::Timeout) { self.time(wait) } else { start.elapsed() };
        match transcript.stop {
            _ if is_first && !self.launch.stays_up() => self.start_time = 2 * start.elapsed(),
            None if !is_first => self.usual_time = took.max(self.usual_time * 7 / 8),
            _ => {}
        }
        let reply = Reply { took, ..self.read(transcript, id, &question.right, arena) };
        // A function may have printed more lines, which the next trivial program passes over.
        let has_function =
            matches!(outwardly(&question.right), Outcome::Value(it) if holds_function(it));
        self.is_cold = is_promptless && has_function;
        // After garbage, nobody knows where the next reply begins, unless something marks it.
        if matches!(reply.said, Said::Garbage(_)) || is_unmarked && !can_mark && !has_function {
            self.restart();
        }
        Ok(reply)
    }

    fn request(&self, Question { case, text, .. }: &Question<'_>, id: u64) -> String {
        let source = text.as_deref().unwrap_or_default();
        let fuel =
            if self.launch.tells_fuel { format!(",\"fuel\":{}", case.fuel) } else { "".into() };
        match (self.launch.mode, self.writer.dialect.family) {
            (Mode::Lines, Family::Json) => format!("{{\"id\":{id},\"term\":{source}{fuel}}}\n"),
            (Mode::Lines, _) => {
                format!("{{\"id\":{id},\"source\":{}{fuel}}}\n", serde_json::Value::from(source))
            }
            _ => format!("{}\n", source.trim_end()),
        }
    }

    /// With no prompt, nothing tells where an error's text ends but the answer to the next program.
    fn read_to_a_mark(
        &mut self,
        transcript: &mut Transcript,
        right: &Outcome<'_>,
        time: Duration,
    ) -> io::Result<()> {
        let (arena, family) = (&Arena::new(), self.writer.dialect.family);
        let mark = arena.int(if *right == Outcome::Value(arena.int(113)) { 109 } else { 113 });
        let request = format!("{}\n", self.writer.write(mark).unwrap_or_default().trim_end());
        let rest = self.session.insist(&request, time, |line| shows(line, mark, family, None))?;
        transcript.output += if rest.stop.is_some() { &rest.output } else { &rest.passed_over };
        transcript.errors += &rest.errors;
        let has_said_all =
            matches!(rest.stop, Some(Stop::Exit(_))) && !transcript.output.trim().is_empty();
        transcript.stop = rest.stop.filter(|_| !has_said_all);
        Ok(())
    }

    /// After each program comes one that prints an integer, the *mark*, so that whatever one prints
    /// can be told from what the next does.
    fn run_batch<'a>(
        &mut self,
        programs: &[&Question<'a>],
        layout: Layout,
        wait: Wait,
        arena: &'a Arena,
    ) -> io::Result<Vec<Reply<'a>>> {
        let terms: Vec<_> = programs.iter().map(|it| it.case.term).collect();
        let mut marks = (0..128).rev().map(|n| arena.int(n));
        let mark = marks.find(|&mark| programs.iter().all(|it| it.right != Outcome::Value(mark)));
        let mut replies: Vec<Reply<'a>> = programs.iter().map(|_| Said::Unreached.into()).collect();
        let Some((mark, text)) =
            mark.and_then(|it| Some((it, self.writer.join(&terms, it, layout)?)))
        else {
            return Ok(replies);
        };
        let (timeout, count, start) = (self.launch.timeout, programs.len() as u32, Instant::now());
        let time = match wait {
            Wait::Short => {
                timeout + count * (timeout / 100).max(4 * self.time_in_a_batch).min(timeout)
            }
            _ => self.time(wait) + count * timeout,
        };
        let request = format!("{}\n", text.trim_end());
        let whole = self.session.exchange(&request, time + self.start_time, false, |_| true)?;
        let took = if whole.stop == Some(Stop::Timeout) { time } else { start.elapsed() };
        if whole.stop.is_none() {
            self.time_in_a_batch = took.saturating_sub(self.start_time) / count;
        }
        let (family, prompt) = (self.writer.dialect.family, self.launch.prompt.as_deref());
        let mut outputs = vec![String::new()];
        for line in whole.output.split_inclusive('\n') {
            match outputs.last_mut() {
                Some(output) if !shows(line, mark, family, prompt) => *output += line,
                _ => outputs.push(String::new()),
            }
        }
        // Whatever ended the process after the last mark is held against the last program.
        outputs.truncate(programs.len() + usize::from(whole.stop.is_none()));
        let (last, joined) = (outputs.len() - 1, Some(text.into()));
        for (at, (output, question)) in outputs.into_iter().zip(programs).enumerate() {
            let is_unfinished = at == last;
            let has_errors = is_unfinished || output.trim().is_empty();
            let errors = if has_errors { whole.errors.clone() } else { String::new() };
            let stop = whole.stop.filter(|_| is_unfinished);
            let part = Transcript { output, passed_over: String::new(), errors, stop };
            let mut reply = self.read(part, 0, &question.right, arena);
            if is_unfinished
                && let Said::Printed(_, answered) =
                    reply::printed(&reply.output, family, prompt, arena)
            {
                reply.answered = answered;
            }
            if is_unfinished && stop.is_none() {
                reply.said = without_a_mark(reply.said, &reply.errors);
            }
            replies[at] = Reply { took, is_unfinished, joined: Clone::clone(&joined), ..reply };
        }
        Ok(replies)
    }

    /// `transcript` is of request number `id`.
    fn read<'a>(
        &self,
        transcript: Transcript,
        id: u64,
        right: &Outcome<'a>,
        arena: &'a Arena,
    ) -> Reply<'a> {
        let (Transcript { output, errors, stop, .. }, launch) = (transcript, &self.launch);
        let prompt = launch.prompt.as_deref();
        // A function may print as an empty line, whatever is logged beside it.
        let may_be_silent =
            !output.is_empty() && matches!(outwardly(right), Outcome::Value(it) if is_function(it));
        let only_complains = !errors.is_empty() && reply::last_line(&output, prompt).is_empty();
        let said = match stop {
            // With no prompt or mark to follow it, a trace is all that an error shows.
            Some(Stop::Timeout)
                if launch.is_promptless_repl() && !self.has_integers && only_complains =>
            {
                Said::Complaint(headline(&errors).into())
            }
            Some(Stop::Exit(status)) if !launch.stays_up() => {
                let said = [&errors, &output].map(|text| headline(text));
                let said = said.into_iter().find(|line| !line.is_empty()).unwrap_or("no message");
                Said::Complaint(format!("{said} (exit status {status})"))
            }
            Some(_) => Said::Nothing,
            None if launch.mode == Mode::Lines => {
                reply::line(&output, id, arena).unwrap_or_else(Said::Garbage)
            }
            None if only_complains && !may_be_silent => Said::Complaint(headline(&errors).into()),
            None => reply::printed(&output, self.writer.dialect.family, prompt, arena),
        };
        Reply {
            stop,
            ran: reply::source(&output).unwrap_or_default(),
            output,
            errors,
            ..said.into()
        }
    }
}

/// What the last words of a batch mean if it ended well, but too soon.
fn without_a_mark<'a>(said: Said<'a>, errors: &str) -> Said<'a> {
    match said {
        Said::Printed(last, None) if !last.is_empty() => Said::Complaint(last),
        Said::Error(_) | Said::Complaint(_) | Said::Declined(_) => said,
        _ if !errors.is_empty() => Said::Complaint(headline(errors).into()),
        _ => Said::Garbage("the integer that should mark its end was not printed".into()),
    }
}

fn shows(line: &str, value: Term<'_>, family: Family, prompt: Option<&str>) -> bool {
    matches!(
        reply::printed(line, family, prompt, &Arena::new()),
        Said::Printed(_, Some(got)) | Said::Value(got) | Said::Uplc(got) if got == value
    )
}
