//! A subject as a target of the command.

use super::assertions::STACK;
use super::subject::{Around, Plugged, Testable};
use crate::engines::{DEFAULT_FUEL, Outcome};
use crate::judge::excuses::Excuse;
use crate::judge::{Manner, Question, Reply, Said, Spared, Wait};
use crate::oracle::foreign::{hidden_function, is_function};
use crate::syntax::json::{self, Quoted, TermJson};
use crate::syntax::stack::with_room;
use crate::syntax::{Arena, Case, Kind, Term};
use serde_json::Value as Json;
use serde_json::value::RawValue;
use std::fmt::{self, Display};
use std::io::{self, BufRead, Write};

#[derive(serde::Deserialize)]
struct Request<'l> {
    #[serde(borrow)]
    id: &'l RawValue,
    source: Option<String>,
    #[serde(borrow)]
    term: Option<&'l RawValue>,
    fuel: Option<u64>,
}

/// Makes this program a target of the command, until standard input ends. Its target file has no
/// `mode`, and for an [`Implementation`](super::Implementation) the dialect `json`. Needs the cargo
/// feature `target-file`.
///
/// ```no_run
/// # fn run(_: &str) -> Result<lamdiff::Value, String> { Err(String::new()) }
/// lamdiff::serve(&mut lamdiff::Source::new("lua", run));
/// ```
///
/// A panic is a reply, and the server goes on. On Unix, whatever the subject prints goes to
/// standard error. A request that cannot be read ends the process with status 2.
#[track_caller]
pub fn serve(subject: &mut impl Testable) {
    let mut plugged = subject.plug(Around::NOTHING);
    match with_room(STACK, || answer_all(&mut plugged)) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            eprintln!("error: lamdiff::serve: {error}");
            std::process::exit(2)
        }
        _ => {}
    }
}

fn answer_all(plugged: &mut Plugged<'_>) -> io::Result<()> {
    let (mut replies, mut arena) = (own_output()?, Arena::new());
    for line in io::stdin().lock().lines() {
        let line = line?;
        if line.trim().is_empty() {
            continue;
        }
        arena.reset();
        let advice =
            |error| io::Error::other(format!("{error}; the target file must have no `mode`"));
        let request: Request<'_> = serde_json::from_str(&line).map_err(advice)?;
        let reply = format!("{{\"id\":{},{}}}\n", request.id, answer(&request, plugged, &arena)?);
        replies.write_all(reply.as_bytes())?;
        replies.flush()?;
    }
    Ok(())
}

/// Standard output, which nobody else can then write to.
#[cfg(unix)]
fn own_output() -> io::Result<impl Write> {
    use std::os::fd::AsFd;
    io::stdout().flush()?;
    let own = io::stdout().as_fd().try_clone_to_owned()?;
    rustix::stdio::dup2_stdout(io::stderr())?;
    Ok(std::fs::File::from(own))
}

#[cfg(not(unix))]
fn own_output() -> io::Result<impl Write> {
    Ok(io::stdout())
}

/// The keys of the reply besides its `id`.
fn answer(
    Request { source, term, fuel, .. }: &Request<'_>,
    plugged: &mut Plugged<'_>,
    arena: &Arena,
) -> io::Result<String> {
    let (Plugged { rules, transport, .. }, fuel) = (plugged, fuel.unwrap_or(DEFAULT_FUEL));
    let term = term.map(RawValue::get);
    let question = if rules.writer.is_some() {
        let text = source.clone().or(term.map(String::from));
        let text = text.ok_or_else(|| io::Error::other("a request has a `source` or a `term`"))?;
        // A `Source` reads only the text.
        let (case, right) = (Case { term: arena.int(0), fuel }, Outcome::OutOfFuel);
        Question { case, text: Some(text), is_written: false, right, calls: 0 }
    } else {
        let entries = json::read(term.unwrap_or_default()).map_err(io::Error::other)?;
        let wrong_dialect = || io::Error::other(r#"an `Implementation` needs `dialect = "json"`"#);
        let term = entries.first().ok_or_else(wrong_dialect)?.program.term(arena);
        match rules.question(Case { term, fuel }, arena) {
            Ok(question) => question,
            Err(Spared(why, _)) => {
                return Ok(format!(r#""skip":{}"#, Json::from(format!("a case {why}"))));
            }
        }
    };
    let manner = Manner { wait: Wait::Usual, batch: None };
    let reply @ Reply { calls, .. } = transport.run(&[&question], manner, arena).remove(0);
    let is_declined = rules.pleas.of(&reply, &question.right) == Some(Excuse::Declined);
    let calls = calls.map_or(String::new(), |calls| format!(r#","calls_made":{calls}"#));
    Ok(match reply.said {
        Said::Value(value) => format!(r#""value":{}{calls}"#, value_json(value, arena)),
        Said::Error(text) if is_declined => format!(r#""skip":{}"#, Json::from(text)),
        Said::Error(text) => format!(r#""error":{}"#, Json::from(text)),
        Said::Panic(text) => {
            let error = Json::from(Outcome::Panic(text.clone()).to_string());
            format!(r#""error":{error},"rust_panic":{}"#, Json::from(text))
        }
        other => unreachable!("a subject in this process never says {other:?}"),
    })
}

fn value_json<'a>(value: Term<'a>, arena: &'a Arena) -> impl Display {
    fmt::from_fn(move |out| write_value(value, hidden_function(arena), out))
}

fn write_value<'a>(value: Term<'a>, hidden: Term<'a>, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    match value.kind() {
        Kind::Int(n) => write!(out, "{n}"),
        Kind::Bool(b) => write!(out, "{b}"),
        Kind::Con(name, fields) => {
            write!(out, "[{}", Quoted(name))?;
            for &field in fields {
                out.write_str(",")?;
                value.descend(|| write_value(field, hidden, out))?;
            }
            out.write_str("]")
        }
        _ if is_function(value) && value == hidden => out.write_str(r#"{"fun":null}"#),
        _ => write!(out, r#"{{"fun":{}}}"#, TermJson(value)),
    }
}
