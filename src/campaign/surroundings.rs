//! What a command has from outside: processes, its time, and Ctrl-C or SIGTERM as a request to stop.

use crate::targets::{Curfew, Spawn, real_processes};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;
use std::{io, thread};

#[derive(Clone)]
pub struct Surroundings {
    pub spawn: Spawn,
    pub interrupt: Arc<AtomicBool>,
    /// Signals set `interrupt`, once the command listens.
    pub has_signals: bool,
    pub curfew: Curfew,
}

impl Surroundings {
    pub fn real() -> Surroundings {
        let (interrupt, curfew) = Default::default();
        Surroundings { spawn: real_processes(), interrupt, has_signals: true, curfew }
    }

    /// From now on a signal only makes the request; another, a second later, ends the process.
    pub fn listen(&self) -> io::Result<()> {
        if !self.has_signals {
            return Ok(());
        }
        let (is_overdue, this) = (Arc::<AtomicBool>::default(), self.clone());
        for signal in [SIGINT, SIGTERM] {
            flag::register_conditional_default(signal, is_overdue.clone())?;
            flag::register(signal, self.interrupt.clone())?;
        }
        // With any handler, a write past `ulimit -f` is an error to report, not the end of the process.
        #[cfg(unix)]
        flag::register(signal_hook::consts::SIGXFSZ, Arc::<AtomicBool>::default())?;
        // Not at once, because `timeout` and schedulers send one request twice: to us and to our group.
        let watch = move || {
            while !this.is_interrupted() {
                thread::sleep(Duration::from_millis(200));
            }
            thread::sleep(Duration::from_secs(1));
            is_overdue.store(true, Relaxed);
        };
        thread::Builder::new().spawn(watch).map(drop)
    }

    pub fn is_interrupted(&self) -> bool {
        self.interrupt.load(Relaxed)
    }
}
