//! A scalar from outside the crate: a 1400-bit float certifies a triple root to 400 digits.

use std::ops::{
    Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Rem, RemAssign, Sub, SubAssign,
};

use dashu_base::EstimatedLog2;
use dashu_float::{FBig, round::mode::HalfAway};
use dashu_int::IBig;
use multizero::linalg::Builtin;
use multizero::scalar::{Ball, BoundedError, Inexact, Precision, Rational, Real, Scalar};
use multizero::{Analyzer, Number, System, conformance};
use num_traits::{Num, One, Zero};

const BITS: usize = 1400;

#[derive(Clone, Debug, PartialEq)]
struct Big(FBig<HalfAway>);

impl Big {
    fn new(value: impl Into<FBig<HalfAway>>) -> Self {
        Self(value.into().with_precision(BITS).value())
    }
}

macro_rules! operators {
    ($($Op:ident $op:ident $Assign:ident $assign:ident),*) => {$(
        impl $Op for Big {
            type Output = Self;
            fn $op(self, other: Self) -> Self {
                Self(self.0.$op(other.0))
            }
        }
        impl $Assign for Big {
            fn $assign(&mut self, other: Self) {
                self.0.$assign(other.0);
            }
        }
    )*};
}
operators!(Add add AddAssign add_assign, Sub sub SubAssign sub_assign, Mul mul MulAssign mul_assign);
operators!(Div div DivAssign div_assign, Rem rem RemAssign rem_assign);

impl Neg for Big {
    type Output = Self;
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl Zero for Big {
    fn zero() -> Self {
        Self::new(0)
    }
    fn is_zero(&self) -> bool {
        self.0.repr().significand().is_zero()
    }
}

impl One for Big {
    fn one() -> Self {
        Self::new(1)
    }
}

impl Num for Big {
    type FromStrRadixErr = dashu_base::ParseError;
    fn from_str_radix(text: &str, radix: u32) -> Result<Self, Self::FromStrRadixErr> {
        IBig::from_str_radix(text, radix).map(Self::new)
    }
}

impl Scalar for Big {
    // `f64` cannot hold 2^-1399, so the next two functions give the precision and the magnitude.
    const EPSILON: f64 = f64::MIN_POSITIVE;

    fn significand_bits() -> usize {
        BITS
    }
    fn log2_magnitude(&self) -> f64 {
        self.0.log2_est().into()
    }
    fn from_number(value: &Number) -> Option<Self> {
        let (numerator, denominator) = value.real_midpoint()?.to_digits();
        Some(
            Self::from_str_radix(&numerator, 10).ok()?
                / Self::from_str_radix(&denominator, 10).ok()?,
        )
    }
    fn from_integer(value: i64) -> Self {
        Self::new(value)
    }
    fn magnitude(&self) -> f64 {
        self.real_f64().abs()
    }
}

impl Real for Big {}

impl Precision for Big {
    type Enclosure = Ball<Self>;
    const NAME: &'static str = "1400 bits";

    fn from_f64(value: f64) -> Self {
        FBig::<HalfAway>::try_from(value).map_or_else(|_| Self::zero(), Self::new)
    }
    fn real_f64(&self) -> f64 {
        self.0.to_f64().value()
    }
    fn to_number(&self) -> Option<Number> {
        format!("{} * 2^({})", self.0.repr().significand(), self.0.repr().exponent())
            .replace("* 2^(-", "/ 2^(")
            .parse()
            .ok()
    }
}

impl Inexact for Big {
    fn real_sqrt(&self) -> Self {
        Self(self.0.sqrt())
    }
}

/// This promise is all that `Ball` needs to make proofs from the type.
impl BoundedError for Big {
    const ERROR: f64 = 2.0 * Self::EPSILON;
    const HAS_WIDE_RANGE: bool = true;

    fn magnitude_bounds(&self) -> (f64, f64) {
        (self.magnitude().next_down(), self.magnitude().next_up())
    }
}

fn main() -> multizero::Result<()> {
    conformance::check_scalar::<Big>()?;
    let system: System = "(x^2 - 2)^2 - y; y*(x^2 - 2)".parse()?;
    let root = Analyzer::<Big, Builtin>::new().certify(&system, &[1.414, 0.0])?;
    let [lo, hi, ..] = root.certificate().bounds().remove(0);
    println!("x ∈ [{lo:.401},\n     {hi:.401}], of width {:.2}\n{}", &hi - &lo, root.certificate());
    let tiny: Rational = "1e-400".parse()?;
    assert!(hi - lo < tiny && *root.certificate().perturbation() < tiny);
    Ok(())
}
