//! Sums and products of long binary fractions.
//!
//! dashu allocates several times in each operation, which at a few hundred bits is nine tenths of
//! the time. Here short values stay on the stack. Each result is computed exactly and rounded once.

use dashu_base::Sign;
use dashu_int::{IBig, UBig};
use smallvec::{SmallVec, smallvec};

const LIMB_BITS: usize = u64::BITS as usize;

/// Room for the exact product of two values that are themselves on the stack.
type Scratch = SmallVec<[u64; SCRATCH_LIMBS]>;
const SCRATCH_LIMBS: usize = 24;

#[inline]
fn zeros(length: usize) -> Scratch {
    if length <= SCRATCH_LIMBS {
        Scratch::from_buf_and_len([0; SCRATCH_LIMBS], length)
    } else {
        smallvec![0; length]
    }
}

/// `±limbs·2^(64·place)`, lowest limb first. Neither end is a zero limb, so zero has none.
#[derive(Debug, Default)]
pub(super) struct Limbs {
    /// The precision that a long float carries. It fills padding here, and the arithmetic below ignores it.
    pub carried_bits: u32,
    is_negative: bool,
    place: isize,
    limbs: SmallVec<[u64; 8]>,
}

impl PartialEq for Limbs {
    fn eq(&self, other: &Self) -> bool {
        (self.is_negative, self.place, &self.limbs)
            == (other.is_negative, other.place, &other.limbs)
    }
}

impl Clone for Limbs {
    /// Copies all limbs at once. It is not inlined, so that the program holds this code only once.
    #[inline(never)]
    fn clone(&self) -> Self {
        Self { limbs: SmallVec::from_slice(&self.limbs), ..*self }
    }
}

/// A borrowed view of `Limbs`. The highest limb must not be zero, but the lowest may be.
#[derive(Clone, Copy)]
struct Term<'a> {
    is_negative: bool,
    place: isize,
    limbs: &'a [u64],
}

impl Term<'_> {
    /// The place above the highest limb.
    fn end(&self) -> isize {
        self.place + self.limbs.len() as isize
    }
}

impl Limbs {
    fn new(is_negative: bool, place: isize, limbs: &[u64]) -> Self {
        let limbs = without_leading_zeros(limbs);
        let Some(lowest) = limbs.iter().position(|&limb| limb != 0) else { return Self::default() };
        let (place, limbs) = (place + lowest as isize, SmallVec::from_slice(&limbs[lowest..]));
        Self { carried_bits: 0, is_negative, place, limbs }
    }

    /// `significand·2^exponent`.
    pub fn from_small(significand: i64, exponent: isize) -> Self {
        let (place, shift) = split(exponent);
        let wide = u128::from(significand.unsigned_abs()) << shift;
        Self::new(significand < 0, place, &[wide as u64, (wide >> LIMB_BITS) as u64])
    }

    /// `significand·2^exponent`.
    pub fn from_big(significand: IBig, exponent: isize) -> Self {
        let ((place, shift), (sign, size)) = (split(exponent), significand.into_parts());
        let limb = |bytes: &[u8]| bytes.iter().rfold(0, |limb, &byte| limb << 8 | u64::from(byte));
        let limbs: Scratch = (size << shift).to_le_bytes().chunks(8).map(limb).collect();
        Self::new(sign == Sign::Negative, place, &limbs)
    }

    /// A significand and an exponent.
    pub fn to_big(&self) -> (IBig, isize) {
        let bytes: Vec<u8> = self.limbs.iter().flat_map(|limb| limb.to_le_bytes()).collect();
        let size = IBig::from(UBig::from_le_bytes(&bytes));
        (if self.is_negative { -size } else { size }, self.place * LIMB_BITS as isize)
    }

    /// A float and a power of two whose product is `self`, to 52 bits.
    #[inline]
    pub fn leading_bits(&self) -> (f64, isize) {
        let (size, below) = match *self.limbs.as_slice() {
            [] => return (0.0, 0),
            [only] => (only as f64, 1),
            [.., low, high] => ((u128::from(high) << LIMB_BITS | u128::from(low)) as f64, 2),
        };
        let exponent = (self.term().end() - below) * LIMB_BITS as isize;
        (if self.is_negative { -size } else { size }, exponent)
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        self.limbs.is_empty()
    }

    pub fn negated(self) -> Self {
        Self { is_negative: !self.is_negative && !self.is_zero(), ..self }
    }

    /// `self·2^exponent`, exactly.
    pub fn shifted(&self, exponent: isize) -> Self {
        let (place, shift) = split(exponent);
        Self::new(self.is_negative, self.place + place, &product(&self.limbs, &[1 << shift]))
    }

    #[inline]
    pub fn plus(&self, other: &Self, bits: usize) -> Self {
        sum(self.term(), other.term(), bits)
    }

    #[inline]
    pub fn minus(&self, other: &Self, bits: usize) -> Self {
        sum(self.term(), Term { is_negative: !other.is_negative, ..other.term() }, bits)
    }

    /// `self + a·b`.
    pub fn plus_product(&self, a: &Self, b: &Self, bits: usize) -> Self {
        let exact = product(&a.limbs, &b.limbs);
        let (is_negative, place) = (a.is_negative != b.is_negative, a.place + b.place);
        sum(self.term(), Term { is_negative, place, limbs: without_leading_zeros(&exact) }, bits)
    }

    fn term(&self) -> Term<'_> {
        Term { is_negative: self.is_negative, place: self.place, limbs: &self.limbs }
    }
}

/// Whole limbs, and the bits that are left.
fn split(exponent: isize) -> (isize, usize) {
    let width = LIMB_BITS as isize;
    (exponent.div_euclid(width), exponent.rem_euclid(width) as usize)
}

fn without_leading_zeros(limbs: &[u64]) -> &[u64] {
    &limbs[..limbs.iter().rposition(|&limb| limb != 0).map_or(0, |highest| highest + 1)]
}

fn product(a: &[u64], b: &[u64]) -> Scratch {
    let mut product = zeros(a.len() + b.len());
    let whole = product.as_mut_slice();
    for (i, &factor) in b.iter().enumerate() {
        let (row, mut carry) = (&mut whole[i..=i + a.len()], 0u64);
        for j in 0..a.len() {
            let wide =
                u128::from(a[j]) * u128::from(factor) + u128::from(row[j]) + u128::from(carry);
            (row[j], carry) = (wide as u64, (wide >> LIMB_BITS) as u64);
        }
        row[a.len()] = carry;
    }
    product
}

/// Within `2^-bits` of the result's size, plus `2^-(bits + 64)` of it where a term is left out.
fn sum(a: Term, b: Term, bits: usize) -> Limbs {
    let is_b_larger = a.limbs.is_empty() || (!b.limbs.is_empty() && b.end() > a.end());
    let (large, mut small) = if is_b_larger { (b, a) } else { (a, b) };
    // The highest limb may hold a single bit, so one more limb keeps the 64 spare bits.
    if small.limbs.is_empty() || large.end() - small.end() > bits.div_ceil(LIMB_BITS) as isize + 1 {
        small = Term { limbs: &[], ..large };
    }
    let place = large.place.min(small.place);
    let mut limbs = zeros((large.end() - place) as usize + 1);
    let limbs = limbs.as_mut_slice();
    limbs[(large.place - place) as usize..][..large.limbs.len()].copy_from_slice(large.limbs);
    let (target, mut is_negative) =
        (&mut limbs[(small.place - place) as usize..], large.is_negative);
    if small.is_negative == large.is_negative {
        accumulate(target, small.limbs, u64::overflowing_add);
    } else if accumulate(target, small.limbs, u64::overflowing_sub) {
        // The difference has wrapped around: take its two's complement.
        for limb in limbs.iter_mut() {
            *limb = !*limb;
        }
        accumulate(limbs, &[1], u64::overflowing_add);
        is_negative = !is_negative;
    }
    let dropped = round(limbs, bits);
    Limbs::new(is_negative, place + dropped as isize, &limbs[dropped..])
}

/// Adds or subtracts `source` in place. Returns whether a carry or a borrow leaves the top.
#[inline]
fn accumulate(target: &mut [u64], source: &[u64], step: impl Fn(u64, u64) -> (u64, bool)) -> bool {
    let (along, above) = target.split_at_mut(source.len());
    let mut carry = false;
    for i in 0..source.len() {
        let (partial, first) = step(along[i], source[i]);
        let (whole, second) = step(partial, carry.into());
        (along[i], carry) = (whole, first | second);
    }
    for target in above {
        if !carry {
            break;
        }
        (*target, carry) = step(*target, 1);
    }
    carry
}

/// Rounds to nearest, ties away from zero. The highest limb must have room for a carry.
/// Returns the number of low limbs that no longer count.
fn round(limbs: &mut [u64], bits: usize) -> usize {
    let used = without_leading_zeros(limbs);
    let length = used.last().map_or(0, |top| used.len() * LIMB_BITS - top.leading_zeros() as usize);
    let Some(half) = length.checked_sub(bits + 1) else { return 0 };
    accumulate(&mut limbs[half / LIMB_BITS..], &[1 << (half % LIMB_BITS)], u64::overflowing_add);
    let (dropped, shift) = ((half + 1) / LIMB_BITS, (half + 1) % LIMB_BITS);
    limbs[dropped] &= u64::MAX << shift;
    dropped
}

#[cfg(test)]
mod tests {
    use dashu_base::{BitTest, UnsignedAbs};

    use super::*;

    /// Every value below is a whole multiple of 2 to this power.
    const UNIT: isize = -4096;

    fn whole(value: &Limbs) -> IBig {
        let (significand, exponent) = value.to_big();
        significand << (exponent - UNIT) as usize
    }

    /// Limbs of all ones or all zeros make the longest carries.
    fn sample(state: &mut u64) -> Limbs {
        let mut next = || {
            *state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            state.rotate_left(32)
        };
        let limbs: Vec<u64> = (0..next() % 7)
            .map(|_| [0, 1, u64::MAX, 1 << 63, next()][next() as usize % 5])
            .collect();
        let spread = [1, 3, 12][next() as usize % 3];
        Limbs::new(next() % 2 == 0, (next() % spread) as isize - limbs.len() as isize, &limbs)
    }

    #[test]
    fn every_result_is_the_nearest_float() {
        let mut state = 1;
        for bits in [53, 63, 64, 65, 128, 224].repeat(4000) {
            let [a, b, c] = [(); 3].map(|()| sample(&mut state));
            let fused = whole(&a) + ((whole(&b) * whole(&c)) >> UNIT.unsigned_abs());
            for (result, truth) in [
                (a.plus(&b, bits), whole(&a) + whole(&b)),
                (a.minus(&b, bits), whole(&a) - whole(&b)),
                (a.plus_product(&b, &c, bits), fused),
            ] {
                let size = whole(&result).unsigned_abs();
                let error = (whole(&result) - truth).unsigned_abs();
                assert!(size.bit_len() - size.trailing_zeros().unwrap_or(0) <= bits);
                assert!(error << bits <= &size + (&size >> 63), "{a:?} {b:?} {c:?} in {bits} bits");
            }
        }
    }

    #[test]
    fn conversions_and_shifts_are_exact() {
        let mut state = 2;
        for exponent in -130..130 {
            let value = sample(&mut state);
            let (significand, own) = value.to_big();
            assert_eq!(Limbs::from_big(significand, own + exponent), value.shifted(exponent));
            assert_eq!(value.shifted(exponent).shifted(-exponent), value);
            let small = Limbs::from_small(i64::MIN, exponent);
            assert_eq!(small, Limbs::from_big(i64::MIN.into(), exponent));
            assert!(value.minus(&value, 64).is_zero());
        }
    }
}
