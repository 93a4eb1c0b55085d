//! Runs the command as a user does, with this binary as its target.

use crate::common::{Finished, LAMDIFF};
use crate::scenario::{Scenario, Signal, Stage};
use crate::script::{Actor, End, Response, Role};
use rustix::process::{self as unix, Pid, kill_process};
use std::io::{self, Write};
use std::path::Path;
use std::process::{Command, ExitCode, Stdio};
use std::{env, fs, thread};

pub fn lamdiff(arguments: &[&str], run: usize) -> Finished {
    let mut command = Command::new("sh");
    // `exec` keeps the shell's number, so the target learns whom to signal.
    command.args(["-c", r#"INJECT_PID=$$ exec "$@""#, "sh"]);
    command.arg(env::var_os("LAMDIFF").unwrap_or(LAMDIFF.into())).args(arguments);
    command.env("INJECT_RUN", run.to_string()).stdin(Stdio::null());
    Finished::of(command.env_remove("GITHUB_ACTIONS").env_remove("GITHUB_STEP_SUMMARY"))
}

/// The whole life of a target's process.
pub fn play(arguments: &[String]) -> ExitCode {
    let [_, seed, role, file @ ..] = arguments else { panic!("{arguments:?}") };
    let scenario = Scenario::new(seed.parse().unwrap(), Stage::Real);
    let run = env::var("INJECT_RUN").unwrap().parse().unwrap();
    let actor = Actor::new(scenario, Role::named(role), Path::new("."), run);
    perform(Response { output: actor.prompt().into(), ..Response::default() });
    let status = match file {
        [file] => perform(actor.respond(&fs::read_to_string(file).unwrap())),
        _ if actor.stays_up() => {
            io::stdin().lines().find_map(|line| perform(actor.respond(&line.unwrap())))
        }
        _ => perform(actor.respond(&io::read_to_string(io::stdin()).unwrap())),
    };
    status.unwrap_or(0).into()
}

/// Gives the exit status, if the process is to end.
fn perform(Response { output, errors, end, signal }: Response) -> Option<u8> {
    if let Some(signal) = signal {
        let lamdiff = Pid::from_raw(env::var("INJECT_PID").unwrap().parse().unwrap()).unwrap();
        let signal = match signal {
            Signal::Terminate => unix::Signal::TERM,
            Signal::Interrupt => unix::Signal::INT,
            Signal::Kill => unix::Signal::KILL,
        };
        kill_process(lamdiff, signal).unwrap();
    }
    eprint!("{errors}");
    print!("{output}");
    io::stdout().flush().unwrap();
    match end? {
        End::Exit(status) => return Some(status),
        End::Abort => std::process::abort(),
        End::Terminated => kill_process(unix::getpid(), unix::Signal::TERM).unwrap(),
        End::Hang => {}
    }
    loop {
        thread::park();
    }
}
