//! The instrumentation of a cargo-fuzz build on Linux.
#![allow(unsafe_code)]

use super::{Comparison, Instruments};

/// How libFuzzer's `TracePC` begins: its tables of recent comparisons, by width.
#[repr(C)]
#[derive(Clone, Copy, Default)]
struct Tables {
    narrow: [[i32; 2]; 32],
    wide: [[i64; 2]; 32],
}

unsafe extern "C" {
    // Under their plain names these would push aside LLVM's own, and libFuzzer would get no counters.
    #[link_name = "\u{1}__start___sancov_cntrs"]
    static mut FIRST_COUNTER: u8;
    #[link_name = "\u{1}__stop___sancov_cntrs"]
    static mut END_OF_COUNTERS: u8;
    /// Null under an engine that only stands in for libFuzzer, such as LibAFL.
    #[link_name = "lamdiff_trace_pc"]
    static TRACE_PC: *const Tables;
}

// Stable Rust has no other way to make a weak reference.
std::arch::global_asm!(
    ".weak _ZN6fuzzer3TPCE",
    ".pushsection .data.rel.ro.lamdiff_trace_pc,\"aw\"",
    ".globl lamdiff_trace_pc",
    ".hidden lamdiff_trace_pc",
    ".p2align 3",
    "lamdiff_trace_pc:",
    ".dc.a _ZN6fuzzer3TPCE",
    ".popsection",
);

// LLVM calls one of these at each comparison. Defined here and not exported, they take the calls of
// this crate alone. The subject's calls still reach libFuzzer.
#[cfg(all(any(target_arch = "x86_64", target_arch = "aarch64"), not(feature = "__fuzz-readers")))]
std::arch::global_asm!(
    ".pushsection .text.lamdiff_untraced,\"ax\"",
    ".p2align 4",
    ".irp hook, cmp1, cmp2, cmp4, cmp8, const_cmp1, const_cmp2, const_cmp4, const_cmp8, switch, pc_indir",
    r"__sanitizer_cov_trace_\hook:",
    ".endr",
    "ret",
    ".popsection",
);

pub struct LibFuzzer {
    counters: *mut u8,
    edges: usize,
    tables: *const Tables,
    held: Tables,
}

/// With the number of edges.
#[allow(clippy::extra_unused_type_parameters, reason = "see `Guided::install`")]
pub fn find<Caller>() -> (usize, LibFuzzer) {
    let (counters, end) = (&raw mut FIRST_COUNTER, &raw mut END_OF_COUNTERS);
    // SAFETY: the loader has written the pointer, and nothing changes it.
    let (edges, tables) = (end.addr() - counters.addr(), unsafe { TRACE_PC });
    (edges, LibFuzzer { counters, edges, tables, held: Tables::default() })
}

impl Instruments for LibFuzzer {
    fn save_counters(&self, to: &mut [u8]) {
        // SAFETY: the linker bounds the section by the two symbols, and it holds only bytes.
        unsafe { self.counters.copy_to(to.as_mut_ptr(), self.edges.min(to.len())) }
    }

    fn load_counters(&self, from: Option<&[u8]>) {
        // SAFETY: as above; libFuzzer writes the section in the same ways, and any count is valid.
        match from {
            Some(from) => unsafe {
                self.counters.copy_from(from.as_ptr(), self.edges.min(from.len()))
            },
            None => unsafe { self.counters.write_bytes(0, self.edges) },
        }
    }

    fn hold_comparisons(&mut self) {
        if self.tables.is_null() {
            return;
        }
        // SAFETY: `TracePC` is far larger than `Tables`, and any bytes are integers. Were its layout
        // to change, they would only be poor hints.
        self.held = unsafe { self.tables.read_volatile() };
    }

    fn recent_comparisons(&self) -> Vec<Comparison> {
        let narrow = self.held.narrow.iter().map(|operands| operands.map(i64::from));
        narrow.chain(self.held.wide).collect()
    }
}
