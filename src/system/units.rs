//! Units for the variables in which a system's coefficients are of similar size.

use super::equations::System;
use super::expression::within_scales;
use super::monomial::Monomial;
use super::polynomial::Polynomial;
use crate::runtime::Gather;
use crate::scalar::{Number, Precision, Scalar, times_power_of_two};

/// Balancing is worthwhile only if it changes some unit by more than this many bits.
const UNBALANCED_BITS: f64 = 4.5;
/// A coordinate this many bits larger than its unit is measured against its own size instead.
const FAR_BITS: f64 = 4.0;
/// Past this degree, a power changes over a length of about |x|/degree and not |x|.
pub(crate) const STEEP_DEGREE: u32 = 16;
/// A unit and its reciprocal must be normal floats.
const LARGEST_UNIT_BITS: f64 = 1020.0;

/// The powers of two that equations and variables were divided by.
#[derive(Clone, Debug)]
pub(crate) struct Units {
    /// Base-2 logarithms.
    pub variables: Vec<i32>,
    pub equations: Vec<i32>,
}

impl Units {
    pub fn none(system: &System) -> Self {
        Self {
            variables: vec![0; system.variables().len()],
            equations: vec![0; system.equation_count()],
        }
    }

    /// The base-2 logarithm of a monomial's unit.
    pub fn of(&self, monomial: &Monomial) -> i64 {
        let mut sum = 0;
        for (k, exponent) in monomial.powers() {
            sum += i64::from(self.variables[k]) * i64::from(exponent);
        }
        sum
    }

    pub fn to_scaled<T: Precision>(&self, point: &[T]) -> Vec<T> {
        point
            .iter()
            .zip(&self.variables)
            .map(|(x, &unit)| times_power_of_two(x.clone(), (-unit).into()))
            .gather()
    }

    pub fn to_original<T: Precision>(&self, point: &[T]) -> Vec<T> {
        point
            .iter()
            .zip(&self.variables)
            .map(|(x, &unit)| times_power_of_two(x.clone(), unit.into()))
            .gather()
    }
}

/// Base-2 logarithms of the units to try for the variables near `point`, the likeliest first.
pub(crate) fn candidate_units(system: &System, point: &[Number]) -> Vec<Vec<i32>> {
    let mut candidates = units_by_size(system, point);
    if !system.is_polynomial() {
        within_scales(system, point, &mut candidates);
        candidates.dedup();
    }
    candidates
}

/// Whether the likeliest units of a polynomial system are surely those that it is written in.
pub(crate) fn has_natural_units(system: &System, point: &[Number]) -> bool {
    system.degree() <= STEEP_DEGREE as usize
        && point.iter().all(|x| x.magnitude() <= FAR_BITS.exp2())
        && system.balance().iter().all(|exponent| exponent.abs() <= UNBALANCED_BITS)
}

/// The [`candidate_units`] from the sizes of coefficients and coordinates alone, however fast a function changes.
pub(crate) fn units_by_size(system: &System, point: &[Number]) -> Vec<Vec<i32>> {
    let point: Vec<f64> = point.iter().map(Scalar::magnitude).gather();
    let mut degrees = vec![0; point.len()];
    for (monomial, _) in system.polynomials().flat_map(Polynomial::terms) {
        for (k, exponent) in monomial.powers().filter(|power| power.0 < point.len()) {
            degrees[k] = exponent.max(degrees[k]);
        }
    }
    let balance = system.balance();
    let is_unbalanced = balance.iter().any(|exponent| exponent.abs() > UNBALANCED_BITS);
    let likeliest = f64::from(is_unbalanced);
    let is_far = |k: usize| point[k].abs().log2() > likeliest * balance[k] + FAR_BITS;
    let units = |weight: f64, is_relative: &dyn Fn(usize) -> bool| -> Vec<i32> {
        let unit = |k: usize| {
            let size = point[k].abs().log2();
            let exponent = if is_relative(k) { size } else { weight * balance[k] };
            let is_steep = degrees[k] > STEEP_DEGREE && size > exponent - 2.0;
            let exponent = if is_steep {
                exponent.min(size - (f64::from(degrees[k]) / 4.0).log2())
            } else {
                exponent
            };
            exponent.round().clamp(-LARGEST_UNIT_BITS, LARGEST_UNIT_BITS) as i32
        };
        (0..point.len()).map(unit).gather()
    };
    let any_is_far = (0..point.len()).any(is_far);
    let all_relative = |k: usize| any_is_far && point[k] != 0.0;
    let mut candidates = Vec::new();
    for candidate in [
        units(likeliest, &is_far),
        units(likeliest, &all_relative),
        units(1.0 - likeliest, &|_| false),
        units(likeliest, &|_| false),
        vec![0; point.len()],
    ] {
        if !candidates.contains(&candidate) {
            candidates.push(candidate);
        }
    }
    candidates
}

/// Base-2 logarithms of units that bring the coefficients of each equation nearest to one
/// another, in the least-squares sense, by Gauss–Seidel sweeps.
pub(crate) fn balancing_exponents(equations: &[Polynomial], variables: usize) -> Vec<f64> {
    let mut misfits = Vec::new();
    let mut uses: Vec<Vec<(usize, f64)>> = vec![Vec::new(); variables];
    let mut spans = Vec::new();
    for equation in equations.iter().filter(|equation| equation.terms().len() > 1) {
        let start = misfits.len();
        for (monomial, coefficient) in equation.terms() {
            for (k, exponent) in monomial.powers() {
                uses[k].push((misfits.len(), exponent.into()));
            }
            misfits.push(coefficient.log2_magnitude());
        }
        spans.push(start..misfits.len());
    }
    let mut exponents = vec![0.0; variables];
    for _sweep in 0..200 {
        for span in &spans {
            let mean = misfits[span.clone()].iter().sum::<f64>() / span.len() as f64;
            for misfit in misfits[span.clone()].iter_mut() {
                *misfit -= mean;
            }
        }
        let mut largest_change: f64 = 0.0;
        for (exponent, uses) in exponents.iter_mut().zip(&uses) {
            // The ridge term fixes the units that the coefficients leave undetermined.
            const RIDGE: f64 = 1e-3;
            let (slope, curvature) = uses.iter().fold(
                (RIDGE * *exponent, RIDGE),
                |(slope, curvature), &(term, power)| {
                    (slope + power * misfits[term], curvature + power * power)
                },
            );
            let change = -slope / curvature;
            for &(term, power) in uses.iter() {
                misfits[term] += power * change;
            }
            *exponent += change;
            largest_change = largest_change.max(change.abs());
        }
        if largest_change < 0.02 {
            break;
        }
    }
    exponents
}
