//! The simplest algebraic number near a rough one.

use num_traits::{One, Zero};

use super::lattice::reduced_combinations;
use crate::runtime::Gather;
use crate::scalar::{Arithmetic, Complex, Long, Number, Precision, Scalar, max_magnitude};
use crate::search::thresholds::{ROUGH_FED_BITS, ROUGH_FIELD, UNEXPLAINED_BITS};

type Rough = Complex<f64>;

/// The root near `x` of the integer polynomial that explains most bits of it beyond those of its own
/// coefficients, to `bits` bits. `None` unless that is more than chance would give.
pub(super) fn nearest_algebraic(x: &Number, bits: usize) -> Option<Number> {
    let rough = Rough::from_number(x)?;
    let candidates = (1..=ROUGH_FIELD).flat_map(|degree| small_at(rough, degree));
    let scored = candidates.map(|polynomial| (merit(&polynomial, rough), polynomial));
    let (_, polynomial) =
        scored.filter(|entry| entry.0 > UNEXPLAINED_BITS).max_by(|a, b| a.0.total_cmp(&b.0))?;
    let mut root = Arithmetic::<Complex<Long>>::with_bits(bits).number(x)?;
    // Each step doubles the correct bits, of which there are several at first.
    for _ in 0..bits.ilog2() {
        let (value, slope) = value_and_slope(&polynomial, &root);
        (!slope.is_zero()).then_some(())?;
        root -= value / slope;
    }
    root.to_number()
}

/// Integer polynomials up to this degree that are small at `x` for their size, at each of several accuracies.
fn small_at(x: Rough, degree: usize) -> Vec<Vec<f64>> {
    let power = |j: usize| (0..=degree).map(|i| f64::from(i == j)).gather();
    let (mut polynomials, mut all): (Vec<Vec<f64>>, _) =
        ((0..=degree).map(power).gather(), Vec::new());
    for bits in (ROUGH_FED_BITS..f64::MANTISSA_DIGITS as usize).step_by(ROUGH_FED_BITS) {
        let row = |polynomial: &Vec<f64>| {
            let value = value_and_slope(polynomial, &x).0 * (bits as f64).exp2();
            [&polynomial[..], &[value.re, value.im]].concat()
        };
        polynomials = reduced_combinations(polynomials.iter().map(row).gather());
        for polynomial in &mut polynomials {
            polynomial.truncate(degree + 1);
        }
        all.extend(polynomials.iter().filter(|polynomial| polynomial[degree] != 0.0).cloned());
    }
    all
}

/// The bits of `x` that agree with a root of the polynomial, less those that it takes to write the polynomial.
fn merit(polynomial: &[f64], x: Rough) -> f64 {
    let (value, slope) = value_and_slope(polynomial, &x);
    let height = max_magnitude(polynomial);
    // Without the rounding errors of its value, a polynomial with a double root would seem to fit best.
    let rounding = f64::EPSILON * height * x.magnitude().max(1.0).powi(polynomial.len() as i32 - 1);
    let error =
        ((value.magnitude() + rounding) / slope.magnitude() / x.magnitude().max(1.0)).min(1.0);
    let parts = if x.im.abs() > error { 2.0 } else { 1.0 };
    -parts * error.log2() - polynomial.len() as f64 * (2.0 * height + 1.0).log2()
}

fn value_and_slope<T: Precision + One>(polynomial: &[f64], x: &T) -> (T, T) {
    let (mut value, mut slope) = (T::zero(), T::zero());
    for &coefficient in polynomial.iter().rev() {
        slope = slope * x.clone() + value.clone();
        value = value * x.clone() + T::from_f64(coefficient);
    }
    (value, slope)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn few_digits_show_a_simple_number() {
        for (rough, exact) in [
            ("1.414214", "sqrt(2)"),
            ("3e-13", "0"),
            ("1.0000000000007", "1"),
            ("-0.28571428572", "-2/7"),
            ("3.146264369942", "sqrt(2) + sqrt(3)"),
            ("-0.5000001 + 0.8660253*i", "(sqrt(-3) - 1)/2"),
        ] {
            let found = nearest_algebraic(&rough.parse().unwrap(), 224).unwrap();
            let exact = Arithmetic::<Complex<Long>>::with_bits(448).number(&exact.parse().unwrap());
            assert!((found - exact.unwrap().to_number().unwrap()).magnitude() < 1e-60, "{rough}");
        }
    }

    #[test]
    fn most_numbers_are_near_none() {
        let is_near = |k: &i32| {
            nearest_algebraic(&Number::from_float(f64::from(*k).sin()).unwrap(), 224).is_some()
        };
        assert!((1..=100).filter(is_near).count() < 30);
    }
}
