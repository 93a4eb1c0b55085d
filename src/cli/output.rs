//! Standard output for results, standard error for the rest. Neither panics when its reader is gone.

use super::input::Diagnostic;
use crate::oracle::Plain;
use crate::report::github::defuse;
use crate::report::json::harmless;
use crate::syntax::Term;
use crate::syntax::json::TermJson;
use anstyle::AnsiColor;
use serde::Serialize;
use std::cell::RefCell;
use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, Stdout, Write};

/// The exit status of a command that ran. An error is 2, unless it is `Unanswered`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Success = 0,
    Mismatch = 1,
    Inconclusive = 3,
}

/// Buffered standard output. A closed pipe is no error, so that a verdict keeps its exit status.
pub struct Output {
    /// The user asked for `--json`.
    pub json: bool,
    stdout: BufWriter<Stdout>,
    is_closed: bool,
    /// Takes the place of standard output, under [`capture`].
    captured: Option<Vec<u8>>,
}

thread_local! {
    /// The same for standard error.
    static NOTES: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// What `command` returns, and what it wrote to standard output and to standard error.
pub fn capture<T>(json: bool, command: impl FnOnce(&mut Output) -> T) -> (T, String, String) {
    let mut out = Output { captured: Some(Vec::new()), ..Output::new(json) };
    NOTES.set(Some(String::new()));
    let result = command(&mut out);
    let results = String::from_utf8_lossy(&out.captured.unwrap_or_default()).into_owned();
    (result, results, NOTES.take().unwrap_or_default())
}

impl Output {
    pub fn new(json: bool) -> Output {
        Output { json, stdout: BufWriter::new(io::stdout()), is_closed: false, captured: None }
    }

    /// Nobody reads any more: a command that only prints can stop.
    pub fn is_closed(&self) -> bool {
        self.is_closed
    }

    /// Whether styles may be written. Follows the terminal, `NO_COLOR` and `CLICOLOR_FORCE`.
    pub fn has_color(&self) -> bool {
        anstream::AutoStream::choice(self.stdout.get_ref()) != anstream::ColorChoice::Never
    }

    pub fn json_line(&mut self, value: &impl Serialize) -> io::Result<()> {
        writeln!(self, "{}", harmless(serde_json::to_string(value)?))
    }

    /// A line of `.lam` text, or a `TERM`.
    pub fn term(&mut self, term: Term<'_>) -> io::Result<()> {
        if self.json { self.json_line(&TermJson(term)) } else { writeln!(self, "{term}") }
    }

    /// Names, each with a line on what it is.
    pub fn listing(&mut self, entries: &[(&str, &str)]) -> io::Result<()> {
        let width = entries.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
        entries.iter().try_for_each(|(name, about)| match self.json {
            true => self.json_line(&serde_json::json!({ "name": name, "about": about })),
            false => writeln!(self, "{name:width$}  {about}"),
        })
    }

    fn forgive<T>(&mut self, result: io::Result<T>, instead: T) -> io::Result<T> {
        result.or_else(|error| {
            self.is_closed = error.kind() == ErrorKind::BrokenPipe;
            let message = format!("cannot write to standard output: {error}");
            if self.is_closed { Ok(instead) } else { Err(io::Error::new(error.kind(), message)) }
        })
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if let Some(captured) = &mut self.captured {
            return captured.write(bytes);
        }
        let written = if self.is_closed { Ok(bytes.len()) } else { self.stdout.write(bytes) };
        self.forgive(written, bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        let flushed = self.stdout.flush();
        self.forgive(flushed, ())
    }
}

/// A line on standard error. Unlike `eprintln!` it does not panic on a closed pipe, and a target's
/// words in it cannot command a CI runner.
pub fn note(message: impl Display) {
    let line = defuse(&message.to_string()) + "\n";
    NOTES.with_borrow_mut(|notes| match notes {
        Some(notes) => *notes += &line,
        None => drop(anstream::stderr().write_all(line.as_bytes())),
    });
}

pub fn print_error(error: &anyhow::Error) {
    let style = AnsiColor::Red.on_default().bold();
    match error.downcast_ref::<Diagnostic>() {
        Some(diagnostic) => note(diagnostic.render()),
        None => note(format_args!("{style}error{style:#}: {}", Plain(&format!("{error:#}")))),
    }
}
