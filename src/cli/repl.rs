//! `lamdiff repl`

use super::eval::{engine_or_mutant, print_answer, require_pure, require_state};
use super::input::{Source, Syntax};
use super::output::{Output, Status, note, print_error};
use crate::engines::{Answer, DEFAULT_FUEL, Engine, Outcome, Run, Strategy, verified};
use crate::syntax::{self, Arena, ReadError, l0, text};
use anyhow::{Context, bail};
use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;
use signal_hook::{consts::SIGINT, flag};
use std::io::{self, BufRead, IsTerminal, Read, Write};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

const HELP: &str = r"Type a term such as (\x. x + 1) 2, or an L0 program, which ends with ;;
An unfinished one goes on in the next line; an empty line or Ctrl-C gives it up.
Ctrl-C also stops an evaluation.
  :engine [NAME]   evaluate with this engine or mutant, or show which is in use
  :fuel [N]        allow so many calls, or show how many
  :help            or help
  :quit            or quit, exit, Ctrl-D";

/// Between evaluations, SIGINT ends the process as usual.
static IS_IDLE: AtomicBool = AtomicBool::new(true);
static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

#[derive(clap::Args)]
#[command(after_help = format!("{HELP}\n\nExamples:\n  lamdiff repl\n  lamdiff repl --syntax l0 --engine trimmed"))]
pub struct Args {
    /// Read only this syntax [default: l0 for what ends with `;;`, else lam]
    #[arg(long)]
    syntax: Option<Syntax>,
    /// An engine or a mutant [default: the verified reference]
    #[arg(long, value_name = "NAME")]
    engine: Option<String>,
    /// How many calls each term may make.
    #[arg(long, value_name = "N", default_value_t = DEFAULT_FUEL)]
    fuel: u64,
}

pub fn run(args: Args, out: &mut Output) -> anyhow::Result<Status> {
    let engine = args.engine.as_deref().map_or(Ok(verified::REFERENCE), engine_or_mutant)?;
    let mut repl = Repl { syntax: args.syntax, engine, fuel: args.fuel };
    let mut keyboard = Keyboard::open()?;
    flag::register_conditional_default(SIGINT, &IS_IDLE)?;
    flag::register(SIGINT, &IS_INTERRUPTED)?;
    let mut pending = String::new();
    while !out.is_closed() {
        let line = match keyboard.read(if pending.is_empty() { "λ> " } else { ".. " }) {
            Ok(line) => line,
            Err(ReadlineError::Eof) => break,
            Err(ReadlineError::Interrupted) => {
                pending.clear();
                continue;
            }
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                print_error(&error.into());
                pending.clear();
                continue;
            }
            Err(error) => return Err(error).context("cannot read standard input"),
        };
        let line = line.trim();
        // Alone, such a word is a free variable; within a term it may be bound.
        let is_bare = pending.is_empty() && matches!(line, "help" | "quit" | "exit");
        if let Some(command) = line.strip_prefix(':').or(is_bare.then_some(line)) {
            if matches!(command, "quit" | "q" | "exit") {
                break;
            }
            repl.command(command).unwrap_or_else(|error| print_error(&error));
            continue;
        }
        // Indented, because a line at the margin would start another term.
        pending += &if pending.is_empty() { line.into() } else { format!("\n {line}") };
        if line.is_empty() || !repl.is_unfinished(&pending) {
            keyboard.remember(pending.trim());
            repl.evaluate(std::mem::take(&mut pending), out)?;
        }
    }
    repl.evaluate(pending, out)?;
    Ok(Status::Success)
}

struct Repl {
    syntax: Option<Syntax>,
    engine: &'static dyn Engine,
    fuel: u64,
}

impl Repl {
    fn command(&mut self, command: &str) -> anyhow::Result<()> {
        match command.split_whitespace().collect::<Vec<_>>()[..] {
            ["engine"] => note(format_args!("{}: {}", self.engine.name(), self.engine.about())),
            ["engine", name] => self.engine = engine_or_mutant(name)?,
            ["fuel"] => note(format_args!("{} calls", self.fuel)),
            ["fuel", calls] => self.fuel = calls.parse().context("`:fuel` takes a number")?,
            ["help" | "h" | "?"] => note(HELP),
            _ => bail!("unknown command `:{command}`; `:help` lists them"),
        }
        Ok(())
    }

    /// L0 shows by its `;;`, or before that by a mark of its own at which `.lam` text stops.
    fn syntax_of(&self, text: &str) -> Syntax {
        let reach =
            |result: Result<_, ReadError>| result.map_or_else(|e| e.span.start, |_| usize::MAX);
        let is_l0 = || {
            let lam = reach(syntax::read(text));
            let reads_further = text.contains(['{', ';', '~']) && reach(l0::read(text)) > lam;
            lam != usize::MAX && (text.trim_end().ends_with(";;") || reads_further)
        };
        self.syntax.unwrap_or_else(|| if is_l0() { Syntax::L0 } else { Syntax::Lam })
    }

    fn is_unfinished(&self, text: &str) -> bool {
        let result = match self.syntax_of(text) {
            Syntax::Lam => syntax::read(text),
            Syntax::L0 => l0::read(text),
            Syntax::Json => return false,
        };
        // Only an error at the end of the text is about no token.
        result.is_err_and(|error| error.span.is_empty())
    }

    /// Only a failure to write is an error here.
    fn evaluate(&self, text: String, out: &mut Output) -> io::Result<()> {
        let syntax = self.syntax_of(&text);
        let source = Source::parse("<input>".into(), text, syntax).and_then(|source| {
            if self.engine.strategy() == Strategy::Strong {
                require_pure(&source)?;
            }
            Ok(source)
        });
        match source {
            Err(diagnostic) => print_error(&diagnostic.into()),
            Ok(source) => {
                IS_INTERRUPTED.store(false, Relaxed);
                IS_IDLE.store(false, Relaxed);
                self.answer(&source, out)?;
                IS_IDLE.store(true, Relaxed);
            }
        }
        out.flush()
    }

    fn answer(&self, source: &Source, out: &mut Output) -> io::Result<()> {
        for entry in &source.entries {
            let arena = Arena::new();
            let term = entry.program.term(&arena);
            if let Err(error) = require_state(self.engine, term) {
                print_error(&error);
                continue;
            }
            let run = Run::new(&arena, term, self.fuel).until(&IS_INTERRUPTED);
            let answer = Answer::of_run(run, |run| self.engine.eval(term, run));
            if answer.outcome == Outcome::Limit && IS_INTERRUPTED.load(Relaxed) {
                note(format_args!("interrupted after {} calls", answer.calls));
                break;
            }
            print_answer(&answer, out)?;
        }
        Ok(())
    }
}

enum Keyboard {
    Terminal {
        editor: Box<DefaultEditor>,
        history: Option<PathBuf>,
    },
    /// A pipe or a file, which gets no prompt and leaves no history.
    Script,
}

impl Keyboard {
    fn open() -> anyhow::Result<Keyboard> {
        if !io::stdin().is_terminal() {
            return Ok(Keyboard::Script);
        }
        let mut editor = Box::new(DefaultEditor::new().context("cannot set up the terminal")?);
        let history = history_file();
        // A history that is missing or cannot be kept is no reason not to run.
        let _ = history.as_ref().map(|path| editor.load_history(path));
        note("Type a term, an L0 program, or :help");
        Ok(Keyboard::Terminal { editor, history })
    }

    fn read(&mut self, prompt: &str) -> rustyline::Result<String> {
        let bytes = match self {
            Keyboard::Terminal { editor, .. } => editor.readline(prompt)?.into_bytes(),
            Keyboard::Script => {
                let mut line = Vec::new();
                if io::stdin().lock().take(text::MAX_FILE_BYTES).read_until(b'\n', &mut line)? == 0
                {
                    return Err(ReadlineError::Eof);
                }
                line
            }
        };
        Ok(text::decode(&bytes)?)
    }

    fn remember(&mut self, input: &str) {
        if let Keyboard::Terminal { editor, history } = self {
            let _ = editor.add_history_entry(input);
            let _ = history.as_ref().map(|path| editor.append_history(path));
        }
    }
}

fn history_file() -> Option<PathBuf> {
    let state =
        std::env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    let folder =
        state.or_else(|| Some(std::env::home_dir()?.join(".local/state")))?.join("lamdiff");
    std::fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}
