//! The elementary functions by name, and their values in each kind of scalar.

use dashu_base::UnsignedAbs;
use dashu_int::UBig;
use num_traits::{One, Zero};

use super::arithmetic::Arithmetic;
use super::range::RANGE_BITS;
use super::{Disc, Enclosure, Long, Number, Precision, Rational, Scalar, enclosures};

/// A function of one real or complex variable, on its principal branch.
///
/// ```
/// use multizero::scalar::{Function, Interval, Scalar};
/// let sine = Interval::new(1.0, 2.0).elementary(Function::Sin).unwrap();
/// assert_eq!(format!("{sine:.4}"), "[0.8414, 1]");
/// assert_eq!(Interval::new(-1.0, 2.0).elementary(Function::Log), None);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Function {
    /// The exponential function.
    Exp,
    /// The natural logarithm, cut along the real numbers up to 0.
    Log,
    /// The sine.
    Sin,
    /// The cosine.
    Cos,
    /// The tangent.
    Tan,
    /// The hyperbolic sine.
    Sinh,
    /// The hyperbolic cosine.
    Cosh,
    /// The hyperbolic tangent.
    Tanh,
    /// The inverse tangent, cut along the imaginary axis from ±i outward.
    Atan,
    /// `1/x`.
    Reciprocal,
    /// `Power(p, q)` is `exp(p/q·log(x))`, with the cut of the logarithm.
    Power(i32, u32),
}

impl Function {
    pub(crate) const SQRT: Self = Self::Power(1, 2);

    /// Each function that is written by name.
    pub(crate) const NAMED: [(&str, Self); 10] = [
        ("exp", Self::Exp),
        ("log", Self::Log),
        ("sin", Self::Sin),
        ("cos", Self::Cos),
        ("tan", Self::Tan),
        ("sinh", Self::Sinh),
        ("cosh", Self::Cosh),
        ("tanh", Self::Tanh),
        ("atan", Self::Atan),
        ("sqrt", Self::SQRT),
    ];

    /// Whether it has no pole and no cut.
    pub(crate) fn is_entire(self) -> bool {
        matches!(self, Self::Exp | Self::Sin | Self::Cos | Self::Sinh | Self::Cosh)
    }

    /// Whether it is cut along the negative numbers.
    pub(crate) fn has_cut(self) -> bool {
        matches!(self, Self::Log | Self::Power(..))
    }

    pub(crate) fn name(self) -> Option<&'static str> {
        Self::NAMED.iter().find(|named| named.1 == self).map(|named| named.0)
    }

    /// The value in any [`Precision`], by way of exact numbers. A user-defined type can implement
    /// [`Scalar::elementary`] with this call. In exact arithmetic only exact values are given.
    pub fn rounded<T: Precision>(self, x: &T) -> Option<T> {
        let (arithmetic, x) = (Arithmetic::of(std::slice::from_ref(x)), x.to_number()?);
        match self.exact(&x) {
            None if T::EPSILON > 0.0 => arithmetic.number(&self.of_range(&x, arithmetic.bits())?),
            exact => arithmetic.number(&exact?),
        }
    }

    /// The same for any [`Enclosure`]: a set that holds the value at each member.
    pub fn enclosed<E: Enclosure>(self, x: &E) -> Option<E> {
        let arithmetic = Arithmetic::of(std::slice::from_ref(x));
        arithmetic.number(&self.of_number(&x.hull()?, arithmetic.bits())?)
    }

    /// Exact where possible, and otherwise a range that is accurate to these bits, or if `bits` is 0 to
    /// the precision used for constants.
    pub(crate) fn of_number(self, x: &Number, bits: usize) -> Option<Number> {
        self.exact(x).or_else(|| self.of_range(x, if bits == 0 { RANGE_BITS } else { bits }))
    }

    fn of_range(self, x: &Number, bits: usize) -> Option<Number> {
        /// The formulas for complex arguments take a few operations more.
        const GUARD_BITS: usize = 16;
        x.is_finite().then_some(())?;
        if self == Self::Reciprocal {
            return Number::one().checked_div(x);
        }
        if x.is_real() {
            let [range, _] = x.ranges_to(bits);
            let image = enclosures::of_range(self, &range, bits)?;
            return Some(Number::from_ranges([image, Default::default()]));
        }
        Arithmetic::<Disc<Long>>::with_bits(bits + GUARD_BITS).number(x)?.elementary(self)?.hull()
    }

    /// The value where it is a sum of square roots. By Lindemann's theorem, each transcendental
    /// function has just one such argument.
    pub(crate) fn exact(self, x: &Number) -> Option<Number> {
        let value = match self {
            Self::Reciprocal => Number::one().checked_div(x),
            Self::Power(p, q) => exact_power(x, p, q),
            _ => self.at_special_value(x),
        };
        value.filter(Number::is_exact)
    }

    /// The value at 0, or for the logarithm and powers at 1.
    pub(super) fn at_special_value<T: Scalar>(self, x: &T) -> Option<T> {
        match self {
            Self::Exp | Self::Cos | Self::Cosh => x.is_zero().then(T::one),
            Self::Sin | Self::Tan | Self::Sinh | Self::Tanh | Self::Atan => {
                x.is_zero().then(T::zero)
            }
            Self::Log => x.is_one().then(T::zero),
            Self::Reciprocal | Self::Power(_, 1..) => x.is_one().then(T::one),
            Self::Power(_, 0) => None,
        }
    }
}

/// `x^(p/q)` for a positive fraction that is a q-th power, or the square root of one.
fn exact_power(x: &Number, p: i32, q: u32) -> Option<Number> {
    /// A longer value is of no use to exact arithmetic.
    const LONGEST: usize = 1 << 16;
    let x = x.as_rational().filter(|x| **x > Rational::zero() && q > 0)?;
    (x.bits().saturating_mul(p.unsigned_abs() as usize) <= LONGEST * q as usize).then_some(())?;
    let degree = if q.is_multiple_of(2) { q / 2 } else { q } as usize;
    let root = |n: &UBig| {
        let root = if degree < x.bits() { n.nth_root(degree) } else { UBig::ONE };
        (root.pow(degree) == *n).then_some(root)
    };
    let (top, bottom) = (root(&x.0.numerator().unsigned_abs())?, root(x.0.denominator())?);
    let root = Number::from(Rational::from_parts(top.into(), bottom));
    let root = if q.is_multiple_of(2) { root.sqrt().filter(Number::is_exact)? } else { root };
    let power = super::power(&root, p.unsigned_abs());
    if p < 0 { Number::one().checked_div(&power) } else { Some(power) }
}

/// The value in a float type that has simba's functions. It is no enclosure.
pub(super) fn in_floats<T: simba::scalar::RealField + Precision>(
    function: Function,
    x: T,
) -> Option<T> {
    let has_cut = matches!(function, Function::Log | Function::Power(..));
    let is_analytic = !has_cut || x > T::zero();
    is_analytic
        .then(|| unchecked_in_floats(function, x))
        .filter(|value| value.magnitude().is_finite())
}

/// The same as the type itself gives it: at a branch point too, and infinite or NaN where there is no value.
pub(crate) fn unchecked_in_floats<T: simba::scalar::RealField + Precision>(
    function: Function,
    x: T,
) -> T {
    match function {
        Function::Exp => x.exp(),
        Function::Sin => x.sin(),
        Function::Cos => x.cos(),
        Function::Tan => x.tan(),
        Function::Sinh => x.sinh(),
        Function::Cosh => x.cosh(),
        Function::Tanh => x.tanh(),
        Function::Atan => x.atan(),
        Function::Reciprocal => T::one() / x,
        Function::Log => x.ln(),
        Function::SQRT => x.sqrt(),
        Function::Power(p, q) => {
            (x.ln() * T::from_integer(p.into()) / T::from_integer(q.into())).exp()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn exact(function: Function, x: &str) -> Option<String> {
        function.exact(&x.parse().unwrap()).map(|value| value.to_string())
    }

    #[test]
    fn only_perfect_powers_and_special_values_are_exact() {
        assert_eq!(exact(Function::Power(-2, 3), "8/27").unwrap(), "9/4");
        assert_eq!(exact(Function::Power(1, 4), "4").unwrap(), "sqrt(2)");
        assert_eq!(exact(Function::Power(7, 1000), "1").unwrap(), "1");
        assert_eq!(exact(Function::Log, "1").unwrap(), "0");
        for (function, x) in [
            (Function::Power(1, 3), "2"),
            (Function::SQRT, "0"),
            (Function::SQRT, "-4"),
            (Function::Reciprocal, "0"),
            (Function::Exp, "1"),
        ] {
            assert_eq!(exact(function, x), None, "{function:?} of {x}");
        }
    }
}
