//! Other people's programs: processes, protocol.

#[cfg(unix)]
mod child;
mod client;
mod process;
mod reply;
mod session;
mod starter;
#[cfg(unix)]
pub mod supervisor;
mod target;
#[cfg(test)]
mod tests;
mod timing;

pub use process::{Process, Spawn};
pub use starter::{known_host_fault, starter_files, starter_names};
pub use target::Target;
pub use timing::{Curfew, Hours};

use crate::dialects::{Family, Writer};
use crate::syntax::Arena;
use crate::target_file;
use std::path::Path;

/// Starts real processes.
pub fn real_processes() -> Spawn {
    #[cfg(unix)]
    return std::sync::Arc::new(|command, folder| {
        Ok(Box::new(child::Child::spawn(command, folder)?))
    });
    #[cfg(not(unix))]
    std::sync::Arc::new(|_, _| {
        Err(std::io::Error::other("targets need Linux, macOS or another Unix"))
    })
}

/// Gives `bytes` to each reader of what a stranger writes: target files, replies and Plutus Core.
/// None may panic or hang.
pub fn read_anything(bytes: &[u8]) {
    let (text, arena) = (String::from_utf8_lossy(bytes), Arena::new());
    if let Ok((_, rules)) = target_file::read(&text, Path::new(""))
        && let Some(Writer { syntax: Some(syntax), .. }) = rules.writer
    {
        syntax.trials(rules.limits.features, rules.limits.without_operators);
    }
    let _ = target_file::read_language(&text);
    let _ = reply::line(&text, 0, &arena);
    for family in [Family::Lam, Family::Uplc] {
        reply::printed(&text, family, Some("# "), &arena);
    }
}
