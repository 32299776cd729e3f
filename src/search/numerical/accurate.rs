//! A simple root from a point that is already accurate, such as the end of a path, by Newton's method.
//!
//! It needs only values and first derivatives, so its cost follows the number of terms. Each coordinate's error is
//! estimated on its own, which serves roots of any size and scaling.

use num_traits::Zero;

use super::assemble::assembled;
use crate::Result;
use crate::deflate::{End, Step, iterate};
use crate::linalg::{Dense, Elimination, SparseRow};
use crate::local::{Dual, Order, Plan, Structure, Table};
use crate::runtime::{Control, Gather, Random};
use crate::scalar::{Number, Precision, Scalar, add_multiple, times_power_of_two};
use crate::search::thresholds::FAST_STEPS;
use crate::system::{Polynomial, System, Units, units_by_size};

/// A root must keep this share of the precision's digits. A multiple root keeps at most half.
const KEPT_DIGITS: f64 = 0.75;
/// The rounding error of an equation is taken to be ε times its largest term times 2 to this power.
const NOISE_BITS: f64 = 1.0;
/// A step of at most 2 to this power times the estimated error is due to rounding.
const CONVERGED_BITS: f64 = 2.0;
/// A coordinate that a step has left this many bits smaller than that step is set to 0. It would otherwise approach a zero
/// for ever, and the next step restores it if it is not one.
const COLLAPSE_BITS: f64 = 20.0;

/// Why Newton's method has given no root.
pub(crate) enum Shortfall {
    /// A higher precision may give one.
    Digits,
    /// It does not converge quickly.
    Convergence,
}

/// The system must be square and polynomial.
#[inline(never)]
pub(crate) fn accurate_simple_root<T: Precision>(
    backend: Dense<T>,
    system: &System,
    start: &[Number],
    control: &Control,
) -> Result<Result<Structure<T>, Shortfall>> {
    let arithmetic = backend.arithmetic;
    let (Ok(coefficients), Ok(mut root)) =
        (arithmetic.convert(system.coefficients()), arithmetic.convert(start))
    else {
        return Ok(Err(Shortfall::Digits));
    };
    let (n, natural) = (root.len(), units_by_size(system, start).swap_remove(0));
    let (sizes, log2_epsilon) = (log2_sizes(&coefficients), arithmetic.log2_epsilon());
    let errors_at = |jacobian: &Jacobian<T>, coordinates: &[f64]| -> Vec<f64> {
        let response = jacobian.response(&largest_terms(system, &sizes, coordinates));
        response
            .iter()
            .zip(coordinates)
            .map(|(response, own)| (response + NOISE_BITS).max(*own) + log2_epsilon)
            .gather()
    };
    let mut last = None;
    let iteration = iterate(FAST_STEPS, 1, &mut || {
        let taylor = system.linear_part(&coefficients, &root)?;
        let Some(jacobian) = Jacobian::new(taylor.jacobian(), &natural, control)? else {
            return Ok(Step::Failed);
        };
        let (step, coordinates) = (jacobian.step(taylor.values()), log2_sizes(&root));
        let errors = errors_at(&jacobian, &coordinates);
        add_multiple(&mut root, &T::one(), &step);
        let steps = log2_sizes(&step);
        for ((x, step), error) in root.iter_mut().zip(&steps).zip(&errors) {
            *x = without_parts_below(x, (error + CONVERGED_BITS).max(step - COLLAPSE_BITS));
        }
        let length = (0..n)
            .map(|k| steps[k] - coordinates[k].max(natural[k].into()))
            .fold(f64::NEG_INFINITY, f64::max);
        let is_converged =
            steps.iter().zip(&errors).all(|(step, error)| *step <= error + CONVERGED_BITS);
        last = Some((jacobian, errors));
        Ok(match is_converged {
            _ if steps.iter().any(|step| step.is_nan() || *step == f64::INFINITY) => Step::Failed,
            true => Step::Last,
            false => Step::of_length(length),
        })
    })?;
    let Some((jacobian, errors)) = last.filter(|_| iteration.end != End::Failed) else {
        return Ok(Err(Shortfall::Digits));
    };

    // An equation whose terms all vanish has no rounding error, which would hide a singular Jacobian. So here a coordinate
    // that is 0 counts as large as its unit.
    let scale =
        |(x, &unit): (&T, &i32)| if x.is_zero() { f64::from(unit) } else { x.log2_magnitude() };
    let scales: Vec<f64> = root.iter().zip(&natural).map(scale).gather();
    let errors =
        if root.iter().any(Zero::is_zero) { errors_at(&jacobian, &scales) } else { errors };
    let log2_accuracy =
        errors.iter().zip(&scales).map(|(error, scale)| error - scale).fold(log2_epsilon, f64::max);
    let variables =
        scales.iter().zip(natural).map(|(scale, unit)| unit.min(scale.round() as i32)).gather();
    if log2_accuracy > KEPT_DIGITS * log2_epsilon {
        return Ok(Err(Shortfall::Digits));
    } else if iteration.end != End::Converged {
        return Ok(Err(Shortfall::Convergence));
    }
    let Jacobian { factors, equations } = jacobian;
    let order =
        Order { kept: Some((log2_epsilon - log2_accuracy).exp2()), ..Order::exact(0, 0, true) };
    let dual = Dual {
        orders: vec![order],
        plan: Plan::simple(factors.pivots().gather()),
        ..Dual::from_table(Table::new(n))
    };
    let accuracy = (log2_accuracy + arithmetic.excess_bits() as f64).exp2();
    Ok(Ok(Structure {
        steps: iteration.lengths,
        units: Units { variables, equations },
        ..assembled(arithmetic, system, root, dual, accuracy)
    }))
}

/// The factors of a Jacobian whose rows are divided by powers of two.
struct Jacobian<T> {
    factors: Elimination<T>,
    /// Those exponents.
    equations: Vec<i32>,
}

impl<T: Precision> Jacobian<T> {
    /// `None` if it is singular or not finite. Each row gets the size 1 in these units of the variables.
    #[inline(never)]
    fn new(
        mut rows: Vec<SparseRow<T>>,
        variables: &[i32],
        control: &Control,
    ) -> Result<Option<Self>> {
        let (n, mut equations) = (variables.len(), Vec::new());
        for row in &mut rows {
            let sizes =
                row.iter().map(|(k, value)| value.log2_magnitude() + f64::from(variables[*k]));
            let Some(unit) = sizes.reduce(f64::max).filter(|size| size.is_finite()) else {
                return Ok(None);
            };
            equations.push(unit.round() as i32);
            for (_, value) in row {
                *value = times_power_of_two(value.clone(), -unit.round() as i64);
            }
        }
        let factors =
            Elimination::complete_within(&rows, n, 0.0, n, &|bytes| control.check_factors(bytes))?;
        Ok((factors.rank() == n).then_some(Self { factors, equations }))
    }

    fn step(&self, values: Vec<T>) -> Vec<T> {
        let scaled = values
            .into_iter()
            .zip(&self.equations)
            .map(|(value, &unit)| times_power_of_two(value, (-unit).into()));
        self.factors.step(&scaled.gather::<Vec<T>>())
    }

    /// How far each coordinate moves if the values change by these sizes. All sizes are base-2 logarithms.
    #[inline(never)]
    fn response(&self, changes: &[f64]) -> Vec<f64> {
        /// Two sets of random weights seldom both cancel.
        const SAMPLES: usize = 2;
        let (mut random, mut largest) = (Random::new(0), vec![f64::NEG_INFINITY; changes.len()]);
        for _ in 0..SAMPLES {
            let mut change = |(size, &unit): (&f64, &i32)| {
                let weight = (0.5 + random.fraction()).copysign(random.fraction() - 0.5);
                T::from_f64(weight * (size - f64::from(unit)).exp2().min(1.0 / f64::MIN_POSITIVE))
            };
            let step = self
                .factors
                .step(&changes.iter().zip(&self.equations).map(&mut change).gather::<Vec<T>>());
            for (largest, entry) in largest.iter_mut().zip(step) {
                *largest = largest.max(entry.log2_magnitude());
            }
        }
        largest
    }
}

fn log2_sizes<T: Scalar>(values: &[T]) -> Vec<f64> {
    values.iter().map(Scalar::log2_magnitude).gather()
}

/// The size of each equation's largest term, from those of the coefficients and the coordinates, as base-2 logarithms.
fn largest_terms(system: &System, coefficients: &[f64], point: &[f64]) -> Vec<f64> {
    let mut coefficients = coefficients.iter();
    let mut largest = |equation: &Polynomial| {
        let sizes = equation.terms().zip(&mut coefficients).map(|((monomial, _), coefficient)| {
            monomial
                .powers()
                .fold(*coefficient, |size, (k, exponent)| size + f64::from(exponent) * point[k])
        });
        sizes.fold(f64::NEG_INFINITY, f64::max)
    };
    system.equations().iter().map(&mut largest).gather()
}

/// Without a real or an imaginary part of at most 2 to this power.
fn without_parts_below<T: Precision>(value: &T, log2_floor: f64) -> T {
    let real = times_power_of_two(value.clone() + value.conjugate(), -1);
    let parts = [value.clone() - real.clone(), real];
    parts
        .into_iter()
        .filter(|part| part.log2_magnitude() > log2_floor)
        .fold(value.clone() - value.clone(), |sum, part| sum + part)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::request::with_request;

    fn root(text: &str, point: &[f64]) -> Result<Vec<f64>, Shortfall> {
        with_request(text, point, |request| {
            let found = accurate_simple_root(
                request.context.backends.real,
                request.system,
                request.point,
                request.control,
            );
            found.unwrap().map(|root| root.point().to_vec())
        })
    }

    #[test]
    fn coordinates_of_any_size_get_their_digits_and_a_zero_stays_zero() {
        let found =
            root("x^2 - 2e-40; x*y - 1e30; z + x^2*1e40 - 2", &[1.414_213e-20, 7.071e49, 1e-9])
                .ok()
                .unwrap();
        assert!(
            (found[0] / 2e-40f64.sqrt() - 1.0).abs() < 1e-15
                && (found[0] * found[1] / 1e30 - 1.0).abs() < 1e-15
        );
        assert_eq!(found[2], 0.0);
    }

    #[test]
    fn a_multiple_root_or_a_close_pair_is_not_taken_for_a_simple_one() {
        assert!(matches!(root("x^2", &[1e-20]), Err(Shortfall::Convergence)));
        assert!(matches!(root("(x^2 - 2)^2", &[2f64.sqrt()]), Err(Shortfall::Digits)));
        assert!(matches!(root("(x - 1/3)*(x - 1/3 - 1e-6)", &[1.0 / 3.0]), Err(Shortfall::Digits)));
    }
}
