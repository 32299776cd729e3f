//! The numbers that a user's function is generic over.

use std::ops::{Add, Div, Mul, Neg, Sub};

use num_traits::Zero;

use crate::scalar::{
    Ball, BoundedError, Complex, DoubleDouble, Float, Function, Interval, Number, Real, Scalar,
};

macro_rules! named_functions {
    ($($name:ident $function:ident: $text:literal,)*) => {$(
        #[doc = $text]
        #[must_use]
        fn $name(&self) -> Self {
            self.apply(Function::$function)
        }
    )*};
}

/// A number with arithmetic and the elementary functions, but no order.
///
/// Write a function once over this trait. It then runs on floats, gives enclosures on intervals, and
/// on [`Symbol`](super::Symbol)s it gives the [`System`](crate::System::from_model). Without the bound `Copy` it also runs
/// on long floats and on [`Expression`](super::Expression)s.
/// At a pole or on a cut, a float gets a value that is not finite, and an interval the whole line.
/// The exception is a radical at zero: `sqrt(0)` is zero.
///
/// ```
/// use multizero::{expression::Analytic, scalar::Interval};
///
/// fn kepler<N: Analytic + Copy>(anomaly: N) -> N {
///     anomaly - anomaly.sin() * N::constant(9) / N::constant(10)
/// }
///
/// assert!((kepler(1.0f64) - 0.2427).abs() < 1e-4);
/// assert_eq!(format!("{:.4}", kepler(Interval::from(1.0))), "[0.2426, 0.2427]");
/// ```
pub trait Analytic:
    Clone
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
{
    /// An integer, a float or a [`Number`]. A float counts as the exact number that it is.
    fn constant(value: impl Into<Number>) -> Self;

    /// The function of this number.
    #[must_use]
    fn apply(&self, function: Function) -> Self;

    /// π.
    fn pi() -> Self {
        Self::constant(1).atan() * Self::constant(4)
    }

    /// The power with an integer exponent.
    #[must_use]
    fn powi(&self, exponent: i32) -> Self {
        let (mut product, mut square) = (Self::constant(1), self.clone());
        for bit in 0..u32::BITS - exponent.unsigned_abs().leading_zeros() {
            if bit > 0 {
                square = square.clone() * square;
            }
            if exponent.unsigned_abs() >> bit & 1 == 1 {
                product = product * square.clone();
            }
        }
        if exponent < 0 { product.apply(Function::Reciprocal) } else { product }
    }

    /// The principal power with the exponent `numerator/denominator`.
    #[must_use]
    fn pow_ratio(&self, numerator: i32, denominator: u32) -> Self {
        let (numerator, denominator) = (i64::from(numerator), i64::from(denominator));
        match (numerator.checked_rem(denominator), numerator.checked_div(denominator)) {
            (Some(0), Some(whole)) => self.powi(whole as i32),
            _ => self.apply(Function::Power(numerator as i32, denominator as u32)),
        }
    }

    named_functions! {
        exp Exp: "The exponential function.",
        ln Log: "The natural logarithm.",
        sqrt SQRT: "The square root.",
        sin Sin: "The sine.",
        cos Cos: "The cosine.",
        tan Tan: "The tangent.",
        sinh Sinh: "The hyperbolic sine.",
        cosh Cosh: "The hyperbolic cosine.",
        tanh Tanh: "The hyperbolic tangent.",
        atan Atan: "The inverse tangent.",
    }
}

macro_rules! analytic_scalars {
    ($([$($generics:tt)*] $type:ty;)*) => {$(
        impl<$($generics)*> Analytic for $type {
            fn constant(value: impl Into<Number>) -> Self {
                Self::from_number(&value.into()).unwrap_or_else(crate::scalar::undefined)
            }

            fn apply(&self, function: Function) -> Self {
                match function {
                    // A positive power is not analytic at zero, but it has a value there.
                    Function::Power(1.., 1..) if self.is_zero() => Self::zero(),
                    _ => self.elementary(function).unwrap_or_else(crate::scalar::undefined),
                }
            }
        }
    )*};
}

/// On a reference to a float, `x.sqrt()` finds this trait before the float's own method, so the two must agree.
macro_rules! analytic_floats {
    ($($type:ty),*) => {$(
        impl Analytic for $type {
            fn constant(value: impl Into<Number>) -> Self {
                Self::from_number(&value.into()).unwrap_or(Self::NAN)
            }

            fn apply(&self, function: Function) -> Self {
                crate::scalar::unchecked_in_floats(function, *self)
            }

            fn powi(&self, exponent: i32) -> Self {
                <$type>::powi(*self, exponent)
            }
        }
    )*};
}

analytic_floats!(f32, f64);

analytic_scalars! {
    [] DoubleDouble;
    [] Interval;
    [const BITS: usize] Float<BITS>;
    [T: BoundedError + Analytic] Ball<T>;
    [R: Real + Analytic] Complex<R>;
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_trait_agrees_with_a_float_s_own_methods() {
        for x in [0.0f64, 1e-320, 0.3, 1000.0, f64::INFINITY] {
            let own = [x.sqrt(), x.ln(), x.exp(), x.atan(), x.powi(-2)];
            let x = &x;
            assert_eq!([x.sqrt(), x.ln(), x.exp(), x.atan(), x.powi(-2)], own);
        }
    }

    #[test]
    fn a_root_of_zero_is_zero() {
        assert_eq!(0f64.pow_ratio(2, 3), 0.0);
        assert_eq!(Analytic::sqrt(&DoubleDouble::from(0.0)), DoubleDouble::from(0.0));
        assert_eq!(Analytic::sqrt(&Complex::from(0.0)), Complex::from(0.0));
    }
}
