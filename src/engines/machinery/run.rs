//! The budget of one run: fuel, which is the same everywhere, and each engine's own caps.

use crate::engines::Halt;
use crate::syntax::stack::{self, UNCHECKED_LEVELS, deep};
use crate::syntax::{Arena, Mark, Term, memory};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

const MAX_DEPTH: u32 = 1_100_000;
/// How many bytes a run may take before it asks whether the machine has as many again.
const MEMORY_STRIDE: usize = 4 << 20;
static NEVER: AtomicBool = AtomicBool::new(false);

/// A closure of `function` that keeps `slots` values alive.
#[derive(Clone, Copy, Debug)]
pub struct Holding<'a> {
    pub function: Term<'a>,
    pub slots: usize,
}

/// What an engine may spend on one term, and what it has to tell besides the value.
pub struct Run<'a> {
    pub arena: &'a Arena,
    pub holdings: Vec<Holding<'a>>,
    fuel: u64,
    calls: u64,
    work_left: u64,
    /// Looked at only with each call, as steps are too many.
    stop: &'a AtomicBool,
    depth: u32,
    /// The most that [`Arena::used`] may reach.
    memory_cap: usize,
    /// The most that it may reach without a further look at the cap and at the machine.
    memory_granted: usize,
    is_probing: bool,
    pub(super) refused_call: Option<(Term<'a>, Term<'a>)>,
}

impl<'a> Run<'a> {
    /// The caps follow from the term and the fuel alone, so that a replay meets the same ones.
    pub fn new(arena: &'a Arena, term: Term<'_>, fuel: u64) -> Self {
        let scale = fuel.saturating_add(term.size().into());
        Run {
            arena,
            holdings: Vec::new(),
            fuel,
            calls: 0,
            work_left: scale.saturating_mul(1 << 9).clamp(1 << 22, 1 << 30),
            stop: &NEVER,
            depth: 0,
            memory_cap: arena.used()
                + scale.saturating_mul(1 << 11).clamp(1 << 25, 1 << 29) as usize,
            memory_granted: arena.used() + MEMORY_STRIDE,
            is_probing: false,
            refused_call: None,
        }
    }

    /// Asks the engine to decode the call that finds no fuel. With fuel `n` that is call `n + 1`.
    pub fn probing(self) -> Self {
        Run { is_probing: true, ..self }
    }

    /// Ends in `limit` just after the first call that finds `stop` set.
    pub fn until(self, stop: &'a AtomicBool) -> Self {
        Run { stop, ..self }
    }

    pub fn fuel(&self) -> u64 {
        self.fuel
    }

    pub fn calls(&self) -> u64 {
        self.calls
    }

    /// For an engine that counts fuel itself.
    pub fn set_calls(&mut self, calls: u64) {
        self.calls = calls;
    }

    /// Counts the entry of a function body. `describe` is as for [`Run::refuse`].
    #[cfg_attr(any(fuzzing, not(debug_assertions)), inline(always))]
    pub fn call(
        &mut self,
        describe: impl FnOnce(&mut Self) -> Result<(Term<'a>, Term<'a>), Halt>,
    ) -> Result<(), Halt> {
        if self.calls == self.fuel {
            return Err(self.refuse(describe));
        }
        self.count_call();
        Ok(())
    }

    /// For an engine that knows the call to have fuel.
    #[cfg_attr(any(fuzzing, not(debug_assertions)), inline(always))]
    pub fn count_call(&mut self) {
        self.calls += 1;
        if self.stop.load(Relaxed) {
            self.work_left = 0;
        }
    }

    /// Counts a turn of a loop. A probe gets [`Mark::Count`] for its function and argument.
    pub fn turn(&mut self) -> Result<(), Halt> {
        self.call(|run| Ok([run.arena.marked(Mark::Count, 0, &[]); 2].into()))
    }

    /// Ends the run for want of fuel. If it is a probe, `describe` decodes function and argument.
    #[cold]
    pub fn refuse(
        &mut self,
        describe: impl FnOnce(&mut Self) -> Result<(Term<'a>, Term<'a>), Halt>,
    ) -> Halt {
        if self.is_probing {
            self.refused_call = describe(self).ok();
        }
        Halt::OutOfFuel
    }

    /// Pays for about one node's worth of work.
    #[cfg_attr(any(fuzzing, not(debug_assertions)), inline(always))]
    pub fn step(&mut self) -> Result<(), Halt> {
        self.spend(1)
    }

    #[cfg_attr(any(fuzzing, not(debug_assertions)), inline(always))]
    pub fn spend(&mut self, work: usize) -> Result<(), Halt> {
        self.work_left = self.work_left.checked_sub(work as u64).ok_or(Halt::Limit)?;
        if self.arena.used() > self.memory_granted { self.grant_memory() } else { Ok(()) }
    }

    #[cold]
    #[inline(never)]
    fn grant_memory(&mut self) -> Result<(), Halt> {
        let used = self.arena.used();
        if used > self.memory_cap || !memory::can_spare(MEMORY_STRIDE) {
            return Err(Halt::Limit);
        }
        self.memory_granted = self.memory_cap.min(used + MEMORY_STRIDE);
        Ok(())
    }

    /// Pays for memory that is kept outside the arena.
    pub fn keep(&mut self, bytes: usize) -> Result<(), Halt> {
        self.memory_cap = self.memory_cap.saturating_sub(bytes);
        self.memory_granted = self.memory_granted.saturating_sub(bytes);
        self.step()
    }

    /// Wraps one level of an engine's recursion: caps its depth, and grows the stack as needed.
    #[cfg_attr(any(fuzzing, not(debug_assertions)), inline(always))]
    pub fn descend<T>(
        &mut self,
        body: impl FnOnce(&mut Self) -> Result<T, Halt>,
    ) -> Result<T, Halt> {
        let depth = self.depth;
        self.depth = depth + 1;
        // Not at the first level, which a run may pass for each of its steps.
        let result = match self.depth % UNCHECKED_LEVELS {
            0 => self.descend_checked(body),
            _ => body(self),
        };
        self.depth = depth;
        result
    }

    #[cold]
    fn descend_checked<T>(
        &mut self,
        body: impl FnOnce(&mut Self) -> Result<T, Halt>,
    ) -> Result<T, Halt> {
        if self.depth > MAX_DEPTH || stack::is_exhausted() {
            return Err(Halt::Limit);
        }
        deep(|| body(self))
    }
}
