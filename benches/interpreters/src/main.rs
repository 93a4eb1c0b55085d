//! Blind search on one of the interpreters, and the replay of a corpus.

mod subjects {
    pub mod boa;
    pub mod piccolo;
    pub mod rhai;
    pub mod rune;
    pub mod steel;
}

use lamdiff::{Source, Value};
use std::process::ExitCode;
use std::time::{Duration, Instant};
use subjects::{boa, piccolo, rhai, rune, steel};

const USAGE: &str = "usage: blind INTERPRETER (search SECONDS | replay FOLDER | run TEXT | serve)";

type Run = fn(&str) -> Result<Value, String>;

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let words: Vec<_> = arguments.iter().map(String::as_str).collect();
    act(&words).map(|()| ExitCode::SUCCESS).unwrap_or_else(|| {
        eprintln!("{USAGE}");
        ExitCode::from(2)
    })
}

fn act(words: &[&str]) -> Option<()> {
    let (language, run): (_, Run) = match *words.first()? {
        "boa" => (boa::LANGUAGE, boa::run),
        "piccolo" => (piccolo::LANGUAGE, piccolo::run),
        "rhai" => (rhai::LANGUAGE, rhai::run),
        "rune" => (rune::LANGUAGE, rune::run),
        "steel" => (steel::LANGUAGE, steel::run),
        _ => return None,
    };
    let subject = || Source::from_toml(language, run);
    match words[1..] {
        ["search", seconds] => {
            let end = Instant::now() + Duration::from_secs(seconds.parse().ok()?);
            let numbers = (0..).take_while(|_| Instant::now() < end);
            lamdiff::internal::assert_agrees_on_cases(&mut subject(), numbers);
        }
        ["replay", folder] => lamdiff::assert_agrees_on_files(&mut subject(), folder),
        // Nothing of lamdiff's takes part, so this confirms a finding.
        ["run", text] => println!("{:?}", run(text)),
        ["serve"] => lamdiff::serve(&mut subject()),
        _ => return None,
    }
    Some(())
}
