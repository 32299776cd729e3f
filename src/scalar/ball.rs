//! Midpoint-radius enclosures, for midpoints more precise than `f64`.

use num_traits::{One, Zero};

use super::arithmetic::constant;
use super::size::Size;
use super::{Enclosure, Function, Number, Precision, Range, Real, Scalar};

/// A real scalar whose rounding errors are known, so that [`Ball`] can enclose it.
///
/// Proofs rest on every item. Negation and [`Precision::to_number`] must be exact.
pub trait BoundedError: Precision + Real {
    /// A computed sum, difference or product `r` is within `ERROR·|r| + 1e-305` of the true one.
    const ERROR: f64;

    /// Says that the type never underflows, and that a computed sum, difference or product `r` is
    /// within `2^(2 − bits)·|r|` of the true one, for the [`Scalar::significand_bits`]. That bound then
    /// takes the place of [`ERROR`](Self::ERROR), and radii go below the range of `f64`.
    const HAS_WIDE_RANGE: bool = false;

    /// Floats `lo <= |self| <= hi`. For an infinity or NaN, `hi` is not finite.
    fn magnitude_bounds(&self) -> (f64, f64);

    /// The same for `self/2^exponent`, with an exponent that brings it into the range of `f64`.
    /// It is only a shortcut that avoids [`Precision::to_number`].
    #[doc(hidden)]
    fn scaled_bounds(&self) -> Option<(f64, f64, i64)> {
        None
    }
}

/// The real numbers within a radius of a midpoint of type `T`.
///
/// Division by a ball that holds zero gives an infinite radius.
///
/// ```
/// use multizero::scalar::{Ball, DoubleDouble, Scalar};
/// let third = Ball::<DoubleDouble>::from_integer(1) / Ball::from_integer(3);
/// assert!(third.radius() > 0.0 && third.radius() < 1e-30);
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Ball<T> {
    mid: T,
    radius: Size,
}

/// A complex number whose parts are balls.
pub(crate) type Disc<T> = super::Complex<Ball<T>>;

impl<T: BoundedError> Ball<T> {
    /// The radius, rounded up to an `f64`. It may be infinite.
    pub fn radius(&self) -> f64 {
        self.radius.upper_bound()
    }

    pub(crate) fn excludes_zero(&self) -> bool {
        self.radius.is_below(Self::bounds(&self.mid).0)
    }

    /// Whether every member is positive. The midpoint keeps its sign as an `f64`, even if it underflows.
    pub(super) fn is_positive(&self) -> bool {
        self.excludes_zero() && self.mid.real_f64().is_sign_positive()
    }

    pub(super) fn is_negative(&self) -> bool {
        self.excludes_zero() && self.mid.real_f64().is_sign_negative()
    }

    #[inline]
    fn size(value: f64) -> Size {
        if T::HAS_WIDE_RANGE { Size::plain(value).normalised() } else { Size::plain(value) }
    }

    /// Covers the rounding, underflow included, of up to seven operations on sizes.
    #[inline]
    fn round_up(size: Size) -> Size {
        let widened = size * Size::plain(1.0 + 8.0 * f64::EPSILON);
        match size.value.is_nan() {
            true => Size::plain(f64::INFINITY),
            false if T::HAS_WIDE_RANGE => widened.normalised(),
            false => widened + Size::plain(2e-305),
        }
    }

    /// A lower and an upper bound on `|value|`.
    #[inline]
    fn bounds(value: &T) -> (Size, Size) {
        let (lo, hi) = value.magnitude_bounds();
        let is_in_range = lo >= f64::MIN_POSITIVE && hi.is_finite();
        if T::HAS_WIDE_RANGE
            && !is_in_range
            && let Some((lo, hi, exponent)) = value.scaled_bounds()
        {
            let size = |value: f64| Size { value, exponent }.normalised();
            return (size(lo.max(0.0)), size(hi));
        }
        if T::HAS_WIDE_RANGE
            && !is_in_range
            && let Some(exact) = value.to_number()
            && let Some(fraction) = exact.as_rational()
        {
            return Size::bounds_of(fraction);
        }
        (Self::size(lo.max(0.0)), Self::size(hi))
    }

    /// An upper bound on the absolute value of every member.
    #[inline(never)]
    fn reach(&self) -> Size {
        match self.is_zero() {
            true => Size::plain(0.0),
            false => Self::round_up(Self::bounds(&self.mid).1 + self.radius),
        }
    }

    /// The same ball, which carries at least the precision of the other.
    #[inline]
    fn in_precision_of(self, other: &Self) -> Self {
        let bits = self.carried_bits().max(other.carried_bits());
        self.with_carried_bits(bits)
    }

    /// The ball around a computed result whose operands add `inherited` to its error.
    #[inline]
    fn rounded(mid: T, inherited: Size) -> Self {
        let error = match T::HAS_WIDE_RANGE {
            // Sums and products of constants are exact.
            true if T::CARRIES_BITS && mid.carried_bits() == 0 => Size::plain(0.0),
            true => Size::power_of_two(2 - T::working_bits(mid.carried_bits()) as i64),
            false => Size::plain(T::ERROR),
        };
        let radius = Self::round_up(inherited + error * Self::bounds(&mid).1);
        Self { mid, radius }
    }

    #[inline(never)]
    fn plus(&self, other: &Self) -> Self {
        match (self.is_zero(), other.is_zero()) {
            (true, _) => other.clone().in_precision_of(self),
            (_, true) => self.clone().in_precision_of(other),
            _ => Self::rounded(self.mid.clone() + other.mid.clone(), self.radius + other.radius),
        }
    }

    #[inline]
    fn minus(&self, other: &Self) -> Self {
        self.plus(&-other.clone())
    }

    #[inline(never)]
    fn times(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return Self::zero().in_precision_of(self).in_precision_of(other);
        }
        let (a, b) = (Self::bounds(&self.mid).1, Self::bounds(&other.mid).1);
        let inherited = a * other.radius + self.radius * (b + other.radius);
        Self::rounded(self.mid.clone() * other.mid.clone(), inherited)
    }

    /// Uses |a/b − q| = |a − qb|/|b|, so the quotient of `T` needs no error bound.
    #[inline(never)]
    fn over(&self, other: &Self) -> Self {
        let Some(least_divisor) = Self::bounds(&other.mid).0.excess_over(other.radius) else {
            return Self::symmetric(f64::INFINITY);
        };
        let mid = self.mid.clone() / other.mid.clone();
        let defect = self.minus(&Self::from_point(&mid).times(other));
        Self { mid, radius: Self::round_up(defect.reach() / least_divisor) }
    }

    fn remainder(&self, other: &Self) -> Self {
        Self::symmetric(other.upper_bound())
    }
}

real_scalar!([T: BoundedError] Ball<T>);
identities!(
    [T: BoundedError] Ball<T>,
    Self { mid: T::zero(), radius: Size::plain(0.0) },
    Self { mid: T::one(), radius: Size::plain(0.0) },
    |value| value.radius.value == 0.0 && value.mid.is_zero()
);

impl<T: BoundedError> std::ops::Neg for Ball<T> {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self { mid: -self.mid, radius: self.radius }
    }
}

impl<T: BoundedError> Scalar for Ball<T> {
    const EPSILON: f64 = T::EPSILON;

    fn significand_bits() -> usize {
        T::significand_bits()
    }

    const CARRIES_BITS: bool = T::CARRIES_BITS;

    #[inline]
    fn carried_bits(&self) -> usize {
        self.mid.carried_bits()
    }

    #[inline]
    fn with_carried_bits(self, bits: usize) -> Self {
        Self { mid: self.mid.with_carried_bits(bits), ..self }
    }

    #[inline]
    fn working_bits(bits: usize) -> usize {
        T::working_bits(bits)
    }

    fn from_number(value: &Number) -> Option<Self> {
        Self::from_number_in(value, T::significand_bits())
    }

    #[inline(never)]
    fn from_number_in(value: &Number, bits: usize) -> Option<Self> {
        let mid = T::from_number_in(&value.real_midpoint_to(bits)?.into_owned().into(), bits)?;
        let [offset, _] = (value - &mid.to_number()?).ranges_to(bits);
        let distance = offset.lo.abs().max(offset.hi.abs());
        let radius = match T::HAS_WIDE_RANGE {
            true => Size::bounds_of(&distance).1,
            false => Size::plain(distance.float_bounds().1),
        };
        Some(Self { mid, radius })
    }

    fn from_integer(value: i64) -> Self {
        constant(&value.into()).unwrap_or_else(|| Self::symmetric(f64::INFINITY))
    }

    fn magnitude(&self) -> f64 {
        self.upper_bound()
    }

    fn log2_magnitude(&self) -> f64 {
        self.reach().log2()
    }

    fn elementary(&self, function: Function) -> Option<Self> {
        match function {
            Function::Reciprocal => self.excludes_zero().then(|| Self::one().over(self)),
            _ => function.enclosed(self),
        }
    }
}

impl<T: BoundedError> Enclosure for Ball<T> {
    type Point = T;

    fn from_point(point: &T) -> Self {
        Self { mid: point.clone(), radius: Size::plain(0.0) }
    }

    fn symmetric(radius: f64) -> Self {
        Self {
            mid: T::zero(),
            radius: Self::size(if radius >= 0.0 { radius.abs() } else { f64::INFINITY }),
        }
    }

    fn midpoint(&self) -> T {
        self.mid.clone()
    }

    fn upper_bound(&self) -> f64 {
        self.reach().upper_bound()
    }

    fn is_interior_to(&self, outer: &Self) -> bool {
        self.minus(&Self::from_point(&outer.mid)).reach().is_below(outer.radius)
    }

    #[inline(never)]
    fn hull(&self) -> Option<Number> {
        let range =
            Range::around(self.mid.to_number()?.as_rational()?, &self.radius.to_rational()?);
        Some(Number::from_ranges([range, Range::default()]))
    }
}
