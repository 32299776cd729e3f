//! The elementary functions of [`DoubleDouble`], right to a few units of its last place.
//!
//! Each argument is reduced to a short range, where Taylor's series gives `exp`, `sin` and `cos`.
//! Their inverses are one step of Newton's method from the value in `f64`. Nothing here is an enclosure.

use dashu_float::round::mode::HalfEven;
use dashu_float::{Context, FBig};
use num_traits::{One, Signed, Zero};
use twofloat::TwoFloat;

use super::{DoubleDouble, Inexact, Long, Precision, Scalar, times_power_of_two};

type D = DoubleDouble;

/// Three words each, so that a multiple can be subtracted from an argument with no loss of accuracy.
const LN_2: [f64; 3] =
    [std::f64::consts::LN_2, 2.319_046_813_846_299_6e-17, 5.707_708_438_416_212e-34];
const HALF_PI: [f64; 3] =
    [std::f64::consts::FRAC_PI_2, 6.123_233_995_736_766e-17, -1.497_384_904_859_169_8e-33];

/// The series of `exp` serves up to this size, and so `ln(1 + x)` up to half of it.
const SMALL: f64 = 0.9;
/// With this many terms, the remainder of a series is below the last place.
const EXP_TERMS: u32 = 28;
const SINE_TERMS: u32 = 14;
/// Beyond this, `exp` overflows or underflows.
const LARGEST_EXPONENT: f64 = 750.0;
/// Beyond this, 1 is negligible compared with the square.
const HUGE: f64 = 1e17;
/// Beyond this, the power of a rounded root may overflow.
const NEAR_OVERFLOW: f64 = f64::MAX / 2.0;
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
    if !high(logarithm).is_finite() {
        return rough.into();
    }
    if base.is_negative() && !exponent.0.fract().hi().is_zero() {
        return f64::NAN.into();
    }
    let power = match high(logarithm).abs() {
        lossy if 1.0 < lossy && lossy < LARGEST_EXPONENT => {
            let [base, exponent] = [size, exponent].map(|x| exactly(x, POWER_BITS));
            let power = base.by_dashu_with(&exponent, |context, a, b| context.powf(a, b, None));
            let power = power.to_double_double();
            if high(power).is_finite() { power } else { f64::INFINITY.into() }
        }
        _ => exp(logarithm),
    };
    let is_odd = !(exponent.0 / 2.0).fract().hi().is_zero();
    if is_odd { with_sign_of(base, power) } else { power }
}

/// The exact value as a long float that works in this many bits.
fn exactly(x: D, bits: usize) -> Long {
    let [high, low]: [f64; 2] = x.into();
    (Long::from(high) + Long::from(low)).with_carried_bits(bits)
}

pub fn sqrt(x: D) -> D {
    match high(x) {
        f64::INFINITY => x,
        large if large > NEAR_OVERFLOW => (x * 0.25.into()).real_sqrt() * 2.0.into(),
        _ => x.real_sqrt(),
    }
}

pub fn cbrt(x: D) -> D {
    if x.magnitude() > NEAR_OVERFLOW && high(x).is_finite() {
        return cbrt(x * 0.125.into()) * 2.0.into();
    }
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
        return reduced_in_long_floats(angle);
    }
    (rest, count.rem_euclid(4.0) as u8)
}

fn reduced_in_long_floats(angle: D) -> (D, u8) {
    let pi: FBig<HalfEven> = Context::new(ANGLE_BITS).pi(None).value();
    let half_pi = Long::from_dashu(pi).shifted(-1).with_carried_bits(ANGLE_BITS);
    let in_one_turn = exactly(angle, ANGLE_BITS) % half_pi.shifted(2);
    let count = (in_one_turn.real_f64() / HALF_PI[0]).round();
    let rest = in_one_turn - half_pi * count.into();
    (rest.to_double_double(), count.rem_euclid(4.0) as u8)
}

/// The sine of `rest + quarters·π/2`, for a small `rest`.
fn sine_after(rest: D, quarters: u8) -> D {
    let value = match quarters % 2 {
        0 => rest * series(-rest * rest, SINE_TERMS, |k| 2.0 * k * (2.0 * k + 1.0)),
        _ => series(-rest * rest, SINE_TERMS, |k| 2.0 * k * (2.0 * k - 1.0)),
    };
    if quarters % 4 < 2 { value } else { -value }
}

pub fn sin(angle: D) -> D {
    let (rest, quarters) = reduced(angle);
    sine_after(rest, quarters)
}

pub fn cos(angle: D) -> D {
    let (rest, quarters) = reduced(angle);
    sine_after(rest, quarters + 1)
}

pub fn sin_cos(angle: D) -> (D, D) {
    let (rest, quarters) = reduced(angle);
    (sine_after(rest, quarters), sine_after(rest, quarters + 1))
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
fn sqrt_one_minus_square(x: D) -> D {
    ((D::one() - x) * (D::one() + x)).real_sqrt()
}

pub fn asin(x: D) -> D {
    atan2(x, sqrt_one_minus_square(x))
}

pub fn acos(x: D) -> D {
    atan2(sqrt_one_minus_square(x), x)
}

#[cfg(test)]
mod tests {
    use simba::scalar::{ComplexField, RealField};

    use super::*;
    use crate::scalar::Complex;

    /// 31 digits: two units of [`Scalar::EPSILON`] are 1e-31.
    const TOLERANCE: f64 = 2e-31;

    type Reference = fn(Long) -> Long;
    type Function = fn(D) -> D;

    /// Taylor's series after halving, then squaring: nothing in common with the reductions above.
    fn long_exp(z: Complex<Long>) -> Complex<Long> {
        let halvings = z.log2_magnitude().max(0.0) as i64 + 100;
        let small = Complex::new(z.re.shifted(-halvings), z.im.shifted(-halvings));
        let step = |sum: Complex<Long>, k: i64| {
            (sum * &small).unscale(Long::from_integer(k)) + Long::one()
        };
        let near_one = (1..=20).rev().fold(Complex::one(), step);
        (0..halvings).fold(near_one, |power, _| &power * &power)
    }

    fn long(x: D) -> Long {
        exactly(x, 1500)
    }

    fn real_exp(x: Long) -> Long {
        long_exp(x.into()).re
    }

    fn turn(x: Long) -> Complex<Long> {
        long_exp(Complex::new(Long::zero(), x))
    }

    fn long_sinh(x: Long) -> Long {
        (real_exp(x.clone()) - real_exp(-x)).shifted(-1)
    }

    fn long_cosh(x: Long) -> Long {
        (real_exp(x.clone()) + real_exp(-x)).shifted(-1)
    }

    fn long_tanh(x: Long) -> Long {
        long_sinh(x.clone()) / long_cosh(x)
    }

    fn long_tan(x: Long) -> Long {
        let Complex { re, im } = turn(x);
        im / re
    }

    /// Newton's method doubles the digits of a guess.
    fn long_ln(x: Long) -> Long {
        let guess = long((x.log2_magnitude() * LN_2[0]).into());
        (0..3).fold(guess, |y, _| &x * &real_exp(-y.clone()) + y - Long::one())
    }

    /// Each size with a low word of its own, and with both signs if the first is negative.
    fn arguments(sizes: &[f64]) -> Vec<D> {
        let signs: &[f64] = if sizes[0] < 0.0 { &[1.0, -1.0] } else { &[1.0] };
        let filled = |(size, k): (&f64, i32)| {
            D::from(size.abs()) * D::from(29.0 + f64::from(k)) / D::from(30.0 + f64::from(k))
        };
        sizes
            .iter()
            .zip(0..)
            .map(filled)
            .flat_map(|x| signs.iter().map(move |&sign| x * sign.into()))
            .collect()
    }

    fn assert_near(name: &str, x: D, value: D, truth: &Long) {
        let error = ((&long(value) - truth) / truth.clone()).magnitude();
        assert!(error <= TOLERANCE, "{name}({x}) = {value} is off by {error:e}");
    }

    const MODERATE: &[f64] =
        &[-1e-40, 1e-9, 0.01, 0.3, 0.47, 0.9, 0.96, 1.5, 2.9, 17.0, 41.0, 650.0];
    const ANGLES: &[f64] = &[-1e-40, 0.01, 0.8, 0.83, 1.6, 3.2, 4.9, 100.0, 1e9, 1e13, 1e22, 1e300];
    const POSITIVE: &[f64] = &[1e-250, 1e-9, 0.5, 0.73, 1.0, 1.04, 1.45, 2.9, 1e5, 1e18, 1e300];
    const WITHIN_ONE: &[f64] = &[-1e-40, 1e-9, 0.1, 0.3, 0.5, 0.72, 0.9, 1.0, 1.027];

    #[test]
    fn each_function_agrees_with_long_floats() {
        let cases: [(&str, Function, Reference, &[f64]); 12] = [
            ("exp", exp, real_exp, MODERATE),
            ("exp2", exp2, |x| real_exp(x * long_ln(2.0.into())), MODERATE),
            ("exp_m1", exp_m1, |x| real_exp(x) - Long::one(), MODERATE),
            ("sinh", sinh, long_sinh, MODERATE),
            ("cosh", cosh, long_cosh, MODERATE),
            ("tanh", tanh, long_tanh, MODERATE),
            ("sin", D::sin, |x| turn(x).im, ANGLES),
            ("cos", D::cos, |x| turn(x).re, ANGLES),
            ("tan", tan, long_tan, ANGLES),
            ("ln", ln, long_ln, POSITIVE),
            ("log2", log2, |x| long_ln(x) / long_ln(2.0.into()), POSITIVE),
            ("log10", log10, |x| long_ln(x) / long_ln(10.0.into()), POSITIVE),
        ];
        for (name, function, reference, sizes) in cases {
            for x in arguments(sizes) {
                assert_near(name, x, function(x), &reference(long(x)));
            }
        }
    }

    #[test]
    fn each_inverse_brackets_its_argument_in_long_floats() {
        let cases: [(&str, Function, Reference, &[f64]); 10] = [
            ("ln_1p", ln_1p, |y| real_exp(y) - Long::one(), WITHIN_ONE),
            ("asin", asin, |y| turn(y).im, WITHIN_ONE),
            ("acos", acos, |y| turn(y).re, WITHIN_ONE),
            ("atanh", atanh, long_tanh, WITHIN_ONE),
            ("atan", D::atan, long_tan, MODERATE),
            ("asinh", asinh, long_sinh, MODERATE),
            ("asinh", asinh, long_sinh, POSITIVE),
            ("acosh", acosh, long_cosh, &POSITIVE[5..]),
            ("cbrt", cbrt, |y| &y * &y * y, POSITIVE),
            ("sqrt", D::sqrt, |y| &y * &y, POSITIVE),
        ];
        for (name, inverse, reference, sizes) in cases {
            for x in arguments(sizes) {
                let y = inverse(x);
                let is_above =
                    |shift: f64| reference(long(y) * (Long::one() + shift.into())) > long(x);
                assert!(is_above(-TOLERANCE) != is_above(TOLERANCE), "{name}({x}) = {y}");
            }
        }
    }

    #[test]
    fn nothing_is_lost_beside_a_zero_or_in_a_large_power() {
        for x in [D::pi(), D::two_pi(), std::f64::consts::PI.into(), D::pi() * 1e6.into()] {
            assert_near("sin", x, x.sin(), &turn(long(x)).im);
        }
        let near_one = D::from([1.0, 1e-40]);
        assert_near("ln", near_one, ln(near_one), &long_ln(long(near_one)));
        for (base, exponent) in [(2.828.into(), 0.3), (2.828.into(), 600.5), (near_one, -1e41)] {
            let truth = real_exp(long_ln(long(base)) * exponent.into());
            assert_near("powf", base, powf(base, exponent.into()), &truth);
        }
        assert_near("e", D::one(), D::e(), &real_exp(long(D::one())));
        assert_near("ln_10", D::one(), D::ln_10(), &long_ln(10.0.into()));
        assert_eq!(atan2(D::zero(), -D::one()), D::pi());
        assert_eq!(
            (powf((-2.0).into(), 9.0.into()), log2(1024.0.into())),
            ((-512.0).into(), 10.0.into())
        );
    }

    #[test]
    fn special_values_are_those_of_f64() {
        let values = [
            0.0,
            1.0,
            -1.0,
            -2.5,
            709.9,
            -800.0,
            f64::MAX,
            f64::INFINITY,
            f64::NEG_INFINITY,
            f64::NAN,
        ];
        let agree = |name: &str, ours: D, theirs: f64| {
            let ours = high(ours);
            let is_near = theirs.is_finite() && (ours - theirs).abs() <= 1e-12 * theirs.abs();
            assert!(
                ours == theirs || is_near || (ours.is_nan() && theirs.is_nan()),
                "{name}: {ours}, {theirs}"
            );
        };
        macro_rules! compare {
            ($x:ident: $($name:ident)*) => {$(
                agree(&format!("{}({})", stringify!($name), $x), D::from($x).$name(), $x.$name());
            )*};
        }
        for x in values {
            compare!(x: exp exp2 exp_m1 ln log2 log10 ln_1p sqrt cbrt sin cos tan asin acos atan);
            compare!(x: sinh cosh tanh atanh);
            // The standard library's `asinh` and `acosh` overflow at this value.
            if x != f64::MAX {
                compare!(x: asinh acosh);
            }
            for y in values {
                agree(&format!("atan2({x}, {y})"), atan2(x.into(), y.into()), x.atan2(y));
                agree(&format!("powf({x}, {y})"), powf(x.into(), y.into()), x.powf(y));
            }
        }
    }
}
