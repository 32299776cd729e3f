//! A system near one point, in one precision, with equations and variables scaled by powers of two.

use std::rc::Rc;

use super::equations::System;
use super::expand::{BRIEF_STEPS, Germ};
use super::long_shift::LongShift;
use super::monomial::Monomial;
use super::polynomial::Polynomial;
use super::taylor::{Expansion, Taylor};
use super::units::Units;
use crate::runtime::Gather;
use crate::scalar::{
    Arithmetic, Enclosure, Number, Precision, Scalar, exact_values, max_magnitude,
    times_power_of_two,
};
use crate::{Error, Result};

/// A system in units in which each equation has size about 1 near one point.
pub(crate) struct Scaled<'a, T> {
    pub system: &'a System,
    pub arithmetic: Arithmetic<T>,
    /// An expansion to the first order at least.
    expansion: &'a Expansion,
    pub units: Units,
    /// The bits that a plain Taylor shift loses to cancellation.
    pub lost_bits: usize,
    /// The point that it was made for.
    pub start: Vec<T>,
    shift: Shift<T>,
}

enum Shift<T> {
    /// The Taylor shift runs in `T`. `errors` holds the error of each coefficient.
    Plain { coefficients: Vec<T>, errors: Vec<f64> },
    /// The Taylor shift runs in longer floats. `jitter` is the seed and the size of a random
    /// perturbation of the Taylor coefficients.
    Long { shift: Rc<LongShift>, jitter: Option<(u64, f64)> },
}

impl<'a, T: Precision> Scaled<'a, T> {
    /// With the shift in `T`. `roundings` holds the relative error of each polynomial's coefficients, if any has one.
    #[inline(never)]
    pub fn plain(
        arithmetic: Arithmetic<T>,
        system: &'a System,
        (units, lost_bits): (Units, usize),
        point: &[Number],
        roundings: &[f64],
    ) -> Result<Self> {
        let (mut coefficients, mut errors) =
            (arithmetic.convert(system.coefficients())?, Vec::new());
        for ((e, _), value) in terms(system).zip(&mut coefficients) {
            *value = times_power_of_two(value.clone(), -unit_of(&units, e));
            errors.push(
                arithmetic.epsilon().max(roundings.get(e).copied().unwrap_or(0.0))
                    * value.magnitude(),
            );
        }
        let (start, shift) =
            (units.to_scaled(&arithmetic.convert(point)?), Shift::Plain { coefficients, errors });
        Ok(Self {
            system,
            arithmetic,
            expansion: system.expansion(1)?,
            units,
            lost_bits,
            start,
            shift,
        })
    }

    /// For exact coefficients: with the shift in longer floats, if in `T` it would lose half the
    /// digits or leave the range of `f64`.
    #[inline(never)]
    pub fn exact(
        arithmetic: Arithmetic<T>,
        system: &'a System,
        (units, lost_bits): (Units, usize),
        point: &[Number],
    ) -> Result<Self> {
        let bits = arithmetic.bits();
        if 2 * lost_bits <= bits
            && let Ok(plain) =
                Self::plain(arithmetic, system, (units.clone(), lost_bits), point, &[])
            && plain.is_in_range()
        {
            return Ok(plain);
        }
        // With twice the bits of T to spare, coefficients far below the largest are still right.
        let shift = Rc::new(LongShift::new(system, point, lost_bits + 2 * bits)?);
        let (start, shift) = (vec![T::zero(); point.len()], Shift::Long { shift, jitter: None });
        Ok(Self {
            system,
            arithmetic,
            expansion: system.expansion(1)?,
            units,
            lost_bits,
            start,
            shift,
        })
    }

    /// Whether scaling has left every coefficient a normal float, and `T` holds each atom.
    pub fn is_in_range(&self) -> bool {
        let Shift::Plain { errors, .. } = &self.shift else { return true };
        let is_lost = |(error, value): (&f64, &Number)| !error.is_normal() && value.is_exact();
        let is_held = || self.noise(&self.start, 1).iter().all(|noise| *noise < 1.0);
        !errors.iter().zip(self.system.coefficients()).any(is_lost)
            && (self.system.is_polynomial() || is_held())
    }

    /// The Taylor coefficients to the first order at least. Where a function has no value they are
    /// undefined, as after an overflow.
    pub fn taylor(&self, point: &[T]) -> Taylor<'a, T> {
        self.to_order(point, 1).unwrap_or_else(|_| self.expansion.undefined())
    }

    pub fn germ<'b>(&'b self, point: &'b [T], order: usize) -> Result<Germ<'b, T>> {
        Germ::new(order, move |order| self.to_order(point, order))
    }

    #[inline(never)]
    fn to_order(&self, point: &[T], order: usize) -> Result<Taylor<'a, T>> {
        match &self.shift {
            Shift::Plain { coefficients, .. } => self.shifted(coefficients, point, order),
            Shift::Long { shift, jitter } => {
                let mut taylor =
                    shift.taylor(self.arithmetic, self.system, &self.units, point, order)?;
                if let Some((mut seed, size)) = *jitter {
                    for (_, value) in taylor.rows.iter_mut().flatten() {
                        *value += value.clone() * T::from_f64(size * random(&mut seed));
                    }
                }
                Ok(taylor)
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
    fn shifted<U: Precision>(
        &self,
        coefficients: &[U],
        point: &[U],
        order: usize,
    ) -> Result<Taylor<'a, U>> {
        if self.units.variables.iter().all(|&unit| unit == 0) {
            return self.system.shift(coefficients, point, order);
        }
        Ok(self.in_units(self.system.shift(coefficients, &self.units.to_original(point), order)?))
    }

    fn in_units<U: Precision>(&self, mut taylor: Taylor<'a, U>) -> Taylor<'a, U> {
        for (monomial, value) in taylor.rows.iter_mut().flatten() {
            let unit = self.units.of(&taylor.expansion.monomials()[*monomial]);
            *value = times_power_of_two(value.clone(), unit);
        }
        taylor
    }

    /// For each degree up to this order at least, a bound on the error of the Taylor coefficients
    /// up to it. The last entry holds for all higher degrees.
    #[inline(never)]
    pub fn noise(&self, point: &[T], order: usize) -> Vec<f64> {
        let (mut noise, unseen) = match &self.shift {
            Shift::Plain { errors, .. } => (
                self.propagate(errors, point, order),
                times_power_of_two(self.arithmetic.epsilon(), self.lost_bits as i64),
            ),
            Shift::Long { .. } => (self.rounding_noise(point, order), self.arithmetic.epsilon()),
        };
        if !self.system.is_polynomial() {
            noise.push(unseen);
        }
        running_maximum(noise)
    }

    /// The error that remains after a shift in long floats: the rounding of each coefficient, and that of the point.
    fn rounding_noise(&self, point: &[T], order: usize) -> Vec<f64> {
        let order = if self.system.is_polynomial() { 1 } else { order + 1 };
        let Ok(taylor) = self.to_order(point, order) else { return vec![f64::INFINITY] };
        let (sizes, offset) = (largest_by_degree(&taylor), max_magnitude(point));
        let slope = |degree: usize| sizes.get(degree + 1).unwrap_or(&0.0) * (degree + 1) as f64;
        let noise =
            |degree: usize| self.arithmetic.epsilon() * (sizes[degree] + offset * slope(degree));
        (0..sizes.len()).map(noise).gather()
    }

    /// How far a Taylor coefficient can move if each coefficient of the input moves within its interval and by
    /// `tolerance`. If all coefficients of a polynomial are below 1, `tolerance` is relative to the largest.
    #[inline(never)]
    pub fn tolerated(&self, tolerance: f64) -> f64 {
        /// In natural units, the terms of a series that move most are among those up to this order.
        const ORDER: usize = 8;
        let size = |equation: &Polynomial| {
            max_magnitude(equation.terms().map(|term| term.1)).min(1.0) * tolerance
        };
        let sizes: Vec<f64> = self.system.polynomials().map(size).gather();
        let doubt = |(e, value): (usize, &Number)| {
            times_power_of_two(sizes[e] + value.spread(), -unit_of(&self.units, e))
        };
        let doubts: Vec<f64> = terms(self.system).map(doubt).gather();
        let order = self.system.affordable_order(ORDER, BRIEF_STEPS);
        max_magnitude(&self.propagate(&doubts, &self.start, order))
    }

    /// For each degree, what these errors of the coefficients do to the Taylor coefficients.
    fn propagate(&self, errors: &[f64], point: &[T], order: usize) -> Vec<f64> {
        let moved = if self.system.is_polynomial() {
            self.shifted(errors, &point.iter().map(Scalar::magnitude).gather::<Vec<_>>(), 1)
        } else {
            self.propagate_through_atoms(errors, point, order)
        };
        moved.map_or_else(|_| vec![f64::INFINITY], |moved| largest_by_degree(&moved))
    }

    /// An atom is not linear in its coefficients, so the errors are propagated in enclosures. Large
    /// errors are scaled down first, and their effect is scaled back up.
    #[inline(never)]
    fn propagate_through_atoms(
        &self,
        errors: &[f64],
        point: &[T],
        order: usize,
    ) -> Result<Taylor<'a, f64>> {
        /// Relative errors up to this act linearly, and are still far above the rounding errors of the enclosures.
        const LINEAR: f64 = 1e-6;
        let Shift::Plain { coefficients, .. } = &self.shift else {
            unreachable!("a long shift has no errors")
        };
        let shares =
            errors.iter().zip(coefficients).map(|(error, value)| error / value.magnitude());
        let shrinkage = (LINEAR / shares.fold(0.0, f64::max)).clamp(LINEAR * LINEAR, 1.0);
        let widened = |values: &[T],
                       errors: &mut dyn Iterator<Item = f64>|
         -> Result<Vec<T::Enclosure>> {
            let enclosed =
                self.arithmetic.cast::<T::Enclosure>().convert(&exact_values(values)?)?.into_iter();
            Ok(enclosed
                .zip(errors)
                .map(|(x, error)| x + Enclosure::symmetric(shrinkage * error))
                .gather())
        };
        let (point, errors) = (self.units.to_original(point), &mut errors.iter().copied());
        let center =
            widened(&point, &mut point.iter().map(|x| self.arithmetic.epsilon() * x.magnitude()))?;
        let Taylor { expansion, rows } =
            self.system.shift(&widened(coefficients, errors)?, &center, order)?;
        let radius = |(monomial, value): &(usize, T::Enclosure)| {
            let offset = value.clone() - Enclosure::from_point(&value.midpoint());
            (*monomial, offset.upper_bound() / shrinkage)
        };
        let rows = rows.iter().map(|row| row.iter().map(radius).gather()).gather();
        Ok(self.in_units(Taylor { expansion, rows }))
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
            Shift::Long { shift, .. } => Shift::Long {
                shift: shift.clone(),
                jitter: Some((seed, times * self.arithmetic.epsilon())),
            },
        };
        Self { shift, units: self.units.clone(), start: self.start.clone(), ..*self }
    }
}

fn largest_by_degree<U: Scalar>(taylor: &Taylor<U>) -> Vec<f64> {
    let monomials = taylor.expansion.monomials();
    let mut sizes = vec![0.0f64; monomials.last().map_or(0, Monomial::degree) + 1];
    for (monomial, value) in taylor.rows.iter().flatten() {
        let largest = &mut sizes[monomials[*monomial].degree()];
        *largest = largest.max(value.magnitude());
    }
    sizes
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

/// Each coefficient with the number of its polynomial.
fn terms(system: &System) -> impl Iterator<Item = (usize, &Number)> {
    system.polynomials().enumerate().flat_map(|(e, sum)| sum.terms().map(move |term| (e, term.1)))
}

/// The base-2 logarithm of a polynomial's unit. Only the equations are scaled, not the atoms.
fn unit_of(units: &Units, polynomial: usize) -> i64 {
    units.equations.get(polynomial).map_or(0, |&unit| unit.into())
}
