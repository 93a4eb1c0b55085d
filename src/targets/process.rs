//! A running program, as its three streams.

use crate::judge::Stop;
use std::ffi::OsString;
use std::io;
use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

/// No call blocks past its deadline. Dropping it ends the program and all that it started.
pub trait Process {
    /// Writes `text`, as far as it fits now and the rest while reading. Starts a new error output.
    fn send(&mut self, text: &str);

    /// Closes standard input once all is written.
    fn close_input(&mut self);

    /// Waits for more output and adds it to `output`, or tells why none will come.
    fn read(&mut self, deadline: Instant, output: &mut Vec<u8>) -> Result<(), Stop>;

    /// The error output since the last [`Process::send`].
    fn errors(&mut self) -> String;

    /// Why the program never began, once it has stopped.
    fn trouble(&mut self) -> Option<String> {
        None
    }
}

/// Starts a command in a folder.
pub type Spawn = Arc<dyn Fn(&[OsString], &Path) -> io::Result<Box<dyn Process>> + Send + Sync>;
