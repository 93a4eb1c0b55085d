//! Gets a program to a target and its output back, in each of the four modes.

use super::process::{Process, Spawn};
use super::timing::Curfew;
use crate::judge::Stop;
use crate::target_file::{Launch, Mode};
use std::ffi::OsString;
use std::io;
use std::time::{Duration, Instant};
use tempfile::TempDir;

/// What a target wrote for one program.
pub struct Transcript {
    pub output: String,
    /// The lines before the answer.
    pub passed_over: String,
    pub errors: String,
    pub stop: Option<Stop>,
}

pub struct Session {
    launch: Launch,
    spawn: Spawn,
    curfew: Curfew,
    file_name: String,
    /// For that file, once it is needed.
    folder: Option<TempDir>,
    /// The process that stays up, once it is started and until it fails.
    process: Option<Running>,
}

/// A process, and its output so far.
struct Running {
    streams: Box<dyn Process>,
    output: Vec<u8>,
    /// How much of `output` has been given out.
    taken: usize,
}

impl Running {
    /// The output that has come and is not yet taken.
    fn output(&self) -> &[u8] {
        &self.output[self.taken..]
    }

    fn take(&mut self, bytes: usize) -> String {
        let text = String::from_utf8_lossy(&self.output()[..bytes]).into_owned();
        self.taken += bytes;
        text
    }

    fn read_more(&mut self, deadline: Instant) -> Result<(), Stop> {
        /// More than this in one reply is a flood.
        const MAX_OUTPUT: usize = 16 << 20;
        self.output.drain(..std::mem::take(&mut self.taken));
        if self.output.len() > MAX_OUTPUT {
            return Err(Stop::Flood);
        }
        self.streams.read(deadline, &mut self.output)
    }
}

impl Session {
    /// Starts nothing yet.
    pub fn new(launch: &Launch, extension: &str, spawn: &Spawn, curfew: &Curfew) -> Session {
        let (launch, spawn, file_name) =
            (launch.clone(), spawn.clone(), format!("case.{extension}"));
        Session { launch, spawn, curfew: curfew.clone(), file_name, folder: None, process: None }
    }

    fn start(&mut self, request: &str) -> io::Result<Running> {
        const PLACEHOLDER: &str = "{file}";
        let words = &self.launch.command;
        let mut command: Vec<OsString> = words.iter().map(Into::into).collect();
        if self.launch.mode == Mode::File {
            let new = || tempfile::Builder::new().prefix("lamdiff-").tempdir();
            let folder = self.folder.take().map_or_else(new, Ok)?;
            let path =
                std::path::absolute(self.folder.insert(folder).path().join(&self.file_name))?;
            std::fs::write(&path, request)?;
            if words.iter().any(|word| word.contains(PLACEHOLDER)) {
                let fill =
                    |word: &String| word.replace(PLACEHOLDER, &path.to_string_lossy()).into();
                command = words.iter().map(fill).collect();
            } else {
                command.push(path.into());
            }
        }
        let streams = (self.spawn)(&command, &self.launch.folder)?;
        Ok(Running { streams, output: Vec::new(), taken: 0 })
    }

    pub fn is_running(&self) -> bool {
        self.process.is_some()
    }

    pub fn end_process(&mut self) {
        self.process = None;
    }

    /// Sends `request`, which ends with a newline. An error is lamdiff's own, not the target's.
    ///
    /// Where the answer is one line, those that `is_answer` refuses are passed over. If it
    /// `heeds_errors`, error output and then a silence is an empty answer.
    pub fn exchange(
        &mut self,
        request: &str,
        time: Duration,
        heeds_errors: bool,
        is_answer: impl Fn(&str) -> bool,
    ) -> io::Result<Transcript> {
        let is_new = self.process.is_none();
        let mut process = self.process.take().map_or_else(|| self.start(request), Ok)?;
        let deadline = Instant::now() + time.min(self.curfew.left());
        let mut passed_over = String::new();
        let result = match (self.launch.mode, &self.launch.prompt) {
            (Mode::Stdin, _) => run_once(&mut process, request, deadline),
            (Mode::File, _) => run_once(&mut process, "", deadline),
            (Mode::Repl, Some(prompt)) => converse(&mut process, request, prompt, is_new, deadline),
            (Mode::Repl | Mode::Lines, _) => {
                process.streams.send(request);
                match heeds_errors && only_complains(&mut process, deadline) {
                    true => Ok(String::new()),
                    false => find_line(&mut process, is_answer, &mut passed_over, deadline),
                }
            }
        };
        self.finish(process, result, passed_over)
    }

    /// As [`Session::exchange`] for a line, but it asks twice: a REPL that meets an error may drop
    /// the input that it has read.
    pub fn insist(
        &mut self,
        request: &str,
        time: Duration,
        is_answer: impl Fn(&str) -> bool,
    ) -> io::Result<Transcript> {
        let mut process = self.process.take().map_or_else(|| self.start(request), Ok)?;
        let (mut passed_over, mut errors) = (String::new(), String::new());
        let mut ask = |process: &mut Running| {
            process.streams.send(request);
            let deadline = Instant::now() + time.min(self.curfew.left());
            let result = find_line(process, &is_answer, &mut passed_over, deadline);
            errors += &process.streams.errors();
            result
        };
        let (result, is_in_step) = match ask(&mut process) {
            Err(Stop::Timeout) => (ask(&mut process), false),
            result => (result, true),
        };
        let transcript = Transcript { errors, ..self.finish(process, result, passed_over)? };
        self.process.take_if(|_| !is_in_step);
        Ok(transcript)
    }

    fn finish(
        &mut self,
        mut process: Running,
        result: Result<String, Stop>,
        passed_over: String,
    ) -> io::Result<Transcript> {
        if let Some(why) = process.streams.trouble() {
            return Err(io::Error::other(why));
        }
        let (errors, stop) = (process.streams.errors(), result.as_ref().err().copied());
        let output =
            result.unwrap_or_else(|_| passed_over.clone() + &process.take(process.output().len()));
        if stop.is_none() && self.launch.stays_up() {
            self.process = Some(process);
        }
        Ok(Transcript { output, passed_over, errors, stop })
    }
}

/// Waits for output. True if only error output came, and has stopped.
fn only_complains(process: &mut Running, deadline: Instant) -> bool {
    const SILENCE: Duration = Duration::from_millis(3);
    let mut heard = String::new();
    while process.output().is_empty() && Instant::now() < deadline {
        if process.read_more(deadline.min(Instant::now() + SILENCE)) != Err(Stop::Timeout) {
            return false;
        }
        let before = std::mem::replace(&mut heard, process.streams.errors());
        if !heard.is_empty() && heard == before {
            return true;
        }
    }
    false
}

fn run_once(process: &mut Running, input: &str, deadline: Instant) -> Result<String, Stop> {
    process.streams.send(input);
    process.streams.close_input();
    loop {
        match process.read_more(deadline) {
            Ok(()) => {}
            Err(Stop::Exit(0)) => return Ok(process.take(process.output().len())),
            Err(stop) => return Err(stop),
        }
    }
}

/// Sends only after a prompt: an interpreter that meets an error may drop the input it has read.
fn converse(
    process: &mut Running,
    request: &str,
    prompt: &str,
    has_banner: bool,
    deadline: Instant,
) -> Result<String, Stop> {
    if has_banner {
        read_to_prompt(process, prompt, deadline)?;
    }
    process.streams.send(request);
    read_to_prompt(process, prompt, deadline)
}

/// A prompt starts a line, and nothing follows it.
fn read_to_prompt(process: &mut Running, prompt: &str, deadline: Instant) -> Result<String, Stop> {
    loop {
        if let Some(before @ ([] | [.., b'\n'])) = process.output().strip_suffix(prompt.as_bytes())
        {
            let text = process.take(before.len());
            process.take(prompt.len());
            return Ok(text);
        }
        process.read_more(deadline)?;
    }
}

fn find_line(
    process: &mut Running,
    is_answer: impl Fn(&str) -> bool,
    passed_over: &mut String,
    deadline: Instant,
) -> Result<String, Stop> {
    const PASSED_OVER_KEPT: usize = 2000;
    let mut searched = 0;
    loop {
        let Some(end) = process.output()[searched..].iter().position(|&byte| byte == b'\n') else {
            searched = process.output().len();
            process.read_more(deadline)?;
            continue;
        };
        let line = process.take(std::mem::take(&mut searched) + end + 1);
        if is_answer(&line) {
            return Ok(line);
        }
        if passed_over.len() < PASSED_OVER_KEPT {
            *passed_over += &line;
        }
    }
}
