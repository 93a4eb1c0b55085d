//! Your implementation, as the test, the fuzz target and the server all see it.

use lamdiff::{Expecting, Source, Testable, Value};

/// Runs one program in a fresh state, and gives its result or its error. A panic is a finding too.
///
/// The result is what the template `print` in target.toml is given; in `lua`, `js` and `python`,
/// what the program passes to the global `report`, which you define. Answer with `Value::Int`,
/// `Value::Bool`, or `Value::Function(None)` for any function. Without templates, a list that
/// starts with a name is a `Value::Constructor`.
fn run(program: &str) -> Result<Value, String> {
    Err(format!("fill in `run`, in tests/closures/subject.rs, to run {program}"))
}

/// The findings in `known` are excused, and nothing else is.
pub fn subject() -> impl Testable {
    Expecting::new(Source::from_toml(include_str!("target.toml"), run), folder("known"))
}

fn folder(name: &str) -> std::path::PathBuf {
    // The fuzz target is a crate of its own, one folder down.
    let crates = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().take(2);
    let mut folders = crates.map(|it| it.join("tests/closures"));
    folders.find(|it| it.join("subject.rs").is_file()).unwrap_or_default().join(name)
}
