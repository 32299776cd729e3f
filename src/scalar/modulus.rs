//! Arithmetic modulo a prime, by Montgomery's products. [`Residue`](super::Residue) wraps it as a scalar.

/// Every modulus is 1 more than a multiple of this. Its inverse modulo 2⁶⁴ then costs one subtraction.
pub(super) const STRIDE: u64 = 1 << 32;

/// A modulus below 2⁶³ of the form `k·STRIDE + 1`. Residues are stored as words in Montgomery form: a
/// word w stands for the residue w/2⁶⁴.
#[derive(Clone, Copy)]
pub(crate) struct Modulus {
    value: u64,
}

impl Modulus {
    #[inline]
    pub fn new(value: u64) -> Self {
        debug_assert_eq!(value % STRIDE, 1);
        Self { value }
    }

    /// The word that stands for 1.
    pub fn one(&self) -> u64 {
        self.value.wrapping_neg() % self.value
    }

    /// The residue that a word stands for.
    #[inline]
    pub fn residue(&self, word: u64) -> u64 {
        self.times(word, 1)
    }

    #[inline]
    pub fn plus(&self, a: u64, b: u64) -> u64 {
        self.minus(a, self.value - b)
    }

    /// The word that stands for this residue.
    #[inline]
    pub fn word(&self, residue: u64) -> u64 {
        ((u128::from(residue) << 64) % u128::from(self.value)) as u64
    }

    #[inline]
    pub fn minus(&self, a: u64, b: u64) -> u64 {
        let difference = a.wrapping_sub(b);
        difference.min(difference.wrapping_add(self.value))
    }

    #[inline]
    pub fn times(&self, a: u64, b: u64) -> u64 {
        let product = u128::from(a) * u128::from(b);
        let inverse = 2u64.wrapping_sub(self.value);
        let multiple = u128::from((product as u64).wrapping_mul(inverse)) * u128::from(self.value);
        self.minus((product >> 64) as u64, (multiple >> 64) as u64)
    }

    pub fn power(&self, base: u64, exponent: u64) -> u64 {
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(self.one(), |x, bit| {
            let square = self.times(x, x);
            if exponent >> bit & 1 == 1 { self.times(square, base) } else { square }
        })
    }

    /// The word whose product with this one stands for 1. It must have no common factor with the modulus.
    pub fn reciprocal(&self, word: u64) -> u64 {
        // Pivots are often small integers. Euclid's algorithm takes few steps on those, and many on their Montgomery forms.
        self.word(inverse_modulo(self.residue(word), self.value))
    }
}

/// By Euclid's algorithm.
fn inverse_modulo(value: u64, modulus: u64) -> u64 {
    let (mut r, mut next_r, mut t, mut next_t) = (modulus as i64, value as i64, 0i64, 1i64);
    while next_r != 0 {
        let quotient = r / next_r;
        (r, next_r, t, next_t) = (next_r, r - quotient * next_r, next_t, t - quotient * next_t);
    }
    t.rem_euclid(modulus as i64) as u64
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scalar::residue::prime_for;

    #[test]
    fn words_multiply_as_their_residues_do() {
        for prime in [0, 1 << 63, u64::MAX].map(prime_for) {
            let modulus = Modulus::new(prime);
            for (a, b) in [(1, 1), (2, 99), (prime - 1, prime - 2), (prime / 3, prime / 7)] {
                let product = (u128::from(a) * u128::from(b) % u128::from(prime)) as u64;
                let [a, b] = [a, b].map(|residue| modulus.word(residue));
                assert_eq!(modulus.times(a, b), modulus.word(product));
                assert_eq!(modulus.times(a, modulus.reciprocal(a)), modulus.one());
                assert_eq!(modulus.power(b, prime - 1), modulus.one());
            }
        }
    }
}
