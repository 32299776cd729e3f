//! Intervals that round outward by a relative margin.

use std::ops::{Add, AddAssign, Mul, Neg, Sub};

use crate::scalar::Interval;

/// A product or a quotient below this size may have underflowed, so that its relative error is unknown.
const TINY: f64 = 1e-300;

/// A closed, non-empty set of real numbers, whose ends may be infinite.
///
/// Each result is up to two units in the last place wider than an [`Interval`]'s, and several times quicker. An end that is
/// exactly zero stays zero, so signs are not lost.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct QuickInterval {
    pub lo: f64,
    pub hi: f64,
}

/// A lower bound on a number that was rounded to this float without underflow.
#[inline]
fn below(rounded: f64) -> f64 {
    debug_assert!(!rounded.is_nan());
    let finite = if rounded < f64::MAX { rounded } else { f64::MAX };
    finite - finite.abs() * f64::EPSILON
}

#[inline]
fn above(rounded: f64) -> f64 {
    -below(-rounded)
}

/// A lower bound on a product of two ends, in which zero times infinity is zero.
#[inline]
fn product_below(a: f64, b: f64) -> f64 {
    let product = a * b;
    if product.abs() >= TINY {
        below(product)
    } else if a == 0.0 || b == 0.0 || (a < 0.0) == (b < 0.0) {
        0.0
    } else {
        -2.0 * TINY
    }
}

impl QuickInterval {
    pub const ZERO: Self = Self::point(0.0);
    pub const ONE: Self = Self::point(1.0);
    pub const ENTIRE: Self = Self::symmetric(f64::INFINITY);
    pub const NON_NEGATIVE: Self = Self { lo: 0.0, hi: f64::INFINITY };

    /// The value must be finite.
    #[inline]
    pub const fn point(value: f64) -> Self {
        Self { lo: value, hi: value }
    }

    #[inline]
    pub const fn symmetric(radius: f64) -> Self {
        Self { lo: -radius, hi: radius }
    }

    /// The end of an interval. An infinite one stands for all numbers beyond the floats.
    #[inline]
    pub fn end(value: f64) -> Self {
        Self { lo: value.min(f64::MAX), hi: value.max(f64::MIN) }
    }

    /// Holds the exact result of one correctly rounded operation that has not underflowed.
    #[inline]
    pub fn around(rounded: f64) -> Self {
        Self { lo: below(rounded), hi: above(rounded) }
    }

    /// Not rounded outward.
    #[inline]
    pub fn width(self) -> f64 {
        self.hi - self.lo
    }

    #[inline]
    pub fn magnitude(self) -> f64 {
        if -self.lo > self.hi { -self.lo } else { self.hi }
    }

    #[inline]
    pub fn middle(self) -> f64 {
        0.5 * self.lo + 0.5 * self.hi
    }

    /// A bound on the distance of each member from the [middle](Self::middle). The interval must be bounded.
    #[inline]
    pub fn radius(self) -> f64 {
        (self - Self::point(self.middle())).magnitude()
    }

    #[inline]
    pub fn is_bounded(self) -> bool {
        self.width() < f64::INFINITY
    }

    #[inline]
    pub fn has_zero(self) -> bool {
        self.lo <= 0.0 && self.hi >= 0.0
    }

    #[inline]
    pub fn contains(self, other: Self) -> bool {
        self.lo <= other.lo && other.hi <= self.hi
    }

    #[inline]
    pub fn hull(self, other: Self) -> Self {
        let lo = if self.lo < other.lo { self.lo } else { other.lo };
        Self { lo, hi: if self.hi > other.hi { self.hi } else { other.hi } }
    }

    #[inline]
    pub fn intersection(self, other: Self) -> Option<Self> {
        let lo = if other.lo > self.lo { other.lo } else { self.lo };
        let hi = if other.hi < self.hi { other.hi } else { self.hi };
        (lo <= hi).then_some(Self { lo, hi })
    }

    /// The absolute values of the members.
    #[inline]
    pub fn abs(self) -> Self {
        Self { lo: self.lo.max(-self.hi).max(0.0), hi: self.magnitude() }
    }

    /// The reciprocals of the positive members, if there are any.
    #[inline]
    pub fn positive_reciprocals(self) -> Option<Self> {
        (self.hi > 0.0).then(|| {
            let (least, most) = (1.0 / self.hi, 1.0 / self.lo.max(0.0).abs());
            Self { lo: if least < TINY { 0.0 } else { below(least) }, hi: above(most.max(TINY)) }
        })
    }

    /// The reciprocals of all members but zero.
    #[inline]
    pub fn reciprocal(self) -> Self {
        if !self.has_zero() && self.magnitude() < 1.0 / TINY {
            return Self { lo: below(1.0 / self.hi), hi: above(1.0 / self.lo) };
        }
        match (self.positive_reciprocals(), (-self).positive_reciprocals()) {
            (Some(positive), None) => positive,
            (None, Some(negated)) => -negated,
            _ => Self::ENTIRE,
        }
    }

    /// The square roots of an interval that has no negative member.
    #[inline]
    pub fn sqrt(self) -> Self {
        Self { lo: below(self.lo.sqrt()), hi: above(self.hi.sqrt()) }
    }

    #[inline]
    pub fn power(self, exponent: u32) -> Self {
        let base = if exponent.is_multiple_of(2) { self.abs() } else { self };
        Self { lo: power_of_end(base.lo, exponent).lo, hi: power_of_end(base.hi, exponent).hi }
    }

    /// The product where an end may be zero or infinite.
    #[inline(never)]
    fn times_with_care(self, other: Self) -> Self {
        let least = |a: Self, b: Self| {
            let of_lo = product_below(a.lo, b.lo).min(product_below(a.lo, b.hi));
            of_lo.min(product_below(a.hi, b.lo)).min(product_below(a.hi, b.hi))
        };
        Self { lo: least(self, other), hi: -least(-self, other) }
    }
}

/// By repeated squaring, whose relative error is that of fewer roundings than the exponent.
#[inline]
fn power_of_end(end: f64, exponent: u32) -> QuickInterval {
    let (mut size, mut square, mut bits) = (1.0, end.abs(), exponent);
    while bits > 0 {
        if bits & 1 == 1 {
            size *= square;
        }
        (square, bits) = (square * square, bits >> 1);
    }
    let error = f64::from(exponent) * f64::EPSILON;
    let sizes = match size >= TINY {
        true => QuickInterval { lo: size.min(f64::MAX) * (1.0 - error), hi: size * (1.0 + error) },
        false => QuickInterval { lo: 0.0, hi: if end == 0.0 { 0.0 } else { 2.0 * TINY } },
    };
    if end < 0.0 && exponent % 2 == 1 { -sizes } else { sizes }
}

impl Add for QuickInterval {
    type Output = Self;

    /// A sum that underflows is exact.
    #[inline]
    fn add(self, other: Self) -> Self {
        Self { lo: below(self.lo + other.lo), hi: above(self.hi + other.hi) }
    }
}

impl AddAssign for QuickInterval {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Neg for QuickInterval {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { lo: -self.hi, hi: -self.lo }
    }
}

impl Sub for QuickInterval {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for QuickInterval {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        let [a, b, c, d] =
            [self.lo * other.lo, self.lo * other.hi, self.hi * other.lo, self.hi * other.hi];
        let Self { lo, hi } =
            Self::point(a).hull(Self::point(b)).hull(Self::point(c).hull(Self::point(d)));
        // Zero times infinity shows as NaN in the sum.
        if (lo.abs() >= TINY) & (hi.abs() >= TINY) & !((a + b) + (c + d)).is_nan() {
            Self { lo: below(lo), hi: above(hi) }
        } else {
            self.times_with_care(other)
        }
    }
}

impl Mul<f64> for QuickInterval {
    type Output = Self;

    /// The factor must be finite.
    #[inline]
    fn mul(self, factor: f64) -> Self {
        let (least, most) = if factor < 0.0 { (self.hi, self.lo) } else { (self.lo, self.hi) };
        Self { lo: product_below(least, factor), hi: -product_below(-most, factor) }
    }
}

impl From<Interval> for QuickInterval {
    #[inline]
    fn from(interval: Interval) -> Self {
        Self { lo: interval.lo(), hi: interval.hi() }
    }
}

impl From<QuickInterval> for Interval {
    #[inline]
    fn from(QuickInterval { lo, hi }: QuickInterval) -> Self {
        Self::new(lo, hi)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scalar::{Rational, power};

    const ENDS: [f64; 11] = [
        -f64::INFINITY,
        -1e200,
        -0.7,
        -1e-160,
        0.0,
        5e-324,
        3e-308,
        0.1,
        3.0,
        f64::MAX,
        f64::INFINITY,
    ];

    /// Each interval between the ends, with each finite end that lies in it.
    fn cases() -> Vec<(QuickInterval, Rational)> {
        let mut cases = Vec::new();
        for (i, &lo) in ENDS.iter().enumerate() {
            for (j, &hi) in ENDS.iter().enumerate().skip(i) {
                let members = ENDS[i..=j].iter().filter_map(|&x| Rational::from_float(x));
                let members = Vec::from_iter(members);
                let ends = members.first().into_iter().chain(members.last());
                cases.extend(ends.map(|x| (QuickInterval { lo, hi }, x.clone())));
            }
        }
        cases
    }

    fn holds(set: QuickInterval, x: &Rational) -> bool {
        let is_valid = set.lo < f64::INFINITY && set.hi > -f64::INFINITY;
        let (below, above) = x.float_bounds();
        is_valid && set.lo <= below && above <= set.hi
    }

    #[test]
    fn results_hold_the_exact_ones_through_underflow_and_overflow() {
        let cases = cases();
        for (a, x) in &cases {
            for (b, y) in &cases {
                assert!(holds(*a - *b, &(x - y)) && holds(*a * *b, &(x * y)), "{a:?}, {b:?}");
                assert!(holds(*a * y.to_f64(), &(x * y)), "{a:?}, {y}");
            }
            assert!((1..8).all(|k| holds(a.power(k), &power(x, k))), "{a:?}");
            assert!(*x == 0.into() || holds(a.reciprocal(), &(&Rational::from(1) / x)), "{a:?}");
        }
    }

    #[test]
    fn an_end_at_zero_stays_there() {
        let (x, far) = (QuickInterval { lo: 0.0, hi: 2.0 }, QuickInterval::NON_NEGATIVE);
        for result in [x + x, x * far, x * 0.3, x.power(3), x.sqrt(), far.reciprocal()] {
            assert_eq!(result.lo, 0.0);
        }
    }
}
