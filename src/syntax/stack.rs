//! Recursion that cannot overflow the stack, on whatever thread it runs.

/// Levels of recursion that may pass between two calls of [`deep`].
pub const UNCHECKED_LEVELS: u32 = 32;
const RED_ZONE: usize = 384 << 10;
const SEGMENT: usize = 16 << 20;

/// Runs `body`, on a new stack segment if this one is nearly full.
#[inline(never)]
pub fn deep<R>(body: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(RED_ZONE, SEGMENT, body)
}
