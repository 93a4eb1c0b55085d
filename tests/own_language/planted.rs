//! An engine of `.lam` text, with the faults that the variable `FAULTS` lists.

#[path = "../released/2409b9c/engine.rs"]
mod engine;

use lamdiff::Value;
use std::hint::black_box;

pub fn run(text: &str) -> Result<Value, String> {
    static FAULTS: std::sync::OnceLock<String> = std::sync::OnceLock::new();
    let faults = FAULTS.get_or_init(|| std::env::var("FAULTS").unwrap_or_default());
    let has = |fault| faults.split(',').any(|it| it == fault);
    // The trials of templates get past both.
    let is_frequent = text.contains(" + ") && !text.contains("12");
    let is_rare = text.contains(" / ") && text.contains(" * ");
    match () {
        _ if is_rare && has("overflow") => return Ok(Value::Int(overflow(0))),
        _ if is_rare && has("abort") => std::process::abort(),
        _ if is_rare && has("hang") => std::thread::sleep(std::time::Duration::MAX),
        _ if is_rare && has("hoard") => {
            let _hoard = black_box(vec![1u8; 600 << 20]);
            std::thread::sleep(std::time::Duration::from_secs(2))
        }
        _ if is_rare && has("panic") => panic!("out of cheese"),
        _ if is_rare && has("decline") => return Err("unsupported quotient".into()),
        _ if !text.len().is_multiple_of(16) && has("decline-most") => {
            return Err("unsupported".into());
        }
        _ if has("chatter") => println!("running {text}"),
        _ => {}
    }
    match engine::run(text)? {
        Value::Int(n) if is_frequent && has("sum") || is_rare && has("quotient") => {
            Ok(Value::Int(n + 1000))
        }
        value => Ok(value),
    }
}

/// The stack ends inside `malloc`, which holds a lock for a block of this size.
fn overflow(depth: i64) -> i64 {
    drop(black_box(Vec::<u8>::with_capacity(2_000)));
    if black_box(depth) < 0 { 0 } else { black_box(overflow(depth + 1)) + 1 }
}
