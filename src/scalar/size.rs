//! Sizes beyond the range of `f64`, for the radii of balls and for bounds.

use std::ops::{Add, Div, Mul};

use super::{Rational, times_power_of_two};

/// `value·2^exponent`, not negative. Each operation rounds like one of `f64`.
///
/// Sizes made by [`Size::plain`] keep the exponent 0 and behave as floats do. The others have a
/// value near 1, so that a few operations on them neither overflow nor underflow.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Size {
    pub value: f64,
    pub exponent: i64,
}

/// A summand more than this many bits smaller than the other is counted as only this many bits smaller.
const LOST_IN_A_SUM: i64 = 200;

impl Size {
    pub const fn plain(value: f64) -> Self {
        Self { value, exponent: 0 }
    }

    pub const fn power_of_two(exponent: i64) -> Self {
        Self { value: 1.0, exponent }
    }

    /// The same size with a value near 1.
    #[inline]
    pub fn normalised(self) -> Self {
        if self.value == 0.0 || !self.value.is_finite() {
            return Self::plain(self.value);
        }
        let shift = (self.value.to_bits() >> 52) as i64 - 1023;
        Self { value: times_power_of_two(self.value, -shift), exponent: self.exponent + shift }
    }

    /// A lower and an upper bound on the absolute value.
    pub fn bounds_of(fraction: &Rational) -> (Self, Self) {
        let exponent = fraction.binary_exponent();
        let (lo, hi) = (fraction.abs() * Rational::power_of_two(-exponent)).float_bounds();
        let size = |value: f64| Self { value, exponent: exponent as i64 }.normalised();
        (size(lo), size(hi))
    }

    /// A float that is no smaller.
    pub fn upper_bound(self) -> f64 {
        match times_power_of_two(self.value, self.exponent.clamp(-3000, 3000)) {
            tiny if tiny < f64::MIN_POSITIVE && self.exponent != 0 => f64::MIN_POSITIVE,
            size => size,
        }
    }

    /// The base-2 logarithm, roughly.
    pub fn log2(self) -> f64 {
        self.value.log2() + self.exponent as f64
    }

    pub fn to_rational(self) -> Option<Rational> {
        Some(Rational::from_float(self.value)? * Rational::power_of_two(self.exponent as isize))
    }

    /// Both values at the larger exponent, and that exponent.
    #[inline]
    fn aligned(self, other: Self) -> (f64, f64, i64) {
        if self.exponent == other.exponent || other.value == 0.0 {
            return (self.value, other.value, self.exponent);
        }
        let top =
            if self.value == 0.0 { other.exponent } else { self.exponent.max(other.exponent) };
        let at_top =
            |size: Self| times_power_of_two(size.value, (size.exponent - top).max(-LOST_IN_A_SUM));
        (at_top(self), at_top(other), top)
    }

    #[inline]
    pub fn is_below(self, other: Self) -> bool {
        let (a, b, _) = self.aligned(other);
        a < b
    }

    /// A lower bound on `self − other`; `None` unless that is certainly positive.
    pub fn excess_over(self, other: Self) -> Option<Self> {
        let (a, b, exponent) = self.aligned(other);
        let value = (a - b).next_down();
        (value > 0.0).then_some(Self { value, exponent })
    }
}

impl Add for Size {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        let (a, b, exponent) = self.aligned(other);
        Self { value: a + b, exponent }
    }
}

impl Mul for Size {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        Self { value: self.value * other.value, exponent: self.exponent + other.exponent }
    }
}

impl Div for Size {
    type Output = Self;
    #[inline]
    fn div(self, other: Self) -> Self {
        Self { value: self.value / other.value, exponent: self.exponent - other.exponent }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_far_apart_add_and_compare() {
        let [tiny, small] = [-9000, -5000].map(Size::power_of_two);
        assert!(tiny.is_below(small) && !small.is_below(tiny) && Size::plain(0.0).is_below(tiny));
        assert_eq!((tiny + Size::plain(0.0), Size::plain(0.0) + tiny), (tiny, tiny));
        assert!(small.excess_over(tiny).unwrap().is_below(small));
        assert_eq!((tiny.excess_over(small), tiny.upper_bound()), (None, f64::MIN_POSITIVE));
    }

    #[test]
    fn bounds_hold_a_tiny_fraction() {
        let fraction: Rational = "1e-900/3".parse().unwrap();
        let (lo, hi) = Size::bounds_of(&fraction);
        assert!(lo.to_rational().unwrap() < fraction && fraction < hi.to_rational().unwrap());
        assert!(hi.is_below(lo * Size::plain(1.0 + 1e-15)));
    }
}
