//! Rhai, by the templates of `lamdiff init rust`.

use lamdiff::Value;

pub const LANGUAGE: &str = include_str!("../../../../src/targets/adapters/rust/target.toml");

pub fn run(program: &str) -> Result<Value, String> {
    thread_local!(static ENGINE: rhai::Engine = {
        let mut engine = rhai::Engine::new();
        // With more, a loop that goes wrong makes a chain of closures too long to be dropped.
        engine.set_max_expr_depths(0, 0).set_max_call_levels(64).set_max_operations(200_000);
        engine
    });
    let value = ENGINE.with(|it| it.eval::<rhai::Dynamic>(program)).map_err(|it| it.to_string())?;
    match (value.as_int(), value.as_bool()) {
        (Ok(n), _) => Ok(Value::Int(n)),
        (_, Ok(b)) => Ok(Value::Bool(b)),
        _ if value.is_fnptr() => Ok(Value::Function(None)),
        _ => Err(format!("the result is {value:?}")),
    }
}
