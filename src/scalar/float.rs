//! A binary float of any precision.

use std::cmp::Ordering;
use std::fmt;

use dashu_float::round::Rounded;
use dashu_float::round::mode::HalfEven;
use dashu_float::{Context, FBig, Repr};
use num_traits::Zero;

use super::arithmetic::RANK_BITS;
use super::limbs::Limbs;
use super::text::{pad_number, write_exponential};
use super::{Ball, BoundedError, DoubleDouble, Inexact, Number, Precision, Rational, Scalar};
use crate::runtime::{charge_limbs, charge_product};

/// A float with `BITS` significant bits, rounded to nearest, that neither overflows nor underflows.
///
/// [`Complex`](super::Complex) of it is a [`Precision`] too, [`Ball`] encloses it, and
/// [`Builtin`](crate::linalg::Builtin) is its backend. Division by zero gives a value that is
/// no number, like NaN. `BITS` must be at least 53.
///
/// ```
/// use multizero::{Analyzer, System, linalg::Builtin, scalar::Float};
/// let system: System = "(x^2 - 2)^3".parse()?;
/// let root = Analyzer::<Float<2000>, Builtin>::new().certify(&system, &[1.414])?;
/// assert_eq!(root.multiplicity(), 3);
/// assert_eq!(format!("{:.30}", root.point()[0]), "1.41421356237309504880168872421");
/// assert!(*root.certificate().perturbation() < "1e-590".parse()?);
/// # Ok::<(), multizero::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Float<const BITS: usize>(Option<Limbs>);

/// The float whose precision is chosen at run time, by an [`Arithmetic`].
///
/// Each value carries its precision, and a result has the larger precision of its operands, so there is
/// no global or thread-local setting. Constants, such as 1 or an `f64`, carry none, and their sums and
/// products are exact. Code that asks this type itself for a precision does not compile.
pub(crate) type Long = Float<0>;

/// The precision of a rounded result whose operands are all constants. That is a mistake of the caller, which
/// fails a unit test. Elsewhere the highest level's bits are used, and enclosures still round outward.
#[cold]
fn missing_precision() -> usize {
    const MISTAKE: &str = "a long float is rounded, but no operand carries a precision";
    if cfg!(test) {
        panic!("{MISTAKE}");
    }
    log::warn!("{MISTAKE}");
    RANK_BITS
}

/// Past this exponent the exact value of a float would not fit in memory.
const LARGEST_EXPONENT: usize = 1 << 24;

/// What a quotient costs, with its conversions.
const PRODUCTS_IN_A_QUOTIENT: usize = 4;

type Outcome<E> = Result<Rounded<FBig<HalfEven>>, E>;

impl<const BITS: usize> Float<BITS> {
    /// The precision of a result of these two operands; 0 if both are constants.
    #[inline]
    fn bits_with(&self, other: &Self) -> usize {
        if BITS == 0 { self.carried_bits().max(other.carried_bits()) } else { BITS }
    }

    /// The bits to round to, for one operation that is counted as work.
    #[inline]
    fn charged(bits: usize) -> usize {
        /// Constants are not rounded.
        const ALL_BITS: usize = usize::MAX / 2;
        charge_limbs(bits);
        if bits == 0 { ALL_BITS } else { bits }
    }

    /// Quotients and roots are rare, and left to dashu.
    fn by_dashu<E>(bits: usize, operation: impl FnOnce(Context<HalfEven>) -> Outcome<E>) -> Self {
        let working = if bits == 0 { RANK_BITS } else { bits };
        for _ in 0..PRODUCTS_IN_A_QUOTIENT {
            charge_product(working, working);
        }
        let (value, bits) = match operation(Context::new(working)) {
            Ok(Rounded::Exact(value)) => (value, bits),
            Ok(Rounded::Inexact(value, _)) => (value, Self::working_bits(bits)),
            Err(_) => return Self(None),
        };
        Self::from_dashu(value).with_carried_bits(bits)
    }

    fn from_fraction(value: &Rational, bits: usize) -> Self {
        let (numerator, denominator) = (value.0.numerator(), value.0.denominator().as_ibig());
        let [numerator, denominator] = [numerator, denominator].map(|n| Repr::new(n.clone(), 0));
        Self::by_dashu(bits, |context| context.div(&numerator, &denominator))
    }

    /// The same for an operation on two floats.
    pub(super) fn by_dashu_with<E>(
        &self,
        other: &Self,
        operation: impl FnOnce(Context<HalfEven>, &Repr<2>, &Repr<2>) -> Outcome<E>,
    ) -> Self {
        let Some((a, b)) = self.operands(other) else { return Self(None) };
        Self::by_dashu(self.bits_with(other), |context| {
            operation(context, &for_dashu(a), &for_dashu(b))
        })
    }

    pub(super) fn from_dashu(value: FBig<HalfEven>) -> Self {
        Self(Some(value.into_repr()).filter(Repr::is_finite).map(|value| {
            let (significand, exponent) = value.into_parts();
            Limbs::from_big(significand, exponent)
        }))
    }

    /// The leading bits, as two words.
    pub(crate) fn to_double_double(&self) -> DoubleDouble {
        let high = self.real_f64();
        [high, self.minus(&high.into()).real_f64()].into()
    }

    fn operands<'a>(&'a self, other: &'a Self) -> Option<(&'a Limbs, &'a Limbs)> {
        self.0.as_ref().zip(other.0.as_ref())
    }

    /// `self·2^exponent`, exactly.
    pub(crate) fn shifted(&self, exponent: i64) -> Self {
        Self(self.0.as_ref().map(|value| value.shifted(exponent as isize)))
            .with_carried_bits(self.carried_bits())
    }

    fn leading_bits(&self) -> (f64, isize) {
        self.0.as_ref().map_or((f64::NAN, 0), Limbs::leading_bits)
    }

    #[inline(never)]
    fn plus(&self, other: &Self) -> Self {
        let bits = self.bits_with(other);
        Self(self.operands(other).map(|(a, b)| a.plus(b, Self::charged(bits))))
            .with_carried_bits(bits)
    }

    #[inline(never)]
    fn minus(&self, other: &Self) -> Self {
        let bits = self.bits_with(other);
        Self(self.operands(other).map(|(a, b)| a.minus(b, Self::charged(bits))))
            .with_carried_bits(bits)
    }

    #[inline(never)]
    fn times(&self, other: &Self) -> Self {
        let mut product = Self::zero();
        product.add_product(self, other);
        product
    }

    #[inline(never)]
    fn over(&self, other: &Self) -> Self {
        match other.is_zero() {
            true => Self(None),
            false => self.by_dashu_with(other, |context, a, b| context.div(a, b)),
        }
    }

    fn remainder(&self, other: &Self) -> Self {
        let exact = |value: &Self| value.to_number()?.as_rational().cloned();
        match (exact(self), exact(other)) {
            (Some(a), Some(b)) if !b.is_zero() => {
                Self::from_fraction(&(a % b), self.bits_with(other))
            }
            _ => Self(None),
        }
    }
}

fn for_dashu(value: &Limbs) -> Repr<2> {
    let (significand, exponent) = value.to_big();
    Repr::new(significand, exponent)
}

real_scalar!([const BITS: usize] Float<BITS>);
identities!(
    [const BITS: usize] Float<BITS>,
    Self(Some(Limbs::default())),
    Self(Some(Limbs::from_small(1, 0))),
    |value| value.0.as_ref().is_some_and(Limbs::is_zero)
);

impl<const BITS: usize> std::ops::Neg for Float<BITS> {
    type Output = Self;
    fn neg(self) -> Self {
        Self(self.0.map(Limbs::negated))
    }
}

impl<const BITS: usize> PartialEq for Float<BITS> {
    fn eq(&self, other: &Self) -> bool {
        self.0.is_some() && self.0 == other.0
    }
}

impl<const BITS: usize> PartialOrd for Float<BITS> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.minus(other).leading_bits().0.partial_cmp(&0.0)
    }
}

/// Exact; an infinity or NaN gives the type's not-a-number value.
impl<const BITS: usize> From<f64> for Float<BITS> {
    fn from(value: f64) -> Self {
        match dashu_base::FloatEncoding::decode(value) {
            Ok((significand, exponent)) => {
                Self(Some(Limbs::from_small(significand, exponent.into())))
            }
            Err(_) => Self(None),
        }
    }
}

/// Rounded to nearest.
impl<const BITS: usize> From<&Rational> for Float<BITS> {
    fn from(value: &Rational) -> Self {
        Self::from_fraction(value, Self::significand_bits())
    }
}

/// `{:.20}` gives twenty significant digits; the default is all that the precision has.
impl<const BITS: usize> fmt::Display for Float<BITS> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.to_number(), out.precision().or(super::digits::<Self>())) {
            (Some(value), Some(digits)) => pad_number(out, &value.to_decimal(digits)),
            _ => pad_number(out, "NaN"),
        }
    }
}

/// As for `f64`: `{:.3e}` gives three digits after the point.
impl<const BITS: usize> fmt::LowerExp for Float<BITS> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.to_number().as_ref().and_then(Number::as_rational), super::digits::<Self>()) {
            (Some(value), Some(digits)) => write_exponential(out, value, digits),
            _ => pad_number(out, "NaN"),
        }
    }
}

impl<const BITS: usize> Scalar for Float<BITS> {
    const EPSILON: f64 = match BITS {
        53..=1023 => f64::from_bits((1024 - BITS as u64) << 52),
        0 | 1024.. => f64::MIN_POSITIVE,
        _ => panic!("a Float needs at least 53 bits"),
    };

    fn significand_bits() -> usize {
        const { assert!(BITS > 0, "a long float has no precision of its own: use an `Arithmetic`") };
        BITS
    }

    #[inline(never)]
    fn from_number(value: &Number) -> Option<Self> {
        Self::from_number_in(value, Self::significand_bits())
    }

    #[inline(never)]
    fn from_integer(value: i64) -> Self {
        Self(Some(Limbs::from_small(value, 0))) + Self::zero()
    }

    fn elementary(&self, function: super::Function) -> Option<Self> {
        match function {
            super::Function::Reciprocal => {
                Some(Self::from(1.0).over(self)).filter(|value| value.0.is_some())
            }
            _ => function.rounded(self),
        }
    }

    fn magnitude(&self) -> f64 {
        self.real_f64().abs()
    }

    #[inline(never)]
    fn log2_magnitude(&self) -> f64 {
        let (top, exponent) = self.leading_bits();
        top.abs().log2() + exponent as f64
    }

    #[inline(never)]
    fn add_product(&mut self, a: &Self, b: &Self) {
        let bits = self.carried_bits().max(a.bits_with(b));
        match (&mut self.0, a.operands(b)) {
            (Some(sum), Some((a, b))) if a.is_zero() || b.is_zero() => {
                sum.carried_bits = bits as u32
            }
            (Some(sum), Some((a, b))) => {
                *sum = sum.plus_product(a, b, Self::charged(bits));
                sum.carried_bits = bits as u32;
            }
            _ => self.0 = None,
        }
    }

    const CARRIES_BITS: bool = BITS == 0;

    #[inline]
    fn carried_bits(&self) -> usize {
        if BITS == 0 { self.0.as_ref().map_or(0, |value| value.carried_bits as usize) } else { 0 }
    }

    #[inline]
    fn with_carried_bits(mut self, bits: usize) -> Self {
        if let Some(value) = &mut self.0 {
            value.carried_bits = bits as u32;
        }
        self
    }

    #[inline]
    fn working_bits(bits: usize) -> usize {
        match (BITS, bits) {
            (0, 0) => missing_precision(),
            (0, _) => bits,
            _ => BITS,
        }
    }

    fn from_number_in(value: &Number, bits: usize) -> Option<Self> {
        let bits = Self::working_bits(bits);
        Some(Self::from_fraction(&*value.real_midpoint_to(bits)?, bits))
    }
}

impl<const BITS: usize> Precision for Float<BITS> {
    type Enclosure = Ball<Self>;
    const NAME: &'static str = "float";

    fn from_f64(value: f64) -> Self {
        value.into()
    }

    #[inline(never)]
    fn real_f64(&self) -> f64 {
        let (top, exponent) = self.leading_bits();
        super::times_power_of_two(top, exponent.clamp(-2000, 2000) as i64)
    }

    #[inline(never)]
    fn to_number(&self) -> Option<Number> {
        let (significand, exponent) = self.0.as_ref()?.to_big();
        (exponent.unsigned_abs() < LARGEST_EXPONENT)
            .then(|| (Rational(significand.into()) * Rational::power_of_two(exponent)).into())
    }
}

impl<const BITS: usize> Inexact for Float<BITS> {
    #[inline(never)]
    fn real_sqrt(&self) -> Self {
        match &self.0 {
            _ if self.is_zero() => Self::zero(),
            Some(value) if value.leading_bits().0 > 0.0 => {
                Self::by_dashu(self.bits_with(self), |context| context.sqrt(&for_dashu(value)))
            }
            _ => Self(None),
        }
    }
}

impl<const BITS: usize> BoundedError for Float<BITS> {
    const ERROR: f64 = 2.0 * Self::EPSILON;
    const HAS_WIDE_RANGE: bool = true;

    /// Truncating to two limbs, rounding to 53 bits and underflow each err by less than one `f64` step,
    /// so the bounds lie three steps out.
    fn magnitude_bounds(&self) -> (f64, f64) {
        let size = self.magnitude();
        let lo = size.min(f64::MAX).next_down().next_down().next_down();
        (lo, size.next_up().next_up().next_up())
    }

    fn scaled_bounds(&self) -> Option<(f64, f64, i64)> {
        let exponent = self.0.as_ref()?.leading_bits().1 as i64;
        let (lo, hi) =
            if self.is_zero() { (0.0, 0.0) } else { self.shifted(-exponent).magnitude_bounds() };
        Some((lo, hi, exponent))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::conformance::check_scalar;
    use crate::scalar::Complex;
    use crate::scalar::arithmetic::Arithmetic;

    #[test]
    fn floats_of_several_precisions_conform() {
        check_scalar::<Float<53>>().unwrap();
        check_scalar::<Complex<Float<200>>>().unwrap();
        check_scalar::<Float<3000>>().unwrap();
    }

    #[test]
    fn values_far_outside_f64_keep_their_size() {
        let tiny = Float::<64>::from(3.0).shifted(-5000);
        assert_eq!((tiny.magnitude(), tiny.is_zero()), (0.0, false));
        assert!((tiny.log2_magnitude() - (3f64.log2() - 5000.0)).abs() < 1e-9);
        assert_eq!((Float::from(3.0) / tiny).shifted(-5000), Float::from(1.0));
    }

    #[test]
    fn a_quotient_by_zero_is_no_number() {
        let broken = Float::<64>::from(1.0) / Float::zero() + Float::from(1.0);
        assert!(broken.to_number().is_none() && broken.magnitude().is_nan());
        assert_eq!(broken.to_string(), "NaN");
    }

    #[test]
    fn long_fractions_round_to_nearest() {
        for text in ["1e400/3", "-7/1e400", "123456789012345678901234567890123456789/7"] {
            let exact: Rational = text.parse().unwrap();
            let error = Float::<64>::from(&exact).to_number().unwrap() - exact.clone().into();
            let allowed = exact.abs() * Rational::power_of_two(-64);
            assert!(error.as_rational().unwrap().abs() <= allowed, "{text}");
        }
    }

    #[test]
    fn a_long_float_keeps_its_precision_on_a_new_thread() {
        let [one, three] =
            [1, 3].map(|n| Arithmetic::<Long>::with_bits(300).number(&n.into()).unwrap());
        let third = std::thread::spawn(move || one / three).join().unwrap();
        let error = third.to_number().unwrap() * 3.into() - 1.into();
        assert!((-302.0..-298.0).contains(&error.log2_magnitude()));
    }

    #[test]
    fn constants_are_exact_and_take_the_precision_of_the_other_operand() {
        let sum = Long::from(1e300) + Long::from(1e-300);
        assert_eq!((sum.carried_bits(), &sum - &Long::from(1e300)), (0, Long::from(1e-300)));
        let rounded = sum * Arithmetic::with_bits(100).adopt(Long::from(1.0));
        assert_eq!((rounded.carried_bits(), rounded), (100, Long::from(1e300)));
    }
}
