//! The elementary functions of [`DoubleDouble`], right to a few units of its last place.
//!
//! Each argument is reduced to a short range, where Taylor's series gives `exp`, `sin` and `cos`.
//! Their inverses are one step of Newton's method from the value in `f64`. Nothing here is an enclosure.

use dashu_float::round::mode::HalfEven;
use dashu_float::{Context, FBig};
use num_traits::{One, Signed, Zero};
use twofloat::TwoFloat;

use super::{DoubleDouble, Inexact, Long, Precision, Scalar, times_power_of_two, with_bits};

type D = DoubleDouble;

/// Three words each, so that a multiple can be taken from an argument with no loss.
const LN_2: [f64; 3] =
    [std::f64::consts::LN_2, 2.319_046_813_846_299_6e-17, 5.707_708_438_416_212e-34];
const HALF_PI: [f64; 3] =
    [std::f64::consts::FRAC_PI_2, 6.123_233_995_736_766e-17, -1.497_384_904_859_169_8e-33];

/// The series of `exp` serves up to this size, and so `ln(1 + x)` up to half of it.
const SMALL: f64 = 0.9;
/// With this many terms, the rest of a series is below the last place.
const EXP_TERMS: u32 = 28;
const SINE_TERMS: u32 = 14;
/// Beyond this, `exp` overflows or underflows.
const LARGEST_EXPONENT: f64 = 750.0;
/// Beyond this, 1 is lost beside the square.
const HUGE: f64 = 1e17;
/// Three words of π reduce an angle whose remainder is at least this share of it.
const LEAST_REMAINDER: f64 = 1e-12;
/// The largest angle has 1024 bits before the point, and its remainder may start 200 bits after it.
const ANGLE_BITS: usize = 1400;
/// A power loses as many bits as its logarithm has before the point.
const POWER_BITS: usize = 128;

fn high(x: D) -> f64 {
    x.real_f64()
}

fn with_sign_of(x: D, size: D) -> D {
    if x.is_negative() { -size } else { size }
}

/// `1 + x/d(1)·(1 + x/d(2)·(1 + …))`.
fn series(x: D, terms: u32, divisor: fn(f64) -> f64) -> D {
    let step = |sum: TwoFloat, k: u32| x.0 / divisor(k.into()) * sum + 1.0;
    DoubleDouble((1..=terms).rev().fold(D::one().0, step))
}

fn minus_multiple(x: D, count: f64, constant: [f64; 3]) -> D {
    constant.iter().fold(x, |rest, &word| DoubleDouble(rest.0 - TwoFloat::new_mul(count, word)))
}

fn small_exp_m1(x: D) -> D {
    x * series(x, EXP_TERMS, |k| k + 1.0)
}

/// `exp(x)·2^shift`.
fn shifted_exp(x: D, shift: f64) -> D {
    let count = (high(x) / LN_2[0]).round();
    if high(x).abs() > LARGEST_EXPONENT || (count + shift).abs() > 2.0 * LARGEST_EXPONENT {
        return (count + shift).exp2().into();
    }
    let near_one = small_exp_m1(minus_multiple(x, count, LN_2)) + D::one();
    let power = times_power_of_two(near_one, (count + shift) as i64);
    // An overflow leaves NaN in a double-double.
    if high(power).is_finite() || high(x).is_nan() { power } else { f64::INFINITY.into() }
}

pub fn exp(x: D) -> D {
    shifted_exp(x, 0.0)
}

pub fn exp2(x: D) -> D {
    let count = high(x).round();
    if count.is_infinite() {
        return count.exp2().into();
    }
    shifted_exp((x - count.into()) * ln_2(), count)
}

pub fn exp_m1(x: D) -> D {
    if high(x).abs() <= SMALL {
        return small_exp_m1(x);
    }
    let power = exp(x);
    if high(power).is_finite() { power - D::one() } else { power }
}

fn ln_2() -> D {
    [LN_2[0], LN_2[1]].into()
}

fn small_ln_1p(x: D) -> D {
    let guess = D::from(high(x).ln_1p());
    let image = small_exp_m1(guess);
    guess + (x - image) / (image + D::one())
}

/// The logarithm of `x` to a base, given as its natural logarithm.
fn logarithm(x: D, ln_base: D) -> D {
    let count = high(x).log2().round();
    if !count.is_finite() {
        return count.into();
    }
    let near_one = times_power_of_two(x, -count as i64);
    small_ln_1p(near_one - D::one()) / ln_base + ln_2() / ln_base * count.into()
}

pub fn ln(x: D) -> D {
    logarithm(x, D::one())
}

pub fn log2(x: D) -> D {
    logarithm(x, ln_2())
}

pub fn log10(x: D) -> D {
    logarithm(x, DoubleDouble(twofloat::consts::LN_10))
}

pub fn ln_1p(x: D) -> D {
    match high(x) {
        near if near.abs() <= SMALL / 2.0 => small_ln_1p(x),
        f64::INFINITY => x,
        _ => ln(x + D::one()),
    }
}

/// Inlined, so that only a program that takes powers compiles dashu's.
#[inline]
pub fn powf(base: D, exponent: D) -> D {
    let (rough, size) = (high(base).powf(high(exponent)), base.abs());
    let logarithm = exponent * ln(size);
    if base.is_negative() && !base.is_zero() && !exponent.0.fract().hi().is_zero() {
        return if high(exponent).is_finite() { f64::NAN } else { rough }.into();
    }
    if !high(logarithm).is_finite() {
        return rough.into();
    }
    let power = match high(logarithm).abs() {
        lossy if 1.0 < lossy && lossy < LARGEST_EXPONENT => with_bits(POWER_BITS, || {
            let [base, exponent] = [size, exponent].map(exactly);
            let power = base.by_dashu_with(&exponent, |context, a, b| context.powf(a, b, None));
            Some(power.to_double_double()).filter(|power| high(*power).is_finite())
        })
        .unwrap_or(f64::INFINITY.into()),
        _ => exp(logarithm),
    };
    let is_odd = !(exponent.0 / 2.0).fract().hi().is_zero();
    if is_odd { with_sign_of(base, power) } else { power }
}

fn exactly(x: D) -> Long {
    /// From the largest `f64` to the smallest.
    const ALL_BITS: usize = 2100;
    let [high, low]: [f64; 2] = x.into();
    with_bits(ALL_BITS, || Long::from(high) + Long::from(low))
}

pub fn cbrt(x: D) -> D {
    let guess = D::from(high(x).cbrt());
    if !high(guess).is_normal() {
        return guess;
    }
    let step = |root: D| root + (x / (root * root) - root) / 3.0.into();
    step(step(guess))
}

pub fn sinh(x: D) -> D {
    let size = x.abs();
    if high(size) > SMALL {
        return with_sign_of(x, half_sum_of_powers(size, -1.0));
    }
    let excess = small_exp_m1(size);
    with_sign_of(x, (excess + excess / (excess + D::one())) * 0.5.into())
}

pub fn cosh(x: D) -> D {
    half_sum_of_powers(x.abs(), 1.0)
}

/// `(exp(x) + sign·exp(−x))/2`.
fn half_sum_of_powers(x: D, sign: f64) -> D {
    let half = shifted_exp(x, -1.0);
    if high(half) > HUGE { half } else { half + D::from(sign / 4.0) / half }
}

pub fn tanh(x: D) -> D {
    if high(x).abs() > HUGE.ln() {
        return x.signum();
    }
    let excess = exp_m1(x.abs() * 2.0.into());
    with_sign_of(x, excess / (excess + 2.0.into()))
}

/// `ln(2x)`, which both inverses tend to.
fn ln_of_twice(x: D) -> D {
    if high(x).is_finite() { ln(x) + ln_2() } else { x }
}

pub fn asinh(x: D) -> D {
    let (size, square) = (x.abs(), x * x);
    if high(size) > HUGE {
        return with_sign_of(x, ln_of_twice(size));
    }
    with_sign_of(x, ln_1p(size + square / ((square + D::one()).real_sqrt() + D::one())))
}

pub fn acosh(x: D) -> D {
    let excess = x - D::one();
    match high(x) {
        huge if huge > HUGE => ln_of_twice(x),
        _ if x < D::one() => f64::NAN.into(),
        _ => ln_1p(excess + (excess * (x + D::one())).real_sqrt()),
    }
}

pub fn atanh(x: D) -> D {
    let (size, gap) = (x.abs(), D::one() - x.abs());
    if gap.is_zero() {
        return with_sign_of(x, f64::INFINITY.into());
    }
    with_sign_of(x, ln_1p((size + size) / gap) * 0.5.into())
}

/// The angle less a multiple of π/2, and that multiple modulo 4.
fn reduced(angle: D) -> (D, u8) {
    let count = (high(angle) / HALF_PI[0]).round();
    let rest = minus_multiple(angle, count, HALF_PI);
    let size = high(rest).abs();
    let is_lost = size < LEAST_REMAINDER * high(angle).abs() || size > 1.0 || size.is_nan();
    if is_lost && high(angle).is_finite() {
        return with_bits(ANGLE_BITS, || reduced_in_long_floats(angle));
    }
    (rest, count.rem_euclid(4.0) as u8)
}

fn reduced_in_long_floats(angle: D) -> (D, u8) {
    let pi: FBig<HalfEven> = Context::new(ANGLE_BITS).pi(None).value();
    let half_pi = Long::from_dashu(pi).shifted(-1);
    let in_one_turn = exactly(angle) % half_pi.shifted(2);
    let count = (in_one_turn.real_f64() / HALF_PI[0]).round();
    let rest = in_one_turn - half_pi * count.into();
    (rest.to_double_double(), count.rem_euclid(4.0) as u8)
}

pub fn sin_cos(angle: D) -> (D, D) {
    let (rest, quarter) = reduced(angle);
    let sine = rest * series(-rest * rest, SINE_TERMS, |k| 2.0 * k * (2.0 * k + 1.0));
    let cosine = series(-rest * rest, SINE_TERMS, |k| 2.0 * k * (2.0 * k - 1.0));
    match quarter {
        0 => (sine, cosine),
        1 => (cosine, -sine),
        2 => (-sine, -cosine),
        _ => (-cosine, sine),
    }
}

pub fn tan(angle: D) -> D {
    let (sine, cosine) = sin_cos(angle);
    sine / cosine
}

pub fn atan2(y: D, x: D) -> D {
    let guess = D::from(high(y).atan2(high(x)));
    let size = y.magnitude().max(x.magnitude());
    // Only the direction matters: that of the infinite parts, if there are any.
    let direction = |part: D| match size {
        f64::INFINITY if part.magnitude() == size => part.signum(),
        f64::INFINITY | 0.0 => D::zero(),
        _ => times_power_of_two(part, -size.log2() as i64),
    };
    let (y, x) = (direction(y), if size == 0.0 { x.signum() } else { direction(x) });
    let (sine, cosine) = sin_cos(guess);
    guess + (y * cosine - x * sine) / (x * cosine + y * sine)
}

/// `√(1 − x²)`.
fn other_leg(x: D) -> D {
    ((D::one() - x) * (D::one() + x)).real_sqrt()
}

pub fn asin(x: D) -> D {
    atan2(x, other_leg(x))
}

pub fn acos(x: D) -> D {
    atan2(other_leg(x), x)
}
