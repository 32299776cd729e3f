//! Intervals with fractions as ends.

use num_traits::Zero;

use super::{Rational, Rounding, Scalar};

/// Bits kept of a number that has no exact form.
pub(super) const RANGE_BITS: usize = 1100;

/// The closed interval `[lo, hi]`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Range {
    pub lo: Rational,
    pub hi: Rational,
}

impl Range {
    pub fn point(value: Rational) -> Self {
        Self { lo: value.clone(), hi: value }
    }

    /// The end 2¹⁰²⁴, which stands for infinity in the side of a box. It is the least power of two that no float holds.
    pub fn infinity() -> Rational {
        Rational::power_of_two(f64::MAX_EXP as isize)
    }

    /// The exact text of an end of a side.
    pub fn end_text(end: &Rational, finite: fn(&Rational) -> String) -> String {
        match end.abs() == Self::infinity() {
            true => if end.is_negative() { "-inf" } else { "inf" }.into(),
            false => finite(end),
        }
    }

    pub fn whole_line() -> Self {
        Self { lo: -Self::infinity(), hi: Self::infinity() }
    }

    /// Whether neither end stands for infinity.
    pub fn is_bounded(&self) -> bool {
        self.lo > -Self::infinity() && self.hi < Self::infinity()
    }

    pub fn around(center: &Rational, radius: &Rational) -> Self {
        Self { lo: center - radius, hi: center + radius }
    }

    pub fn midpoint(&self) -> Rational {
        if self.lo == self.hi { self.lo.clone() } else { (&self.lo + &self.hi) / Rational::from(2) }
    }

    /// About the size of the midpoint.
    pub fn magnitude(&self) -> f64 {
        match self.lo.is_negative() == self.hi.is_negative() {
            true => (self.lo.magnitude() + self.hi.magnitude()) / 2.0,
            false => self.midpoint().magnitude(),
        }
    }

    pub fn radius(&self) -> Rational {
        (&self.hi - &self.lo) / Rational::from(2)
    }

    pub fn is_zero(&self) -> bool {
        self.lo.is_zero() && self.hi.is_zero()
    }

    pub fn contains(&self, inner: &Self) -> bool {
        self.lo <= inner.lo && inner.hi <= self.hi
    }

    pub fn meets(&self, other: &Self) -> bool {
        self.lo <= other.hi && other.lo <= self.hi
    }

    /// The least range that holds both.
    pub fn hull(&self, other: &Self) -> Self {
        Self { lo: (&self.lo).min(&other.lo).clone(), hi: (&self.hi).max(&other.hi).clone() }
    }

    /// Rounded outward to `digits` significant decimal digits.
    pub fn rounded(&self, digits: usize) -> Self {
        Self {
            lo: self.lo.rounded(digits, Rounding::Down),
            hi: self.hi.rounded(digits, Rounding::Up),
        }
    }

    /// Keeps the ends from growing without bound under repeated products.
    pub(super) fn shortened(self) -> Self {
        let length = self.lo.bits().max(self.hi.bits());
        if length <= 4 * RANGE_BITS {
            return self;
        }
        // The bits that the ends share are kept too, so that a narrow range stays narrow.
        let shared = self.hi.log2_magnitude() - self.radius().log2_magnitude();
        let bits = RANGE_BITS + if shared.is_finite() { shared as usize } else { 0 };
        if length > 4 * bits { self.rounded(bits / 3) } else { self }
    }

    pub(super) fn negated(&self) -> Self {
        Self { lo: -self.hi.clone(), hi: -self.lo.clone() }
    }

    pub(super) fn plus(&self, other: &Self) -> Self {
        Self { lo: &self.lo + &other.lo, hi: &self.hi + &other.hi }
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        let mut corners = [
            &self.lo * &other.lo,
            &self.lo * &other.hi,
            &self.hi * &other.lo,
            &self.hi * &other.hi,
        ];
        corners.sort();
        let [lo, _, _, hi] = corners;
        Self { lo, hi }
    }

    pub(super) fn squared(&self) -> Self {
        let Self { lo, hi } = self.times(self);
        Self { lo: lo.max(Rational::zero()), hi }
    }

    pub(super) fn reciprocal(&self) -> Option<Self> {
        let one = Rational::from(1);
        (!self.contains(&Self::default()))
            .then(|| Self { lo: &one / &self.hi, hi: &one / &self.lo })
    }

    /// The square roots of the members that are not negative.
    pub(super) fn sqrt(&self) -> Self {
        let root = |end: &Rational| end.clone().max(Rational::zero()).sqrt_bounds(RANGE_BITS);
        Self { lo: root(&self.lo).0, hi: root(&self.hi).1 }
    }
}
