//! libFuzzer's command line.

use crate::findings::artifact::is_named_as_a_failure;
use std::path::PathBuf;

/// The value of the last `-name=value`, unless that is 0.
pub fn flag(name: &str) -> Option<String> {
    let mut values = std::env::args_os().filter_map(|word| {
        Some(word.to_str()?.strip_prefix('-')?.strip_prefix(name)?.strip_prefix('=')?.to_owned())
    });
    values.next_back().filter(|it| it != "0")
}

pub fn is_minimizing() -> bool {
    ["minimize_crash", "minimize_crash_internal_step"].into_iter().find_map(flag).is_some()
}

pub fn is_merging() -> bool {
    ["merge", "merge_inner", "set_cover_merge"].into_iter().find_map(flag).is_some()
}

pub fn is_replaying_a_failure() -> bool {
    let mut files = std::env::args_os().skip(1).map(PathBuf::from).filter(|it| it.is_file());
    files.any(|it| is_named_as_a_failure(&it.file_name().unwrap_or_default().to_string_lossy()))
}
