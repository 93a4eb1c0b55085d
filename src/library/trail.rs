//! A stack overflow, an abort or a hang leaves no chance to report. So each program is in a file
//! while the subject runs it.

use crate::dialects::Style;
use crate::findings::Finding;
use crate::findings::saving::create_numbered;
use crate::judge::{Manner, Question, Reply, TARGET, Transport};
use crate::oracle::{Mismatch, Plain, Symptom};
use crate::syntax::Arena;
use std::cell::RefCell;
use std::fs::{self, File};
use std::io::{self, Seek, Write};
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::thread;
use std::time::Duration;

pub struct Trail {
    folder: PathBuf,
    pub style: Option<Style>,
    is_on: bool,
    open: Option<Open>,
}

struct Open {
    path: PathBuf,
    file: File,
    length: usize,
    runs: Arc<AtomicU64>,
}

impl Trail {
    pub fn new(folder: PathBuf) -> Trail {
        Trail { folder, style: None, is_on: false, open: None }
    }

    /// Tells whether it was on.
    pub fn switch(&mut self, is_on: bool) -> bool {
        self.open = self.open.take().filter(|_| is_on);
        std::mem::replace(&mut self.is_on, is_on)
    }

    fn record(&mut self, Question { case, text, .. }: &Question<'_>) -> io::Result<()> {
        let mismatch =
            Mismatch::new(TARGET, Symptom::Crash, "ended, or was stopped, while it ran this");
        let finding = Finding::new(
            *case,
            Mismatch { source: text.clone(), ..mismatch },
            "left by a run that died",
        );
        let mut bytes = Finding { style: self.style.clone(), ..finding }.text().into_bytes();
        let open = match &mut self.open {
            Some(open) => open,
            None => {
                let (path, file) = create_numbered(&self.folder, "running", ".lam")?;
                let open = Open { path, file, length: 0, runs: Arc::default() };
                // Where a fuzzer runs it, that watches the time.
                if !cfg!(fuzzing) {
                    open.watch()?;
                }
                self.open.insert(open)
            }
        };
        // That is quicker than to cut the file short.
        if bytes.len() < open.length && open.length < 1024 {
            bytes.resize(open.length, b' ');
        } else if bytes.len() < open.length {
            open.file.set_len(0)?;
        }
        open.length = bytes.len();
        open.runs.fetch_add(1, Relaxed);
        open.file.rewind()?;
        open.file.write_all(&bytes)
    }
}

impl Open {
    /// Nothing can stop the subject, but it can be told why a test does not end.
    fn watch(&self) -> io::Result<()> {
        const LONG: Duration = Duration::from_secs(10);
        let (runs, path) = (Arc::downgrade(&self.runs), self.path.clone());
        let watch = move || {
            let mut before = 0;
            while let Some(now) = runs.upgrade().map(|it| it.load(Relaxed)) {
                if now > 0 && now == before {
                    let text = fs::read_to_string(&path).unwrap_or_default();
                    let (path, text) = (path.display(), Plain(text.trim_end()));
                    // Past the test harness's capture, which would never be shown.
                    let _ =
                        writeln!(io::stderr(), "lamdiff: no answer in {LONG:?} to {path}:\n{text}");
                    return;
                }
                before = now;
                thread::sleep(LONG);
            }
        };
        thread::Builder::new().spawn(watch).map(drop)
    }
}

impl Drop for Open {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
    }
}

pub struct Trailed<'i> {
    pub transport: Box<dyn Transport + 'i>,
    pub trail: Rc<RefCell<Trail>>,
}

impl Transport for Trailed<'_> {
    fn run<'a>(
        &mut self,
        programs: &[&Question<'a>],
        manner: Manner,
        arena: &'a Arena,
    ) -> Vec<Reply<'a>> {
        let run = |&question: &&Question<'a>| {
            let mut trail = self.trail.borrow_mut();
            // A folder that cannot be written is no reason not to test.
            if trail.is_on && trail.record(question).is_err() {
                trail.switch(false);
            }
            self.transport.run(&[question], manner, arena)
        };
        programs.iter().flat_map(run).collect()
    }
}
