//! simba's traits for [`DoubleDouble`], which make it a scalar of nalgebra.

use num_traits::{FromPrimitive, One, Signed, Zero};
use simba::scalar::{ComplexField, Field, RealField, SubsetOf};
use simba::simd::{PrimitiveSimdValue, SimdValue};
use twofloat::{TwoFloat, consts};

use super::{DoubleDouble, Inexact, Precision, Scalar, elementary};

impl SimdValue for DoubleDouble {
    const LANES: usize = 1;
    type Element = Self;
    type SimdBool = bool;

    fn splat(value: Self) -> Self {
        value
    }
    fn extract(&self, _: usize) -> Self {
        *self
    }
    unsafe fn extract_unchecked(&self, _: usize) -> Self {
        *self
    }
    fn replace(&mut self, _: usize, value: Self) {
        *self = value;
    }
    unsafe fn replace_unchecked(&mut self, _: usize, value: Self) {
        *self = value;
    }
    fn select(self, condition: bool, other: Self) -> Self {
        if condition { self } else { other }
    }
}

impl PrimitiveSimdValue for DoubleDouble {}
impl Field for DoubleDouble {}

macro_rules! subsets {
    ($($subset:ty => $narrow:expr),*) => {$(
        impl SubsetOf<DoubleDouble> for $subset {
            fn to_superset(&self) -> DoubleDouble {
                DoubleDouble(TwoFloat::from(*self))
            }
            fn from_superset_unchecked(element: &DoubleDouble) -> Self {
                $narrow(element.real_f64())
            }
            fn is_in_subset(_: &DoubleDouble) -> bool {
                true
            }
        }
    )*};
}
subsets!(f32 => |value: f64| value as f32, f64 => std::convert::identity);

impl SubsetOf<Self> for DoubleDouble {
    fn to_superset(&self) -> Self {
        *self
    }
    fn from_superset_unchecked(element: &Self) -> Self {
        *element
    }
    fn is_in_subset(_: &Self) -> bool {
        true
    }
}

impl FromPrimitive for DoubleDouble {
    fn from_i64(value: i64) -> Option<Self> {
        Some(Self::from_integer(value))
    }
    fn from_u64(value: u64) -> Option<Self> {
        Some(Self(value.into()))
    }
    fn from_f64(value: f64) -> Option<Self> {
        Some(value.into())
    }
}

impl Signed for DoubleDouble {
    fn abs(&self) -> Self {
        if self.is_negative() { -*self } else { *self }
    }
    fn abs_sub(&self, other: &Self) -> Self {
        RealField::max(self - other, Self::zero())
    }
    fn signum(&self) -> Self {
        self.real_f64().signum().into()
    }
    fn is_positive(&self) -> bool {
        self.real_f64().is_sign_positive()
    }
    fn is_negative(&self) -> bool {
        self.real_f64().is_sign_negative()
    }
}

impl approx::UlpsEq for DoubleDouble {
    fn default_max_ulps() -> u32 {
        4
    }
    fn ulps_eq(&self, other: &Self, epsilon: Self, max_ulps: u32) -> bool {
        let relative = (f64::from(max_ulps) * Self::EPSILON).into();
        approx::RelativeEq::relative_eq(self, other, epsilon, relative)
    }
}

macro_rules! forward {
    ($($name:ident)*) => {$(
        fn $name(self) -> Self {
            Self(self.0.$name())
        }
    )*};
}

macro_rules! elementary {
    ($($name:ident)*) => {$(
        fn $name(self) -> Self {
            elementary::$name(self)
        }
    )*};
}

macro_rules! unary {
    ($($name:ident = |$x:pat_param| $value:expr;)*) => {$(
        #[inline]
        fn $name(self) -> Self {
            let $x = self;
            $value
        }
    )*};
}

macro_rules! binary {
    ($($name:ident = |$x:ident, $y:ident| $value:expr;)*) => {$(
        #[inline]
        fn $name(self, $y: Self) -> Self {
            let $x = self;
            $value
        }
    )*};
}

macro_rules! constants {
    ($($name:ident $constant:ident)*) => {$(
        fn $name() -> Self {
            Self(consts::$constant)
        }
    )*};
}

impl ComplexField for DoubleDouble {
    type RealField = Self;

    forward!(floor ceil round trunc fract);
    elementary!(sin cos tan asin acos sinh cosh tanh asinh acosh atanh);
    elementary!(log2 log10 ln ln_1p exp exp2 exp_m1 sqrt cbrt);
    unary! {
        real = |x| x;
        imaginary = |_| Self::zero();
        conjugate = |x| x;
        abs = |x| Signed::abs(&x);
        modulus = |x| Signed::abs(&x);
        norm1 = |x| Signed::abs(&x);
        modulus_squared = |x| x * x;
        argument = |x| if x >= Self::zero() { Self::zero() } else { Self::pi() };
        signum = |x| Signed::signum(&x);
        recip = |x| Self::one() / x;
        atan = |x| x.atan2(Self::one());
    }
    binary! {
        scale = |x, y| x * y;
        unscale = |x, y| x / y;
        log = |x, base| x.ln() / base.ln();
        powf = |x, y| elementary::powf(x, y);
        powc = |x, y| x.powf(y);
    }

    fn hypot(self, other: Self) -> Self {
        // Scaled, because the low word of a square underflows long before the square does.
        let size = Self::from(super::max_magnitude([&self, &other]));
        if size.is_zero() {
            return size;
        }
        ((self / size).modulus_squared() + (other / size).modulus_squared()).real_sqrt() * size
    }
    fn from_real(re: Self) -> Self {
        re
    }
    fn to_exp(self) -> (Self, Self) {
        if self >= Self::zero() { (self, Self::one()) } else { (-self, -Self::one()) }
    }
    fn mul_add(self, a: Self, b: Self) -> Self {
        self * a + b
    }
    fn sin_cos(self) -> (Self, Self) {
        elementary::sin_cos(self)
    }
    fn powi(self, exponent: i32) -> Self {
        let power = super::power(&self, exponent.unsigned_abs());
        if exponent < 0 { power.recip() } else { power }
    }
    fn is_finite(&self) -> bool {
        self.real_f64().is_finite()
    }
    fn try_sqrt(self) -> Option<Self> {
        (self >= Self::zero()).then(|| self.real_sqrt())
    }
}

impl RealField for DoubleDouble {
    constants!(pi PI two_pi TAU frac_pi_2 FRAC_PI_2 frac_pi_3 FRAC_PI_3 frac_pi_4 FRAC_PI_4);
    constants!(frac_pi_6 FRAC_PI_6 frac_pi_8 FRAC_PI_8 frac_1_pi FRAC_1_PI frac_2_pi FRAC_2_PI);
    constants!(frac_2_sqrt_pi FRAC_2_SQRT_PI e E log2_e LOG2_E log10_e LOG10_E ln_2 LN_2 ln_10 LN_10);
    binary! {
        copysign = |x, sign| Signed::abs(&x) * Signed::signum(&sign);
        max = |x, y| if x < y { y } else { x };
        min = |x, y| if y < x { y } else { x };
        atan2 = |y, x| elementary::atan2(y, x);
    }

    fn is_sign_positive(&self) -> bool {
        self.is_positive()
    }
    fn is_sign_negative(&self) -> bool {
        self.is_negative()
    }
    fn clamp(self, min: Self, max: Self) -> Self {
        self.max(min).min(max)
    }
    fn min_value() -> Option<Self> {
        Some(Self(TwoFloat::MIN))
    }
    fn max_value() -> Option<Self> {
        Some(Self(TwoFloat::MAX))
    }
}
