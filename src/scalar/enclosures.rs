//! Enclosures of the elementary functions on real intervals.
//!
//! Everything is a Taylor series in ball arithmetic, with the remainder bounded by the last term. The
//! platform's `ln` and `atan` only guess where to expand; a wrong guess gives no enclosure.

use num_traits::{One, Zero};

use super::arithmetic::Arithmetic;
use super::{
    Ball, BoundedError, DoubleDouble, Enclosure, Function, Interval, Long, Range, Scalar,
    times_power_of_two,
};
use crate::runtime::{Gather, is_stopped};

/// Past this argument, `exp` has over 40,000 digits, and no value is given.
const LARGEST_EXPONENT: f64 = 1e5;
/// An angle with more bits before the binary point gets no value, since each bit costs one angle doubling.
const ANGLE_BITS: f64 = 4096.0;
/// Below π, so that an interval this wide holds at most one zero of the sine, and one of the cosine.
const HALF_A_PERIOD: f64 = 3.0;
/// The rounding errors of a series and of a few doublings cost at most this many bits.
const GUARD_BITS: usize = 24;

/// The image of an interval with floats as ends.
pub(super) fn of_interval(function: Function, x: Interval) -> Option<Interval> {
    /// A ball whose relative radius is at most this rounds outward to neighbouring floats.
    const NARROW: f64 = f64::EPSILON / 16.0;
    /// Double-doubles have the guard bits for arguments up to this size.
    const MODERATE: f64 = 1e4;
    let is_narrow = |ball: &Ball<DoubleDouble>| {
        ball.radius().is_finite() && ball.radius() <= NARROW * ball.midpoint().magnitude()
    };
    let ends = [x.lo(), x.hi()].map(|end| Ball::from_point(&DoubleDouble::from(end)));
    if x.upper_bound() <= MODERATE
        && let Some(balls) = extremes(function, &ends)
        && balls.iter().all(is_narrow)
    {
        let bounds = || balls.iter().map(float_bounds);
        let lo = bounds().map(|bounds| bounds.0).fold(f64::INFINITY, f64::min);
        return Some(Interval::new(lo, bounds().map(|bounds| bounds.1).fold(lo, f64::max)));
    }
    let [range, _] = x.hull()?.ranges();
    // Beside a zero of the sine, as many bits cancel as a float has.
    let Range { lo, hi } = of_range(function, &range, 2 * f64::significand_bits())?;
    Some(Interval::new(lo.float_bounds().0, hi.float_bounds().1))
}

/// Floats on either side of a ball whose radius is below a sixteenth of their last place.
fn float_bounds(ball: &Ball<DoubleDouble>) -> (f64, f64) {
    let [high, low]: [f64; 2] = ball.midpoint().into();
    let lo = if low >= ball.radius() { high } else { high.next_down() };
    (lo, if -low >= ball.radius() { high } else { high.next_up() })
}

/// The image of a range, with ends that are right to about this many bits.
pub(super) fn of_range(function: Function, x: &Range, bits: usize) -> Option<Range> {
    let size = x.lo.log2_magnitude().max(x.hi.log2_magnitude()).clamp(0.0, ANGLE_BITS);
    // A doubling may magnify an error four times.
    let doublings = match function {
        Function::Sin | Function::Cos | Function::Tan => size as usize,
        _ => LARGEST_EXPONENT.log2() as usize,
    };
    let working = bits + GUARD_BITS + 2 * (doublings + extra_halvings(2 * bits));
    let arithmetic = Arithmetic::<Ball<Long>>::with_bits(working);
    let end = |end: &super::Rational| arithmetic.number(&end.clone().into());
    let balls = extremes(function, &[end(&x.lo)?, end(&x.hi)?])?;
    let range = |ball: &Ball<Long>| ball.hull().map(|hull| hull.ranges()[0].clone());
    let ranges: Vec<Range> = balls.iter().map(range).gather::<Option<_>>()?;
    ranges.into_iter().reduce(|a, b| a.hull(&b))
}

/// Balls whose convex hull holds the image of all numbers from the first end to the second.
#[inline(never)]
fn extremes<R: BoundedError>(function: Function, ends: &[Ball<R>; 2]) -> Option<Vec<Ball<R>>> {
    let ends = if ends[0] == ends[1] { &ends[..1] } else { ends };
    let (lo, hi) = (&ends[0], &ends[ends.len() - 1]);
    let monotone = |value: &dyn Fn(&Ball<R>) -> Option<Ball<R>>| {
        ends.iter().map(value).gather::<Option<Vec<_>>>()
    };
    let excludes_zero = lo.is_positive() || hi.is_negative();
    let mut balls: Vec<Ball<R>> = match function {
        Function::Sin | Function::Cos | Function::Tan => return periodic(function, ends),
        Function::Exp => monotone(&exp),
        Function::Log => monotone(&log),
        Function::Atan => monotone(&atan),
        Function::Tanh => monotone(&tanh),
        Function::Sinh => monotone(&|x| Some(hyperbolic(x)?.1)),
        Function::Cosh => monotone(&|x| Some(hyperbolic(x)?.0)),
        Function::Reciprocal => monotone(&|x| excludes_zero.then(|| Ball::one() / x.clone())),
        Function::Power(p, q) => {
            monotone(&|x| exp(&(log(x)? * exactly(p.into()) / exactly(q.into()))))
        }
    }?;
    if function == Function::Cosh && !excludes_zero {
        balls.push(Ball::one());
    }
    Some(balls)
}

fn periodic<R: BoundedError>(function: Function, ends: &[Ball<R>]) -> Option<Vec<Ball<R>>> {
    let last = ends.len() - 1;
    if last > 0 && (&ends[last] - &ends[0]).upper_bound() > HALF_A_PERIOD {
        return (function != Function::Tan).then(|| vec![Ball::one(), -Ball::one()]);
    }
    let pairs: Vec<_> = ends.iter().map(circular).gather::<Option<_>>()?;
    // The tangent's poles are the zeros of the cosine, which stands in for its slope.
    let with_slope = |(cosine, sine): (Ball<R>, Ball<R>)| match function {
        Function::Sin => (sine, cosine),
        Function::Cos => (cosine, -sine),
        _ => (&sine / &cosine, cosine),
    };
    let (mut values, slopes): (Vec<_>, Vec<_>) = pairs.into_iter().map(with_slope).unzip();
    let may_peak = !slopes[0].is_negative() && !slopes[last].is_positive();
    let may_dip = !slopes[0].is_positive() && !slopes[last].is_negative();
    if function == Function::Tan {
        return (!may_peak && !may_dip).then_some(values);
    }
    let tops = [(may_peak, Ball::one()), (may_dip, -Ball::one())];
    values.extend(tops.into_iter().filter(|top| top.0 && last > 0).map(|top| top.1));
    Some(values)
}

fn exactly<R: BoundedError>(value: f64) -> Ball<R> {
    Ball::from_point(&R::from_f64(value))
}

/// A float, for work in the precision of `x`.
fn beside<R: BoundedError>(x: &Ball<R>, value: f64) -> Ball<R> {
    exactly(value).with_carried_bits(x.carried_bits())
}

fn bits_of<R: BoundedError>(x: &Ball<R>) -> usize {
    Arithmetic::of(std::slice::from_ref(x)).bits()
}

fn power_of_two<R: BoundedError>(exponent: i64) -> Ball<R> {
    Ball::from_point(&times_power_of_two(R::one(), exponent))
}

/// All numbers that are no larger in size than this one.
fn up_to<R: BoundedError>(size: Ball<R>) -> Ball<R> {
    size * Ball::symmetric(1.0)
}

/// Halving the argument further below 1 shortens a series, and each halving costs about two of its terms.
fn extra_halvings(bits: usize) -> usize {
    1 + bits.isqrt() / 2
}

/// `first·(1 + r(1) + r(1)·r(2) + …)` for `r(k) = x·p/q`, where `ratio(k)` is `[p, q]`.
/// No `|p/q|` may exceed 1. With `|x| ≤ 1/2`, the remainder is then no larger than the last term.
#[inline(never)]
fn series<R: BoundedError>(
    first: Ball<R>,
    x: &Ball<R>,
    ratio: &dyn Fn(f64) -> [f64; 2],
) -> Option<Ball<R>> {
    if x.is_zero() {
        return Some(first);
    }
    (x.upper_bound() <= 0.5).then_some(())?;
    let bits = bits_of(x);
    let (mut term, mut sum, mut log2_term) = (Ball::one(), Ball::one(), 0.0);
    for k in 1.. {
        let [p, q] = ratio(f64::from(k));
        term = term * x.clone() * exactly(p) / exactly(q);
        sum += term.clone();
        log2_term += x.log2_magnitude() + (p / q).abs().log2();
        if log2_term < -(bits as f64) || is_stopped(bits) {
            break;
        }
    }
    Some(first * (sum + up_to(term)))
}

/// The cosine and the sine if `sign` is −1, and the hyperbolic ones if it is 1.
#[inline(never)]
fn even_and_odd<R: BoundedError>(x: &Ball<R>, sign: f64) -> Option<(Ball<R>, Ball<R>)> {
    if x.is_zero() {
        return Some((Ball::one(), Ball::zero()));
    }
    let size = Some(x.log2_magnitude()).filter(|&size| size <= ANGLE_BITS)?;
    let halvings = (size.ceil() as i64 + extra_halvings(bits_of(x)) as i64).max(0);
    let small = x * &power_of_two(-halvings);
    let square = &small * &small;
    let mut even = series(Ball::one(), &square, &|k| [sign, 2.0 * k * (2.0 * k - 1.0)])?;
    let mut odd = series(small, &square, &|k| [sign, 2.0 * k * (2.0 * k + 1.0)])?;
    for _ in 0..halvings {
        // If the call was stopped, the series ended early with a large error, which each doubling would square.
        (!is_stopped(bits_of(x))).then_some(())?;
        let twice = &odd + &odd;
        (even, odd) = (Ball::one() + &twice * &odd * exactly(sign), twice * even);
    }
    Some((even, odd))
}

fn circular<R: BoundedError>(x: &Ball<R>) -> Option<(Ball<R>, Ball<R>)> {
    even_and_odd(x, -1.0)
}

fn hyperbolic<R: BoundedError>(x: &Ball<R>) -> Option<(Ball<R>, Ball<R>)> {
    (x.upper_bound() <= LARGEST_EXPONENT).then_some(())?;
    even_and_odd(x, 1.0)
}

#[inline(never)]
fn exp<R: BoundedError>(x: &Ball<R>) -> Option<Ball<R>> {
    let least = beside(x, -LARGEST_EXPONENT / 2.0);
    if (x - &least).is_negative() {
        let half = exp(&least)? * exactly(0.5);
        return Some(half.clone() + up_to(half));
    }
    let (even, odd) = hyperbolic(x)?;
    Some(if x.is_negative() { Ball::one() / (even - odd) } else { even + odd })
}

/// For large |x| it uses `±(1 − t)/(1 + t)` with `t = exp(−2|x|)`, which does not overflow.
fn tanh<R: BoundedError>(x: &Ball<R>) -> Option<Ball<R>> {
    if x.upper_bound() <= 1.0 {
        return hyperbolic(x).map(|(even, odd)| odd / even);
    }
    let sign = exactly(if x.is_negative() { -1.0 } else { 1.0 });
    let t = exp(&(x * &sign * exactly(-2.0)))?;
    Some(sign * (Ball::one() - t.clone()) / (Ball::one() + t))
}

/// `z + sign·z³/3 + z⁵/5 + …`: the inverse tangent if `sign` is −1, and the hyperbolic one if it is 1.
fn inverse_tangent<R: BoundedError>(z: Ball<R>, sign: f64) -> Option<Ball<R>> {
    let square = &z * &z;
    series(z, &square, &|k| [sign * (2.0 * k - 1.0), 2.0 * k + 1.0])
}

/// For any y, `log x = y + 2·atanh((x − eʸ)/(x + eʸ))`.
#[inline(never)]
fn log<R: BoundedError>(x: &Ball<R>) -> Option<Ball<R>> {
    /// Within this distance of 1, expanding around a guess would lose the digits of a small result.
    const NEAR_ONE: f64 = 1.0 / 256.0;
    if x.is_one() {
        return Some(Ball::zero());
    }
    x.is_positive().then_some(())?;
    let guess = x.log2_magnitude() * std::f64::consts::LN_2;
    let guess = beside(x, if guess.abs() < NEAR_ONE { 0.0 } else { guess });
    let near = exp(&guess)?;
    Some(guess + inverse_tangent((x - &near) / (x + &near), 1.0)? * exactly(2.0))
}

/// For `|y| < 2`, `atan x = y + atan((x·cos y − sin y)/(cos y + x·sin y))` if that divisor is positive.
#[inline(never)]
fn atan<R: BoundedError>(x: &Ball<R>) -> Option<Ball<R>> {
    let guess = Some(x.midpoint().real_f64().atan()).filter(|guess| guess.abs() < 2.0)?;
    let (cosine, sine) = circular(&beside(x, guess))?;
    let divisor = Some(&cosine + &(x * &sine)).filter(Ball::is_positive)?;
    Some(exactly(guess) + inverse_tangent((x * &cosine - sine) / divisor, -1.0)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn image(function: Function, lo: f64, hi: f64) -> Option<String> {
        of_interval(function, Interval::new(lo, hi)).map(|image| format!("{image:.3}"))
    }

    #[test]
    fn extremes_inside_an_interval_are_found() {
        assert_eq!(image(Function::Cos, -0.5, 2.0).unwrap(), "[-0.417, 1]");
        assert_eq!(image(Function::Cos, 0.0, 2.0).unwrap(), "[-0.417, 1]");
        assert_eq!(image(Function::Sin, 4.0, 5.0).unwrap(), "[-1, -0.756]");
        assert_eq!(image(Function::Sin, -1.0, 1.0).unwrap(), "[-0.842, 0.842]");
        assert_eq!(image(Function::Sin, 0.0, 7.0).unwrap(), "[-1, 1]");
        assert_eq!(image(Function::Cosh, -2.0, 1.0).unwrap(), "[1, 3.77]");
    }

    #[test]
    fn poles_and_cuts_give_no_enclosure() {
        for (function, lo, hi) in [
            (Function::Tan, 1.5, 1.6),
            (Function::Tan, 1.0, 7.5),
            (Function::Reciprocal, -1.0, 1.0),
            (Function::Log, 0.0, 1.0),
            (Function::SQRT, 0.0, 0.0),
            (Function::Power(1, 3), -2.0, -1.0),
        ] {
            assert_eq!(image(function, lo, hi), None, "{function:?}");
        }
    }
}
