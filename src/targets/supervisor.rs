//! The process that stands between lamdiff and a target, so that nothing the target starts
//! outlives lamdiff, even when lamdiff is killed outright.
//!
//! The target inherits the supervisor's three pipes. When the target ends, when nobody reads its
//! error output any more, or on a signal, the supervisor ends all of the target's processes.

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;
use rustix::process::{self, Pid, Signal, WaitOptions};
use signal_hook::consts::{SIGCHLD, SIGHUP, SIGINT, SIGTERM};
use std::ffi::{OsStr, OsString};
use std::io::{self, ErrorKind, Read, Write};
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// As in a shell, the status of a process that a signal ended is this plus the signal's number.
pub const SIGNALLED: i32 = 128;

/// Begins the error output if the program never began. The reason follows.
pub const CANNOT_START: &str = "\0lamdiff:unstarted\0";
/// Ends the error output if something that the program started had to be ended.
pub const OUTLIVED: &str = "\0lamdiff:outlived\0";

/// Runs the program to its end, waits up to `linger` for what it started, and gives its status.
pub fn supervise(program: &OsStr, arguments: &[OsString], linger: Duration) -> i32 {
    watch(program, arguments, linger).unwrap_or_else(|error| {
        let _ = write!(io::stderr(), "{CANNOT_START}cannot start `{}`: {error}", program.display());
        127
    })
}

fn watch(program: &OsStr, arguments: &[OsString], linger: Duration) -> io::Result<i32> {
    let (mut wake_ups, waker) = UnixStream::pair()?;
    wake_ups.set_nonblocking(true)?;
    let must_stop = Arc::new(AtomicBool::new(false));
    for signal in [SIGTERM, SIGINT, SIGHUP] {
        signal_hook::flag::register(signal, Arc::clone(&must_stop))?;
    }
    for signal in [SIGTERM, SIGINT, SIGHUP, SIGCHLD] {
        signal_hook::low_level::pipe::register(signal, waker.try_clone()?)?;
    }
    // Orphans become our children. Without it, only those that leave the group are lost.
    #[cfg(target_os = "linux")]
    let _ = process::set_child_subreaper(Some(process::getpid()));

    let parent = process::getppid();
    let target = Pid::from_child(&spawn(program, arguments)?);
    let status = loop {
        if let Some(status) = reap(target) {
            break status;
        }
        let stderr = io::stderr();
        let mut watched =
            [PollFd::new(&stderr, PollFlags::empty()), PollFd::new(&wake_ups, PollFlags::IN)];
        // Not every system reports a closed pipe here, so the parent is looked at now and then.
        let _ = poll(&mut watched, Some(&Timespec { tv_sec: 0, tv_nsec: 250_000_000 }));
        let is_abandoned = !watched[0].revents().is_empty() || process::getppid() != parent;
        if is_abandoned || must_stop.load(Ordering::Relaxed) {
            break SIGNALLED + SIGTERM;
        }
        let _ = wake_ups.read(&mut [0; 64]);
    };
    let has_ended = status != SIGNALLED + SIGTERM;
    let is_outlived = has_ended && !wait_for_group(target, linger, &must_stop);
    end_all(target);
    if is_outlived {
        let _ = write!(io::stderr(), "{OUTLIVED}");
    }
    Ok(status)
}

/// Tells whether all of the group ended in time.
fn wait_for_group(group: Pid, time: Duration, must_stop: &AtomicBool) -> bool {
    let start = Instant::now();
    loop {
        while let Ok(Some(_)) = process::wait(WaitOptions::NOHANG) {}
        if process::test_kill_process_group(group).is_err() {
            return true;
        } else if start.elapsed() > time || must_stop.load(Ordering::Relaxed) {
            return false;
        }
        std::thread::sleep(Duration::from_millis(1));
    }
}

/// A bare name that is not on the `PATH` may be a file in the folder.
fn spawn(program: &OsStr, arguments: &[OsString]) -> io::Result<Child> {
    let spawn = |path: &Path| Command::new(path).args(arguments).process_group(0).spawn();
    let local = Path::new(".").join(program);
    match spawn(program.as_ref()) {
        Err(error) if error.kind() == ErrorKind::NotFound && local.is_file() => spawn(&local),
        result => result,
    }
}

/// Collects the children that have ended. If `target` is one, gives its status.
fn reap(target: Pid) -> Option<i32> {
    let mut ended = std::iter::from_fn(|| process::wait(WaitOptions::NOHANG).ok().flatten());
    let (_, status) = ended.find(|&(pid, _)| pid == target)?;
    status.exit_status().or(status.terminating_signal().map(|signal| SIGNALLED + signal))
}

/// Ends the group, then each orphan as it comes to us, until no child is left.
fn end_all(group: Pid) {
    /// A process that we may not signal, or that is stuck in the kernel, must not hang lamdiff.
    const PATIENCE: Duration = Duration::from_secs(5);
    let _ = process::kill_process_group(group, Signal::KILL);
    let (start, mut pause) = (Instant::now(), Duration::from_micros(250));
    while start.elapsed() < PATIENCE {
        match process::wait(WaitOptions::NOHANG) {
            Ok(Some(_)) | Err(Errno::INTR) => {}
            Err(_) => return,
            Ok(None) => {
                // Most often the group is just slow to die, and the search can be spared.
                if pause > Duration::from_millis(4) {
                    children().for_each(|child| _ = process::kill_process(child, Signal::KILL));
                } else {
                    pause *= 2;
                }
                std::thread::sleep(pause);
            }
        }
    }
}

/// Our own children, where `/proc` tells. Their numbers cannot be reused until we collect them.
fn children() -> impl Iterator<Item = Pid> {
    let own = std::process::id().to_string();
    std::fs::read_dir("/proc").into_iter().flatten().flatten().filter_map(move |entry| {
        let pid = Pid::from_raw(entry.file_name().to_str()?.parse().ok()?)?;
        // `pid (name) state parent …`, where the name may hold anything.
        let stat = std::fs::read(entry.path().join("stat")).ok()?;
        let fields = str::from_utf8(stat.rsplit(|&byte| byte == b')').next()?).ok()?;
        (fields.split_whitespace().nth(1)? == own).then_some(pid)
    })
}
