//! libFuzzer's signal handlers allocate. If a stack overflow or an alarm comes inside `malloc`, they
//! wait for its lock for ever, and leave an empty artifact. Another thread has a heap of its own,
//! so a signal that is raised there still saves the input and ends the process.

use libc::{SIGABRT, SIGALRM, SIGBUS, SIGSEGV, c_int, c_void, siginfo_t};
use std::io::{PipeReader, Read};
use std::os::fd::{IntoRawFd, RawFd};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{OnceLock, mpsc};
use std::time::Duration;
use std::{mem, ptr, thread};

type Handler = extern "C" fn(c_int, *mut siginfo_t, *mut c_void);

/// Not those of a sanitizer or of the subject, whose handlers may take long or never return.
static UNCLAIMED: OnceLock<Vec<c_int>> = OnceLock::new();
static HANDLERS: OnceLock<Vec<(c_int, Handler)>> = OnceLock::new();
static BELL: OnceLock<RawFd> = OnceLock::new();
static RUNNING: AtomicUsize = AtomicUsize::new(0);

/// Before libFuzzer sets its handlers.
pub fn prepare() {
    let signals = [SIGSEGV, SIGBUS, SIGABRT, SIGALRM].into_iter();
    UNCLAIMED.get_or_init(|| signals.filter(|&it| handler_of(it).is_none()).collect());
}

/// After it has.
pub fn begin() {
    let Some(signals) = UNCLAIMED.get().filter(|_| HANDLERS.get().is_none()) else { return };
    let handlers = HANDLERS
        .get_or_init(|| signals.iter().filter_map(|&it| Some((it, handler_of(it)?))).collect());
    let Ok((ear, bell)) = std::io::pipe() else { return };
    // What the thread does as it starts must not count as an input's coverage.
    let (starting, started) = mpsc::channel::<()>();
    let rescuer = thread::Builder::new().spawn(move || {
        drop(starting);
        listen(ear)
    });
    if rescuer.is_ok() && started.recv().is_err() {
        BELL.get_or_init(|| bell.into_raw_fd());
        for &(signal, _) in handlers {
            let action =
                libc::sigaction { sa_sigaction: watched as Handler as usize, ..action_of(signal) };
            // SAFETY: `watched` has the type that the flag `SA_SIGINFO` asks for.
            unsafe { libc::sigaction(signal, &action, ptr::null_mut()) };
        }
    }
}

fn action_of(signal: c_int) -> libc::sigaction {
    // SAFETY: all zeros are valid for the struct, and nothing is set.
    unsafe {
        let mut action = mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut action);
        action
    }
}

fn handler_of(signal: c_int) -> Option<Handler> {
    let libc::sigaction { sa_sigaction, sa_flags, .. } = action_of(signal);
    let is_one = sa_flags & libc::SA_SIGINFO != 0 && sa_sigaction > libc::SIG_IGN;
    // SAFETY: with that flag, a handler has this type.
    is_one.then(|| unsafe { mem::transmute::<usize, Handler>(sa_sigaction) })
}

extern "C" fn watched(signal: c_int, info: *mut siginfo_t, context: *mut c_void) {
    RUNNING.fetch_add(1, SeqCst);
    if let Some(&bell) = BELL.get() {
        // SAFETY: the pipe is never closed, and `write` may be called in a handler.
        unsafe { libc::write(bell, [0u8].as_ptr().cast(), 1) };
    }
    let own = HANDLERS.get().into_iter().flatten().filter(|it| it.0 == signal);
    own.for_each(|(_, handler)| handler(signal, info, context));
    RUNNING.fetch_sub(1, SeqCst);
}

fn listen(mut ear: PipeReader) {
    // Alarms come at whole seconds, so these looks cannot each meet another.
    let is_still_running = |_| {
        thread::sleep(Duration::from_millis(700));
        RUNNING.load(SeqCst) > 0
    };
    while ear.read_exact(&mut [0]).is_ok() {
        if (0..4).all(is_still_running) {
            // SAFETY: it only sends a signal. Unlike `abort`, it lets a sanitizer end its report.
            unsafe { libc::raise(SIGABRT) };
        }
    }
}
