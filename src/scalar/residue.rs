//! Integers modulo a large prime.

use dashu_base::Gcd;
use dashu_int::{IBig, UBig};

use super::modulus::{Modulus, STRIDE};
use super::{Number, Rational, Scalar};

/// Every prime is above this, and the denominator of a constant is below it.
const LEAST_PRIME: u64 = 1 << 31;

/// An integer modulo a prime below 2⁶². Each value stores its prime, so there is no global state. Constants such as 0
/// and ±1 have no prime yet: they are small fractions, and take the other operand's.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Residue {
    /// The residue in the Montgomery form of the [`Modulus`], or the numerator of a constant.
    value: i64,
    /// The prime, or the denominator of a constant.
    prime: u64,
}

/// The primes up to `largest` that a [`Modulus`] takes, downwards.
pub(crate) fn primes_from(largest: u64) -> impl Iterator<Item = u64> {
    let has_small_factor =
        |n: u64| [3, 5, 7, 11, 13, 17, 19, 23].iter().any(|p| n.is_multiple_of(*p));
    let candidates = (1..=(largest - 1) / STRIDE).rev().map(|k| k * STRIDE + 1);
    candidates.filter(move |&n| !has_small_factor(n) && is_prime(n))
}

/// A prime of 62 bits that depends on the seed.
pub(crate) fn prime_for(seed: u64) -> u64 {
    primes_from(seed >> 4 | 0b11 << 60).next().expect("there are primes below 2⁶²")
}

/// Miller–Rabin. Sinclair's seven bases make it deterministic up to 2⁶⁴.
fn is_prime(n: u64) -> bool {
    let (modulus, twos) = (Modulus::new(n), (n - 1).trailing_zeros());
    [2, 325, 9375, 28178, 450_775, 9_780_504, 1_795_265_022].into_iter().all(|base| {
        let start = modulus.power(modulus.word(base), (n - 1) >> twos);
        let mut squares =
            std::iter::successors(Some(start), |&x| Some(modulus.times(x, x))).take(twos as usize);
        start == modulus.one() || squares.any(|x| x == n - modulus.one())
    })
}

impl Residue {
    /// The images of fractions; `None` if a number is no fraction or `prime` divides a denominator.
    pub fn images<'a>(
        numbers: impl IntoIterator<Item = &'a Number>,
        prime: u64,
    ) -> Option<Vec<Self>> {
        // Numerator and denominator are both read as Montgomery forms; the common factor cancels in the quotient.
        let reduce = |value: &IBig| {
            let value = i64::try_from(value).unwrap_or_else(|_| value % prime as i64);
            Self { value: value.rem_euclid(prime as i64), prime }
        };
        let parts = |value: &Rational| {
            (reduce(value.0.numerator()), reduce(value.0.denominator().as_ibig()))
        };
        let fractions: Vec<_> =
            numbers.into_iter().map(|n| n.as_rational().map(parts)).collect::<Option<_>>()?;
        // One inversion serves all denominators.
        let mut product = Self::new(1, prime);
        let mut images = Vec::with_capacity(fractions.len());
        for (numerator, denominator) in &fractions {
            images.push(product.times(numerator));
            product = product.times(denominator);
        }
        let mut inverse = (product.value != 0).then(|| product.inverse(prime))?;
        for (image, (_, denominator)) in images.iter_mut().zip(&fractions).rev() {
            *image = image.times(&inverse);
            inverse = inverse.times(denominator);
        }
        Some(images)
    }

    /// The representative in `0..prime`.
    pub fn modulo(&self, prime: u64) -> u64 {
        Modulus::new(prime).residue(self.word(prime))
    }

    /// The residue in Montgomery form.
    #[inline]
    pub fn word(&self, prime: u64) -> u64 {
        match self.prime < LEAST_PRIME && self.value != 0 {
            true => self.constant_word(prime),
            false => self.value as u64,
        }
    }

    fn constant_word(&self, prime: u64) -> u64 {
        let modulus = Modulus::new(prime);
        let numerator = modulus.word(self.value.rem_euclid(prime as i64) as u64);
        match self.prime {
            1 => numerator,
            denominator => modulus.times(numerator, modulus.reciprocal(modulus.word(denominator))),
        }
    }

    /// The numerator and the denominator of a constant.
    fn parts(&self) -> (i128, i128) {
        (self.value.into(), self.prime.into())
    }

    /// A constant in lowest terms. Division by zero gives zero, as it does modulo a prime.
    #[cold]
    fn fraction(numerator: i128, denominator: i128) -> Self {
        if numerator == 0 || denominator == 0 {
            return Self::from_integer(0);
        }
        let common =
            numerator.unsigned_abs().gcd(denominator.unsigned_abs()) as i128 * denominator.signum();
        let (value, prime) = (i64::try_from(numerator / common), (denominator / common) as u64);
        assert!(prime < LEAST_PRIME, "a constant's denominator is small");
        Self { value: value.expect("a constant's numerator is small"), prime }
    }

    /// Adds the product of two polynomials to `sums`, by one product of long integers (Kronecker's substitution).
    pub fn add_convolution(sums: &mut [Self], a: &[Self], b: &[Self], prime: u64) {
        let bits = 2 * (prime.ilog2() + 1) + a.len().max(1).ilog2() + 1;
        let room = (bits as usize).div_ceil(8).max(8);
        let packed = |values: &[Self]| {
            let mut bytes = vec![0; room * values.len()];
            for (place, value) in bytes.chunks_mut(room).zip(values) {
                place[..8].copy_from_slice(&value.word(prime).to_le_bytes());
            }
            UBig::from_le_bytes(&bytes)
        };
        let product = (packed(a) * packed(b)).to_le_bytes();
        for (sum, bytes) in sums.iter_mut().zip(product.chunks(room)) {
            let with_word = |high: u64, bytes: &[u8]| {
                let mut word = [0; 8];
                word[..bytes.len()].copy_from_slice(bytes);
                let both = u128::from(high) << 64 | u128::from(u64::from_le_bytes(word));
                (both % u128::from(prime)) as u64
            };
            // A product of two Montgomery forms has one factor 2⁶⁴ too many.
            let word = Modulus::new(prime).residue(bytes.chunks(8).rev().fold(0, with_word));
            *sum += Self { value: word as i64, prime };
        }
    }

    pub fn new(value: u64, prime: u64) -> Self {
        Self { value: Modulus::new(prime).word(value) as i64, prime }
    }

    fn inverse(&self, prime: u64) -> Self {
        Self { value: Modulus::new(prime).reciprocal(self.word(prime)) as i64, prime }
    }

    /// Whether both have a prime. That is the case in inner loops, and the rest is kept out of them.
    #[inline]
    fn are_words(&self, other: &Self) -> bool {
        self.prime.min(other.prime) >= LEAST_PRIME
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        if !self.are_words(other) {
            return self.plus_with_constant(other);
        }
        let sum = Modulus::new(self.prime).plus(self.value as u64, other.value as u64);
        Self { value: sum as i64, ..*self }
    }

    fn plus_with_constant(&self, other: &Self) -> Self {
        match self.prime.max(other.prime) {
            1 => Self::from_integer(self.value + other.value),
            ..LEAST_PRIME => {
                let ((a, b), (c, d)) = (self.parts(), other.parts());
                Self::fraction(a * d + c * b, b * d)
            }
            prime => self.with_prime(prime).plus(&other.with_prime(prime)),
        }
    }

    #[inline]
    fn with_prime(&self, prime: u64) -> Self {
        Self { value: self.word(prime) as i64, prime }
    }

    #[inline]
    fn minus(&self, other: &Self) -> Self {
        self.plus(&-*other)
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        if !self.are_words(other) {
            return self.times_with_constant(other);
        }
        let product = Modulus::new(self.prime).times(self.value as u64, other.value as u64);
        Self { value: product as i64, ..*self }
    }

    fn times_with_constant(&self, other: &Self) -> Self {
        let (constant, word) = if self.prime < other.prime { (self, other) } else { (other, self) };
        match word.prime {
            1 => Self::from_integer(self.value * other.value),
            ..LEAST_PRIME => {
                let ((a, b), (c, d)) = (self.parts(), other.parts());
                Self::fraction(a * c, b * d)
            }
            // Sparse rows are often added with the factor 1 or −1.
            _ if (constant.value, constant.prime) == (1, 1) => *word,
            _ if (constant.value, constant.prime) == (-1, 1) => -*word,
            prime => constant.with_prime(prime).times(word),
        }
    }

    fn over(&self, other: &Self) -> Self {
        match self.prime.max(other.prime) {
            ..LEAST_PRIME => {
                let ((a, b), (c, d)) = (self.parts(), other.parts());
                Self::fraction(a * d, b * c)
            }
            prime => self.times(&other.inverse(prime)),
        }
    }
}

field_operators!([] Residue);
identities!([] Residue, Self::from_integer(0), Self::from_integer(1), |residue| residue.value == 0);

impl PartialEq for Residue {
    fn eq(&self, other: &Self) -> bool {
        self.minus(other).value == 0
    }
}

impl std::ops::Neg for Residue {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        let is_reduced = self.prime >= LEAST_PRIME && self.value != 0;
        Self {
            value: if is_reduced { self.prime as i64 - self.value } else { -self.value },
            ..self
        }
    }
}

impl Scalar for Residue {
    const EPSILON: f64 = 0.0;

    /// A number has no image without a prime: see [`Residue::images`].
    fn from_number(_: &Number) -> Option<Self> {
        None
    }

    #[inline]
    fn from_integer(value: i64) -> Self {
        Self { value, prime: 1 }
    }

    #[inline]
    fn magnitude(&self) -> f64 {
        f64::from(self.value != 0)
    }

    #[inline]
    fn add_product(&mut self, a: &Self, b: &Self) {
        if a.value != 0 && b.value != 0 {
            *self = self.plus(&a.times(b));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn constants_divide_rightly_before_they_have_a_prime() {
        let (one, constant) = (Residue::new(1, prime_for(0)), Residue::from_integer);
        for divisor in [2, -3, 1, -1].map(constant) {
            assert_eq!(one / divisor * divisor, one);
            assert_eq!(constant(1) / divisor * one, one / divisor);
        }
        let sixth = constant(1) / constant(2) - constant(1) / constant(3);
        assert_eq!((-sixth * sixth * one * constant(36), sixth * constant(6)), (-one, constant(1)));
    }
}
