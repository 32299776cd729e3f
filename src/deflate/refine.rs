//! Joint refinement of a point and its dual basis.
//!
//! With a plan fixed, integration gives the dual basis as a smooth function of the point, and
//! what it leaves of conditions (i) and (ii) vanishes simply at the root. Gauss–Newton on these
//! defects therefore converges quadratically. The regular equations take a Newton step of their
//! own, so derivatives are needed only along their kernel.

use super::confirm::inherited_noise;
use crate::Result;
use crate::control::{Control, Progress};
use crate::dual::{Plan, Ranks, Reach, integrate};
use crate::linalg::{Dense, Elimination, Matrix, dot};
use crate::poly::{Scaled, Taylor};
use crate::scalar::{Precision, add_multiple, max_magnitude};

pub(super) struct Refined<T> {
    pub point: Vec<T>,
    /// The length of each step.
    pub steps: Vec<f64>,
    /// An estimate of the error that is left; infinite if the iteration broke down.
    pub error: f64,
}

impl<T: Precision> Refined<T> {
    /// Whether the point has gained many digits, which only a structure that fixes it can give.
    pub fn is_sharp(&self) -> bool {
        self.steps
            .first()
            .is_some_and(|&first| self.error < 1e-4 * first && first > T::EPSILON.powf(0.75))
    }
}

/// The derivatives of the defects along some directions, and how far the point has moved since.
struct Slopes<T> {
    directions: Vec<Vec<T>>,
    /// Each row is multiplied by its weight.
    matrix: Matrix<T>,
    weights: Vec<T>,
    staleness: f64,
}

pub(super) struct Refiner<'a, T> {
    pub scaled: &'a Scaled<'a, T>,
    pub plan: &'a Plan,
    pub control: &'a Control<'a>,
}

impl<T: Precision> Refiner<'_, T> {
    /// Stops at full precision, after `patience` slow steps in a row, or once `is_near` fails.
    pub fn run(
        &self,
        backend: Dense<T>,
        start: &[T],
        patience: usize,
        is_near: impl Fn(&[T]) -> bool,
    ) -> Result<Refined<T>> {
        let mut refined =
            Refined { point: start.to_vec(), steps: Vec::new(), error: f64::INFINITY };
        let (mut slopes, mut slow_steps) = (None, 0);
        while slow_steps < patience && refined.steps.len() < 30 + patience {
            let step = match self.step(backend, &mut refined.point, &mut slopes) {
                Err(crate::Error::Undecided { .. }) => f64::INFINITY,
                step => step?,
            };
            if !step.is_finite() || !is_near(&refined.point) {
                return Ok(Refined { error: f64::INFINITY, ..refined });
            }
            self.control.report(Progress::Refined { step })?;
            let ratio = refined.steps.last().map_or(1.0, |last| step / last);
            slow_steps = if ratio > 0.3 && !refined.steps.is_empty() { slow_steps + 1 } else { 0 };
            refined.error = step * ratio.min(1.0);
            refined.steps.push(step);
            if refined.error <= T::EPSILON * max_magnitude(&refined.point).max(1.0) {
                break;
            }
        }
        refined.point.iter_mut().for_each(|x| *x = without_dust(x));
        Ok(refined)
    }

    /// Moves the point, and returns how far.
    fn step(
        &self,
        backend: Dense<T>,
        point: &mut [T],
        slopes: &mut Option<Slopes<T>>,
    ) -> Result<f64> {
        let taylor = self.scaled.taylor(point);
        let Some(regular) = self.regular_part(&taylor) else {
            return Ok(f64::INFINITY);
        };
        let mut total = regular.step(&taylor.values());
        add_multiple(point, &T::one(), &total);
        if regular.rank() < point.len() && max_magnitude(&total).is_finite() {
            let defects = self.defects(backend, point)?;
            // Old slopes serve as long as their error is lost in rounding.
            let reused =
                slopes.as_ref().map(|slopes| (slopes.step(backend, &defects), slopes.staleness));
            let (step, staleness) = match reused
                .filter(|(step, staleness)| max_magnitude(step) * staleness <= T::EPSILON)
            {
                Some(found) => found,
                None => (
                    slopes
                        .insert(self.slopes(backend, point, regular.kernel(), &defects)?)
                        .step(backend, &defects),
                    0.0,
                ),
            };
            add_multiple(point, &T::one(), &step);
            add_multiple(&mut total, &T::one(), &step);
            slopes
                .iter_mut()
                .for_each(|slopes| slopes.staleness = staleness + max_magnitude(&step));
        }
        Ok(max_magnitude(&total))
    }

    /// The directions along the regular equations' kernel in which the defects change fastest and
    /// slowest, each with its slope.
    pub fn principal_directions(
        &self,
        backend: Dense<T>,
        point: &[T],
        defects: &[Vec<T>],
    ) -> Result<Vec<(f64, Vec<T>)>> {
        let regular = self
            .regular_part(&self.scaled.taylor(point))
            .ok_or_else(|| crate::Error::undecided("a pivot vanished"))?;
        let slopes = self.slopes(backend, point, regular.kernel(), defects)?;
        let (values, vectors) = backend.svd(&slopes.matrix);
        let vectors = vectors.transposed();
        Ok(values
            .into_iter()
            .enumerate()
            .map(|(j, slope)| (slope, slopes.combine(vectors.row(j))))
            .collect())
    }

    fn regular_part(&self, taylor: &Taylor<T>) -> Option<Elimination<T>> {
        Elimination::repeat(
            |e| taylor.gradient(e),
            taylor.expansion.variables(),
            &self.plan.jacobian_pivots,
        )
    }

    pub fn defects(&self, backend: Dense<T>, point: &[T]) -> Result<Vec<Vec<T>>> {
        let dual = integrate(
            backend,
            &self.scaled.taylor(point),
            Ranks::Replay(self.plan),
            Reach::UNBOUNDED,
            self.control,
        )?;
        Ok(dual.defects)
    }

    /// Differences over √ε are right to √ε, which keeps convergence quadratic down to ε.
    fn slopes(
        &self,
        backend: Dense<T>,
        point: &[T],
        directions: Vec<Vec<T>>,
        defects: &[Vec<T>],
    ) -> Result<Slopes<T>> {
        let length = T::from_f64((T::EPSILON.log2() / 2.0).round().exp2());
        let (before, count) = (defects.concat(), directions.len());
        let mut matrix = Matrix::zeros(before.len() + count, count);
        let taylor = self.scaled.taylor(point);
        let is_regular = |e: &usize| self.plan.jacobian_pivots.iter().any(|pivot| pivot.0 == *e);
        let gradients: Vec<_> =
            (0..taylor.rows.len()).filter(|e| !is_regular(e)).map(|e| taylor.gradient(e)).collect();
        let is_simple = defects.len() == 1;
        for (j, direction) in directions.iter().enumerate() {
            if !is_simple {
                let mut moved = point.to_vec();
                add_multiple(&mut moved, &length, direction);
                for (i, after) in self.defects(backend, &moved)?.into_iter().flatten().enumerate() {
                    matrix[(i, j)] = (after - before[i].clone()) / length.clone();
                }
            }
            // The defects of order 0 are values of equations, whose slopes are known exactly.
            gradients
                .iter()
                .enumerate()
                .for_each(|(i, gradient)| matrix[(i, j)] = dot(gradient, direction));
        }
        let weights = self.weights(backend, point, defects)?;
        weights.iter().enumerate().for_each(|(i, weight)| {
            matrix.row_mut(i).iter_mut().for_each(|entry| *entry *= weight.clone())
        });
        // Damping at the level of the slopes' error keeps the step short along a curve of roots.
        let damping = T::from_f64(
            T::EPSILON.powf(if is_simple { 0.9 } else { 0.5 }) * max_magnitude(matrix.as_slice()),
        );
        (0..count).for_each(|j| matrix[(before.len() + j, j)] = damping.clone());
        Ok(Slopes { directions, matrix, weights, staleness: 0.0 })
    }

    /// The high orders of a large structure magnify rounding errors, and count that much less.
    fn weights(&self, backend: Dense<T>, point: &[T], defects: &[Vec<T>]) -> Result<Vec<T>> {
        let count = defects.iter().map(Vec::len).sum();
        if defects.len() <= 5 || count == defects.len() {
            return Ok(vec![T::one(); count]);
        }
        let noise = inherited_noise(
            backend,
            &self.scaled.jittered().taylor(point),
            self.plan,
            defects,
            self.control,
        )?;
        let weight = |(order, noise): (&Vec<T>, f64)| {
            vec![T::from_f64(T::EPSILON / (T::EPSILON + noise)); order.len()]
        };
        Ok(defects.iter().zip(noise).flat_map(weight).collect())
    }
}

impl<T: Precision> Slopes<T> {
    fn step(&self, backend: Dense<T>, defects: &[Vec<T>]) -> Vec<T> {
        let defects = defects.concat();
        let targets =
            Matrix::from_fn(defects.len(), 1, |i, _| -defects[i].clone() * self.weights[i].clone());
        self.combine(backend.least_squares(&self.matrix, &targets).as_slice())
    }

    fn combine(&self, lengths: &[T]) -> Vec<T> {
        let mut step = vec![T::zero(); self.directions[0].len()];
        self.directions
            .iter()
            .zip(lengths)
            .for_each(|(direction, length)| add_multiple(&mut step, length, direction));
        step
    }
}

/// With a real or imaginary part that is mere rounding error, in scaled units, set to zero.
pub(super) fn without_dust<T: Precision>(value: &T) -> T {
    let re = (value.clone() + value.conjugate()) * T::from_f64(0.5);
    let parts = [value.clone() - re.clone(), re];
    parts
        .into_iter()
        .filter(|part| part.magnitude() > T::EPSILON || part.magnitude().is_nan())
        .fold(T::zero(), T::add)
}
