//! The Newton iteration that all callers share, with its tests for convergence and stalling.
//!
//! Callers supply the step. Lengths are base-2 logarithms, since they may be far below the range of `f64`.

use super::newton::{SquareSystem, newton_step, next_iterate};
use crate::linalg::{Dense, Matrix, SparseRow};
use crate::scalar::{Scalar, add_multiple, max_magnitude};
use crate::system::System;
use crate::{Result, unless_undecided};

/// A step is slow if its length is above this fraction of the previous one. At a multiple root Newton's
/// steps shrink by a half at best; at a simple root the ratio is far below this.
pub(crate) const SLOW: f64 = 0.3;

/// What one step has done.
pub(crate) enum Step {
    /// It has moved the point. An error of at most `log2_goal` counts as converged.
    Taken { log2_length: f64, log2_goal: f64 },
    /// It has met the caller's own test of convergence.
    Last,
    /// It has broken down, or has left the region that matters.
    Failed,
}

impl Step {
    /// A step for a caller that tests convergence itself.
    pub fn of_length(log2_length: f64) -> Self {
        Self::Taken { log2_length, log2_goal: f64::NAN }
    }
}

/// Why an iteration has ended.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum End {
    Converged,
    /// The steps have stopped shrinking, or there were too many.
    Stalled,
    Failed,
}

pub(crate) struct Iteration {
    pub end: End,
    /// The length of each step.
    pub lengths: Vec<f64>,
    /// An estimate of the remaining error: the last step's length, reduced once more at the last rate of convergence.
    pub error: f64,
}

/// Takes steps until they converge or fail. It stalls after `patience` slow ones in a row, or after `most_steps`.
pub(crate) fn iterate(
    most_steps: usize,
    patience: usize,
    step: &mut dyn FnMut() -> Result<Step>,
) -> Result<Iteration> {
    let mut iteration = Iteration { end: End::Stalled, lengths: Vec::new(), error: f64::INFINITY };
    let (mut slow_steps, mut previous) = (0, None);
    while slow_steps < patience && iteration.lengths.len() < most_steps {
        let (length, goal) = match step()? {
            Step::Taken { log2_length, log2_goal } => (log2_length, log2_goal),
            Step::Last => return Ok(Iteration { end: End::Converged, ..iteration }),
            Step::Failed => return Ok(Iteration { end: End::Failed, ..iteration }),
        };
        let shrinkage = previous.replace(length).map(|previous| length - previous);
        slow_steps = if shrinkage > Some(SLOW.log2()) { slow_steps + 1 } else { 0 };
        let error = length + shrinkage.unwrap_or(0.0).min(0.0);
        iteration.lengths.push(length.exp2());
        iteration.error = error.exp2();
        if error <= goal {
            return Ok(Iteration { end: End::Converged, ..iteration });
        }
    }
    Ok(iteration)
}

/// Takes an iterate and its successor, and classifies the step.
type Judge<'a, S> = &'a mut dyn FnMut(&[S], &[S]) -> Result<Step>;

/// Runs Newton's method on a square system; `None` unless it converges.
#[inline(never)]
pub(crate) fn converged<S: Scalar>(
    system: &dyn SquareSystem<S>,
    mut point: Vec<S>,
    most_steps: usize,
    judge: Judge<S>,
) -> Result<Option<Vec<S>>> {
    let iteration = iterate(most_steps, usize::MAX, &mut || {
        let Some(next) = next_iterate(system, point.clone())? else { return Ok(Step::Failed) };
        judge(&std::mem::replace(&mut point, next), &point)
    })?;
    Ok((iteration.end == End::Converged).then_some(point))
}

/// The iterate after the shortest step, with that step.
pub(crate) struct BestIterate<T> {
    pub point: Vec<T>,
    pub step: Vec<T>,
}

/// Iterates on any system until `is_over`, given an iterate and the length of its step, says to stop.
///
/// At a multiple root the steps shrink slowly, until rounding errors throw the point off again. So
/// the last iterate need not be the best.
#[inline(never)]
pub(crate) fn best_iterate<T: Scalar>(
    system: &System,
    coefficients: &[T],
    mut point: Vec<T>,
    most_steps: usize,
    length: &dyn Fn(&[T]) -> f64,
    is_over: &mut dyn FnMut(&[T], f64) -> bool,
) -> Result<Option<BestIterate<T>>> {
    let (mut best, mut least) = (None, f64::INFINITY);
    iterate(most_steps, usize::MAX, &mut || {
        let Some(taylor) = unless_undecided(system.linear_part(coefficients, &point))? else {
            return Ok(Step::Failed);
        };
        let (step, rank) = newton_step(&taylor.values(), &taylor.jacobian(), point.len());
        let length = length(&step);
        let is_stuck = rank < point.len() && length == 0.0 && max_magnitude(&taylor.values()) > 0.0;
        if is_stuck || length.is_infinite() {
            return Ok(Step::Failed);
        }
        add_multiple(&mut point, &T::one(), &step);
        if length < least {
            (best, least) = (Some(BestIterate { point: point.clone(), step }), length);
        }
        Ok(if is_over(&point, length) { Step::Last } else { Step::of_length(length.log2()) })
    })?;
    Ok(best)
}

/// Newton's step for a square Jacobian, by the backend.
#[inline(never)]
pub(crate) fn step_by_backend<T: Scalar>(
    backend: Dense<T>,
    values: &[T],
    jacobian: &[SparseRow<T>],
) -> Vec<T> {
    let targets = Matrix::from_fn(values.len(), 1, |e, _| -values[e].clone());
    backend
        .least_squares(&Matrix::from_sparse(jacobian, jacobian.len()), &targets)
        .as_slice()
        .to_vec()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn run(lengths: &[f64], patience: usize) -> Iteration {
        let mut lengths = lengths.iter();
        let taken = |length: &f64| Step::Taken { log2_length: length.log2(), log2_goal: -52.0 };
        iterate(10, patience, &mut || Ok(lengths.next().map_or(Step::Failed, taken))).unwrap()
    }

    #[test]
    fn quadratic_convergence_ends_one_step_early() {
        let iteration = run(&[1e-3, 1e-6, 1e-12, 1e-24], 2);
        assert_eq!((iteration.end, iteration.lengths.len()), (End::Converged, 3));
    }

    #[test]
    fn halving_steps_stall_and_a_breakdown_fails() {
        let halving = [1.0, 0.5, 0.25, 0.125, 0.0625];
        assert_eq!((run(&halving, 2).end, run(&halving, 2).lengths.len()), (End::Stalled, 3));
        assert_eq!(run(&halving, 9).end, End::Failed);
    }
}
