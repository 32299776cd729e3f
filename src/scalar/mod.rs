//! The numbers that the algorithms run on.
//!
//! | trait | what it adds | types |
//! | --- | --- | --- |
//! | [`Scalar`] | field operations | all below |
//! | [`Precision`] | a single value, with an enclosure type | [`Rational`] and the inexact types |
//! | [`Inexact`] | a square root | `f32`, `f64`, [`DoubleDouble`], [`Float`] |
//! | [`Enclosure`] | outward rounding | [`Interval`], [`Ball`] |
//!
//! [`Complex`] of any [`Real`] type has the traits of that type.

#[macro_use]
mod operators;

mod algebraic;
mod arithmetic;
mod ball;
mod bound;
mod complex;
mod complex_functions;
mod conversions;
mod decimal;
mod double_double;
mod double_double_simba;
mod elementary;
mod enclosures;
mod extension;
mod float;
mod float_ball;
mod function;
mod hardware;
mod interval;
mod limbs;
mod modulus;
mod number;
pub(crate) mod point;
mod quick;
mod range;
mod rational;
mod residue;
mod size;
mod surds;
mod text;
mod vectors;

use std::fmt::Debug;

use num_traits::{NumAssign, One, Zero};
use simba::scalar::{
    ClosedAddAssign, ClosedDivAssign, ClosedMulAssign, ClosedNeg, ClosedSubAssign,
};

use crate::runtime::Gather;

pub(crate) use algebraic::{Algebraic, Field, longest};
pub(crate) use arithmetic::{Arithmetic, RANK_BITS, constant, convert, digits, imaginary_unit};
pub(crate) use ball::Disc;
pub(crate) use bound::{Bound, above_sum};
pub(crate) use decimal::Rounding;
pub(crate) use extension::Extension;
pub(crate) use float::Long;
pub(crate) use float_ball::FloatBall;
pub(crate) use function::unchecked_in_floats;
pub(crate) use modulus::Modulus;
pub(crate) use quick::{Image, QuickInterval};
pub(crate) use range::Range;
pub(crate) use residue::{Residue, prime_for, primes_from};
pub(crate) use text::{join_summands, pad_number};

pub use ball::{Ball, BoundedError};
pub use double_double::DoubleDouble;
pub use float::Float;
pub use function::Function;
pub use interval::Interval;
pub use num_complex::Complex;
pub use number::Number;
pub use rational::Rational;
pub(crate) use vectors::{Combination, add_multiple, difference, distance, inner};

/// An element of a field of characteristic zero, or an approximation or enclosure of one.
///
/// `is_zero` must hold for an exact zero only: sparse code skips such entries.
pub trait Scalar:
    Clone
    + Debug
    + PartialEq
    + Send
    + Sync
    + 'static
    + Zero
    + One
    + ClosedNeg
    + ClosedAddAssign
    + ClosedSubAssign
    + ClosedMulAssign
    + ClosedDivAssign
{
    /// The relative error of one operation; 0 for exact arithmetic.
    ///
    /// A type that is finer than 1e-308 gives `f64::MIN_POSITIVE` here, and overrides
    /// [`significand_bits`](Self::significand_bits) and [`log2_magnitude`](Self::log2_magnitude).
    const EPSILON: f64;

    /// The precision in bits, so that the relative error is `2^(1 − bits)`; 0 for exact arithmetic.
    #[inline]
    fn significand_bits() -> usize {
        if Self::EPSILON > 0.0 {
            1024 - (Self::EPSILON.to_bits() >> 52).min(1023) as usize
        } else {
            0
        }
    }

    /// Rounds or encloses an input number. `None` if the type has no such value:
    /// a complex number in a real type, `sqrt(2)` in a rational one, an overflow.
    fn from_number(value: &Number) -> Option<Self>;

    /// Rounds or encloses an integer.
    fn from_integer(value: i64) -> Self;

    /// The absolute value, roughly. It steers pivoting and never enters a proof.
    fn magnitude(&self) -> f64;

    /// The base-2 logarithm of the absolute value, roughly, also where `f64` cannot hold that value.
    #[inline]
    fn log2_magnitude(&self) -> f64 {
        self.magnitude().log2()
    }

    /// The complex conjugate.
    #[inline]
    fn conjugate(&self) -> Self {
        self.clone()
    }

    /// The function's value, which equations that are not polynomial need. `None` at a pole, on a
    /// cut, and where the type has no such value. An [`Enclosure`] must hold the value at each
    /// member, and be `None` unless the function is analytic at all of them.
    ///
    /// The default has no value anywhere. [`Function::rounded`] and [`Function::enclosed`] work for any
    /// user-defined type.
    fn elementary(&self, _function: Function) -> Option<Self> {
        None
    }

    /// `self += a * b`, the inner loop of every algorithm here.
    #[inline]
    fn add_product(&mut self, a: &Self, b: &Self) {
        *self += a.clone() * b.clone();
    }

    // The rest serves the crate's own long floats, whose values carry their precision.

    #[doc(hidden)]
    const CARRIES_BITS: bool = false;

    /// The precision that this value carries; 0 for a constant.
    #[doc(hidden)]
    #[inline]
    fn carried_bits(&self) -> usize {
        0
    }

    /// The same value, carrying this precision.
    #[doc(hidden)]
    #[inline]
    fn with_carried_bits(self, _bits: usize) -> Self {
        self
    }

    /// The precision of a computation that asks for these bits.
    #[doc(hidden)]
    #[inline]
    fn working_bits(_bits: usize) -> usize {
        Self::significand_bits()
    }

    /// [`from_number`](Self::from_number) in a working precision.
    #[doc(hidden)]
    #[inline]
    fn from_number_in(value: &Number, _bits: usize) -> Option<Self> {
        Self::from_number(value)
    }
}

/// A scalar on the real line, so that [`Complex`] of it is a scalar too.
pub trait Real: Scalar + NumAssign {}

/// A scalar that is a single value. An [`Analyzer`](crate::Analyzer) runs in one.
pub trait Precision: Scalar {
    /// The type that proofs about values of this type are computed in. For an exact type, balls of
    /// long floats take its place.
    type Enclosure: Enclosure;

    /// The name that reports give to this arithmetic.
    const NAME: &'static str;

    /// The nearest value to a finite float.
    fn from_f64(value: f64) -> Self;

    /// The real part, roughly.
    fn real_f64(&self) -> f64;

    /// The exact value; `None` for an infinity or NaN.
    fn to_number(&self) -> Option<Number>;
}

/// A floating-point scalar.
pub trait Inexact: Precision {
    /// The square root of the real part, which is not negative.
    fn real_sqrt(&self) -> Self;
}

/// A convex set of numbers. Every operation returns a set that holds all exact results,
/// and [`Scalar::from_number`] a set that holds the number. Proofs rest on these two promises.
pub trait Enclosure: Scalar {
    /// The type of a midpoint.
    type Point: Scalar;

    /// The set that holds just `point`.
    fn from_point(point: &Self::Point) -> Self;

    /// A set that holds all numbers whose real and imaginary parts are at most `radius` in size.
    fn symmetric(radius: f64) -> Self;

    /// A value near the middle.
    fn midpoint(&self) -> Self::Point;

    /// An upper bound on the absolute value of every member; infinite, never NaN, if there is none.
    fn upper_bound(&self) -> f64;

    /// Whether `self` is bounded and certainly lies in the interior of `outer`.
    fn is_interior_to(&self, outer: &Self) -> bool;

    /// A number, in general a range, that holds every member; `None` if the set is unbounded.
    fn hull(&self) -> Option<Number>;
}

/// The bits that hold this many decimal digits.
pub(crate) fn bits_for(digits: usize) -> usize {
    (digits as f64 * std::f64::consts::LOG2_10).ceil() as usize
}

/// `value·2^exponent`, by factors that do not overflow a float.
#[inline]
pub(crate) fn times_power_of_two<T: Precision>(value: T, exponent: i64) -> T {
    if exponent == 0 { value } else { times_factors_of_two(value, exponent) }
}

#[inline(never)]
fn times_factors_of_two<T: Precision>(mut value: T, mut exponent: i64) -> T {
    while exponent != 0 && !value.is_zero() {
        let part = exponent.clamp(-1000, 1000);
        value *= T::from_f64(f64::from_bits(((1023 + part) as u64) << 52));
        exponent -= part;
    }
    value
}

/// The base-2 logarithm of the largest magnitude; infinite if one is NaN.
pub(crate) fn log2_largest<'a, T: Scalar>(values: impl IntoIterator<Item = &'a T>) -> f64 {
    let mut most = f64::NEG_INFINITY;
    for value in values {
        most = larger(most, value.log2_magnitude());
    }
    most
}

/// The largest magnitude; infinite if one is NaN.
#[inline]
pub(crate) fn max_magnitude<'a, T: Scalar>(values: impl IntoIterator<Item = &'a T>) -> f64 {
    let mut most = 0.0;
    for value in values {
        most = larger(most, value.magnitude());
    }
    most
}

/// `f64::max` would hide a NaN.
#[inline]
fn larger(most: f64, size: f64) -> f64 {
    if size <= most {
        most
    } else if size.is_nan() {
        f64::INFINITY
    } else {
        size
    }
}

/// NaN, or for an enclosure the set of all numbers. `T` must not be exact.
pub(crate) fn undefined<T: Scalar>() -> T {
    T::one() / T::zero() - T::one() / T::zero()
}

/// `base` to the power `exponent`, by squaring.
#[inline(never)]
pub(crate) fn power<T: Scalar>(base: &T, exponent: u32) -> T {
    num_traits::pow(base.clone(), exponent as usize)
}

/// The exact values of computed scalars.
pub(crate) fn exact_values<'a, T: Precision>(
    values: impl IntoIterator<Item = &'a T>,
) -> crate::Result<Vec<Number>> {
    let numbers: Option<Vec<Number>> = values.into_iter().map(T::to_number).gather();
    numbers.ok_or_else(|| crate::Error::undecided("a value overflowed the floating-point range"))
}

/// The numbers, each part rounded to `digits` significant decimal digits if these are given.
pub(crate) fn in_decimals(numbers: &[Number], digits: Option<usize>) -> Vec<Number> {
    let round = |number: &Number| {
        if let Some((fraction, digits)) = number.as_rational().zip(digits) {
            return fraction.rounded(digits, Rounding::Nearest).into();
        }
        let [re, im] = number.ranges_to(digits.map_or(0, bits_for)).map(|part| match digits {
            Some(digits) => part.midpoint().rounded(digits, Rounding::Nearest),
            None => part.midpoint(),
        });
        Number::complex(re.into(), im.into())
    };
    numbers.iter().map(round).gather()
}
