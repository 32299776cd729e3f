//! Arithmetic on polynomials, by value and by reference, with each other and with constants.

use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Div, Mul, MulAssign, Neg, Sub, SubAssign};

use super::polynomial::Polynomial;
use crate::scalar::{Number, Scalar};

impl<T: Scalar> Neg for &Polynomial<T> {
    type Output = Polynomial<T>;
    fn neg(self) -> Polynomial<T> {
        -self.clone()
    }
}

impl<T: Scalar> Add<&Self> for Polynomial<T> {
    type Output = Self;
    fn add(self, other: &Self) -> Self {
        self + other.clone()
    }
}

impl<T: Scalar> Sub for Polynomial<T> {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self.add(-other)
    }
}

impl<T: Scalar> Sub<&Self> for Polynomial<T> {
    type Output = Self;
    fn sub(self, other: &Self) -> Self {
        self.add(-other)
    }
}

impl<T: Scalar> Mul for Polynomial<T> {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        &self * &other
    }
}

impl<T: Scalar> Mul<&Self> for Polynomial<T> {
    type Output = Self;
    fn mul(self, other: &Self) -> Self {
        &self * other
    }
}

impl<T: Scalar> Add for &Polynomial<T> {
    type Output = Polynomial<T>;
    fn add(self, other: Self) -> Polynomial<T> {
        self.clone() + other
    }
}

impl<T: Scalar> Sub for &Polynomial<T> {
    type Output = Polynomial<T>;
    fn sub(self, other: Self) -> Polynomial<T> {
        self.clone() - other
    }
}

/// The forms of one operator that follow from those above.
macro_rules! derived_forms {
    ($($Op:ident $op:ident $Assign:ident $assign:ident),*) => {$(
        impl<T: Scalar> $Op<Polynomial<T>> for &Polynomial<T> {
            type Output = Polynomial<T>;
            fn $op(self, other: Polynomial<T>) -> Polynomial<T> {
                self.clone().$op(other)
            }
        }

        impl<T: Scalar, Other> $Assign<Other> for Polynomial<T>
        where
            Self: $Op<Other, Output = Self>,
        {
            fn $assign(&mut self, other: Other) {
                *self = std::mem::replace(self, Self::zero()).$op(other);
            }
        }

        derived_forms!(@both $Op $op, [T: Scalar] i64 => T::from_integer);
        derived_forms!(@both $Op $op, [T: Scalar + From<f64>] f64 => <T as From<f64>>::from);
        // `Number` is allowed on the right only. Implementing `Number * Polynomial` would give `Number`
        // a second type of right operand, and `number * 2.into()` would not compile.
        derived_forms!(@right $Op $op, [] Number, Number => std::convert::identity);
        derived_forms!(@right $Op $op, [] Number, &Number => Number::clone);
    )*};
    (@both $Op:ident $op:ident, [$($generics:tt)*] $constant:ty => $convert:expr) => {
        derived_forms!(@right $Op $op, [$($generics)*] T, $constant => $convert);

        impl<$($generics)*> $Op<Polynomial<T>> for $constant {
            type Output = Polynomial<T>;
            fn $op(self, other: Polynomial<T>) -> Polynomial<T> {
                Polynomial::constant($convert(self)).$op(other)
            }
        }

        impl<$($generics)*> $Op<&Polynomial<T>> for $constant {
            type Output = Polynomial<T>;
            fn $op(self, other: &Polynomial<T>) -> Polynomial<T> {
                Polynomial::constant($convert(self)).$op(other)
            }
        }
    };
    (@right $Op:ident $op:ident, [$($generics:tt)*] $T:ty, $constant:ty => $convert:expr) => {
        impl<$($generics)*> $Op<$constant> for Polynomial<$T> {
            type Output = Self;
            fn $op(self, other: $constant) -> Self {
                self.$op(Self::constant($convert(other)))
            }
        }

        impl<$($generics)*> $Op<$constant> for &Polynomial<$T> {
            type Output = Polynomial<$T>;
            fn $op(self, other: $constant) -> Polynomial<$T> {
                self.clone().$op(other)
            }
        }
    };
}

derived_forms!(Add add AddAssign add_assign, Sub sub SubAssign sub_assign, Mul mul MulAssign mul_assign);

/// Exact. A divisor that may be zero gives coefficients that are [not finite](Number::is_finite).
impl<Divisor: Into<Number>> Div<Divisor> for &Polynomial {
    type Output = Polynomial;
    fn div(self, divisor: Divisor) -> Polynomial {
        let reciprocal = Number::from(1).checked_div(&divisor.into()).unwrap_or(Number::NOT_FINITE);
        self.map(|value| value * &reciprocal)
    }
}

/// Exact. A divisor that may be zero gives coefficients that are [not finite](Number::is_finite).
impl<Divisor: Into<Number>> Div<Divisor> for Polynomial {
    type Output = Self;
    fn div(self, divisor: Divisor) -> Self {
        &self / divisor
    }
}

impl<T: Scalar> Sum for Polynomial<T> {
    fn sum<I: Iterator<Item = Self>>(summands: I) -> Self {
        summands.fold(Self::zero(), |sum, summand| sum + summand)
    }
}

impl<T: Scalar> Product for Polynomial<T> {
    fn product<I: Iterator<Item = Self>>(factors: I) -> Self {
        factors.fold(Self::constant(T::one()), |product, factor| product * factor)
    }
}
