//! All roots of a polynomial in one variable at once, by the iteration of Ehrlich and Aberth.

use crate::precision::{DD_BITS, Job, next_level, run_complex};
use crate::runtime::{Control, Gather};
use crate::scalar::{Arithmetic, Number, Precision, Rational, Scalar, exact_values};
use crate::{Error, Result};

/// A guess is sharp once its error is this many bits below the distance to the nearest other guess.
const CLEAR_BITS: f64 = 16.0;
/// A guess cannot be told from a point whose distance is at most this many bits above its estimated error.
const DOUBT_BITS: f64 = 8.0;
/// A step that changes only this many of a guess's last bits is a rounding error.
const LAST_BITS: f64 = 2.0;
/// Each precision gets this many sweeps, plus one for each of its bits, since a sweep resolves a
/// cluster by about one bit.
const SWEEPS: usize = 50;
/// Guesses on a circle are turned by this angle, so that none is real.
const TURN: f64 = 0.7;

/// An approximate root.
#[derive(Clone)]
pub(crate) struct Guess {
    pub point: Number,
    /// The base-2 logarithm of its error, roughly.
    pub error: f64,
    pub is_sharp: bool,
}

impl Guess {
    /// Whether the guess cannot be told from this number.
    pub fn stands_for(&self, number: &Number) -> bool {
        (number - &self.point).log2_magnitude() <= self.error + DOUBT_BITS
    }
}

/// A guess for each root, in the lowest precision that tells them apart. The coefficients ascend,
/// and neither the first nor the last is zero.
pub(crate) fn guesses(coefficients: &[Number], control: &Control) -> Result<Vec<Guess>> {
    let (mut guesses, mut bits) = (on_circles(coefficients), 0);
    while let Some(next) = next_level(bits).filter(|_| guesses.iter().any(|guess| !guess.is_sharp))
    {
        bits = next;
        match run_complex(bits, Sweeps { coefficients, guesses: &guesses, control }) {
            Ok(better) => guesses = better,
            // Long floats do not overflow.
            Err(_) if bits <= DD_BITS => control.check_time()?,
            Err(error) => return Err(error),
        }
    }
    Ok(guesses)
}

/// Starting guesses on circles, from the Newton polygon: an edge of the upper hull of the points (k, log |a_k|) gives
/// the modulus of as many roots as it spans degrees.
fn on_circles(coefficients: &[Number]) -> Vec<Guess> {
    let sizes: Vec<f64> = coefficients.iter().map(Scalar::log2_magnitude).gather();
    let (mut guesses, mut from) = (Vec::new(), 0);
    let slope = |from: usize, to: usize| (sizes[to] - sizes[from]) / (to - from) as f64;
    while let Some(to) =
        (from + 1..sizes.len()).max_by(|&a, &b| slope(from, a).total_cmp(&slope(from, b)))
    {
        let size = -slope(from, to);
        for k in 0..to - from {
            let angle =
                std::f64::consts::TAU * k as f64 / (to - from) as f64 + TURN * (1 + from) as f64;
            let part = |x: f64| {
                Rational::from_f64(x * size.fract().exp2()) * Rational::power_of_two(size as isize)
            };
            let point = Number::complex(part(angle.cos()).into(), part(angle.sin()).into());
            guesses.push(Guess { point, error: size, is_sharp: false });
        }
        from = to;
    }
    guesses
}

struct Sweeps<'a> {
    coefficients: &'a [Number],
    guesses: &'a [Guess],
    control: &'a Control<'a>,
}

impl<T: Precision> Job<T> for Sweeps<'_> {
    type Output = Result<Vec<Guess>>;

    fn run(self, arithmetic: Arithmetic<T>) -> Self::Output {
        let coefficients = arithmetic.convert(self.coefficients)?;
        let sizes: Vec<f64> = self.coefficients.iter().map(Scalar::log2_magnitude).gather();
        let mut roots = arithmetic.convert(self.guesses.iter().map(|guess| &guess.point))?;
        let mut errors: Vec<f64> = self.guesses.iter().map(|guess| guess.error).gather();
        let mut moving: Vec<usize> =
            (0..roots.len()).filter(|&i| !self.guesses[i].is_sharp).gather();
        for _ in 0..SWEEPS + arithmetic.bits() {
            for i in std::mem::take(&mut moving) {
                self.control.check_time()?;
                let (value, slope, log2_divisor) = value_and_slope(&coefficients, &roots[i]);
                let size = roots[i].log2_magnitude();
                let of_sum = rounding_error(&sizes, size, arithmetic.bits()) - log2_divisor;
                // Rounding x itself leaves a residual of about ε·|x·p′(x)|, which at a high degree exceeds Horner's error.
                let of_point = slope.log2_magnitude() + size + LAST_BITS - arithmetic.bits() as f64;
                let noise = of_sum.max(of_point);
                errors[i] = value.log2_magnitude().max(noise) - slope.log2_magnitude();
                if value.log2_magnitude() <= noise {
                    continue;
                }
                let others = (0..roots.len()).filter(|&j| j != i);
                let repulsion = others.fold(T::zero(), |sum, j| {
                    sum + T::one() / (roots[i].clone() - roots[j].clone())
                });
                roots[i] -= T::one() / (slope / value - repulsion);
                if roots[i].log2_magnitude().is_nan() {
                    return Err(Error::undecided("the iteration for all roots breaks down"));
                }
                moving.push(i);
            }
        }
        let guess = |(i, point): (usize, Number)| {
            let is_clear = |j: usize| {
                errors[i] + CLEAR_BITS < (roots[i].clone() - roots[j].clone()).log2_magnitude()
            };
            let is_sharp = self.guesses[i].is_sharp
                || (!moving.contains(&i) && (0..roots.len()).all(|j| j == i || is_clear(j)));
            Guess { point, error: errors[i], is_sharp }
        };
        Ok(exact_values(&roots)?.into_iter().enumerate().map(guess).gather())
    }
}

/// The value and the slope, both divided by one number, and the base-2 logarithm of its size.
///
/// Outside the unit circle that number is x to the degree, which would overflow. With y = 1/x and the reversed polynomial
/// q, the quotients are `q(y)` and `y·(degree·q(y) − y·q′(y))`.
fn value_and_slope<T: Scalar>(coefficients: &[T], x: &T) -> (T, T, f64) {
    let (size, degree) = (x.log2_magnitude(), coefficients.len() - 1);
    if size <= 0.0 {
        let (value, slope) = horner(coefficients.iter().rev(), x);
        return (value, slope, 0.0);
    }
    let y = T::one() / x.clone();
    let (value, slope) = horner(coefficients.iter(), &y);
    let slope = y.clone() * (T::from_integer(degree as i64) * value.clone() - y * slope);
    (value, slope, size * degree as f64)
}

/// The value and the slope of a polynomial.
pub(crate) fn horner<'a, T: Scalar>(descending: impl Iterator<Item = &'a T>, x: &T) -> (T, T) {
    let (mut value, mut slope) = (T::zero(), T::zero());
    for coefficient in descending {
        slope = slope * x.clone() + value.clone();
        value = value * x.clone() + coefficient.clone();
    }
    (value, slope)
}

/// The rounding error of Horner's rule: a few roundings of the largest term, for each term. All
/// sizes are base-2 logarithms.
fn rounding_error(sizes: &[f64], x: f64, bits: usize) -> f64 {
    let terms = sizes.iter().zip(0..).map(|(size, k)| size + x * f64::from(k));
    terms.fold(sizes[0], f64::max) + (4.0 * sizes.len() as f64).log2() - bits as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn roots_of_very_different_sizes_and_close_ones_come_out_sharp() {
        let system: crate::System =
            "(x - 10^400)*(x - 1/10^30)*(x - 1)*(x - 1 - 1/10^25)".parse().unwrap();
        let coefficients = Vec::from_iter(system.coefficients().cloned());
        let guesses = guesses(&coefficients, &Control::new(&Default::default())).unwrap();
        for text in ["1e400", "1e-30", "1", "1 + 1e-25"] {
            let root: Number = text.parse().unwrap();
            let is_near = |guess: &&Guess| (&(&guess.point - &root) / &root).magnitude() < 1e-27;
            assert_eq!(guesses.iter().filter(is_near).count(), 1, "{text}");
        }
        assert!(guesses.iter().all(|guess| guess.is_sharp));
    }

    #[test]
    fn floats_suffice_for_a_dense_polynomial_of_high_degree() {
        let mut random = crate::runtime::Random::new(0);
        let mut sign = || Number::from(if random.fraction() < 0.5 { -1 } else { 1 });
        let coefficients: Vec<Number> = (0..=1500).map(|_| sign()).gather();
        let (limits, guesses) = (Default::default(), &on_circles(&coefficients));
        let sweeps =
            Sweeps { coefficients: &coefficients, guesses, control: &Control::new(&limits) };
        let guesses = run_complex(crate::precision::F64_BITS, sweeps).unwrap();
        assert!(guesses.iter().all(|guess| guess.is_sharp));
    }
}
