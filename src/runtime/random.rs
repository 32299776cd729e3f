//! Seeded pseudo-random numbers, for choices that must be generic and the same in every run.

/// Steele, Lea and Flood's generator SplitMix64.
pub(crate) struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    pub fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    /// An integer from 0 to `bound − 1`.
    pub fn below(&mut self, bound: u32) -> i64 {
        (self.word() % u64::from(bound)) as i64
    }

    /// A float from 0 to 1.
    pub fn fraction(&mut self) -> f64 {
        self.word() as f64 / u64::MAX as f64
    }
}
