//! The hardware floats.

use super::{Inexact, Interval, Number, Precision, Real, Scalar};

macro_rules! hardware_float {
    ($type:ident) => {
        impl Scalar for $type {
            const EPSILON: f64 = $type::EPSILON as f64;

            fn from_number(value: &Number) -> Option<Self> {
                Some(value.quick_f64()? as Self).filter(|x| x.is_finite())
            }

            #[inline]
            fn from_integer(value: i64) -> Self {
                value as Self
            }

            fn elementary(&self, function: super::Function) -> Option<Self> {
                super::function::in_floats(function, *self)
            }

            #[inline]
            fn magnitude(&self) -> f64 {
                self.abs().into()
            }
        }

        impl Real for $type {}

        impl Precision for $type {
            type Enclosure = Interval;
            const NAME: &'static str = stringify!($type);

            #[inline]
            fn from_f64(value: f64) -> Self {
                value as Self
            }

            #[inline]
            fn real_f64(&self) -> f64 {
                (*self).into()
            }

            fn to_number(&self) -> Option<Number> {
                Number::from_float(self.real_f64())
            }
        }

        impl Inexact for $type {
            #[inline]
            fn real_sqrt(&self) -> Self {
                self.sqrt()
            }
        }
    };
}

hardware_float!(f32);
hardware_float!(f64);
