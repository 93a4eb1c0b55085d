//! The files that `lamdiff init` writes.

use super::dialect::{Dialect, Family, INTERPRETER};
use super::file::feature_names;

/// Each name with its text, the target file first.
pub fn starter_files(dialect: &Dialect) -> Vec<(&'static str, String)> {
    let (adapter, text) = dialect.adapter;
    let mut files = vec![("target.toml", target_file(dialect)), (adapter, text.into())];
    if matches!(dialect.family, Family::Lam | Family::L0) {
        files.push(("interpreter.py", INTERPRETER.into()));
    }
    files
}

fn target_file(dialect: &Dialect) -> String {
    let Dialect { name, command, max_int_bits, .. } = dialect;
    let features = feature_names(dialect.features);
    let es5 = if *name == "js" { "# Write nothing newer than ES5.\n# es5 = true\n\n" } else { "" };
    format!(
        r##"# Run it: lamdiff fuzz --target target.toml
version = 1

# No shell; started in this file's folder.
command = {command:?}
dialect = "{name}"

# Take out what your implementation lacks.
features = {features:?}
# No case that leaves signed integers of this width is sent. At most {max_int_bits}.
int_bits = 32
# For each case, and for starting.
timeout_ms = 2000
startup_ms = 60000

{es5}# To do without the adapter, give your own program as the command and say how it runs:
#   "stdin"  once for each case, which it reads from standard input
#   "file"   once for each case, which is in the file that "{{file}}" in the command stands for
#   "repl"   it stays up, and prints a value and its prompt for each case
# mode = "repl"
# prompt = "# "
"##
    )
}
