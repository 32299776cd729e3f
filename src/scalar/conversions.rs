//! Conversions to and from the numbers of other crates, and from every kind of number to [`Number`].

use twofloat::TwoFloat;

use super::{Complex, DoubleDouble, Enclosure, Interval, Number, Precision, Rational};
use crate::Error;

impl From<TwoFloat> for DoubleDouble {
    fn from(value: TwoFloat) -> Self {
        Self(value)
    }
}

impl From<DoubleDouble> for TwoFloat {
    fn from(value: DoubleDouble) -> Self {
        value.0
    }
}

/// Implements `From` for a type and for a reference to it. `None` stands for a value that is not finite.
macro_rules! into_number {
    ($($type:ty: |$value:ident| $number:expr;)*) => {$(
        /// Exact. An infinity or NaN gives a number that is [not finite](Number::is_finite).
        impl From<&$type> for Number {
            fn from($value: &$type) -> Self {
                $number.unwrap_or(Self::NOT_FINITE)
            }
        }

        /// Exact. An infinity or NaN gives a number that is [not finite](Number::is_finite).
        impl From<$type> for Number {
            fn from(value: $type) -> Self {
                Self::from(&value)
            }
        }
    )*};
}

into_number! {
    f32: |value| Some(f64::from(*value).into());
    f64: |value| value.to_number().or(Some(Self::not_finite(*value)));
    DoubleDouble: |value| value.to_number();
    TwoFloat: |value| DoubleDouble(*value).to_number();
    Complex<f32>: |value| value.to_number();
    Complex<f64>: |value| value.to_number();
    Complex<DoubleDouble>: |value| value.to_number();
    Interval: |value| value.hull();
    Complex<Interval>: |value| value.hull();
}

impl From<&Rational> for Number {
    fn from(value: &Rational) -> Self {
        value.clone().into()
    }
}

impl From<&i64> for Number {
    fn from(value: &i64) -> Self {
        (*value).into()
    }
}

/// Only by reference: a second integer type by value would leave `2.into()` ambiguous.
impl From<&i32> for Number {
    fn from(value: &i32) -> Self {
        i64::from(*value).into()
    }
}

/// As [`Number::to_f64`].
impl TryFrom<&Number> for f64 {
    type Error = Error;
    fn try_from(value: &Number) -> Result<Self, Error> {
        value.to_f64().ok_or_else(|| Error::Invalid(format!("the number {value:.6} is not real")))
    }
}

/// As [`Number::to_f64`].
impl TryFrom<Number> for f64 {
    type Error = Error;
    fn try_from(value: Number) -> Result<Self, Error> {
        Self::try_from(&value)
    }
}

#[cfg(any(
    target_arch = "aarch64",
    all(target_arch = "x86_64", target_feature = "avx", target_feature = "fma")
))]
mod with_inari {
    use super::{Enclosure, Interval, Number};
    use crate::Error;

    impl From<Interval> for inari::Interval {
        #[inline]
        fn from(value: Interval) -> Self {
            (value.lo(), value.hi()).try_into().unwrap_or(Self::ENTIRE)
        }
    }

    /// Fails on the empty interval.
    impl TryFrom<inari::Interval> for Interval {
        type Error = Error;
        fn try_from(value: inari::Interval) -> Result<Self, Error> {
            match value.is_empty() {
                true => Err(Error::Invalid("the interval is empty".into())),
                false => Ok(Self::new(value.inf(), value.sup())),
            }
        }
    }

    into_number! {
        inari::Interval: |value| Interval::try_from(*value).ok().and_then(|side| side.hull());
    }
}

#[cfg(feature = "num-rational")]
mod with_num_rational {
    use dashu_int::IBig;
    use num_bigint::BigInt;
    use num_rational::BigRational;

    use super::{Number, Rational};

    /// Panics on a denominator of zero, as num-rational does.
    impl From<&BigRational> for Rational {
        fn from(value: &BigRational) -> Self {
            let part = |part: &BigInt| Self(IBig::from_le_bytes(&part.to_signed_bytes_le()).into());
            part(value.numer()) / part(value.denom())
        }
    }

    impl From<&Rational> for BigRational {
        fn from(value: &Rational) -> Self {
            let part = |part: &IBig| BigInt::from_signed_bytes_le(&part.to_le_bytes());
            Self::new_raw(part(value.0.numerator()), part(value.0.denominator().as_ibig()))
        }
    }

    impl From<BigRational> for Rational {
        fn from(value: BigRational) -> Self {
            Self::from(&value)
        }
    }

    impl From<Rational> for BigRational {
        fn from(value: Rational) -> Self {
            Self::from(&value)
        }
    }

    into_number! {
        BigRational: |value| (*value.denom() != BigInt::ZERO).then(|| Rational::from(value).into());
    }
}
