//! Runs a command in this process, where a target is a value and a hang seldom takes time.

use crate::common::Finished;
use crate::scenario::{Deed, Scenario};
use crate::script::{Actor, End, Role};
use lamdiff::internal::{Process, Spawn, Stop, run_command};
use rustix::process::Signal;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::time::{Duration, Instant};
use std::{fs, io, mem, thread};

pub fn lamdiff(arguments: &[&str], scenario: &Scenario, run: usize) -> Finished {
    let interrupt = Arc::new(AtomicBool::new(false));
    let (scenario, flag) = (scenario.clone(), Arc::clone(&interrupt));
    let tiredness = Arc::new(AtomicU32::new(0));
    let is_slow = scenario.seed.is_multiple_of(3)
        && scenario.target.mishaps.iter().any(|it| it.deed == Deed::Hang && !it.lasts);
    // The end that --time promises keeps such a wait short.
    let really_hangs = arguments.contains(&"--time") && arguments[0] == "fuzz" && !is_slow;
    let spawn: Spawn = Arc::new(move |command: &[OsString], folder: &Path| {
        let [_, _, _, role, file @ ..] = command else { panic!("{command:?}") };
        let role = Role::named(role.to_str().unwrap());
        if !role.file(folder, "program").exists() {
            return Err(io::ErrorKind::NotFound.into());
        }
        let actor = Actor::new(scenario.clone(), role, folder, run);
        Ok(Box::new(Pretended {
            output: actor.prompt().into(),
            actor,
            file: file.first().map(PathBuf::from),
            interrupt: Arc::clone(&flag),
            input: String::new(),
            is_input_closed: false,
            errors: String::new(),
            end: None,
            really_hangs,
            tiredness: is_slow.then(|| Arc::clone(&tiredness)),
        }))
    });
    let (status, stdout, stderr) = run_command(arguments, spawn, interrupt);
    Finished { status: Some(status.into()), stdout, stderr }
}

struct Pretended {
    actor: Actor,
    file: Option<PathBuf>,
    interrupt: Arc<AtomicBool>,
    input: String,
    is_input_closed: bool,
    output: String,
    errors: String,
    end: Option<End>,
    really_hangs: bool,
    /// For a target that is only slow: 0 until its first time-out, and then it counts the requests.
    tiredness: Option<Arc<AtomicU32>>,
}

impl Pretended {
    /// The trivial program and the second try, after the first hang, take most of `timeout_ms`.
    fn dawdle(&self, hangs: bool) {
        let Some(count) = &self.tiredness else { return };
        let is_tired = hangs || count.load(Ordering::Relaxed) > 0;
        if matches!(count.fetch_add(is_tired.into(), Ordering::Relaxed), 1 | 2) {
            thread::sleep(Duration::from_millis(220));
        }
    }

    /// Takes what the process would have read by now.
    fn request(&mut self) -> Option<String> {
        match &self.file {
            Some(file) => Some(fs::read_to_string(file).unwrap()),
            None if self.actor.stays_up() => {
                let end = self.input.find('\n')?;
                Some(self.input.drain(..=end).collect())
            }
            None => self.is_input_closed.then(|| mem::take(&mut self.input)),
        }
    }
}

impl Process for Pretended {
    fn send(&mut self, text: &str) {
        self.errors.clear();
        self.input += text;
    }

    fn close_input(&mut self) {
        self.is_input_closed = true;
    }

    fn read(&mut self, deadline: Instant, output: &mut Vec<u8>) -> Result<(), Stop> {
        if self.output.is_empty()
            && self.end.is_none()
            && let Some(request) = self.request()
        {
            let response = self.actor.respond(&request);
            self.dawdle(matches!(response.end, Some(End::Hang)));
            self.interrupt.fetch_or(response.signal.is_some(), Ordering::Relaxed);
            self.errors += &response.errors;
            (self.output, self.end) = (response.output, response.end);
        }
        if !self.output.is_empty() {
            output.extend(mem::take(&mut self.output).bytes());
            return Ok(());
        }
        if self.really_hangs && matches!(self.end, Some(End::Hang)) {
            thread::sleep(
                deadline.saturating_duration_since(Instant::now()) + Duration::from_millis(1),
            );
        }
        Err(match self.end {
            Some(End::Exit(status)) => Stop::Exit(status.into()),
            Some(End::Abort) => Stop::Signal(Signal::ABORT.as_raw()),
            Some(End::Terminated) => Stop::Signal(Signal::TERM.as_raw()),
            Some(End::Hang) | None => Stop::Timeout,
        })
    }

    fn errors(&mut self) -> String {
        self.errors.clone()
    }
}
