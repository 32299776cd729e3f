//! Intervals with `f64` ends.

use std::fmt;

use num_traits::Zero;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::text::pad_number;
use super::{Enclosure, Number, Range, Rational, Rounding, Scalar};

/// A closed, non-empty interval with `f64` ends, rounded outward.
///
/// It computes with inari where the target has the instructions for it (see
/// [`Interval::USES_INARI`]), and otherwise widens each result by one unit in the last place.
/// Division by an interval that holds zero gives the whole line.
///
/// ```
/// use multizero::scalar::Interval;
/// let third = Interval::from(1.0) / Interval::from(3.0);
/// assert!(third.lo() < third.hi() && third.lo() <= 1.0 / 3.0);
/// assert_eq!(format!("{third:.3}"), "[0.333, 0.334]");
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    lo: f64,
    hi: f64,
}

#[cfg(any(
    target_arch = "aarch64",
    all(target_arch = "x86_64", target_feature = "avx", target_feature = "fma")
))]
mod rounding {
    use super::Interval;

    pub const USES_INARI: bool = true;

    #[inline]
    fn apply(
        a: &Interval,
        b: &Interval,
        operation: impl Fn(inari::Interval, inari::Interval) -> inari::Interval,
    ) -> Interval {
        let result = operation((*a).into(), (*b).into());
        Interval::new(result.inf(), result.sup())
    }

    #[inline]
    pub fn sum(a: &Interval, b: &Interval) -> Interval {
        apply(a, b, |a, b| a + b)
    }

    #[inline]
    pub fn product(a: &Interval, b: &Interval) -> Interval {
        apply(a, b, |a, b| a * b)
    }

    pub fn quotient(a: &Interval, b: &Interval) -> Interval {
        apply(a, b, |a, b| a / b)
    }
}

#[cfg(not(any(
    target_arch = "aarch64",
    all(target_arch = "x86_64", target_feature = "avx", target_feature = "fma")
)))]
mod rounding {
    use super::Interval;

    pub const USES_INARI: bool = false;

    #[inline]
    fn corners(a: &Interval, b: &Interval, operation: impl Fn(f64, f64) -> f64) -> Interval {
        let values =
            [(a.lo, b.lo), (a.lo, b.hi), (a.hi, b.lo), (a.hi, b.hi)].map(|(x, y)| operation(x, y));
        if values.iter().any(|value| value.is_nan()) {
            return Interval::ENTIRE;
        }
        let [p, q, r, s] = values;
        Interval::new(p.min(q).min(r.min(s)).next_down(), p.max(q).max(r.max(s)).next_up())
    }

    #[inline]
    pub fn sum(a: &Interval, b: &Interval) -> Interval {
        // A sum of floats that rounds to zero is exact.
        let (lo, hi) = (a.lo + b.lo, a.hi + b.hi);
        Interval::new(
            if lo == 0.0 { lo } else { lo.next_down() },
            if hi == 0.0 { hi } else { hi.next_up() },
        )
    }

    #[inline]
    pub fn product(a: &Interval, b: &Interval) -> Interval {
        corners(a, b, |x, y| x * y)
    }

    pub fn quotient(a: &Interval, b: &Interval) -> Interval {
        corners(a, b, |x, y| x / y)
    }
}

impl Interval {
    /// Whether this build computes with inari, and converts to and from its intervals. That holds on
    /// aarch64, and on x86-64 if the whole program is built with `-Ctarget-cpu=haswell` or later.
    pub const USES_INARI: bool = rounding::USES_INARI;

    const ENTIRE: Self = Self { lo: f64::NEG_INFINITY, hi: f64::INFINITY };

    /// `[lo, hi]`, or the whole line if no real number lies between the ends.
    #[inline]
    pub fn new(lo: f64, hi: f64) -> Self {
        let is_valid = lo <= hi && lo < f64::INFINITY && hi > f64::NEG_INFINITY;
        if is_valid { Self { lo, hi } } else { Self::ENTIRE }
    }

    /// The lower end.
    pub fn lo(&self) -> f64 {
        self.lo
    }

    /// The upper end.
    pub fn hi(&self) -> f64 {
        self.hi
    }

    #[inline(never)]
    fn plus(&self, other: &Self) -> Self {
        match (self.is_zero(), other.is_zero()) {
            (true, _) => *other,
            (_, true) => *self,
            _ => rounding::sum(self, other),
        }
    }

    #[inline]
    fn minus(&self, other: &Self) -> Self {
        self.plus(&-*other)
    }

    #[inline(never)]
    fn times(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() {
            Self::zero()
        } else if *other == Self::from(1.0) {
            // A shortcut: most coefficients are 1, and a general product has to switch the rounding mode.
            *self
        } else {
            rounding::product(self, other)
        }
    }

    fn over(&self, other: &Self) -> Self {
        // inari would give the empty set for a zero divisor, and that lies inside every box.
        if other.lo <= 0.0 && other.hi >= 0.0 {
            Self::ENTIRE
        } else {
            rounding::quotient(self, other)
        }
    }

    fn remainder(&self, other: &Self) -> Self {
        Self::symmetric(other.upper_bound())
    }
}

real_scalar!([] Interval);
identities!([] Interval, 0.0.into(), 1.0.into(), |value| value.lo == 0.0 && value.hi == 0.0);

impl From<f64> for Interval {
    #[inline]
    fn from(value: f64) -> Self {
        Self::new(value, value)
    }
}

/// `[lo, hi]`, rounded outward to 17 significant digits, or to three with `{:.3}`.
impl fmt::Display for Interval {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = out.precision().or(super::digits::<f64>()).unwrap_or_default();
        let end = |end: f64, rounding| match Rational::from_float(end) {
            Some(exact) => exact.to_decimal(digits, rounding),
            None => end.to_string(),
        };
        let (lo, hi) = (end(self.lo, Rounding::Down), end(self.hi, Rounding::Up));
        pad_number(out, &format!("[{lo}, {hi}]"))
    }
}

/// As two strings that read back as the very same floats, since JSON's numbers have no infinity.
impl Serialize for Interval {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        [self.lo, self.hi].map(|end| format!("{end:?}")).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Interval {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let [lo, hi] = <[String; 2]>::deserialize(deserializer)?;
        match (lo.parse(), hi.parse()) {
            (Ok(lo), Ok(hi)) if Self::new(lo, hi) == (Self { lo, hi }) => Ok(Self { lo, hi }),
            _ => Err(de::Error::custom(format!("[{lo:.40}, {hi:.40}] is no interval"))),
        }
    }
}

impl std::ops::Neg for Interval {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self { lo: -self.hi, hi: -self.lo }
    }
}

impl Scalar for Interval {
    const EPSILON: f64 = f64::EPSILON;

    fn from_number(value: &Number) -> Option<Self> {
        let (lo, hi) = match value.as_rational() {
            Some(fraction) => fraction.float_bounds(),
            None if !value.is_real() => return None,
            None => {
                let [range, _] = &*value.as_ranges(0);
                (range.lo.float_bounds().0, range.hi.float_bounds().1)
            }
        };
        (lo.is_finite() && hi.is_finite()).then(|| Self::new(lo, hi))
    }

    fn from_integer(value: i64) -> Self {
        i32::try_from(value).map_or_else(
            |_| Self::from_number(&value.into()).unwrap_or(Self::ENTIRE),
            |small| f64::from(small).into(),
        )
    }

    fn elementary(&self, function: super::Function) -> Option<Self> {
        match function {
            super::Function::Reciprocal => {
                (self.lo > 0.0 || self.hi < 0.0).then(|| Self::from(1.0).over(self))
            }
            _ => super::quick::tight_image(function, *self)
                .or_else(|| super::enclosures::of_interval(function, *self)),
        }
    }

    fn magnitude(&self) -> f64 {
        self.upper_bound()
    }
}

impl Enclosure for Interval {
    type Point = f64;

    fn from_point(point: &f64) -> Self {
        (*point).into()
    }

    fn symmetric(radius: f64) -> Self {
        Self::new(-radius, radius)
    }

    fn midpoint(&self) -> f64 {
        0.5 * self.lo + 0.5 * self.hi
    }

    fn upper_bound(&self) -> f64 {
        self.lo.abs().max(self.hi.abs())
    }

    fn is_interior_to(&self, outer: &Self) -> bool {
        outer.lo < self.lo && self.hi < outer.hi
    }

    fn hull(&self) -> Option<Number> {
        let (lo, hi) = (Rational::from_float(self.lo)?, Rational::from_float(self.hi)?);
        Some(Number::from_ranges([Range { lo, hi }, Range::default()]))
    }
}
