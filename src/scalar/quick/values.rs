//! The elementary functions at a float, to about 63 bits and with a proved error.
//!
//! The exponential, the sine and the cosine come from a table and a short series. The others are built from these. The
//! platform's `ln` and `atan` only guess where to expand.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, PI};
use std::sync::LazyLock;

use super::compensated::Compensated;
use crate::scalar::Function;

/// Up to this argument, the exponential and its trailing part are floats with all their bits.
const LARGEST_EXPONENT: f64 = 600.0;
/// Up to this angle, its reduction by multiples of π is right to 1e-19.
const LARGEST_ANGLE: f64 = 1e12;
/// Below this size only the first term of a series counts, and higher powers might underflow.
const NEGLIGIBLE: f64 = 1e-30;

/// The tables divide log 2 and π/2 into this many steps.
const STEPS: i64 = 64;
const EXACT_LN_2: Compensated =
    Compensated { high: LN_2, low: 2.319_046_813_846_299_6e-17, error: 1e-32 };
const EXACT_PI: Compensated =
    Compensated { high: PI, low: 1.224_646_799_147_353_2e-16, error: 1e-32 };

/// A reduced argument is at most this: half a step, and the error of choosing the step.
const LARGEST_OFFSET: f64 = 0.013;
/// The relative error of the terms of a series from the second degree on, at such an offset. They take at most six roundings
/// that matter, and the terms that are left out are below a tenth of an `EPSILON`.
const ERROR_OF_A_TAIL: f64 = 4.0 * f64::EPSILON;

type Table = LazyLock<[Compensated; STEPS as usize + 1]>;

/// 2^(j/64).
static POWERS_OF_TWO: Table = LazyLock::new(|| table(EXACT_LN_2, [1.0; 4]));
/// sin(j/64·π/2).
static SINES: Table = LazyLock::new(|| {
    let mut sines = table(EXACT_PI.scaled(0.5), [0.0, 1.0, 0.0, -1.0]);
    sines[STEPS as usize] = Compensated::ONE;
    sines
});

/// A function at equal steps from 0 to an end below 2, by its Taylor series. Its derivatives at 0 repeat these four.
fn table(end: Compensated, derivatives: [f64; 4]) -> [Compensated; STEPS as usize + 1] {
    /// The last term is then below 1e-23, and bounds the sum of all later ones.
    const TERMS: usize = 28;
    std::array::from_fn(|j| {
        let x = end * Compensated::exact(j as f64 / STEPS as f64);
        let (mut term, mut sum) = (Compensated::ONE, Compensated::exact(derivatives[0]));
        for k in 1..=TERMS {
            term = (term * x).over(Compensated::exact(k as f64)).expect("the divisor is exact");
            sum = (sum + term * Compensated::exact(derivatives[k % 4])).normalised();
        }
        sum.widened(term.size())
    })
}

/// The nearest multiple of a step, and the offset from it.
#[inline]
fn reduced(x: Compensated, step: Compensated) -> Option<(i64, Compensated)> {
    let multiple = (x.high * step.high.recip()).round_ties_even();
    let offset = (x - step * Compensated::exact(multiple)).normalised();
    (offset.size() <= LARGEST_OFFSET).then_some((multiple as i64, offset))
}

/// The terms of a series from the second degree on, given their computed sum at the leading part of the offset. Their
/// derivative is below twice the offset.
#[inline]
fn tail(sum: f64, offset: Compensated) -> Compensated {
    let moved = 2.0 * offset.size() * (offset.low.abs() + offset.error);
    Compensated { high: 0.0, low: sum, error: ERROR_OF_A_TAIL * sum.abs() + moved }
}

#[inline]
fn horner<const N: usize>(x: f64, divisors: [f64; N]) -> f64 {
    divisors.iter().rev().fold(0.0, |sum, divisor| sum * x + 1.0 / divisor)
}

/// The exponent must be that of a normal float.
fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

/// The exponential, as a number near 1 and a power of two to multiply it by.
#[inline]
fn split_exp(x: Compensated) -> Option<(Compensated, i64)> {
    let (multiple, offset) = reduced(x, EXACT_LN_2.scaled(1.0 / STEPS as f64))?;
    let t = offset.high;
    let higher = t * t * horner(t, [2.0, 6.0, 24.0, 120.0, 720.0, 5040.0, 40320.0]);
    let nearest = POWERS_OF_TWO[multiple.rem_euclid(STEPS) as usize];
    Some((nearest + nearest * (offset + tail(higher, offset)), multiple.div_euclid(STEPS)))
}

#[inline]
fn exp(x: Compensated) -> Option<Compensated> {
    (x.size() <= LARGEST_EXPONENT).then_some(())?;
    let (near_one, exponent) = split_exp(x)?;
    Some(near_one.scaled(power_of_two(exponent)))
}

/// The sine of a multiple of the table's step.
#[inline]
fn tabulated_sine(multiple: i64) -> Compensated {
    let in_half_turn = multiple.rem_euclid(2 * STEPS);
    let size = SINES[in_half_turn.min(2 * STEPS - in_half_turn) as usize];
    if multiple.rem_euclid(4 * STEPS) < 2 * STEPS { size } else { -size }
}

/// `sin(x + quarter_turns·π/2)`.
#[inline]
fn sine(x: f64, quarter_turns: i64) -> Option<Compensated> {
    (x.abs() <= LARGEST_ANGLE).then_some(())?;
    let (multiple, offset) = reduced(Compensated::exact(x), EXACT_PI.scaled(0.5 / STEPS as f64))?;
    let (t, multiple) = (offset.high, multiple + quarter_turns * STEPS);
    let square = t * t;
    let cosine_less_one = tail(square * horner(square, [-2.0, 24.0, -720.0, 40320.0]), offset);
    let odd_terms = tail(t * square * horner(square, [-6.0, 120.0, -5040.0, 362880.0]), offset);
    let (nearest, slope) = (tabulated_sine(multiple), tabulated_sine(multiple + STEPS));
    Some(nearest + (slope * (offset + odd_terms) + nearest * cosine_less_one))
}

/// For any y, `log x = y + log(1 + z)` with `z = x·exp(−y) − 1`, and `|log(1 + z) − z| ≤ z²` up to `|z| = 1/2`.
fn log(x: f64) -> Option<Compensated> {
    /// Scaling by this power of two makes any positive float a normal one, with room for a second scaling.
    const SHIFT: i64 = 128;
    (x > 0.0 && x < f64::INFINITY).then_some(())?;
    let shift = if x < 1.0 { -SHIFT } else { SHIFT };
    let shifted = x * power_of_two(-shift);
    let exponent = ((shifted * FRAC_1_SQRT_2).to_bits() >> 52) as i64 - 1022;
    let near_one = shifted * power_of_two(-exponent);
    let guess = Compensated::exact(near_one.ln());
    let z = (Compensated::exact(near_one) * exp(-guess)? - Compensated::ONE).normalised();
    (z.size() <= 0.5).then_some(())?;
    let whole = EXACT_LN_2 * Compensated::exact((exponent + shift) as f64);
    Some(whole + guess + z.widened(z.size() * z.size()))
}

/// For `|y| < 2`, `atan x = y + atan z` with `z = (x·cos y − sin y)/(cos y + x·sin y)` if that divisor is positive, and
/// `|atan z − z| ≤ |z|³`.
fn atan(x: f64) -> Option<Compensated> {
    if x.abs() > 1.0 / NEGLIGIBLE {
        let limit = EXACT_PI.scaled(0.5).widened(2.0 * NEGLIGIBLE);
        return Some(if x < 0.0 { -limit } else { limit });
    }
    let guess = Some(x.atan()).filter(|guess| guess.abs() < 2.0)?;
    let (x, sin, cos) = (Compensated::exact(x), sine(guess, 0)?, sine(guess, 1)?);
    let divisor = Some(cos + x * sin).filter(|divisor| divisor.bounds().lo > 0.0)?;
    let z = (x * cos - sin).over(divisor)?;
    Some(Compensated::exact(guess) + z.widened(z.size() * z.size() * z.size()))
}

/// The hyperbolic sine and cosine.
fn hyperbolic(x: f64) -> Option<(Compensated, Compensated)> {
    let [rising, falling] = [exp(Compensated::exact(x))?, exp(Compensated::exact(-x))?];
    Some(((rising - falling).scaled(0.5), (rising + falling).scaled(0.5)))
}

/// The first term of the series at 0, for a negligible argument.
fn near_zero(function: Function, x: f64) -> Option<Compensated> {
    // The least float stands in for an error that would underflow.
    let error = |error: f64| if x == 0.0 { 0.0 } else { error + f64::from_bits(1) };
    match function {
        Function::Exp | Function::Cos | Function::Cosh => {
            Some(Compensated::ONE.widened(error(2.0 * x.abs())))
        }
        Function::Sin | Function::Tan | Function::Sinh | Function::Tanh | Function::Atan => {
            Some(Compensated::exact(x).widened(error(NEGLIGIBLE * x.abs())))
        }
        Function::Log | Function::Reciprocal | Function::Power(..) => None,
    }
}

/// `None` outside the domain, very near to a pole, and beyond the largest exponent or angle.
pub(super) fn value(function: Function, x: f64) -> Option<Compensated> {
    if x.abs() < NEGLIGIBLE
        && let Some(value) = near_zero(function, x)
    {
        return Some(value);
    }
    match function {
        Function::Exp => exp(Compensated::exact(x)),
        Function::Log => log(x),
        Function::Sin => sine(x, 0),
        Function::Cos => sine(x, 1),
        Function::Tan => sine(x, 0)?.over(sine(x, 1)?),
        Function::Sinh => Some(hyperbolic(x)?.0),
        Function::Cosh => Some(hyperbolic(x)?.1),
        Function::Tanh => hyperbolic(x).and_then(|(odd, even)| odd.over(even)),
        Function::Atan => atan(x),
        Function::Power(p, q) => {
            let [p, q] = [f64::from(p), f64::from(q)].map(Compensated::exact);
            exp((log(x)? * p).over(q)?)
        }
        Function::Reciprocal => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::Random;
    use crate::scalar::{Number, Range, Rational, enclosures};

    fn range(value: Compensated) -> Range {
        let [high, low, error] =
            [value.high, value.low, value.error].map(|x| Rational::from_float(x).unwrap());
        Range::around(&(high + low), &error)
    }

    #[test]
    fn the_constants_hold_their_values() {
        let two = Range::point(2.into());
        assert!(
            range(EXACT_LN_2).contains(&enclosures::of_range(Function::Log, &two, 200).unwrap())
        );
        assert!(range(EXACT_PI).contains(&Number::pi().ranges()[0]));
    }

    #[test]
    fn values_hold_those_of_long_series() {
        let named = Function::NAMED.map(|named| named.1);
        let (mut random, mut tested) = (Random::new(1), 0);
        for function in named.into_iter().chain([Function::Power(5, 2), Function::Power(-1, 3)]) {
            let special = [
                0.0,
                1.0,
                PI,
                -PI / 2.0,
                1.0 + 1e-15,
                5e-324,
                1e-31,
                1e-29,
                599.0,
                -599.0,
                1e11,
                f64::MAX,
            ];
            let scales = [1e-9, 0.02, 1.0, 7.0, 100.0].into_iter().cycle().take(100);
            let share = |scale: f64| scale * (random.below(1 << 30) as f64 / 5.37e8 - 1.0);
            for x in scales.map(share).chain(special) {
                let Some(value) = value(function, x) else { continue };
                let bits = if x.abs() < NEGLIGIBLE { 400 } else { 200 };
                let exact = Range::point(Rational::from_float(x).unwrap());
                let exact = enclosures::of_range(function, &exact, bits).unwrap();
                let (bounds, middle) = (value.bounds(), exact.midpoint());
                assert!(range(value).meets(&exact), "{function:?} at {x}");
                assert!(bounds.lo <= middle.to_f64() && middle.to_f64() <= bounds.hi);
                // The tangent magnifies the error of π by its slope.
                let slope =
                    if function == Function::Tan { 1e-12 * value.high.powi(2) } else { 0.0 };
                assert!(
                    value.error <= 1e-18 * (1.0 + value.high.abs() + slope),
                    "{function:?} at {x}"
                );
                tested += 1;
            }
        }
        assert!(tested > 1000);
    }
}
