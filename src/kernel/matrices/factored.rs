//! An approximate inverse R that is held as sparse factors, so that a banded matrix costs linear time.
//!
//! R is `A⁻¹·S`, for a diagonal S and a sparse A near `S·M`. Any such R is sound in Rump's test, and
//! `I − R·M` is `A⁻¹·(A − S·M)`. So only solutions of systems with A need enclosing.

use super::singular::least_singular_value;
use super::verified::{midpoints, unbounded_if_stopped};
use crate::linalg::{Accumulator, Elimination, SparseRow, dot, largest_entry};
use crate::runtime::Gather;
use crate::scalar::{Enclosure, Scalar, above_sum, max_magnitude};

/// Below this order a dense inverse takes milliseconds, and gives the narrowest boxes.
const LEAST_ORDER: usize = 100;

/// A matrix counts as sparse if one entry in this many is not zero, or fewer.
const SPARSITY: usize = 8;

/// How a solution is enclosed.
enum Solver<E: Enclosure> {
    /// By substitution in enclosures, which keeps the scale of each unknown.
    Substitution(Elimination<E>),
    /// Where signs alternate, substitution widens an enclosure exponentially. The system is then solved in floats. The
    /// error is at most the norm of the residual, divided by a lower bound on the singular values.
    Residual { factors: Elimination<E::Point>, least: f64 },
}

pub(crate) struct Factored<E: Enclosure> {
    scales: Vec<E>,
    /// Encloses A: the product of the factors for substitution, and else the floats that were factored.
    matrix: Vec<SparseRow<E>>,
    solver: Solver<E>,
}

/// Whether a matrix of this order, with this many entries, is worth factoring.
pub(crate) fn is_large_and_sparse(order: usize, entries: usize) -> bool {
    order >= LEAST_ORDER && entries.saturating_mul(SPARSITY) <= order.saturating_mul(order)
}

/// Whether factors of this order are still sparse, and have at most these entries.
pub(super) fn stay_sparse<T: Scalar>(factors: &Elimination<T>, order: usize, most: usize) -> bool {
    factors.entries() <= most && is_large_and_sparse(order, factors.entries() / 2)
}

impl<E: Enclosure> Factored<E> {
    /// `None` if the midpoint is singular, if the factors fill up or pass `bytes`, or if neither way encloses solutions well.
    #[inline(never)]
    pub fn new(matrix: &[SparseRow<E>], bytes: usize) -> Option<Self> {
        let (order, mut scaled, mut scales) = (matrix.len(), midpoints(matrix), Vec::new());
        let most = bytes / size_of::<(usize, E)>();
        let mut factors = Elimination::new(order);
        for (i, row) in scaled.iter_mut().enumerate() {
            let largest = largest_entry(row, &|_| true)?.0;
            let scale =
                E::Point::from_integer(1) / row.iter().find(|entry| entry.0 == largest)?.1.clone();
            row.iter_mut().for_each(|entry| entry.1 *= scale.clone());
            scales.push(E::from_point(&scale));
            let has_pivot =
                factors.offer(i, row, &mut |rest| Some(largest_entry(rest, &|_| true)?.0));
            (has_pivot && stay_sparse(&factors, order, most)).then_some(())?;
        }
        let enclosed = factors.enclosed::<E>();
        // A vector of pseudo-random signs estimates the inverse's norm to within a factor of the order.
        let norm = max_magnitude(&factors.step(&scrambled_signs(order)));
        if max_magnitude(&enclosed.step(&vec![E::symmetric(1.0); order])) <= order as f64 * norm {
            return Some(Self {
                scales,
                matrix: enclosed.product(),
                solver: Solver::Substitution(enclosed),
            });
        }
        let exactly =
            |row: &SparseRow<E::Point>| row.iter().map(|(j, x)| (*j, E::from_point(x))).gather();
        let matrix: Vec<SparseRow<E>> = scaled.iter().map(exactly).gather();
        let solver = Solver::Residual { factors, least: least_singular_value(&matrix, most)? };
        Some(Self { scales, matrix, solver })
    }

    /// Encloses `−A⁻¹·values`.
    #[inline(never)]
    fn step(&self, values: &[E]) -> Vec<E> {
        let step = match &self.solver {
            Solver::Substitution(factors) => factors.step(values),
            Solver::Residual { factors, least } => {
                let step = factors.step(&values.iter().map(E::midpoint).gather::<Vec<_>>());
                let step: Vec<E> = step.iter().map(E::from_point).gather();
                let residual = |(row, value): (&SparseRow<E>, &E)| {
                    (dot(row, &step) + value.clone()).upper_bound()
                };
                let length =
                    norm_above(&self.matrix.iter().zip(values).map(residual).gather::<Vec<_>>());
                let error = E::symmetric((length / least).next_up());
                step.into_iter().map(|x| x + error.clone()).gather()
            }
        };
        step.into_iter().map(|x| unbounded_if_stopped(1).unwrap_or(x)).gather()
    }

    /// Encloses `−R·values`.
    pub fn correction(&self, values: &[E]) -> Vec<E> {
        self.step(
            &values
                .iter()
                .zip(&self.scales)
                .map(|(value, scale)| value.clone() * scale.clone())
                .gather::<Vec<_>>(),
        )
    }

    /// Encloses `(I − R·M)·z` for every `M` in `matrix` and `z` in `offsets`.
    #[inline(never)]
    pub fn spread(&self, matrix: &[SparseRow<E>], offsets: &[E]) -> Vec<E> {
        let mut sum = Accumulator::new(offsets.len());
        let excess = |i: usize| {
            sum.add(&self.scales[i], &matrix[i]);
            sum.add(&-E::one(), &self.matrix[i]);
            dot(&sum.take(), offsets)
        };
        self.step(&(0..offsets.len()).map(excess).gather::<Vec<_>>())
    }
}

pub(super) fn scrambled_signs<T: Scalar>(count: usize) -> Vec<T> {
    let sign = |i: u64| 1 - 2 * i64::from((i * i).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 63 == 1);
    (0..count as u64).map(|i| T::from_integer(sign(i))).gather()
}

/// A bound on the Euclidean norm. Entries are divided by the largest before squaring, so that no underflow goes
/// unnoticed.
fn norm_above(sizes: &[f64]) -> f64 {
    let largest = max_magnitude(sizes).max(f64::MIN_POSITIVE);
    let squares: f64 = sizes.iter().map(|size| (size / largest).next_up().powi(2)).sum();
    (above_sum(squares, sizes.len()).sqrt().next_up() * largest).next_up()
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;
    use crate::scalar::Interval;

    pub fn tridiagonal(order: usize, diagonal: f64) -> Vec<SparseRow<Interval>> {
        let row = |i: usize| {
            (i.saturating_sub(1)..order.min(i + 2))
                .map(move |j| (j, if i == j { diagonal } else { -1.0 }.into()))
        };
        (0..order).map(|i| row(i).collect()).collect()
    }

    #[test]
    fn both_ways_enclose_a_known_solution_narrowly() {
        for (diagonal, is_substituted) in [(3.0, true), (2.0, true), (0.75, false)] {
            let matrix = tridiagonal(500, diagonal);
            let solution = Vec::from_iter((0..500).map(|i| Interval::from(f64::from(i % 7))));
            let values = Vec::from_iter(matrix.iter().map(|row| -dot(row, &solution)));
            let inverse = Factored::new(&matrix, usize::MAX).unwrap();
            assert_eq!(matches!(inverse.solver, Solver::Substitution(_)), is_substituted);
            for (found, x) in inverse.correction(&values).iter().zip(&solution) {
                assert!(
                    found.lo() <= x.lo() && x.hi() <= found.hi() && found.hi() - found.lo() < 1e-8
                );
            }
            let offsets = vec![Interval::symmetric(1.0); 500];
            assert!(max_magnitude(&inverse.spread(&matrix, &offsets)) < 1e-8);
            // For twice the matrix, I − R·M is −I.
            let doubled =
                |row: &SparseRow<Interval>| row.iter().map(|&(j, x)| (j, x + x)).collect();
            let spread = inverse.spread(&Vec::from_iter(matrix.iter().map(doubled)), &offsets);
            assert!(spread.iter().all(|x| x.lo() < -0.999 && x.hi() > 0.999));
        }
    }

    #[test]
    fn the_norm_is_an_upper_bound_at_any_scale() {
        for scale in [1e-300, 1.0, 1e300] {
            assert!((5.0..5.001).contains(&(norm_above(&[3.0 * scale, 4.0 * scale]) / scale)));
        }
        assert_eq!(norm_above(&[1.0, f64::INFINITY]), f64::INFINITY);
    }

    #[test]
    fn fill_below_the_diagonal_counts_towards_the_memory() {
        let bytes = 5000 * size_of::<(usize, Interval)>();
        assert!(Factored::new(&tridiagonal(500, 3.0), bytes).is_some());
        // U stays bidiagonal, while the first column fills all of L.
        let row = |i: usize| match i {
            0 => vec![(0, 2.0), (1, -1.0)],
            499 => vec![(0, 0.5), (i, 1.0)],
            _ => vec![(0, 0.5), (i, 1.0), (i + 1, -1.0)],
        };
        let enclosed = |i| row(i).into_iter().map(|(j, x)| (j, Interval::from(x))).collect();
        assert!(Factored::new(&Vec::from_iter((0..500).map(enclosed)), bytes).is_none());
    }
}
