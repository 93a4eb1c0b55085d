//! The source of a generator's choices: a seeded sequence, or a fuzzer's bytes.

/// The sequence is our own (wyrand), so that no update of a dependency changes a seed's cases.
pub struct Dice<'t> {
    state: u64,
    /// When the bytes run out, every choice is the first.
    tape: Option<&'t [u8]>,
}

impl<'t> Dice<'t> {
    pub fn seeded(seed: u64, stream: u64) -> Self {
        let first = Dice { state: seed, tape: None }.word();
        let second = Dice { state: first ^ stream, tape: None }.word();
        Dice { state: second ^ first.rotate_left(32), tape: None }
    }

    pub fn from_bytes(bytes: &'t [u8]) -> Self {
        Dice { state: 0, tape: Some(bytes) }
    }

    pub fn bytes_left(&self) -> usize {
        self.tape.map_or(0, <[u8]>::len)
    }

    #[inline]
    fn word(&mut self) -> u64 {
        self.state = self.state.wrapping_add(0x2d35_8dcc_aa6c_78a5);
        let product = u128::from(self.state) * u128::from(self.state ^ 0x8bb8_4b93_962e_acc9);
        (product >> 64) as u64 ^ product as u64
    }

    /// A number from 0 up to but not including `bound`; 0 if `bound` is 0.
    #[inline]
    pub fn below(&mut self, bound: u32) -> u32 {
        let fraction = match &mut self.tape {
            None => self.word() as u32,
            Some(tape) => {
                let mut byte = || tape.split_off_first().copied().unwrap_or(0);
                u32::from_be_bytes([byte(), if bound > 256 { byte() } else { 0 }, 0, 0])
            }
        };
        ((u64::from(fraction) * u64::from(bound)) >> 32) as u32
    }

    /// From `low` to `high`, both included.
    #[inline]
    pub fn between(&mut self, low: u32, high: u32) -> u32 {
        low + self.below(high.saturating_sub(low) + 1)
    }

    #[inline]
    pub fn percent(&mut self, chance: u32) -> bool {
        self.below(100) + chance >= 100
    }

    #[inline]
    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len() as u32) as usize]
    }

    /// One of `options`, each as often as its weight says; the first if all weights are 0.
    #[inline]
    pub fn weighted<T: Copy>(&mut self, options: &[(u32, T)]) -> T {
        let mut rest = self.below(options.iter().map(|&(weight, _)| weight).sum());
        for &(weight, option) in options {
            if rest < weight {
                return option;
            }
            rest -= weight;
        }
        options[0].1
    }

    /// Divides `total` in two.
    #[inline]
    pub fn split(&mut self, total: u32) -> (u32, u32) {
        let first = self.between(total / 5, total - total / 5);
        (first, total - first)
    }

    /// From `low` up to a little past `high`. Each doubling is `odds` percent as likely as the
    /// last, and half of the results lie just past a power of two, where capacities tend to end.
    pub fn heavy_tailed(&mut self, low: u32, high: u32, odds: u32) -> u32 {
        let mut floor = low;
        while floor < high && self.percent(odds) {
            floor *= 2;
        }
        let spread = if floor >= high || self.percent(50) { 4 } else { floor };
        floor + 1 + self.below(spread)
    }
}
