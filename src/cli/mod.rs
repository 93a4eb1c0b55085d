//! The command line: one thin file a command.

mod certify;
mod check;
mod completions;
mod engines;
mod enumerate;
mod eval;
mod explain;
mod fuzz;
mod generate;
mod init;
mod input;
mod merge;
mod mutants;
mod normalize;
mod output;
mod promote;
mod repl;
mod report;
mod selection;
mod shrink;
mod supervise;

use crate::campaign::Surroundings;
use crate::judge::Unanswered;
use crate::syntax::stack;
use crate::targets::Spawn;
use clap::{CommandFactory, Parser, Subcommand};
use output::{Output, Status};
use std::io::Write;
use std::panic;
use std::process::{self, ExitCode};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// A differential fuzzer for implementations of closures, judged by an interpreter proved in Coq.
#[derive(Parser)]
#[command(name = "lamdiff", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print one JSON value a line.
    #[arg(long, global = true)]
    json: bool,
}

const AFTER_HELP: &str = r"Examples:
  lamdiff fuzz                          run a ten-second campaign
  lamdiff fuzz --mutant dynamic-scope   watch it find a planted fault
  lamdiff fuzz --target target.toml     test your own implementation (see `init`)
  lamdiff check corpus                  replay stored terms: the CI gate
  lamdiff eval -e '(\x. \y. x) 1'       evaluate a term

Exit status:
  0 all agreed   1 a mismatch   2 bad usage or input   3 nothing can be vouched for";

#[derive(Subcommand)]
enum Command {
    /// Run a campaign; shrink and save each finding.
    Fuzz(fuzz::Args),
    /// Replay terms, findings, folders and libFuzzer artifacts: the CI gate.
    Check(check::Args),
    /// Minimize a counterexample.
    Shrink(shrink::Args),
    /// Add a finding to the corpus.
    Promote(promote::Args),
    /// Join the shards of a campaign.
    Merge(merge::Args),
    /// Write a campaign's results as one HTML page, or its findings as bug reports.
    Report(report::Args),
    /// Write a target file and an adapter for your own implementation.
    Init(init::Args),
    /// Evaluate each term.
    Eval(eval::Args),
    /// Print full normal forms of pure terms.
    Normalize(normalize::Args),
    /// Show an engine's work, or where it parts from the reference.
    Explain(explain::Args),
    /// Write a Coq proof of a term's outcome.
    Certify(certify::Args),
    /// Evaluate terms as you type them.
    Repl(repl::Args),
    /// Print the terms that `fuzz` would run.
    Gen(generate::Args),
    /// Print or count every closed term of a size.
    Enumerate(enumerate::Args),
    /// List the engines.
    Engines(engines::Args),
    /// List the planted faults, or measure how soon each is found.
    Mutants(mutants::Args),
    /// Print a completion script for a shell.
    Completions(completions::Args),
    #[command(hide = true)]
    Supervise(supervise::Args),
}

const BAD_INPUT: u8 = 2;

/// Runs the `lamdiff` command on the process's arguments.
pub fn command_line() -> ExitCode {
    let Cli { command, json } = Cli::parse();
    give_up_without_stack();
    ExitCode::from(status_of(command, &Surroundings::real(), &mut Output::new(json)))
}

/// Outside an engine, which answers `limit`, nothing can go on without the memory for its stack.
fn give_up_without_stack() {
    let usual = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if stack::was_refused() {
            output::print_error(&anyhow::anyhow!("out of memory: the stack cannot grow"));
            process::exit(Status::Inconclusive as i32);
        }
        usual(info);
    }));
}

/// Runs a command in this process, with these processes and this stand-in for Ctrl-C. Gives its
/// exit status, its standard output and its standard error.
pub fn run_command(
    arguments: &[&str],
    spawn: Spawn,
    interrupt: Arc<AtomicBool>,
) -> (u8, String, String) {
    match Cli::try_parse_from(["lamdiff"].iter().chain(arguments)) {
        Err(error) => (BAD_INPUT, String::new(), error.to_string()),
        Ok(Cli { command, json }) => {
            let surroundings =
                Surroundings { spawn, interrupt, has_signals: false, curfew: Default::default() };
            output::capture(json, |out| status_of(command, &surroundings, out))
        }
    }
}

fn status_of(command: Command, surroundings: &Surroundings, out: &mut Output) -> u8 {
    let error = match (run(command, surroundings, out), out.flush()) {
        // No failure to write hides a mismatch.
        (Ok(status @ Status::Mismatch), _) | (Ok(status), Ok(())) => return status as u8,
        (Err(error), _) => error,
        (_, Err(error)) => error.into(),
    };
    output::print_error(&error);
    if error.is::<Unanswered>() { Status::Inconclusive as u8 } else { BAD_INPUT }
}

fn run(command: Command, surroundings: &Surroundings, out: &mut Output) -> anyhow::Result<Status> {
    match command {
        Command::Fuzz(args) => fuzz::run(args, surroundings, out),
        Command::Check(args) => check::run(args, surroundings, out),
        Command::Shrink(args) => shrink::run(args, surroundings, out),
        Command::Promote(args) => promote::run(args, out),
        Command::Merge(args) => merge::run(args, surroundings, out),
        Command::Report(args) => report::run(args, surroundings, out),
        Command::Init(args) => init::run(args, out),
        Command::Eval(args) => eval::run(args, out),
        Command::Normalize(args) => normalize::run(args, out),
        Command::Explain(args) => explain::run(args, out),
        Command::Certify(args) => certify::run(args, out),
        Command::Repl(args) => repl::run(args, out),
        Command::Gen(args) => generate::run(args, out),
        Command::Enumerate(args) => enumerate::run(args, out),
        Command::Engines(args) => engines::run(args, out),
        Command::Mutants(args) => mutants::run(args, out),
        Command::Completions(args) => completions::run(args, Cli::command(), out),
        Command::Supervise(args) => supervise::run(args, out),
    }
}
