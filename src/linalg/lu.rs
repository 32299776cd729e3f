//! Repeated solves with small dense matrices, where copying to a backend would cost more than the arithmetic.

use super::{Dense, Matrix};
use crate::runtime::Gather;
use crate::scalar::{Scalar, max_magnitude};

/// A square matrix and then its factors, in one buffer that serves many matrices.
pub(crate) struct Lu<T> {
    /// The caller writes the entries here. Factoring replaces them by L and U, with the reciprocals of U's diagonal,
    /// or by the backend's inverse.
    pub matrix: Matrix<T>,
    /// The backend, if the matrix is one that it takes.
    backend: Option<Dense<T>>,
    /// The row that each step has exchanged with its own.
    exchanges: Vec<usize>,
}

impl<T: Scalar> Lu<T> {
    /// For matrices of this order that have about so many non-zero entries.
    pub fn new(backend: Dense<T>, order: usize, entries: usize) -> Self {
        Self {
            matrix: Matrix::zeros(order, order),
            backend: backend.takes(order, &|| entries).then_some(backend),
            exchanges: vec![0; order],
        }
    }

    /// Gaussian elimination with partial pivoting, so the rows should be of similar size. A singular matrix gives
    /// solutions that are not finite.
    #[inline(never)]
    pub fn factor(&mut self) {
        let (a, order) = (&mut self.matrix, self.exchanges.len());
        if let Some(backend) = self.backend {
            *a = backend.least_squares(a, &Matrix::identity(order));
            return;
        }
        for k in 0..order {
            let (mut best, mut largest) = (k, 0.0);
            for i in k..order {
                let size = max_magnitude([&a[(i, k)]]);
                if size > largest {
                    (best, largest) = (i, size);
                }
            }
            self.exchanges[k] = best;
            if best != k {
                let (one, other) = a.row_pair(k, best);
                one.swap_with_slice(other);
            }
            let reciprocal = T::one() / a[(k, k)].clone();
            for i in k + 1..order {
                let (row, pivot_row) = a.row_pair(i, k);
                if !row[k].is_zero() {
                    row[k] *= reciprocal.clone();
                    let factor = -row[k].clone();
                    for (entry, above) in row[k + 1..].iter_mut().zip(&pivot_row[k + 1..]) {
                        entry.add_product(&factor, above);
                    }
                }
            }
            a[(k, k)] = reciprocal;
        }
    }

    /// Replaces a right-hand side by the solution.
    #[inline(never)]
    pub fn solve(&self, x: &mut [T]) {
        let a = &self.matrix;
        if self.backend.is_some() {
            let solution: Vec<T> = (0..x.len()).map(|i| product(a.row(i), x)).gather();
            return x.clone_from_slice(&solution);
        }
        for (k, &other) in self.exchanges.iter().enumerate() {
            x.swap(k, other);
        }
        for i in 1..x.len() {
            x[i] -= product(&a.row(i)[..i], &x[..i]);
        }
        for i in (0..x.len()).rev() {
            x[i] -= product(&a.row(i)[i + 1..], &x[i + 1..]);
            x[i] *= a[(i, i)].clone();
        }
    }
}

#[inline]
fn product<T: Scalar>(row: &[T], x: &[T]) -> T {
    let mut sum = T::zero();
    for (entry, x) in row.iter().zip(x) {
        sum.add_product(entry, x);
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::Builtin;
    use crate::scalar::distance;

    #[test]
    fn a_matrix_that_needs_exchanges_is_solved_with_and_without_the_backend() {
        for takes_all in [false, true] {
            let mut lu = Lu::new(Dense::<f64>::of::<Builtin>().taking_sparse(takes_all), 3, 7);
            let entries = [0.0, 2.0, 1.0, 1e-20, 0.0, 3.0, 4.0, 1.0, 1.0];
            lu.matrix = Matrix::from_slice(3, 3, &entries).unwrap();
            lu.factor();
            let mut x = [7.0, 9.0, 9.0];
            lu.solve(&mut x);
            assert!(distance(&x, &[1.0, 2.0, 3.0]) < 1e-14);
        }
    }
}
