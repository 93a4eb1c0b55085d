//! Steel, a Scheme.

use lamdiff::{Name, Value};
use std::cell::Cell;
use std::mem::ManuallyDrop;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;
use std::time::Duration;
use steel::SteelVal;
use steel::steel_vm::engine::Engine;

pub const LANGUAGE: &str = r#"
dialect = "scheme"
features = ["int", "bool", "let", "fix", "data", "assign", "loop", "jump"]
forms = ["scopes", "control", "rest", "set!", "letrec*", "case-lambda"]
"#;

/// An engine is slow to make, and keeps something of each program.
const RUNS_OF_AN_ENGINE: u32 = 5_000;
/// Steel has no fuel, and some of its faults make a loop endless.
const LONG: Duration = Duration::from_secs(2);

pub fn run(expression: &str) -> Result<Value, String> {
    // Not dropped with the thread, as by then Steel's own variables are gone.
    type Kept = ManuallyDrop<Cell<Option<(Engine, u32)>>>;
    thread_local!(static ENGINE: Kept = const { ManuallyDrop::new(Cell::new(None)) });
    // A panic drops it.
    let (mut engine, runs) = ENGINE.with(|it| it.take()).unwrap_or_else(|| (Engine::new(), 0));
    let (controller, (running, ended)) = (engine.get_thread_state_controller(), channel::<()>());
    let watch = thread::spawn(move || {
        let hangs = ended.recv_timeout(LONG) == Err(RecvTimeoutError::Timeout);
        hangs.then(|| controller.interrupt()).is_some()
    });
    let values = engine.run(expression.to_owned()).map_err(|error| error.to_string());
    drop(running);
    if watch.join().is_ok_and(|hangs| hangs) {
        // The loop may have made a long chain of closures, which is dropped by recursion.
        stacker::grow(1 << 30, || drop(engine));
        return Err("it does not end".into());
    }
    let result = values.and_then(|it| convert(it.last().ok_or("no value")?));
    ENGINE.with(|it| it.set((runs < RUNS_OF_AN_ENGINE).then_some((engine, runs + 1))));
    result
}

fn convert(value: &SteelVal) -> Result<Value, String> {
    Ok(match value {
        SteelVal::IntV(n) => Value::Int(*n as i64),
        SteelVal::BoolV(b) => Value::Bool(*b),
        SteelVal::ListV(list) if let Some(SteelVal::SymbolV(name)) = list.first() => {
            let fields = list.iter().skip(1).map(convert);
            Value::Constructor(Name::new(name), fields.collect::<Result<_, _>>()?)
        }
        // It may hold itself, and then printing it overflows the stack.
        SteelVal::HeapAllocated(_) => return Err("the result holds a box".into()),
        _ if value.is_function() => Value::Function(None),
        _ => return Err(format!("the result is {value}")),
    })
}
