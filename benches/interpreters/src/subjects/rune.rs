//! Rune, by templates.

use lamdiff::Value;
use rune::runtime::{Function, RuntimeContext, budget};
use rune::{Context, Diagnostics, Source, Sources, Vm};
use std::sync::Arc;

pub const LANGUAGE: &str = include_str!("rune.toml");

pub fn run(program: &str) -> Result<Value, String> {
    thread_local!(static CONTEXTS: (Context, Arc<RuntimeContext>) = {
        let context = Context::with_default_modules().expect("the default modules");
        let runtime = Arc::new(context.runtime().expect("memory"));
        (context, runtime)
    });
    CONTEXTS.with(|it| run_in(&it.0, it.1.clone(), program)).map_err(|error| error.to_string())
}

fn run_in(
    context: &Context,
    runtime: Arc<RuntimeContext>,
    program: &str,
) -> Result<Value, Box<dyn std::error::Error>> {
    let (mut sources, mut diagnostics) = (Sources::new(), Diagnostics::without_warnings());
    sources.insert(Source::memory(program)?)?;
    let unit = rune::prepare(&mut sources)
        .with_context(context)
        .with_diagnostics(&mut diagnostics)
        .build();
    if let Some(rune::diagnostics::Diagnostic::Fatal(error)) = diagnostics.diagnostics().first() {
        return Err(error.to_string().into());
    }
    let mut vm = Vm::new(runtime, Arc::new(unit?));
    let value = budget::with(1_000_000, || vm.call(["main"], ())).call()?;
    Ok(match (value.as_signed(), value.as_bool()) {
        (Ok(n), _) => Value::Int(n),
        (_, Ok(b)) => Value::Bool(b),
        _ if value.borrow_ref::<Function>().is_ok() => Value::Function(None),
        _ => return Err(format!("the result is of the type {}", value.type_info()).into()),
    })
}
