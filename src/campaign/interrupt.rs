//! Ctrl-C and SIGTERM, as a request to stop and sum up.

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;
use std::{io, thread};

static REQUESTED: AtomicBool = AtomicBool::new(false);
static IS_OVERDUE: AtomicBool = AtomicBool::new(false);

/// From now on a signal only makes the request; another, a second later, ends the process.
pub fn listen() -> io::Result<()> {
    for signal in [SIGINT, SIGTERM] {
        flag::register_conditional_default(signal, &IS_OVERDUE)?;
        flag::register(signal, &REQUESTED)?;
    }
    // With any handler, a write past `ulimit -f` is an error to report, not the end of the process.
    #[cfg(unix)]
    flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::<AtomicBool>::default())?;
    // Not at once, because `timeout` and schedulers send one request twice: to us and to our group.
    let watch = || {
        while !is_requested() {
            thread::sleep(Duration::from_millis(200));
        }
        thread::sleep(Duration::from_secs(1));
        IS_OVERDUE.store(true, Relaxed);
    };
    thread::Builder::new().spawn(watch).map(drop)
}

pub fn is_requested() -> bool {
    REQUESTED.load(Relaxed)
}
