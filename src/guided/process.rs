//! What a fuzz target needs of its process, whose `main` is libFuzzer's. Only a cargo-fuzz build on
//! Unix has any of it.
#![cfg_attr(all(fuzzing, unix), allow(unsafe_code))]

#[cfg(all(fuzzing, unix))]
mod rescue;

use std::ffi::OsStr;

pub const IS_OURS: bool = cfg!(all(fuzzing, unix));

/// Lets libFuzzer's handler run when the stack has overflowed, so that it saves the input. Rust's
/// own `main` would have seen to that, and a sanitizer has.
pub fn survive_an_overflow() {
    #[cfg(all(fuzzing, unix))]
    // SAFETY: all zeros are valid for both structs. The stack is leaked, so it outlives every
    // handler, and no handler is set here: libFuzzer keeps the flag when it sets its own.
    unsafe {
        use std::{mem, ptr};
        let mut stack: libc::stack_t = mem::zeroed();
        if libc::sigaltstack(ptr::null(), &mut stack) == 0 && stack.ss_flags & libc::SS_DISABLE != 0
        {
            let room = vec![0u8; 1 << 20].leak();
            (stack.ss_sp, stack.ss_size, stack.ss_flags) =
                (room.as_mut_ptr().cast(), room.len(), 0);
            // A leak checker cannot see the pointer that the kernel holds.
            static KEPT: std::sync::OnceLock<usize> = std::sync::OnceLock::new();
            KEPT.get_or_init(|| stack.ss_sp.addr());
            libc::sigaltstack(&stack, ptr::null_mut());
        }
        for signal in [libc::SIGSEGV, libc::SIGBUS] {
            let mut action: libc::sigaction = mem::zeroed();
            if libc::sigaction(signal, ptr::null(), &mut action) == 0 {
                action.sa_flags |= libc::SA_ONSTACK;
                libc::sigaction(signal, &action, ptr::null_mut());
            }
        }
    }
}

/// Notes which signals will be libFuzzer's own. Only before it has started.
pub fn prepare_a_rescue() {
    #[cfg(all(fuzzing, unix))]
    rescue::prepare();
}

/// Sees to it that an input is saved even if libFuzzer's handler gets stuck. Only once it has started.
pub fn stand_by_for_a_rescue() {
    #[cfg(all(fuzzing, unix))]
    rescue::begin();
}

/// Has `last_word` called if libFuzzer ends by `exit`, as it does unless it has met a failure.
pub fn at_exit(_last_word: extern "C" fn()) {
    #[cfg(all(fuzzing, unix))]
    // SAFETY: it is a function of this program, which is never unloaded.
    unsafe {
        libc::atexit(_last_word);
    }
}

/// For a `last_word`, from which `exit` must not be called again.
pub fn end_at_once(_status: i32) {
    #[cfg(all(fuzzing, unix))]
    // SAFETY: it only ends the process.
    unsafe {
        libc::_exit(_status)
    }
}

/// Only before libFuzzer has started.
pub fn tell_children(_variable: &str, _value: &OsStr) {
    #[cfg(all(fuzzing, unix))]
    // SAFETY: libFuzzer has no other thread yet. One that the subject has made would have to read
    // the environment without Rust's lock at this very moment.
    unsafe {
        std::env::set_var(_variable, _value)
    }
}
