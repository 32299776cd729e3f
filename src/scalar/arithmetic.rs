//! A scalar type together with the precision that it works in.

use std::marker::PhantomData;

use super::{Number, Scalar, times_power_of_two};
use crate::runtime::{interrupt, is_stopped};
use crate::{Error, Result};

/// Ranks are decided on `f64` magnitudes and their squares, so to this many bits at most.
pub(crate) const RANK_BITS: usize = 448;

/// The precision of a computation in the scalar `T`.
///
/// Most scalars fix their precision, and this then only stands for their constants. The precision of
/// [`Long`](super::Long) is chosen at run time. Generic code that may run in long floats takes this
/// as an argument, and makes its numbers with it.
pub(crate) struct Arithmetic<T> {
    /// Ignored by a scalar that fixes its precision.
    bits: usize,
    scalar: PhantomData<fn() -> T>,
}

impl<T> Clone for Arithmetic<T> {
    #[inline]
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Arithmetic<T> {}

impl<T: Scalar> Arithmetic<T> {
    /// The precision that the type fixes. It does not compile for long floats.
    #[inline]
    pub fn fixed() -> Self {
        Self::with_bits(T::significand_bits())
    }

    /// These bits, unless the type fixes its own.
    #[inline]
    pub fn with_bits(bits: usize) -> Self {
        Self { bits, scalar: PhantomData }
    }

    /// The precision of the most precise of these values.
    #[inline]
    pub fn of(values: &[T]) -> Self {
        if const { T::CARRIES_BITS } {
            Self::with_bits(values.iter().map(T::carried_bits).max().unwrap_or(0))
        } else {
            Self::with_bits(0)
        }
    }

    /// The same precision for a related scalar, such as an enclosure or a midpoint.
    #[inline]
    pub fn cast<U: Scalar>(self) -> Arithmetic<U> {
        Arithmetic::with_bits(self.bits)
    }

    /// The bits of a significand; 0 for exact arithmetic.
    #[inline]
    pub fn bits(self) -> usize {
        T::working_bits(self.bits)
    }

    /// The relative error that rank decisions assume: that of `T`, down to [`RANK_BITS`].
    #[inline]
    pub fn epsilon(self) -> f64 {
        const LEAST: f64 = f64::from_bits((1023 - RANK_BITS as u64) << 52);
        if const { T::EPSILON == 0.0 || T::EPSILON > LEAST } {
            T::EPSILON
        } else {
            times_power_of_two(1f64, 1 - self.bits().min(RANK_BITS) as i64)
        }
    }

    /// The base-2 logarithm of the relative error, also where `f64` cannot hold that error.
    #[inline]
    pub fn log2_epsilon(self) -> f64 {
        1.0 - self.bits() as f64
    }

    /// The bits beyond those that [`epsilon`](Self::epsilon) stands for.
    #[inline]
    pub fn excess_bits(self) -> i64 {
        self.bits().saturating_sub(RANK_BITS) as i64
    }

    /// Whether a value is at most this many rounding errors, relative to 1.
    #[inline]
    pub fn is_rounding_noise(self, value: &T, roundings: f64) -> bool {
        match self.excess_bits() {
            0 => value.magnitude() <= roundings * self.epsilon(),
            _ => value.log2_magnitude() <= roundings.log2() + self.log2_epsilon(),
        }
    }

    /// The significant decimal digits that tell all values apart; `None` in exact arithmetic.
    pub fn digits(self) -> Option<usize> {
        let bits = self.bits().checked_sub(1)?;
        Some((1.0 + bits as f64 * std::f64::consts::LOG10_2).ceil() as usize)
    }

    /// The same value, whose results are rounded to this precision even if it is a constant.
    #[inline]
    pub fn adopt(self, value: T) -> T {
        value.with_carried_bits(self.bits)
    }

    /// As [`Scalar::from_number`].
    #[inline]
    pub fn number(self, value: &Number) -> Option<T> {
        T::from_number_in(value, self.bits())
    }

    /// Rounds or encloses input numbers, or says which one the type cannot hold.
    #[inline]
    pub fn convert<'a>(self, values: impl IntoIterator<Item = &'a Number>) -> Result<Vec<T>> {
        self.convert_each(&mut values.into_iter())
    }

    #[inline(never)]
    fn convert_each(self, values: &mut dyn Iterator<Item = &Number>) -> Result<Vec<T>> {
        const OPERATIONS_PER_NUMBER: usize = 100;
        // The iterator over a system's coefficients has no known length. Reserve enough that a small
        // system needs no reallocation.
        let (least, most) = values.size_hint();
        let mut converted = Vec::with_capacity(most.map_or(least.max(16), |_| least));
        for value in values {
            if is_stopped(OPERATIONS_PER_NUMBER) {
                interrupt::check()?;
            }
            let Some(number) = self.number(value) else {
                return Err(misfit(value, T::EPSILON == 0.0, imaginary_unit::<T>().is_none()));
            };
            converted.push(number);
        }
        Ok(converted)
    }
}

/// [`Arithmetic::convert`] for a scalar that fixes its precision.
#[inline]
pub(crate) fn convert<'a, T: Scalar>(
    values: impl IntoIterator<Item = &'a Number>,
) -> Result<Vec<T>> {
    Arithmetic::fixed().convert(values)
}

/// [`Arithmetic::digits`] for a scalar that fixes its precision.
pub(crate) fn digits<T: Scalar>() -> Option<usize> {
    Arithmetic::<T>::fixed().digits()
}

/// A number whose parts have at most 64 significant bits. A long float holds it exactly, as a constant.
pub(crate) fn constant<T: Scalar>(value: &Number) -> Option<T> {
    let arithmetic = Arithmetic::<T>::with_bits(u64::BITS as usize);
    Some(arithmetic.number(value)?.with_carried_bits(0))
}

/// `None` in a real arithmetic.
pub(crate) fn imaginary_unit<T: Scalar>() -> Option<T> {
    static I: std::sync::LazyLock<Number> = std::sync::LazyLock::new(Number::i);
    constant(&I)
}

/// Why an arithmetic cannot hold a number.
fn misfit(value: &Number, is_exact: bool, is_real: bool) -> Error {
    let cause = if !value.is_finite() {
        "is not finite"
    } else if is_exact && !value.is_gaussian() {
        "is not rational: use a floating-point precision"
    } else if is_real && !value.is_real() {
        "is complex, and the arithmetic is real"
    } else {
        "is too large for this precision; at an exact root, the rational one takes it"
    };
    Error::Invalid(format!("the number {value:.6} {cause}"))
}
