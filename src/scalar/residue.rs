//! Integers modulo a large prime.

use dashu_int::IBig;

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

/// Miller–Rabin; these bases decide every odd number from 41 to 2⁶⁴.
fn is_prime(n: u64) -> bool {
    let twos = (n - 1).trailing_zeros();
    [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37].into_iter().all(|base| {
        let odd = (n - 1) >> twos;
        let step = |x: u64, bit: u32| {
            multiply(multiply(x, x, n), if odd >> bit & 1 == 1 { base } else { 1 }, n)
        };
        let start = (0..64).rev().fold(1, step);
        let mut squares =
            std::iter::successors(Some(start), |&x| Some(multiply(x, x, n))).take(twos as usize);
        start == 1 || squares.any(|x| x == n - 1)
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
        let mut inverse = (product.value != 0).then(|| product.inverse())?;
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

    pub fn new(value: u64, prime: u64) -> Self {
        Self { value: (value % prime) as i64, prime }
    }

    fn inverse(&self) -> Self {
        if self.prime == 0 {
            debug_assert!(self.value.abs() == 1, "only units occur as constant divisors");
            return *self;
        }
        let (mut r, mut next_r, mut t, mut next_t) = (self.prime as i64, self.value, 0i64, 1i64);
        while next_r != 0 {
            let quotient = r / next_r;
            (r, next_r, t, next_t) = (next_r, r - quotient * next_r, next_t, t - quotient * next_t);
        }
        Self { value: t.rem_euclid(self.prime as i64), prime: self.prime }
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
        self.times(&other.inverse())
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
