//! What a fuzzer's instrumentation offers.

/// The two operands of a comparison.
pub type Comparison = [i64; 2];

/// The instrumentation of this program.
pub trait Instruments {
    fn save_counters(&self, to: &mut [u8]);
    /// With `None`, all become 0.
    fn load_counters(&self, from: Option<&[u8]>);
    fn recent_comparisons(&self) -> Vec<Comparison>;
    /// Remembers the comparisons as they are now, before ours overwrite them.
    fn hold_comparisons(&mut self);
}
