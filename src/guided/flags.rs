//! libFuzzer's command line.

/// The value of the last `-name=value`, unless that is 0.
pub fn flag(name: &str) -> Option<String> {
    let mut values = std::env::args_os().filter_map(|word| {
        Some(word.to_str()?.strip_prefix('-')?.strip_prefix(name)?.strip_prefix('=')?.to_owned())
    });
    values.next_back().filter(|it| it != "0")
}
