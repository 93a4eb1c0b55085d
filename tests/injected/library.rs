//! The same for a subject in this process: a test passes only if each of its misdeeds has an excuse.

use fastrand::Rng;
use lamdiff::{Expecting, Source, Value};
use std::cell::Cell;
use std::env;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::process::{Command, ExitCode};

#[path = "../released/2409b9c/engine.rs"]
mod engine;

pub const FIRST_ARGUMENT: &str = "--as-a-library";
const RIGHTLY_FAILED: u8 = 10;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Deed {
    Wrong,
    Error,
    Panic,
    Decline,
}

const DEEDS: [Deed; 4] = [Deed::Wrong, Deed::Error, Deed::Panic, Deed::Decline];

#[derive(Clone, Copy, Debug)]
struct Script {
    /// On each program with a product.
    fault: Option<Deed>,
    is_expected: bool,
    /// On each other program with a quotient.
    second: Option<Deed>,
    /// Once, on the first other program after so many.
    mishap: Option<(Deed, u32)>,
}

/// The library reads its settings from the environment, so each seed has a process of its own.
pub fn try_seed(seed: u64) -> Result<bool, String> {
    let folder = tempfile::tempdir().unwrap();
    let mut command = Command::new(env::current_exe().unwrap());
    command.args([FIRST_ARGUMENT, &seed.to_string()]).current_dir(folder.path());
    command
        .env("LAMDIFF_SEED", seed.to_string())
        .env("LAMDIFF_CASES", "150")
        .env("LAMDIFF_OUT", "out");
    let output = command.env("LAMDIFF_KEEP_GOING", (seed % 2).to_string()).output().unwrap();
    match output.status.code().map(|it| it as u8) {
        Some(status @ (0 | RIGHTLY_FAILED)) => Ok(status == 0),
        _ => Err(format!(
            "{}{}",
            String::from_utf8_lossy(&output.stdout),
            String::from_utf8_lossy(&output.stderr)
        )),
    }
}

pub fn play(seed: u64) -> ExitCode {
    let mut rng = Rng::with_seed(seed);
    let mut deed = |percent| (rng.u8(..100) < percent).then(|| DEEDS[rng.usize(..DEEDS.len())]);
    let (fault, second, mishap) = (deed(70), deed(25), deed(35));
    let mishap = mishap.map(|it| (it, rng.u32(..400)));
    let script = Script { fault, is_expected: rng.u8(..100) < 75, second, mishap };
    std::fs::create_dir("out").unwrap();
    if script.is_expected {
        passes(Script { second: None, mishap: None, ..script }, None, &Cell::new(false));
    }
    std::fs::rename("out", "known").unwrap();
    let is_unexcused = Cell::new(false);
    let has_passed = passes(script, Some(Path::new("known")), &is_unexcused);
    let has_saved = Path::new("out").read_dir().is_ok_and(|mut it| it.next().is_some());
    match (has_passed, is_unexcused.get()) {
        (true, false) if !has_saved => return ExitCode::SUCCESS,
        (false, true) if has_saved => return RIGHTLY_FAILED.into(),
        (true, _) => println!("a pass, though a misdeed has no excuse or was saved\n{script:?}"),
        (false, _) => println!("a failure with no misdeed, or with no finding\n{script:?}"),
    }
    ExitCode::FAILURE
}

fn passes(script: Script, known: Option<&Path>, is_unexcused: &Cell<bool>) -> bool {
    let (mut runs, mut mishap) = (0, script.mishap);
    let run = |text: &str| {
        runs += 1;
        let own = script.fault.filter(|_| text.contains(" * "));
        let other = || script.second.filter(|_| text.contains(" / "));
        let deed = own.or_else(other).or_else(|| Some(mishap.take_if(|it| runs > it.1)?.0));
        let is_excused =
            deed.is_none_or(|it| it == Deed::Decline) || own.is_some() && script.is_expected;
        is_unexcused.set(is_unexcused.get() || !is_excused);
        match deed {
            None => engine::run(text),
            Some(Deed::Wrong) => Ok(Value::Int(987_654_321)),
            Some(Deed::Error) => Err("a register is missing".into()),
            Some(Deed::Panic) => panic!("out of cheese"),
            Some(Deed::Decline) => Err("unsupported".into()),
        }
    };
    let mut source = Source::new("lam", run).skip_errors(&["unsupported"]);
    let test = || match known {
        Some(known) => lamdiff::assert_agrees(&mut Expecting::new(source, known)),
        None => lamdiff::assert_agrees(&mut source),
    };
    catch_unwind(AssertUnwindSafe(test)).is_ok()
}
