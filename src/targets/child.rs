//! A real process, under its supervisor. No error output fills memory.

use super::process::Process;
use super::supervisor::{CANNOT_START, OUTLIVED, SIGNALLED};
use crate::judge::Stop;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::ioctl_fionbio;
use rustix::process::{Pid, Signal, kill_process};
use std::ffi::OsString;
use std::io::{self, ErrorKind, Read, Write};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::{Path, PathBuf};
use std::process::{self, ChildStderr, ChildStdin, ChildStdout, Command, Stdio};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::time::Instant;

/// So much is kept of the start of the error output, and at least as much of its end.
const ERRORS_KEPT: usize = 2 << 20;
/// What a target started gets so long to finish its output, as a `tee` must.
const LINGER_MS: u32 = 1024;
/// How many targets in a row left something that never ended. Each halves that time.
static OUTLIVED_IN_A_ROW: AtomicU32 = AtomicU32::new(0);

pub struct Child {
    supervisor: process::Child,
    stdin: Option<ChildStdin>,
    stdout: ChildStdout,
    stderr: ChildStderr,
    unsent: Vec<u8>,
    closes_input: bool,
    errors: Vec<u8>,
    chunk: Box<[u8]>,
}

impl Child {
    pub fn spawn(command: &[OsString], folder: &Path) -> io::Result<Child> {
        // Without `pipe2`, a pipe is open to other threads' children until it is marked as ours.
        static SPAWNING: Mutex<()> = Mutex::new(());
        let _alone = cfg!(target_vendor = "apple").then(|| SPAWNING.lock());
        let linger = LINGER_MS >> OUTLIVED_IN_A_ROW.load(Relaxed).min(5);
        // A group of its own keeps Ctrl-C from it, which would look like the target's crash.
        let mut supervisor = Command::new(own_program()?)
            .arg0("lamdiff")
            .args(["supervise", "--linger", &linger.to_string(), "--"])
            .args(command)
            .current_dir(folder)
            .process_group(0)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()?;
        let pipes = (supervisor.stdin.take(), supervisor.stdout.take(), supervisor.stderr.take());
        let (Some(stdin), Some(stdout), Some(stderr)) = pipes else {
            unreachable!("all are piped")
        };
        ioctl_fionbio(&stdin, true)?;
        ioctl_fionbio(&stdout, true)?;
        ioctl_fionbio(&stderr, true)?;
        let (unsent, closes_input, errors) = Default::default();
        let (stdin, chunk) = (Some(stdin), vec![0; 64 << 10].into());
        Ok(Child { supervisor, stdin, stdout, stderr, unsent, closes_input, errors, chunk })
    }

    /// Whether standard output and standard error are ready. A signal makes neither so.
    fn wait(&self, time: Option<Timespec>) -> (bool, bool) {
        let stdin = self.stdin.as_ref().filter(|_| !self.unsent.is_empty());
        let stdout = PollFd::new(&self.stdout, PollFlags::IN);
        let stdin = stdin.map_or(stdout.clone(), |stdin| PollFd::new(stdin, PollFlags::OUT));
        let mut pipes = [stdout, PollFd::new(&self.stderr, PollFlags::IN), stdin];
        let _ = poll(&mut pipes, time.as_ref());
        (!pipes[0].revents().is_empty(), !pipes[1].revents().is_empty())
    }

    fn write(&mut self) {
        if let Some(stdin) = self.stdin.as_mut().filter(|_| !self.unsent.is_empty()) {
            match stdin.write(&self.unsent) {
                Ok(length) => drop(self.unsent.drain(..length)),
                Err(error) if is_transient(&error) => {}
                // The process is gone, which the next read tells.
                Err(_) => self.unsent.clear(),
            }
        }
        if self.closes_input && self.unsent.is_empty() {
            self.stdin = None;
        }
    }

    /// Tells whether there were any.
    fn read_errors(&mut self) -> bool {
        let length = self.stderr.read(&mut self.chunk).unwrap_or(0);
        self.errors.extend(&self.chunk[..length]);
        if self.errors.len() > 3 * ERRORS_KEPT {
            self.errors.drain(ERRORS_KEPT..self.errors.len() - ERRORS_KEPT);
        }
        length > 0
    }

    fn ending(&mut self) -> Stop {
        /// Greater statuses are a program's own, such as 255 for `exit(-1)`.
        const LAST_SIGNALLED: i32 = SIGNALLED + 64;
        let status = self.supervisor.wait().ok();
        // A pipe holds no more than this many chunks, whoever still writes to it.
        (0..16).take_while(|_| self.read_errors()).for_each(drop);
        match self.errors.strip_suffix(OUTLIVED.as_bytes()).map(<[u8]>::len) {
            Some(length) => {
                self.errors.truncate(length);
                OUTLIVED_IN_A_ROW.fetch_add(1, Relaxed);
            }
            None => OUTLIVED_IN_A_ROW.store(0, Relaxed),
        }
        match status.and_then(|status| status.code().or(status.signal().map(|n| SIGNALLED + n))) {
            Some(code @ (..=SIGNALLED)) => Stop::Exit(code),
            Some(code @ ..=LAST_SIGNALLED) => Stop::Signal(code - SIGNALLED),
            code => Stop::Exit(code.unwrap_or(-1)),
        }
    }
}

impl Process for Child {
    fn send(&mut self, text: &str) {
        self.errors.clear();
        self.unsent.extend(text.as_bytes());
        self.write();
    }

    fn close_input(&mut self) {
        self.closes_input = true;
        self.write();
    }

    fn read(&mut self, deadline: Instant, output: &mut Vec<u8>) -> Result<(), Stop> {
        loop {
            let left = deadline.checked_duration_since(Instant::now()).ok_or(Stop::Timeout)?;
            let (has_output, has_errors) = self.wait(Timespec::try_from(left).ok());
            self.write();
            if has_errors {
                self.read_errors();
            }
            if !has_output {
                continue;
            }
            match self.stdout.read(&mut self.chunk) {
                Err(error) if is_transient(&error) => {}
                // The supervisor holds the pipe too, so this is its end, and that of all under it.
                Ok(0) | Err(_) => return Err(self.ending()),
                Ok(length) => {
                    output.extend(&self.chunk[..length]);
                    return Ok(());
                }
            }
        }
    }

    fn errors(&mut self) -> String {
        String::from_utf8_lossy(&self.errors).into_owned()
    }

    fn trouble(&mut self) -> Option<String> {
        let why = self.errors.strip_prefix(CANNOT_START.as_bytes())?;
        Some(String::from_utf8_lossy(why).into_owned())
    }
}

/// Returns when the target and all that it started are gone.
impl Drop for Child {
    fn drop(&mut self) {
        if let Ok(None) = self.supervisor.try_wait() {
            for signal in [Signal::TERM, Signal::CONT] {
                let _ = kill_process(Pid::from_child(&self.supervisor), signal);
            }
            let _ = self.supervisor.wait();
        }
    }
}

fn is_transient(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted)
}

/// The link still leads to this program after its file has been replaced by a rebuild.
fn own_program() -> io::Result<PathBuf> {
    let link = Path::new("/proc/self/exe");
    if link.exists() { Ok(link.to_owned()) } else { std::env::current_exe() }
}
