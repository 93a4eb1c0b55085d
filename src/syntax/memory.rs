//! Whether the machine has memory left. A failed allocation ends the process, so those who may
//! take much ask first.

use std::hint::black_box;

/// Stays free for all that allocates without asking.
const RESERVE: usize = 24 << 20;

/// Whether `bytes` more can be had. They are not touched, so asking costs next to nothing.
#[cold]
pub fn can_spare(bytes: usize) -> bool {
    let mut probe = Vec::<u8>::new();
    let is_granted = probe.try_reserve_exact(bytes + RESERVE).is_ok();
    // An allocation that nobody sees may be optimized away, and then always succeeds.
    black_box(&probe);
    is_granted
}
