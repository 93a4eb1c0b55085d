//! Recursion that cannot overflow the stack, on whatever thread it runs.
//!
//! An unoptimized build gives each forcibly inlined local its own room, which makes frames of
//! 20 kB. So recursive code forces inlining only without `debug_assertions`, and checks more often
//! with them. cargo-fuzz has them on in an optimized build, so it gets the inlining too.

use super::memory;
use std::cell::Cell;

/// Levels of recursion that may pass between two calls of [`deep`].
pub const UNCHECKED_LEVELS: u32 = if cfg!(debug_assertions) { 8 } else { 32 };
const RED_ZONE: usize = 384 << 10;
const SEGMENT: usize = 16 << 20;
const MOST_BYTES: usize = 640 << 20;

thread_local! {
    static BYTES_ADDED: Cell<usize> = const { Cell::new(0) };
    /// Set from asking for a segment until running on it.
    static IS_WAITING: Cell<bool> = const { Cell::new(false) };
}

/// Runs `body`, on a new stack segment if this one is nearly full.
#[inline(never)]
pub fn deep<R>(body: impl FnOnce() -> R) -> R {
    with_room(RED_ZONE, body)
}

/// Runs `body` with at least `bytes` of stack, which must be less than a segment.
///
/// # Panics
/// If the machine has no memory for a segment; see [`was_refused`].
#[inline]
pub fn with_room<R>(bytes: usize, body: impl FnOnce() -> R) -> R {
    struct Added;
    impl Drop for Added {
        fn drop(&mut self) {
            BYTES_ADDED.set(BYTES_ADDED.get() - SEGMENT);
        }
    }
    if stacker::remaining_stack().is_some_and(|left| left >= bytes) {
        return body();
    }
    BYTES_ADDED.set(BYTES_ADDED.get() + SEGMENT);
    let _added = Added;
    IS_WAITING.set(true);
    assert!(memory::can_spare(SEGMENT), "out of memory: the stack cannot grow");
    stacker::grow(SEGMENT, || {
        IS_WAITING.set(false);
        body()
    })
}

/// Whether the panic that this thread has just caught was for want of a segment.
pub fn was_refused() -> bool {
    IS_WAITING.take()
}

/// Whether this thread's stack has grown so far that an engine should give up.
pub fn is_exhausted() -> bool {
    BYTES_ADDED.get() > MOST_BYTES
}
