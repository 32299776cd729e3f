//! Integers modulo a large prime.

use dashu_int::{IBig, UBig};

use super::modulus::{Modulus, inverse_modulo};
use super::{Number, Rational, Scalar};

/// An integer modulo a prime below 2⁶². The prime travels with the value, so there is no
/// global state; constants such as 0 and ±1 have none yet and take the other operand's.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Residue {
    /// In `0..prime`, or a small signed integer while `prime` is 0.
    value: i64,
    prime: u64,
}

#[inline]
fn multiply(a: u64, b: u64, prime: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(prime)) as u64
}

/// The primes up to `largest`, downwards.
pub(crate) fn primes_from(largest: u64) -> impl Iterator<Item = u64> {
    let has_small_factor =
        |n: u64| [2, 3, 5, 7, 11, 13, 17, 19, 23].iter().any(|p| n.is_multiple_of(*p));
    (0..=largest).rev().filter(move |&n| !has_small_factor(n) && is_prime(n))
}

/// A prime of 62 bits that depends on the seed.
pub(crate) fn prime_for(seed: u64) -> u64 {
    primes_from(seed >> 4 | 0b11 << 60).next().expect("there are primes below 2⁶²")
}

/// Miller–Rabin for odd numbers above 2³¹. Sinclair's seven bases decide all of them up to 2⁶⁴.
fn is_prime(n: u64) -> bool {
    let (modulus, twos) = (Modulus::new(n), (n - 1).trailing_zeros());
    [2, 325, 9375, 28178, 450_775, 9_780_504, 1_795_265_022].into_iter().all(|base| {
        let start = modulus.power(modulus.word(base), (n - 1) >> twos);
        let mut squares =
            std::iter::successors(Some(start), |&x| Some(modulus.times(x, x))).take(twos as usize);
        start == modulus.one || squares.any(|x| x == n - modulus.one)
    })
}

impl Residue {
    /// The images of fractions; `None` if a number is no fraction or `prime` divides a denominator.
    pub fn images<'a>(
        numbers: impl IntoIterator<Item = &'a Number>,
        prime: u64,
    ) -> Option<Vec<Self>> {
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
        let mut product = Self { value: 1, prime };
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
    #[inline]
    pub fn modulo(&self, prime: u64) -> u64 {
        (if self.prime == 0 && self.value != 0 {
            self.value.rem_euclid(prime as i64)
        } else {
            self.value
        }) as u64
    }

    /// Adds the product of two polynomials to `sums`, by one product of long integers (Kronecker's substitution).
    pub fn add_convolution(sums: &mut [Self], a: &[Self], b: &[Self], prime: u64) {
        let bits = 2 * (prime.ilog2() + 1) + a.len().max(1).ilog2() + 1;
        let room = (bits as usize).div_ceil(8).max(8);
        let packed = |values: &[Self]| {
            let mut bytes = vec![0; room * values.len()];
            for (place, value) in bytes.chunks_mut(room).zip(values) {
                place[..8].copy_from_slice(&value.modulo(prime).to_le_bytes());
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
            *sum += Self::new(bytes.chunks(8).rev().fold(0, with_word), prime);
        }
    }

    pub fn new(value: u64, prime: u64) -> Self {
        Self { value: (value % prime) as i64, prime }
    }

    fn inverse(&self, prime: u64) -> Self {
        Self { value: inverse_modulo(self.modulo(prime), prime) as i64, prime }
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        match self.prime | other.prime {
            0 => Self::from_integer(self.value + other.value),
            prime => {
                let sum = self.modulo(prime) + other.modulo(prime);
                Self { value: sum.checked_sub(prime).unwrap_or(sum) as i64, prime }
            }
        }
    }

    #[inline]
    fn minus(&self, other: &Self) -> Self {
        self.plus(&-*other)
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        match self.prime | other.prime {
            0 => Self::from_integer(self.value * other.value),
            prime => Self {
                value: multiply(self.modulo(prime), other.modulo(prime), prime) as i64,
                prime,
            },
        }
    }

    fn over(&self, other: &Self) -> Self {
        match self.prime | other.prime {
            0 => {
                // Any other quotient depends on the prime, and a wrong one could pass for a proof.
                let is_integer = self.value.checked_rem(other.value) == Some(0);
                assert!(is_integer, "a quotient of two constants needs a prime");
                Self::from_integer(self.value / other.value)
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
        Self { value: if self.value == 0 { 0 } else { self.prime as i64 - self.value }, ..self }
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
        Self { value, prime: 0 }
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
    fn a_constant_divisor_takes_the_prime_of_the_dividend() {
        let one = Residue::new(1, prime_for(0));
        for constant in [2, -3, 1, -1].map(Residue::from_integer) {
            assert_eq!(one / constant * constant, one);
        }
        assert_eq!(Residue::from_integer(6) / Residue::from_integer(-2), Residue::from_integer(-3));
    }
}
