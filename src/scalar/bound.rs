//! Upper bounds of any size, for majorants.

use std::ops::{Add, Mul};

use super::size::Size;
use super::{Rational, times_power_of_two};
use crate::runtime::{Gather, is_stopped};

/// A number that is not negative, and may be infinite. Every operation rounds up, and none underflows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bound(Size);

/// A bound on the true value of a float that was computed as a sum of this many products of
/// floats, none of them negative. The order of the sum does not matter.
#[inline]
pub(crate) fn above_sum(computed: f64, terms: usize) -> f64 {
    let roundings = (terms + 2) as f64;
    let bound = computed * (1.0 + 2.0 * roundings * f64::EPSILON) + roundings * f64::MIN_POSITIVE;
    if bound >= 0.0 { bound } else { f64::INFINITY }
}

impl Bound {
    pub const ZERO: Self = Self(Size::plain(0.0));
    pub const ONE: Self = Self(Size::plain(1.0));

    /// Exactly this value. NaN and negative values give infinity.
    pub fn of(value: f64) -> Self {
        Self(Size::plain(if value >= 0.0 { value.abs() } else { f64::INFINITY }).normalised())
    }

    /// At least the absolute value.
    pub fn above(fraction: &Rational) -> Self {
        Self(Size::bounds_of(fraction).1)
    }

    /// At most the absolute value.
    pub fn below(fraction: &Rational) -> Self {
        Self(Size::bounds_of(fraction).0)
    }

    #[inline]
    fn rounded_up(mut size: Size) -> Self {
        size.value = size.value.next_up();
        Self::saturated(size.normalised())
    }

    /// Clamps the exponent, which nested powers would overflow. Clamping rounds up at both ends of the range.
    #[inline]
    fn saturated(size: Size) -> Self {
        const LARGEST_EXPONENT: i64 = 1 << 40;
        match size.exponent {
            exponent if exponent > LARGEST_EXPONENT => Self(Size::plain(f64::INFINITY)),
            exponent => Self(Size { exponent: exponent.max(-LARGEST_EXPONENT), ..size }),
        }
    }

    #[inline]
    pub fn is_zero(self) -> bool {
        self.0.value == 0.0
    }

    #[inline]
    pub fn is_finite(self) -> bool {
        self.0.value.is_finite()
    }

    #[inline]
    pub fn is_below(self, other: Self) -> bool {
        self.0.is_below(other.0)
    }

    pub fn is_at_most(self, other: Self) -> bool {
        self.is_finite() && !other.is_below(self)
    }

    /// `self·2^exponent`, exactly.
    pub fn shifted(self, exponent: i64) -> Self {
        Self((self.0 * Size::power_of_two(exponent)).normalised())
    }

    pub fn reciprocal(self) -> Self {
        Self::rounded_up(Size::plain(1.0) / self.0)
    }

    pub fn power(self, exponent: u32) -> Self {
        match exponent {
            0 => Self::ONE,
            1 => self,
            _ => (self * self).power(exponent / 2) * self.power(exponent % 2),
        }
    }

    /// The sum x + x² + …, which is infinite from 1 up.
    pub fn geometric_sum(self) -> Self {
        match Size::plain(1.0).excess_over(self.0) {
            _ if self.is_zero() => self,
            Some(gap) => self * Self(gap.normalised()).reciprocal(),
            None => Self::of(f64::INFINITY),
        }
    }

    /// `exp(x) − 1`. For a small x the geometric sum bounds it, and doubling x turns a bound t into t·(2 + t).
    pub fn exp_m1(self) -> Self {
        /// The geometric sum is within a hundredth at 2 to the minus this power.
        const SMALL: i64 = 6;
        /// Past 2 to this power, the result is of no use as a bound.
        const LARGEST: i64 = 16;
        if !self.is_below(Self::ONE.shifted(LARGEST)) {
            return Self::of(f64::INFINITY);
        }
        let halvings = (self.0.exponent + 1 + SMALL).max(0);
        (0..halvings).fold(self.shifted(-halvings).geometric_sum(), |t, _| t * (Self::of(2.0) + t))
    }

    /// The base-2 logarithm, roughly.
    pub fn log2(self) -> f64 {
        self.0.log2()
    }

    /// For each row, `Σ factor·values[j]` over its pairs `(j, factor)`.
    ///
    /// The sums run in floats at the scale of the largest value, so each is right to 1e-300 of that.
    pub fn sums(rows: &[Vec<(usize, f64)>], values: &[Self]) -> Vec<Self> {
        let exponents = values.iter().filter(|x| !x.is_zero()).map(|x| x.0.exponent);
        let Some(top) = exponents.max() else { return vec![Self::ZERO; rows.len()] };
        let at_top = |x: &Self| times_power_of_two(x.0.value, (x.0.exponent - top).max(-1000));
        let floats: Vec<f64> = values.iter().map(at_top).gather();
        let sum = |row: &Vec<(usize, f64)>| {
            if is_stopped(row.len()) {
                return Self::of(f64::INFINITY);
            }
            let (mut sum, mut is_empty) = (0.0, true);
            for &(j, factor) in row {
                sum += factor * floats[j];
                is_empty &= floats[j] == 0.0;
            }
            if is_empty { Self::ZERO } else { Self::of(above_sum(sum, row.len())).shifted(top) }
        };
        rows.iter().map(sum).gather()
    }
}

impl Add for Bound {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        match (self.is_zero(), other.is_zero()) {
            (true, _) => other,
            (_, true) => self,
            _ => Self::rounded_up(self.0 + other.0),
        }
    }
}

impl Mul for Bound {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        match self.is_zero() || other.is_zero() {
            true => Self::ZERO,
            false => Self::rounded_up(self.0 * other.0),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn exact(bound: Bound) -> Rational {
        bound.0.to_rational().unwrap()
    }

    #[test]
    fn results_lie_just_above_the_exact_ones() {
        let values = ["1/3", "1e-900/7", "5e700", "1e-310"].map(|text| text.parse().unwrap());
        let is_just_above = |bound: Bound, value: Rational| {
            value <= exact(bound) && exact(bound) <= value * "1.000000001".parse().unwrap()
        };
        for a in &values {
            assert!(exact(Bound::below(a)) <= *a);
            assert!(is_just_above(Bound::below(a).reciprocal(), &Rational::from(1) / a));
            assert!(is_just_above(Bound::above(a).power(3), &(a * a) * a));
            for b in &values {
                let [x, y] = [a, b].map(Bound::above);
                assert!(is_just_above(x + y, a + b) && is_just_above(x * y, a * b));
                let sum = Bound::sums(&[vec![(0, 3.0), (1, 1.0)]], &[x, y])[0];
                assert!(is_just_above(sum, &(a * &Rational::from(3)) + b));
            }
        }
    }

    #[test]
    fn series_are_bounded_closely() {
        for x in [1e-30, 0.01, 0.7, 40.0] {
            let share = exact(Bound::of(x).exp_m1()).to_f64() / x.exp_m1();
            assert!((1.0..1.0 + 0.02 * (1.0 + x)).contains(&share), "{x}: {share}");
        }
        assert!(Bound::of(3.0).is_at_most(Bound::of(0.75).geometric_sum()));
        assert!(!Bound::ONE.geometric_sum().is_finite());
    }

    #[test]
    fn nothing_is_below_zero_and_nan_is_unbounded() {
        let unbounded = Bound::of(f64::NAN);
        assert!(!unbounded.is_at_most(unbounded) && !Bound::ZERO.is_below(Bound::ZERO));
        assert!(!Bound::ZERO.reciprocal().is_finite());
        let [tiny, vast] = [0.5, 2.0].map(|x| (0..4).fold(Bound::of(x), |x, _| x.power(u32::MAX)));
        assert!(Bound::ZERO.is_below(tiny) && tiny.is_below(Bound::ONE) && !vast.is_finite());
        assert!(!Bound::sums(&[vec![(0, 0.0)]], &[unbounded])[0].is_finite());
    }
}
