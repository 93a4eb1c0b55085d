//! The flags together, on a target that misbehaves by a script and keeps its own log of what it did.
//!
//! A seed decides a [`Scenario`]. The driver runs its commands, in this process or with real ones,
//! and each verdict is held to the log by one [`invariant`].
//!
//! | variable | meaning |
//! |---|---|
//! | `INJECT_FIRST`, `INJECT_COUNT` | The first seed, and how many to run. |
//! | `INJECT_KEEP` | If set, the folder of a scenario that fails is kept, with the logs. |
//! | `LAMDIFF` | Another build of the command, for the runs with real processes. |

#[path = "../common/mod.rs"]
mod common;
mod coverage;
mod driver;
mod in_process;
mod invariant;
mod library;
mod log;
mod real;
mod scenario;
mod script;

use coverage::Coverage;
use driver::Driver;
use libtest_mimic::{Arguments, Failed, Trial};
use scenario::{Scenario, Stage};
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;
use std::sync::Mutex;
use std::{env, thread};

/// One of the two tests of the command.
#[derive(Clone, Copy)]
struct Sweep {
    name: &'static str,
    stage: Stage,
    usual_count: u64,
    threads_a_core: usize,
}

const SWEEPS: [Sweep; 2] = [
    Sweep { name: "in_process", stage: Stage::InProcess, usual_count: 2000, threads_a_core: 1 },
    // Much of their time goes in waiting for a hang.
    Sweep { name: "real_processes", stage: Stage::Real, usual_count: 60, threads_a_core: 2 },
];

fn main() -> ExitCode {
    let arguments: Vec<_> = env::args().skip(1).collect();
    if arguments.first().is_some_and(|first| first == script::FIRST_ARGUMENT) {
        return real::play(&arguments);
    }
    if arguments.first().is_some_and(|first| first == library::FIRST_ARGUMENT) {
        return library::play(arguments[1].parse().unwrap());
    }
    let mut trials = Vec::from(SWEEPS.map(|sweep| Trial::test(sweep.name, move || sweep.run())));
    trials.push(Trial::test("library", sweep_the_library));
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn seeds(usual_count: u64) -> Range<u64> {
    let setting = |name| env::var(name).ok().map(|text| text.parse::<u64>().expect(name));
    let first = setting("INJECT_FIRST").unwrap_or(0);
    first..first + setting("INJECT_COUNT").unwrap_or(usual_count)
}

fn sweep_the_library() -> Result<(), Failed> {
    const USUAL_COUNT: u64 = 60;
    let (mut failures, mut passes, count) = (Vec::new(), 0, seeds(USUAL_COUNT).count() as u64);
    for seed in seeds(USUAL_COUNT) {
        match library::try_seed(seed) {
            Ok(has_passed) => passes += u64::from(has_passed),
            Err(story) => failures.push((seed, story)),
        }
    }
    match count < USUAL_COUNT || (count / 5..count * 4 / 5).contains(&passes) {
        _ if !failures.is_empty() => Err(report(failures, count).into()),
        true => Ok(()),
        false => Err(format!("{passes} of {count} runs pass: one verdict is hardly tested").into()),
    }
}

impl Sweep {
    fn run(self) -> Result<(), Failed> {
        let count = seeds(self.usual_count).count() as u64;
        let seeds = Mutex::new(seeds(self.usual_count));
        let next_seed = || seeds.lock().unwrap().next();
        let (coverage, failures) = (Coverage::default(), Mutex::new(Vec::new()));
        let work = || {
            while let Some(seed) = next_seed() {
                if let Err(story) = self.try_seed(seed, &coverage) {
                    failures.lock().unwrap().push((seed, story));
                }
            }
        };
        let threads = self.threads_a_core * thread::available_parallelism().map_or(1, usize::from);
        thread::scope(|scope| (0..threads).for_each(|_| drop(scope.spawn(work))));

        let failures = failures.into_inner().unwrap();
        if !failures.is_empty() {
            return Err(report(failures, count).into());
        }
        if count >= self.usual_count {
            coverage.check(self.stage)?;
        }
        Ok(())
    }

    /// The first line of an error says what is wrong.
    fn try_seed(self, seed: u64, coverage: &Coverage) -> Result<(), String> {
        let scenario = Scenario::new(seed, self.stage);
        let mut driver = Driver::new(&scenario);
        let result = catch_unwind(AssertUnwindSafe(|| driver.run_all()));
        let Err(breach) = result.unwrap_or_else(|_| Err("a panic".into())) else {
            coverage.add(&driver.runs);
            return Ok(());
        };
        let (name, story) = (self.name, driver.into_story(env::var_os("INJECT_KEEP").is_some()));
        Err(format!(
            "{breach}\n{scenario:?}\n{story}\nRun it alone:\n  INJECT_FIRST={seed} INJECT_COUNT=1 \
             INJECT_KEEP=1 cargo test --test injected {name}"
        ))
    }
}

fn report(mut failures: Vec<(u64, String)>, count: u64) -> String {
    const TOLD_IN_FULL: usize = 3;
    const LISTED: usize = 200;
    failures.sort();
    let mut report = format!("{} of {count} seeds fail\n", failures.len());
    for (at, (seed, story)) in failures.iter().enumerate().take(LISTED) {
        report += &match at < TOLD_IN_FULL {
            true => format!("\nseed {seed}: {story}\n\n"),
            false => format!("seed {seed}: {}\n", story.lines().next().unwrap_or_default()),
        };
    }
    report
}
