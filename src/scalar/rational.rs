//! Exact fractions.

use std::cmp::Ordering;

use dashu_base::{Abs, BitTest, Sign, SquareRoot, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use num_traits::Zero;

use super::{Ball, BoundedError, Number, Precision, Scalar};
use crate::runtime::charge_product;

/// A fraction of any size. Division by zero panics, as it does for integers.
///
/// ```
/// use multizero::scalar::Rational;
/// let tenth: Rational = "0.1".parse()?;
/// assert_eq!(tenth * Rational::from(5), "1/2".parse()?);
/// # Ok::<(), multizero::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Rational(pub(crate) RBig);

impl Rational {
    /// The exact value of a float; `None` for an infinity or NaN.
    pub fn from_float(value: f64) -> Option<Self> {
        RBig::try_from(value).ok().map(Self)
    }

    /// The nearest float, or an infinity.
    pub fn to_f64(&self) -> f64 {
        match self.small_parts() {
            Some((numerator, denominator)) => numerator / denominator,
            None => match self.leading_bits() {
                Some((bits, unit)) => bits as f64 * unit,
                None => self.0.to_f64().value(),
            },
        }
    }

    /// The numerator with its sign and the denominator, as decimal digits, for other big numbers to read.
    pub fn to_digits(&self) -> (String, String) {
        (self.0.numerator().to_string(), self.0.denominator().to_string())
    }

    /// The absolute value.
    pub fn abs(&self) -> Self {
        Self(self.0.clone().abs())
    }

    pub(crate) fn is_negative(&self) -> bool {
        self.0.sign() == Sign::Negative
    }

    pub(crate) fn from_parts(numerator: IBig, denominator: UBig) -> Self {
        Self(RBig::from_parts(numerator, denominator))
    }

    /// Numerator and denominator, where floats hold both exactly.
    #[inline]
    pub(crate) fn small_parts(&self) -> Option<(f64, f64)> {
        let numerator = i64::try_from(self.0.numerator()).ok()?;
        let denominator = u64::try_from(self.0.denominator()).ok()?;
        (numerator.unsigned_abs().max(denominator) <= 1 << 53)
            .then_some((numerator as f64, denominator as f64))
    }

    /// Numerator and denominator, where each fits one word.
    #[inline]
    fn words(&self) -> Option<(i64, u64)> {
        Some((self.0.numerator().try_into().ok()?, self.0.denominator().try_into().ok()?))
    }

    /// The value as about `bits·unit`, where the unit is a power of two with a sign. There are at least 63 bits,
    /// and the last is set if any later one is. `None` for zero, and unless the parts are about a word long. Over a power
    /// of two, the numerator may have two words.
    fn leading_bits(&self) -> Option<(u64, f64)> {
        let numerator = i128::try_from(self.0.numerator()).ok()?;
        let denominator = u128::try_from(self.0.denominator()).ok()?;
        let twos = denominator.trailing_zeros();
        let signed = |unit: f64| if numerator < 0 { -unit } else { unit };
        if denominator.is_power_of_two() && numerator.unsigned_abs() >> 64 != 0 {
            let (size, cut) = (numerator.unsigned_abs(), numerator.unsigned_abs().ilog2() - 63);
            let unit = f64::from_bits(u64::from(1023 + cut - twos) << 52);
            return Some((
                (size >> cut) as u64 | u64::from(size.trailing_zeros() < cut),
                signed(unit),
            ));
        }
        let (above, below) = (
            u64::try_from(numerator.unsigned_abs()).ok()?,
            u64::try_from(denominator >> twos).ok()?,
        );
        let shift = 63 + below.ilog2() - above.checked_ilog2()?;
        let (scaled, below) = (u128::from(above) << shift, u128::from(below));
        let quotient = scaled / below;
        let unit = f64::from_bits(u64::from(1023 - shift - twos) << 52);
        Some((quotient as u64 | u64::from(quotient * below != scaled), signed(unit)))
    }

    /// Floats `lo <= self <= hi`, equal if `self` is a float.
    pub(crate) fn float_bounds(&self) -> (f64, f64) {
        if let Some((numerator, denominator)) = self.small_parts() {
            let quotient = numerator / denominator;
            return match (denominator as u64).is_power_of_two() {
                true => (quotient, quotient),
                false => (quotient.next_down(), quotient.next_up()),
            };
        }
        if let Some((bits, unit)) = self.leading_bits() {
            let spare = bits.ilog2() + 1 - f64::MANTISSA_DIGITS;
            let inner = (bits >> spare << spare) as f64;
            let [a, b] =
                [inner, if bits.trailing_zeros() >= spare { inner } else { inner.next_up() }]
                    .map(|end| end * unit);
            return (a.min(b), a.max(b));
        }
        // Checked by exact comparison, so that no proof rests on the conversion.
        let nearest = self.to_f64().clamp(f64::MIN, f64::MAX);
        let (mut lo, mut hi) = (nearest, nearest);
        while Self::from_float(lo).is_some_and(|bound| bound > *self) {
            lo = lo.next_down();
        }
        while Self::from_float(hi).is_some_and(|bound| bound < *self) {
            hi = hi.next_up();
        }
        (lo, hi)
    }

    /// The length of the longer of numerator and denominator.
    pub(crate) fn bits(&self) -> usize {
        self.0.numerator().bit_len().max(self.0.denominator().bit_len())
    }

    /// The base-2 logarithm of the absolute value, to within one.
    pub(crate) fn binary_exponent(&self) -> isize {
        self.0.numerator().bit_len() as isize - self.0.denominator().bit_len() as isize
    }

    pub(crate) fn power_of_two(exponent: isize) -> Self {
        let power = UBig::ONE << exponent.unsigned_abs();
        match exponent < 0 {
            true => Self::from_parts(IBig::ONE, power),
            false => Self(power.into()),
        }
    }

    /// Bounds on the square root of the absolute value, right to about `bits` bits.
    pub(crate) fn sqrt_bounds(&self, bits: usize) -> (Self, Self) {
        let square = (self.0.numerator().unsigned_abs() * self.0.denominator()) << (2 * bits);
        let floor = square.sqrt();
        let ceiling = if floor.sqr() == square { floor.clone() } else { &floor + UBig::ONE };
        let denominator = self.0.denominator() << bits;
        (
            Self::from_parts(floor.into(), denominator.clone()),
            Self::from_parts(ceiling.into(), denominator),
        )
    }

    /// The fraction with the smallest denominator within `radius` of `self`.
    pub(crate) fn simplest_within(&self, radius: &Self) -> Self {
        if self.abs() <= *radius {
            return Self::zero();
        }
        Self(RBig::simplest_in(&self.0 - &radius.0, &self.0 + &radius.0))
    }

    /// Counts the work of one operation. Reducing a fraction costs as much as several products.
    #[inline]
    fn charge_with(&self, other: &Self) {
        const PRODUCTS_IN_A_REDUCTION: usize = 12;
        let (a, b) = (self.0.numerator().bit_len(), other.0.numerator().bit_len());
        match self.0.denominator().bit_len().max(other.0.denominator().bit_len()) {
            1 => charge_product(a, b),
            longest => charge_product(PRODUCTS_IN_A_REDUCTION * longest.max(a).max(b), longest),
        }
    }

    /// Both values, if they are integers of one word. These need no reduction.
    #[inline]
    fn small_integers(&self, other: &Self) -> Option<(i128, i128)> {
        let ((a, 1), (b, 1)) = (self.words()?, other.words()?) else { return None };
        Some((a.into(), b.into()))
    }

    fn plus(&self, other: &Self) -> Self {
        self.charge_with(other);
        Self(self.small_integers(other).map_or_else(|| &self.0 + &other.0, |(a, b)| (a + b).into()))
    }

    fn minus(&self, other: &Self) -> Self {
        self.charge_with(other);
        Self(self.small_integers(other).map_or_else(|| &self.0 - &other.0, |(a, b)| (a - b).into()))
    }

    fn times(&self, other: &Self) -> Self {
        self.charge_with(other);
        Self(self.small_integers(other).map_or_else(|| &self.0 * &other.0, |(a, b)| (a * b).into()))
    }

    fn over(&self, other: &Self) -> Self {
        self.charge_with(other);
        Self(&self.0 / &other.0)
    }

    fn remainder(&self, other: &Self) -> Self {
        Self(&self.0 - &other.0 * (&self.0 / &other.0).trunc())
    }
}

real_scalar!([] Rational);
identities!([] Rational, Self(RBig::ZERO), Self(RBig::ONE), |value| value.0.is_zero());
approximate_equality!(Rational);

impl Ord for Rational {
    fn cmp(&self, other: &Self) -> Ordering {
        match self.words().zip(other.words()) {
            Some(((a, b), (c, d))) => {
                (i128::from(a) * i128::from(d)).cmp(&(i128::from(c) * i128::from(b)))
            }
            None => self.0.cmp(&other.0),
        }
    }
}

impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl std::ops::Neg for Rational {
    type Output = Self;
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl From<i64> for Rational {
    fn from(value: i64) -> Self {
        Self(value.into())
    }
}

impl Scalar for Rational {
    const EPSILON: f64 = 0.0;

    fn from_number(value: &Number) -> Option<Self> {
        value.as_rational().cloned()
    }

    fn from_integer(value: i64) -> Self {
        value.into()
    }

    fn elementary(&self, function: super::Function) -> Option<Self> {
        function.rounded(self)
    }

    fn magnitude(&self) -> f64 {
        // A tiny fraction must not be mistaken for zero.
        match self.words() {
            Some((numerator, denominator)) => (numerator as f64 / denominator as f64).abs(),
            None => self.0.to_f64_fast().abs().clamp(1e-300, 1e300),
        }
    }

    fn log2_magnitude(&self) -> f64 {
        match self.to_f64().abs() {
            size if size.is_normal() || self.is_zero() => size.log2(),
            _ => self.binary_exponent() as f64,
        }
    }

    fn add_product(&mut self, a: &Self, b: &Self) {
        if !a.is_zero() && !b.is_zero() {
            let product = a.times(b);
            self.charge_with(&product);
            self.0 += product.0;
        }
    }
}

impl Precision for Rational {
    type Enclosure = Ball<Self>;
    const NAME: &'static str = "rational";

    fn from_f64(value: f64) -> Self {
        Self::from_float(value).unwrap_or_default()
    }

    fn real_f64(&self) -> f64 {
        self.to_f64()
    }

    fn to_number(&self) -> Option<Number> {
        Some(self.clone().into())
    }
}

impl BoundedError for Rational {
    const ERROR: f64 = 0.0;

    fn magnitude_bounds(&self) -> (f64, f64) {
        self.abs().float_bounds()
    }
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;

    /// Fractions around the sizes at which the fast paths begin and end, including rounding ties.
    pub fn edge_cases() -> Vec<Rational> {
        let near = |bits: usize| [-1, 0, 1].map(|step| (IBig::ONE << bits) + step);
        let odd = [IBig::from(10).pow(17), IBig::from(3).pow(39), IBig::from(5)];
        let parts: Vec<IBig> =
            [1, 53, 54, 63, 64, 65, 100, 127].into_iter().flat_map(near).chain(odd).collect();
        let over = |a: &IBig, b: &IBig| Rational::from_parts(a.clone(), b.unsigned_abs());
        let positive = parts.iter().flat_map(|a| parts.iter().map(move |b| over(a, b)));
        positive.flat_map(|x| [-x.clone(), x]).collect()
    }

    #[test]
    fn floats_are_the_nearest_and_bounds_hold() {
        for x in edge_cases() {
            assert_eq!(x.to_f64(), x.0.to_f64().value(), "{x}");
            let (lo, hi) = x.float_bounds();
            assert!(Rational::from_f64(lo).0 <= x.0 && x.0 <= Rational::from_f64(hi).0, "{x}");
            assert!(hi <= lo.next_up().next_up(), "{x}");
            assert_eq!(lo == hi, Rational::from_f64(x.to_f64()) == x, "{x}");
        }
    }

    #[test]
    fn arithmetic_is_that_of_long_fractions() {
        let cases =
            Vec::from_iter(edge_cases().into_iter().filter(|x| x.0.denominator() <= &5u8.into()));
        for (a, b) in cases.iter().flat_map(|a| cases.iter().map(move |b| (a, b))) {
            assert_eq!([a + b, a - b, a * b].map(|x| x.0), [&a.0 + &b.0, &a.0 - &b.0, &a.0 * &b.0]);
        }
    }

    #[test]
    fn the_order_is_that_of_long_fractions() {
        let cases = edge_cases();
        for (a, b) in cases.iter().flat_map(|a| cases.iter().step_by(7).map(move |b| (a, b))) {
            assert_eq!(a.cmp(b), a.0.cmp(&b.0), "{a} and {b}");
        }
    }
}
