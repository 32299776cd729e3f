//! Joint refinement of a point and its dual basis.
//!
//! With a plan fixed, integration gives the dual basis as a smooth function of the point. The
//! defects, which are the residuals of the paper's conditions (i) and (ii), vanish simply at the
//! root. Gauss–Newton on them therefore converges quadratically. The regular equations take a
//! Newton step of their own, so derivatives are needed only along their kernel.
//!
//! Lengths are compared as base-2 logarithms, since they may be far below the range of `f64`.

use super::solver::Solver;
use crate::deflate::{End, Step, iterate, step_by_backend};
use crate::linalg::{Elimination, Matrix, dot};
use crate::local::{CLEAR_PIVOT, Plan};
use crate::runtime::{Gather, Progress};
use crate::scalar::{
    Arithmetic, Precision, add_multiple, difference, log2_largest, max_magnitude,
    times_power_of_two,
};
use crate::search::thresholds::{FAST_STEPS, GAP, QUIET_ORDERS, ROUNDINGS, WIDE_GAP};
use crate::{Error, Result, unless_undecided};

#[derive(Clone)]
pub(crate) struct Refined<T> {
    pub point: Vec<T>,
    /// The length of each step.
    pub steps: Vec<f64>,
    /// An estimate of the error that is left.
    pub error: f64,
}

impl<T: Precision> Refined<T> {
    /// Whether the point has gained many digits, which happens only with a structure that determines the point.
    pub fn is_sharp(&self, epsilon: f64) -> bool {
        self.steps.first().is_some_and(|&first| first > WIDE_GAP * self.error.max(epsilon))
    }
}

/// The derivatives of the defects along some directions.
struct Slopes<T> {
    directions: Vec<Vec<T>>,
    /// Each row is multiplied by its weight.
    matrix: Matrix<T>,
    weights: Vec<T>,
    /// The logarithm of how far the point has moved since these were computed.
    staleness: f64,
}

impl<T: Precision> Solver<'_, T> {
    /// Stops at full precision, or after `patience` slow steps in a row.
    /// `None` if the iteration breaks down, or once `is_near` fails.
    #[inline(never)]
    pub fn refine(
        &self,
        start: &[T],
        plan: &Plan,
        patience: usize,
        is_near: &dyn Fn(&[T]) -> bool,
    ) -> Result<Option<Refined<T>>> {
        let (mut point, mut slopes, arithmetic) = (start.to_vec(), None, self.arithmetic());
        let iteration = iterate(FAST_STEPS + patience, patience, &mut || {
            let step = unless_undecided(self.step(&mut point, plan, &mut slopes))?;
            let Some(log2_length) = step.filter(|&step| step < f64::INFINITY && is_near(&point))
            else {
                return Ok(Step::Failed);
            };
            self.control.report(Progress::Refined { step: log2_length.exp2() })?;
            Ok(Step::Taken {
                log2_length,
                log2_goal: arithmetic.log2_epsilon() + log2_largest(&point).max(0.0),
            })
        })?;
        if iteration.end == End::Failed {
            return Ok(None);
        }
        let point = point.iter().map(|x| without_rounding_noise(arithmetic, x)).gather();
        Ok(Some(Refined { point, steps: iteration.lengths, error: iteration.error }))
    }

    /// Moves the point, and returns the logarithm of how far.
    #[inline(never)]
    fn step(&self, point: &mut [T], plan: &Plan, slopes: &mut Option<Slopes<T>>) -> Result<f64> {
        let before = point.to_vec();
        let (regular, step) = self.regular_step(point, &plan.jacobian_pivots)?;
        let Some(regular) =
            regular.filter(|regular| regular.rank() < point.len() && step < f64::INFINITY)
        else {
            return Ok(step);
        };
        let regular = self.solve_regular(point, &plan.jacobian_pivots, step)?.unwrap_or(regular);
        let defects = self.defects(point, plan)?;
        // The old derivatives are reused as long as the error that this causes is below rounding.
        let reused = slopes.as_ref().and_then(|slopes| {
            let step = self.cancelling(slopes, &defects);
            (log2_largest(&step) + slopes.staleness <= self.arithmetic().log2_epsilon())
                .then_some(step)
        });
        let step = match reused {
            Some(step) => step,
            None => self.cancelling(
                slopes.insert(self.slopes(point, plan, regular.kernel(), &defects)?),
                &defects,
            ),
        };
        if let Some(slopes) = slopes {
            slopes.staleness = slopes.staleness.max(log2_largest(&step));
        }
        add_multiple(point, &T::one(), &step);
        Ok(log2_largest(&difference(point, &before)))
    }

    /// One step of Newton's method on the pivot equations. Returns their elimination and the logarithm of the step's
    /// length. There is no elimination if they are as many as the variables and the backend has solved them.
    fn regular_step(
        &self,
        point: &mut [T],
        pivots: &[(usize, usize)],
    ) -> Result<(Option<Elimination<T>>, f64)> {
        let taylor = self.scaled.taylor(point);
        let (regular, step) = if pivots.len() == point.len() && taylor.jacobian_suits(self.backend)
        {
            (None, step_by_backend(self.backend, &taylor.values(), &taylor.jacobian()))
        } else {
            let regular = Elimination::repeat(&|e| taylor.gradient(e), point.len(), pivots)
                .ok_or_else(|| Error::undecided("a pivot vanished"))?;
            let step = regular.step(&taylor.values());
            (Some(regular), step)
        };
        add_multiple(point, &T::one(), &step);
        Ok((regular, log2_largest(&step)))
    }

    /// Repeats such steps to full precision, since the residuals of the pivot equations would otherwise hide the far
    /// smaller values of the singular part. Returns the last elimination, if there was one.
    #[inline(never)]
    fn solve_regular(
        &self,
        point: &mut [T],
        pivots: &[(usize, usize)],
        first: f64,
    ) -> Result<Option<Elimination<T>>> {
        let (mut elimination, mut first) = (None, Some(first));
        iterate(usize::MAX, 1, &mut || {
            let length = match first.take() {
                Some(length) => length,
                None => {
                    let (regular, length) = self.regular_step(point, pivots)?;
                    elimination = regular;
                    length
                }
            };
            // The next step would be about the square of this one.
            Ok(match 2.0 * length {
                f64::INFINITY => Step::Failed,
                next if next > self.arithmetic().log2_epsilon() => Step::of_length(length),
                _ => Step::Last,
            })
        })?;
        Ok(elimination)
    }

    /// The plan of a simple root, with pivots for the equations that are clearly regular at the point.
    pub fn simple_plan(&self, point: &[T]) -> Result<Plan> {
        Ok(Plan::simple(self.clear_part(point)?.pivots().gather()))
    }

    fn clear_part(&self, point: &[T]) -> Result<Elimination<T>> {
        let (jacobian, n) = (self.scaled.taylor(point).jacobian(), point.len());
        Elimination::complete_within(&jacobian, n, CLEAR_PIVOT, n, &|bytes| {
            self.control.check_factors(bytes)
        })
    }

    /// The point, moved onto the clearly regular equations; `None` if there are none, or as many as variables.
    #[inline(never)]
    pub fn projected(&self, start: &[T]) -> Result<Option<Vec<T>>> {
        let clear = self.clear_part(start)?;
        let (pivots, mut point): (Vec<_>, _) = (clear.pivots().gather(), start.to_vec());
        if pivots.is_empty() || pivots.len() == start.len() {
            return Ok(None);
        }
        let first = self.regular_step(&mut point, &pivots)?.1;
        // A pivot that a step of this length can change is no sign of a regular equation.
        if first + GAP.log2() > clear.smallest_pivot().min(1.0).log2() {
            return Ok(None);
        }
        self.solve_regular(&mut point, &pivots, first)?;
        Ok(Some(point))
    }

    /// The derivatives of the defects, by finite differences. A step of √ε gives an error of √ε, which keeps
    /// convergence quadratic down to ε.
    #[inline(never)]
    fn slopes(
        &self,
        point: &[T],
        plan: &Plan,
        directions: Vec<Vec<T>>,
        defects: &[Vec<T>],
    ) -> Result<Slopes<T>> {
        let length = times_power_of_two(
            self.arithmetic().adopt(T::one()),
            (self.arithmetic().log2_epsilon() / 2.0) as i64,
        );
        let (before, count, is_simple) = (defects.concat(), directions.len(), defects.len() == 1);
        let mut matrix = Matrix::zeros(before.len() + count, count);
        let taylor = self.scaled.taylor(point);
        let mut is_regular = vec![false; taylor.rows.len()];
        for &(e, _) in &plan.jacobian_pivots {
            is_regular[e] = true;
        }
        let gradients: Vec<_> =
            (0..taylor.rows.len()).filter(|&e| !is_regular[e]).map(|e| taylor.gradient(e)).gather();
        for (j, direction) in directions.iter().enumerate() {
            if !is_simple {
                let mut moved = point.to_vec();
                add_multiple(&mut moved, &length, direction);
                for (i, after) in self.defects(&moved, plan)?.into_iter().flatten().enumerate() {
                    matrix[(i, j)] = (after - before[i].clone()) / length.clone();
                }
            }
            // The defects of order 0 are values of equations, whose slopes are known exactly.
            for (i, gradient) in gradients.iter().enumerate() {
                matrix[(i, j)] = dot(gradient, direction);
            }
        }
        let weights = self.weights(point, plan, defects)?;
        for (i, weight) in weights.iter().enumerate() {
            for entry in matrix.row_mut(i).iter_mut() {
                *entry *= weight.clone();
            }
        }
        // Damping of the size of the derivatives' error keeps the step short along a curve of roots.
        let error =
            if is_simple { length.clone() * length * T::from_f64(ROUNDINGS) } else { length };
        let damping = error * T::from_f64(max_magnitude(matrix.as_slice()));
        for j in 0..count {
            matrix[(before.len() + j, j)] = damping.clone();
        }
        Ok(Slopes { directions, matrix, weights, staleness: f64::NEG_INFINITY })
    }

    /// The weight of each defect. The high orders of a large structure magnify errors, and are
    /// weighted down by as much.
    #[inline(never)]
    fn weights(&self, point: &[T], plan: &Plan, defects: &[Vec<T>]) -> Result<Vec<T>> {
        let count = defects.iter().map(Vec::len).sum();
        if defects.len() <= QUIET_ORDERS || count == defects.len() {
            return Ok(vec![T::one(); count]);
        }
        let (noise, epsilon) = (self.inherited_noise(point, plan, defects)?, self.epsilon());
        let weight = |(order, noise): (&Vec<T>, f64)| {
            vec![T::from_f64(epsilon / (epsilon + noise)); order.len()]
        };
        Ok(defects.iter().zip(noise).flat_map(weight).gather())
    }

    /// The step that minimises the weighted defects, to first order.
    #[inline(never)]
    fn cancelling(&self, slopes: &Slopes<T>, defects: &[Vec<T>]) -> Vec<T> {
        let defects = defects.concat();
        let targets = Matrix::from_fn(defects.len(), 1, |i, _| {
            -defects[i].clone() * slopes.weights[i].clone()
        });
        let lengths = self.backend.least_squares(&slopes.matrix, &targets);
        let mut step = vec![T::zero(); slopes.directions[0].len()];
        for (direction, length) in slopes.directions.iter().zip(lengths.as_slice()) {
            add_multiple(&mut step, length, direction);
        }
        step
    }
}

/// The value, with its real or imaginary part set to zero if that is at most one rounding error.
#[inline(never)]
pub(super) fn without_rounding_noise<T: Precision>(arithmetic: Arithmetic<T>, value: &T) -> T {
    let re = (value.clone() + value.conjugate()) / T::from_integer(2);
    let parts = [value.clone() - re.clone(), re];
    let kept = parts.into_iter().filter(|part| !arithmetic.is_rounding_noise(part, 1.0));
    kept.fold(arithmetic.adopt(T::zero()), T::add)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::numerical::testing::{found, with_solver};

    const TRIPLE: &str = "x - y + x^2; x - y + y^2";

    #[test]
    fn the_true_structure_converges_in_a_few_steps() {
        let refined = found(TRIPLE, &[1e-4, -2e-4], 1e-2).refined;
        assert!(max_magnitude(&refined.point) < 1e-15 && refined.steps.len() <= 4);
        assert!(refined.is_sharp(f64::EPSILON));
    }

    #[test]
    fn a_truncated_structure_converges_slowly_and_is_rejected() {
        let refined = found("x^3", &[1e-2], 1e-9).refined;
        assert!(refined.point[0] > 1e-3 && !refined.is_sharp(f64::EPSILON));
    }

    #[test]
    fn refinement_ends_where_it_leaves_the_neighbourhood() {
        with_solver("x - 5", &[1.0], |solver| {
            let plan = solver.simple_plan(&[1.0]).unwrap();
            assert!(solver.refine(&[1.0], &plan, 2, &|x| x[0] < 2.0).unwrap().is_none());
        });
    }

    #[test]
    fn projection_solves_the_regular_equations_alone() {
        let at = [1e-4, 3e-4];
        let point = with_solver("x - y; y^3", &at, |solver| solver.projected(&at));
        let point = point.unwrap().unwrap();
        assert!((point[0] - point[1]).abs() < 1e-18 && point[1] >= 1e-4);
    }
}
