//! About 32 digits in two floats.

use std::{cmp::Ordering, fmt};

use twofloat::TwoFloat;

use super::text::{pad_number, write_exponential};
use super::{Ball, BoundedError, Inexact, Number, Precision, Rational, Scalar};

/// The unevaluated sum of two `f64`: 104 bits, with the range of `f64`.
///
/// It wraps twofloat and corrects its quotient, its epsilon, its conversion from `f64` and its elementary functions.
/// These come with simba's `ComplexField` and `RealField`, and are accurate to 2e-31 for values above 1e-290, below
/// which the low word underflows. `powi` multiplies, and so loses as many digits as its exponent has.
///
/// In a format, the precision counts significant digits, but with `e` those after the point.
///
/// ```
/// use multizero::scalar::DoubleDouble;
/// let third = DoubleDouble::from(1.0) / DoubleDouble::from(3.0);
/// assert_eq!(format!("{third:.30}"), "0.333333333333333333333333333333");
/// let x = DoubleDouble::from(1234.5678);
/// assert_eq!(format!("{x:>6.3} {x:.3e}"), "  1230 1.235e3");
///
/// use multizero::reexports::simba::scalar::ComplexField;
/// assert_eq!(format!("{:.30}", DoubleDouble::from(3.0).ln()), "1.09861228866810969139524523692");
/// ```
#[derive(Clone, Copy, Debug, Default, serde::Serialize, serde::Deserialize)]
#[serde(from = "[f64; 2]", into = "[f64; 2]")]
pub struct DoubleDouble(pub(super) TwoFloat);

impl DoubleDouble {
    #[inline]
    fn plus(&self, other: &Self) -> Self {
        Self(self.0 + other.0)
    }

    #[inline]
    fn minus(&self, other: &Self) -> Self {
        Self(self.0 - other.0)
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        Self(self.0 * other.0)
    }

    /// Long division: twofloat's own quotient is right to 16 digits only.
    #[inline(never)]
    fn over(&self, other: &Self) -> Self {
        let divisor = other.0.hi();
        let first = self.0.hi() / divisor;
        let rest = self.0 - other.0 * first;
        let second = rest.hi() / divisor;
        let third = (rest - other.0 * second).hi() / divisor;
        Self(TwoFloat::new_add(first, second) + third)
    }

    fn remainder(&self, other: &Self) -> Self {
        Self(self.0 - self.over(other).0.trunc() * other.0)
    }
}

real_scalar!([] DoubleDouble);
identities!([] DoubleDouble, 0.0.into(), 1.0.into(), |value| value.0.hi() == 0.0);
approximate_equality!(DoubleDouble);

impl std::ops::Neg for DoubleDouble {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl PartialEq for DoubleDouble {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        <[f64; 2]>::from(*self) == <[f64; 2]>::from(*other)
    }
}

impl PartialOrd for DoubleDouble {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        <[f64; 2]>::from(*self).partial_cmp(&<[f64; 2]>::from(*other))
    }
}

impl From<f64> for DoubleDouble {
    #[inline]
    fn from(value: f64) -> Self {
        Self(TwoFloat::from_f64(value))
    }
}

/// The sum of the two floats.
impl From<[f64; 2]> for DoubleDouble {
    #[inline]
    fn from([hi, lo]: [f64; 2]) -> Self {
        Self(TwoFloat::new_add(hi, lo))
    }
}

/// The high and the low word.
impl From<DoubleDouble> for [f64; 2] {
    #[inline]
    fn from(value: DoubleDouble) -> Self {
        [value.0.hi(), value.0.lo()]
    }
}

/// The digits that tell double-doubles apart, unless there is a gap between the words.
const DIGITS: usize = 33;

/// Unlike for `f64`, the precision counts significant digits: `{:.3}` writes 1234.5678 as `1230`.
/// The default is 33.
impl fmt::Display for DoubleDouble {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.to_number() {
            Some(value) => pad_number(out, &value.to_decimal(out.precision().unwrap_or(DIGITS))),
            None => self.0.hi().fmt(out),
        }
    }
}

/// As for `f64`: `{:.3e}` gives three digits after the point.
impl fmt::LowerExp for DoubleDouble {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.to_number().as_ref().and_then(Number::as_rational) {
            Some(value) => write_exponential(out, value, DIGITS),
            None => self.0.hi().fmt(out),
        }
    }
}

impl Scalar for DoubleDouble {
    const EPSILON: f64 = f64::EPSILON * f64::EPSILON;

    fn from_number(value: &Number) -> Option<Self> {
        let value = value.real_approximation()?;
        if let Some((numerator, denominator)) = value.small_parts() {
            return Some(Self(TwoFloat::new_div(numerator, denominator)));
        }
        let hi = value.to_f64();
        Some([hi, (&*value - &Rational::from_float(hi)?).to_f64()].into())
    }

    fn from_integer(value: i64) -> Self {
        let hi = value as f64;
        [hi, (i128::from(value) - hi as i128) as f64].into()
    }

    fn elementary(&self, function: super::Function) -> Option<Self> {
        super::function::in_floats(function, *self)
    }

    #[inline]
    fn magnitude(&self) -> f64 {
        self.0.hi().abs()
    }
}

impl Precision for DoubleDouble {
    type Enclosure = Ball<Self>;
    const NAME: &'static str = "dd";

    #[inline]
    fn from_f64(value: f64) -> Self {
        value.into()
    }

    #[inline]
    fn real_f64(&self) -> f64 {
        self.0.hi()
    }

    fn to_number(&self) -> Option<Number> {
        Some(Number::from_float(self.0.hi())? + Number::from_float(self.0.lo())?)
    }
}

impl Inexact for DoubleDouble {
    fn real_sqrt(&self) -> Self {
        Self(self.0.sqrt())
    }
}

impl BoundedError for DoubleDouble {
    /// 8u² with u = 2⁻⁵³. twofloat's sum and product are algorithms 6 and 12 of Joldes, Muller
    /// and Popescu (2017), whose relative errors are below 4u² and 5u².
    const ERROR: f64 = 2.0 * Self::EPSILON;

    #[inline]
    fn magnitude_bounds(&self) -> (f64, f64) {
        let (hi, lo) = (self.0.hi().abs(), self.0.lo().abs());
        ((hi - lo).next_down(), (hi + lo).next_up())
    }
}
