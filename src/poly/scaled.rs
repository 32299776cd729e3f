//! A system near one point, in one precision, with equations and variables scaled by powers of two.

use std::rc::Rc;

use super::long_shift::LongShift;
use super::{Expansion, Monomial, Polynomial, System, Taylor, Units};
use crate::gather::Gather;
use crate::scalar::{
    Number, Precision, Scalar, convert, epsilon, exact_values, max_magnitude, times_power_of_two,
};
use crate::{Error, Result};

/// A system in units in which each equation has size about 1 near one point.
pub(crate) struct Scaled<'a, T> {
    pub system: &'a System,
    pub expansion: &'a Expansion,
    pub units: Units,
    /// The bits that a plain Taylor shift loses to cancellation.
    pub lost_bits: usize,
    /// The point that it was made for.
    pub start: Vec<T>,
    shift: Shift<T>,
}

enum Shift<T> {
    /// In `T`. Each coefficient stands beside its error.
    Plain { coefficients: Vec<T>, errors: Vec<f64> },
    /// In longer floats. Jitter, a seed and a size, moves the Taylor coefficients.
    Long { shift: Rc<LongShift>, jitter: Option<(u64, f64)> },
}

impl<'a, T: Precision> Scaled<'a, T> {
    /// With the shift in `T`. `roundings` holds the relative error of each equation's coefficients, if any has one.
    #[inline(never)]
    pub fn plain(
        system: &'a System,
        (units, lost_bits): (Units, usize),
        point: &[Number],
        roundings: &[f64],
    ) -> Result<Self> {
        let (mut coefficients, mut errors) = (convert::<T>(system.coefficients())?, Vec::new());
        for ((e, _), value) in terms(system).zip(&mut coefficients) {
            *value = times_power_of_two(value.clone(), (-units.equations[e]).into());
            errors.push(
                epsilon::<T>().max(roundings.get(e).copied().unwrap_or(0.0)) * value.magnitude(),
            );
        }
        let (start, shift) =
            (units.to_scaled(&convert(point)?), Shift::Plain { coefficients, errors });
        Ok(Self { system, expansion: system.expansion()?, units, lost_bits, start, shift })
    }

    /// For exact coefficients: with the shift in longer floats, if in `T` it would lose half the
    /// digits or leave the range of `f64`.
    #[inline(never)]
    pub fn exact(
        system: &'a System,
        (units, lost_bits): (Units, usize),
        point: &[Number],
    ) -> Result<Self> {
        let bits = T::significand_bits();
        if 2 * lost_bits <= bits
            && let Ok(plain) = Self::plain(system, (units.clone(), lost_bits), point, &[])
            && plain.is_in_range()
        {
            return Ok(plain);
        }
        // With twice the bits of T to spare, coefficients far below the largest are still right.
        let shift = Rc::new(LongShift::new(system, point, lost_bits + 2 * bits)?);
        let (start, shift) = (vec![T::zero(); point.len()], Shift::Long { shift, jitter: None });
        Ok(Self { system, expansion: system.expansion()?, units, lost_bits, start, shift })
    }

    /// Whether scaling has left every coefficient a normal float.
    fn is_in_range(&self) -> bool {
        let Shift::Plain { errors, .. } = &self.shift else { return true };
        let is_lost = |(error, value): (&f64, &Number)| !error.is_normal() && value.is_exact();
        !errors.iter().zip(self.system.coefficients()).any(is_lost)
    }

    #[inline(never)]
    pub fn taylor(&self, point: &[T]) -> Taylor<'a, T> {
        match &self.shift {
            Shift::Plain { coefficients, .. } => self.shifted(coefficients, point),
            Shift::Long { shift, jitter } => {
                let mut taylor = shift.taylor(self.expansion, &self.units, point);
                if let Some((mut seed, size)) = *jitter {
                    for (_, value) in taylor.rows.iter_mut().flatten() {
                        *value += value.clone() * T::from_f64(size * random(&mut seed));
                    }
                }
                taylor
            }
        }
    }

    /// The point in the user's coordinates, exactly.
    pub fn original(&self, point: &[T]) -> Result<Vec<Number>> {
        match &self.shift {
            Shift::Plain { .. } => exact_values(&self.units.to_original(point)),
            Shift::Long { shift, .. } => shift
                .original(&self.units, point)
                .ok_or_else(|| Error::undecided("a value overflowed the floating-point range")),
        }
    }

    /// Whether points are offsets from a centre that `T` cannot hold.
    pub fn is_long(&self) -> bool {
        matches!(self.shift, Shift::Long { .. })
    }

    /// The variables are scaled after the shift: before it, high powers would underflow.
    #[inline(never)]
    fn shifted<U: Precision>(&self, coefficients: &[U], point: &[U]) -> Taylor<'a, U> {
        if self.units.variables.iter().all(|&unit| unit == 0) {
            return self.expansion.shift(coefficients, point);
        }
        let mut taylor = self.expansion.shift(coefficients, &self.units.to_original(point));
        for (monomial, value) in taylor.rows.iter_mut().flatten() {
            let unit = self.units.of(&self.expansion.monomials()[*monomial]);
            *value = times_power_of_two(value.clone(), unit);
        }
        taylor
    }

    /// For each degree, a bound on the error of the Taylor coefficients up to it.
    /// The last entry holds for all higher degrees.
    #[inline(never)]
    pub fn noise(&self, point: &[T]) -> Vec<f64> {
        let Shift::Plain { errors, .. } = &self.shift else {
            // What is left is the rounding of each coefficient, and that of the point.
            let (sizes, offset) =
                (self.largest_by_degree(&self.taylor(point)), max_magnitude(point));
            let slope = |degree: usize| sizes.get(degree + 1).unwrap_or(&0.0) * (degree + 1) as f64;
            let noise = |degree: usize| epsilon::<T>() * (sizes[degree] + offset * slope(degree));
            return running_maximum((0..sizes.len()).map(noise).gather());
        };
        self.propagate(errors, point)
    }

    /// How far a Taylor coefficient can move if each coefficient of the input moves within its
    /// interval and by `tolerance`; where all of an equation's are below 1, by that share of the largest.
    #[inline(never)]
    pub fn tolerated(&self, tolerance: f64) -> f64 {
        let size = |equation: &Polynomial| {
            max_magnitude(equation.terms().map(|term| term.1)).min(1.0) * tolerance
        };
        let sizes: Vec<f64> = self.system.equations().iter().map(size).gather();
        let doubt = |(e, value): (usize, &Number)| {
            times_power_of_two(sizes[e] + value.spread(), (-self.units.equations[e]).into())
        };
        let doubts: Vec<f64> = terms(self.system).map(doubt).gather();
        max_magnitude(&self.propagate(&doubts, &self.start))
    }

    fn propagate(&self, errors: &[f64], point: &[T]) -> Vec<f64> {
        let sizes: Vec<f64> = point.iter().map(Scalar::magnitude).gather();
        running_maximum(self.largest_by_degree(&self.shifted(errors, &sizes)))
    }

    fn largest_by_degree<U: Scalar>(&self, taylor: &Taylor<U>) -> Vec<f64> {
        let monomials = self.expansion.monomials();
        let mut sizes = vec![0.0f64; monomials.last().map_or(0, Monomial::degree) + 1];
        for (monomial, value) in taylor.rows.iter().flatten() {
            let largest = &mut sizes[monomials[*monomial].degree()];
            *largest = largest.max(value.magnitude());
        }
        sizes
    }

    /// The system with each coefficient moved at random by about this many times its error.
    #[inline(never)]
    pub fn jittered(&self, mut seed: u64, times: f64) -> Self {
        let shift = match &self.shift {
            Shift::Plain { coefficients, errors } => {
                let moved = |(value, error): (&T, &f64)| {
                    value.clone() + T::from_f64(times * error * random(&mut seed))
                };
                let coefficients = coefficients.iter().zip(errors).map(moved).gather();
                Shift::Plain { coefficients, errors: errors.clone() }
            }
            Shift::Long { shift, .. } => {
                Shift::Long { shift: shift.clone(), jitter: Some((seed, times * epsilon::<T>())) }
            }
        };
        Self { shift, units: self.units.clone(), start: self.start.clone(), ..*self }
    }
}

fn running_maximum(mut values: Vec<f64>) -> Vec<f64> {
    for i in 1..values.len() {
        values[i] = values[i].max(values[i - 1]);
    }
    values
}

/// The next of a fixed sequence of numbers between −2 and 2.
fn random(seed: &mut u64) -> f64 {
    *seed = (*seed ^ (*seed >> 29))
        .wrapping_mul(6_364_136_223_846_793_005)
        .wrapping_add(1_442_695_040_888_963_407);
    (*seed >> 56) as f64 / 64.0 - 2.0
}

/// Each value moved at random by about `distance` of its size, or of 1 if that is more.
pub(crate) fn jittered<T: Precision>(values: &[T], mut seed: u64, distance: f64) -> Vec<T> {
    let moved = |value: &T| {
        value.clone() + T::from_f64(random(&mut seed) * distance * value.magnitude().max(1.0))
    };
    values.iter().map(moved).gather()
}

/// Each coefficient with the number of its equation.
fn terms(system: &System) -> impl Iterator<Item = (usize, &Number)> {
    system
        .equations()
        .iter()
        .enumerate()
        .flat_map(|(e, equation)| equation.terms().map(move |term| (e, term.1)))
}
