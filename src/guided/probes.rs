//! What the subject did with one input: the edges that it took, and what it last compared.
//!
//! cargo-fuzz instruments every crate, ours too. So the counters are put aside whenever the subject
//! returns and put back when it is entered, and libFuzzer never sees what our own code adds.

mod instruments;
#[cfg(all(fuzzing, target_os = "linux"))]
mod libfuzzer;

pub use instruments::{Comparison, Instruments};

/// How many counters are scanned at once.
const BLOCK: usize = u64::BITS as usize;

/// For each count, the bit of its range. libFuzzer's ranges start at 1, 2, 3, 4, 8, 16, 32 and 128.
static RANGES: [u8; 256] = {
    let (mut ranges, mut count) = ([1; 256], 2);
    while count < 256 {
        ranges[count] = ranges[count - 1] << matches!(count, 2 | 3 | 4 | 8 | 16 | 32 | 128) as u8;
        count += 1;
    }
    ranges
};

/// Without instruments there is no feedback here, and libFuzzer's own choice of parents decides.
#[derive(Default)]
pub struct Probes {
    instruments: Option<Box<dyn Instruments>>,
    /// The subject's own, if it has run since `clear`.
    counters: Vec<u8>,
    has_run: bool,
    /// For each edge, a bit for each range of counts that some input has had.
    ranges_seen: Vec<u8>,
}

impl Probes {
    #[allow(clippy::extra_unused_type_parameters, reason = "see `Guided::install`")]
    pub fn find<Caller>() -> Probes {
        #[cfg(all(fuzzing, target_os = "linux"))]
        {
            let (edges, instruments) = libfuzzer::find::<Caller>();
            Probes::new(edges, instruments)
        }
        #[cfg(not(all(fuzzing, target_os = "linux")))]
        Probes::default()
    }

    #[cfg(any(test, all(fuzzing, target_os = "linux")))]
    pub fn new(edges: usize, instruments: impl Instruments + 'static) -> Probes {
        let counters = vec![0; edges.next_multiple_of(BLOCK)];
        Probes {
            ranges_seen: counters.clone(),
            counters,
            has_run: false,
            instruments: Some(Box::new(instruments)),
        }
    }

    pub fn clear(&mut self) {
        self.has_run = false;
    }

    pub fn resume(&mut self) {
        if let Some(instruments) = &self.instruments {
            instruments.load_counters(self.has_run.then_some(&self.counters));
        }
    }

    pub fn pause(&mut self) {
        if let Some(instruments) = &mut self.instruments {
            instruments.hold_comparisons();
            instruments.save_counters(&mut self.counters);
            self.has_run = true;
        }
    }

    /// Appends the number of each edge that the subject took. Tells whether libFuzzer would find
    /// anything new in the counts.
    // LLVM does not instrument a function of such a name, and this one looks at every counter.
    #[cfg_attr(fuzzing, allow(unsafe_code), unsafe(export_name = "__sanitizer_lamdiff_edges"))]
    #[inline(never)]
    pub fn survey(&mut self, edges: &mut Vec<u32>) -> bool {
        let mut is_new = false;
        let blocks = if self.has_run { self.counters.as_chunks::<BLOCK>().0 } else { &[] };
        for (start, block) in (0..).step_by(BLOCK).zip(blocks) {
            let words = block.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word));
            if words.clone().fold(0, |any, word| any | word) == 0 {
                continue;
            }
            let mut taken = words.rev().fold(0, |bits, word| bits << 8 | nonzero_bytes(word));
            while taken != 0 {
                let edge = start + taken.trailing_zeros();
                let range = RANGES[usize::from(self.counters[edge as usize])];
                is_new |= self.ranges_seen[edge as usize] & range == 0;
                self.ranges_seen[edge as usize] |= range;
                edges.push(edge);
                taken &= taken - 1;
            }
        }
        is_new
    }

    pub fn comparisons(&self) -> Vec<Comparison> {
        self.instruments.as_ref().map(|it| it.recent_comparisons()).unwrap_or_default()
    }
}

/// Bit `n` is set if byte `n` is not 0.
#[inline(always)]
fn nonzero_bytes(word: u64) -> u64 {
    const LOW_SEVEN: u64 = u64::from_le_bytes([0x7f; 8]);
    let top_bits = ((word & LOW_SEVEN).wrapping_add(LOW_SEVEN) | word) & !LOW_SEVEN;
    (top_bits >> 7).wrapping_mul(0x0102_0408_1020_4080) >> 56
}
