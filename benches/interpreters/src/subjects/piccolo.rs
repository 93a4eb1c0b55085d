//! piccolo, a Lua.

use lamdiff::{Name, Value};
use piccolo::{Closure, Context, Executor, Fuel, Lua, Value as LuaValue};

pub const LANGUAGE: &str = r#"
dialect = "lua"
features = ["int", "bool", "let", "fix", "data", "assign", "loop", "jump"]
forms = ["control", "rest", "objects", "globals", "goto", "env"]
"#;

pub fn run(chunk: &str) -> Result<Value, String> {
    let chunk = format!("function report(v) RESULT = v end {chunk}");
    let mut lua = Lua::core();
    let executor = lua.try_enter(|ctx| {
        let main = Closure::load(ctx, None, chunk.as_bytes())?;
        Ok(ctx.stash(Executor::start(ctx, main.into(), ())))
    });
    let executor = executor.map_err(|error| error.to_string())?;
    if !lua.enter(|ctx| ctx.fetch(&executor).step(ctx, &mut Fuel::with(1_000_000))) {
        return Err("it does not end".into());
    }
    lua.execute::<()>(&executor).map_err(|error| error.to_string())?;
    lua.enter(|ctx| convert(ctx, ctx.get_global("RESULT"), 200))
}

fn convert<'gc>(ctx: Context<'gc>, value: LuaValue<'gc>, levels: u32) -> Result<Value, String> {
    Ok(match value {
        LuaValue::Boolean(b) => Value::Bool(b),
        LuaValue::Function(_) => Value::Function(None),
        LuaValue::Table(table) if levels > 0 => {
            let fields = (2..=table.length()).map(|n| convert(ctx, table.get(ctx, n), levels - 1));
            let name = Name::new(&table.get(ctx, 1).to_string());
            Value::Constructor(name, fields.collect::<Result<_, _>>()?)
        }
        other => Value::Int(other.to_integer().ok_or(format!("the result is {other}"))?),
    })
}
