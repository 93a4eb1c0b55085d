//! Boa, a JavaScript.

use boa_engine::object::builtins::JsArray;
use boa_engine::{Context, JsResult, JsValue, Source, js_error, js_string};
use lamdiff::{Name, Value};

/// Without `sloppy`, which Boa has only with its feature `annex-b`.
pub const LANGUAGE: &str = r#"
dialect = "js"
features = ["int", "bool", "let", "fix", "data", "assign", "loop", "jump"]
forms = ["scopes", "control", "rest", "objects", "classes", "fields", "generators", "async"]
limit_errors = ["maximum call stack", "maximum number of recursive calls"]
"#;

pub fn run(script: &str) -> Result<Value, String> {
    let context = &mut Context::default();
    context.runtime_limits_mut().set_loop_iteration_limit(100_000);
    let mut result = || {
        context.eval(Source::from_bytes("function report(v) { globalThis.RESULT = v; }"))?;
        context.eval(Source::from_bytes(script))?;
        convert(&context.global_object().get(js_string!("RESULT"), context)?, 200, context)
    };
    result().map_err(|error| error.to_string())
}

fn convert(value: &JsValue, levels: u32, context: &mut Context) -> JsResult<Value> {
    Ok(match (value.as_boolean(), value.as_number(), value.as_object()) {
        _ if value.is_callable() => Value::Function(None),
        (Some(b), ..) => Value::Bool(b),
        (_, Some(n), _) if n.fract() == 0.0 => Value::Int(n as i64),
        (.., Some(object)) if levels > 0 => {
            let array = JsArray::from_object(object)?;
            let name = array.get(0, context)?.to_string(context)?.to_std_string_escaped();
            let fields = (1..array.length(context)?)
                .map(|n| convert(&array.get(n, context)?, levels - 1, context));
            Value::Constructor(Name::new(&name), fields.collect::<JsResult<_>>()?)
        }
        _ => return Err(js_error!("the result is {}", value.display())),
    })
}
