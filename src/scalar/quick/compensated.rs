//! A sum of two floats with a bound on its error.
//!
//! The leading parts are combined without error, and the roundings of the trailing parts go into the bound. The operations
//! assume that nothing overflows or underflows, which their callers ensure by the sizes of their arguments.

use std::ops::{Add, Mul, Neg, Sub};

use super::QuickInterval;

/// The trailing part of a result takes up to four roundings, each of half an `EPSILON`. This leaves room for their products.
const TRAILING_ERROR: f64 = 2.5 * f64::EPSILON;
/// The bound itself is computed in floats, in far fewer than a million operations.
const ERROR_OF_THE_BOUND: f64 = 1e-9;

/// All numbers within `error` of `high + low`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Compensated {
    pub high: f64,
    pub low: f64,
    pub error: f64,
}

/// The rounded sum, and what the rounding has taken from it (Knuth).
#[inline]
fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let part_of_b = sum - a;
    (sum, (a - (sum - part_of_b)) + (b - part_of_b))
}

impl Compensated {
    pub const ONE: Self = Self::exact(1.0);

    #[inline]
    pub const fn exact(value: f64) -> Self {
        Self { high: value, low: 0.0, error: 0.0 }
    }

    /// The same number, with a trailing part below the last place of the leading one.
    #[inline]
    pub fn normalised(self) -> Self {
        let (high, low) = two_sum(self.high, self.low);
        Self { high, low, error: self.error }
    }

    #[inline]
    pub fn widened(self, error: f64) -> Self {
        Self { error: self.error + error, ..self }
    }

    /// Times a power of two.
    #[inline]
    pub fn scaled(self, factor: f64) -> Self {
        Self { high: self.high * factor, low: self.low * factor, error: self.error * factor }
    }

    /// A bound on the absolute value.
    #[inline]
    pub fn size(self) -> f64 {
        self.high.abs() + self.low.abs() + self.error
    }

    /// The quotient; `None` unless the divisor is known to within a half of itself.
    pub fn over(self, divisor: Self) -> Option<Self> {
        let (dividend, divisor) = (self.normalised(), divisor.normalised());
        let doubt = divisor.low.abs() + divisor.error;
        (2.0 * doubt < divisor.high.abs()).then_some(())?;
        let high = dividend.high / divisor.high;
        let rest = (dividend - divisor * Self::exact(high)).normalised();
        let low = rest.high / divisor.high;
        let residual = (rest - divisor * Self::exact(low)).normalised();
        Some(Self { high, low, error: residual.size() / (divisor.high.abs() - doubt) })
    }

    /// Floats on either side. They are neighbours unless a float lies within the error.
    #[inline]
    pub fn bounds(self) -> QuickInterval {
        let Self { high, low, error } = self.normalised();
        let error = error * (1.0 + ERROR_OF_THE_BOUND);
        if 4.0 * error > f64::EPSILON * high.abs() {
            let trailing = QuickInterval::point(low) + QuickInterval::symmetric(error);
            return QuickInterval::point(high) + trailing;
        }
        // Now the trailing part and the error are each at most half the gap to the next float on that side.
        let lo = if low >= error { high } else { high.next_down() };
        QuickInterval { lo, hi: if -low >= error { high } else { high.next_up() } }
    }
}

impl Add for Compensated {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let (high, lost) = two_sum(self.high, other.high);
        let rounding = TRAILING_ERROR * (lost.abs() + self.low.abs() + other.low.abs());
        Self {
            high,
            low: lost + (self.low + other.low),
            error: self.error + other.error + rounding,
        }
    }
}

impl Neg for Compensated {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { high: -self.high, low: -self.low, error: self.error }
    }
}

impl Sub for Compensated {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Compensated {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        let high = self.high * other.high;
        let lost = self.high.mul_add(other.high, -high);
        let (first, second) = (self.high * other.low, self.low * (other.high + other.low));
        let rounding = TRAILING_ERROR * (lost.abs() + first.abs() + second.abs());
        let inherited = self.size() * other.error + self.error * other.size();
        Self { high, low: lost + (first + second), error: inherited + rounding }
    }
}
